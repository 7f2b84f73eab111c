//! What a value is, going by where it stands. A name alone cannot tell: `default` holds data in
//! a schema, a schema in `properties`, and a response in `responses`.

use super::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    One(Thing),
    /// An OpenAPI list or map. Real files replace a whole one by a reference.
    Many(Thing),
    /// A list or map of schemas under a schema keyword, in which `$ref` is only a name.
    Subschemas,
    /// A string in an OpenAPI `discriminator.mapping` that is the URI of a schema.
    Mapping,
    /// An instance, in which nothing is a reference.
    Data,
    /// Plain JSON, an extension or an unknown keyword: references count, identifiers do not.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Thing {
    Schema,
    Api,
    Components,
    PathItem,
    Operation,
    Parameter,
    Header,
    RequestBody,
    Response,
    MediaType,
    Encoding,
    Example,
    Link,
    Callback,
    SecurityScheme,
}

/// What becomes of a member beside a `$ref` when the target is inlined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sibling {
    /// The dialect gives it no effect, and keeping it would give it one.
    Ignored,
    /// It is laid over the target.
    Overlaid,
    /// It validates in addition to the target.
    Conjoined,
}

impl Role {
    pub const SCHEMA: Self = Self::One(Thing::Schema);

    /// The role of the member `name`, or of an element if that is `None`.
    pub fn child(self, name: Option<&str>, dialect: Dialect) -> Self {
        match (self, name) {
            (Self::Data | Self::Unknown | Self::Mapping, _) => self,
            (Self::Subschemas, _) | (Self::SCHEMA, None) => Self::SCHEMA,
            (Self::SCHEMA, Some(keyword)) => in_schema(keyword),
            (Self::Many(thing), _) => Self::One(thing),
            (Self::One(thing), Some(name)) => in_api(thing, name, dialect),
            (Self::One(_), None) => Self::Unknown,
        }
    }

    pub fn can_refer(self) -> bool {
        !matches!(self, Self::Data | Self::Subschemas)
    }

    pub fn sibling(self, name: &str, dialect: Dialect) -> Sibling {
        match self {
            // What still refers into them gets a home of its own.
            Self::SCHEMA
                if matches!(name, "$defs" | "definitions") && !dialect.applies_siblings() =>
            {
                Sibling::Ignored
            }
            Self::SCHEMA if !validates(name) => Sibling::Overlaid,
            Self::SCHEMA if dialect.applies_siblings() => Sibling::Conjoined,
            Self::SCHEMA => Sibling::Ignored,
            Self::One(Thing::Api | Thing::Components | Thing::PathItem | Thing::Operation) => {
                Sibling::Overlaid
            }
            Self::One(_)
                if !matches!(name, "summary" | "description") && !name.starts_with("x-") =>
            {
                Sibling::Ignored
            }
            _ => Sibling::Overlaid,
        }
    }
}

/// The keywords of all drafts together: real schemas mix them.
fn in_schema(keyword: &str) -> Role {
    match keyword {
        "items"
        | "additionalItems"
        | "unevaluatedItems"
        | "contains"
        | "additionalProperties"
        | "unevaluatedProperties"
        | "propertyNames"
        | "not"
        | "if"
        | "then"
        | "else"
        | "contentSchema" => Role::SCHEMA,
        "$defs" | "definitions" | "properties" | "patternProperties" | "dependencies"
        | "dependentSchemas" | "prefixItems" | "allOf" | "anyOf" | "oneOf" => Role::Subschemas,
        "const" | "enum" | "default" | "example" | "examples" | "required"
        | "dependentRequired" | "discriminator" => Role::Data,
        _ => Role::Unknown,
    }
}

/// Whether a keyword can change which instances are valid.
fn validates(keyword: &str) -> bool {
    match keyword {
        "$defs" | "definitions" => false,
        "type" | "enum" | "const" | "format" | "nullable" | "discriminator" | "multipleOf"
        | "maximum" | "exclusiveMaximum" | "minimum" | "exclusiveMinimum" | "maxLength"
        | "minLength" | "pattern" | "maxItems" | "minItems" | "uniqueItems" | "maxContains"
        | "minContains" | "maxProperties" | "minProperties" | "required" | "dependentRequired"
        | "contentEncoding" | "contentMediaType" | "$dynamicRef" | "$recursiveRef" => true,
        _ => matches!(in_schema(keyword), Role::SCHEMA | Role::Subschemas),
    }
}

/// The maps under `components`, in which things are kept for reuse.
pub(super) const COMPONENTS: [(&str, Thing); 10] = [
    ("schemas", Thing::Schema),
    ("responses", Thing::Response),
    ("parameters", Thing::Parameter),
    ("examples", Thing::Example),
    ("requestBodies", Thing::RequestBody),
    ("headers", Thing::Header),
    ("securitySchemes", Thing::SecurityScheme),
    ("links", Thing::Link),
    ("callbacks", Thing::Callback),
    ("pathItems", Thing::PathItem),
];

fn in_api(thing: Thing, name: &str, dialect: Dialect) -> Role {
    use Role::{Data, Many, One, Unknown};
    use Thing::*;
    match (thing, name) {
        (Api, "paths" | "webhooks") => Many(PathItem),
        (Api, "components") => One(Components),
        (Api, "definitions") => Many(Schema),
        (Components, _) => {
            COMPONENTS.iter().find(|known| known.0 == name).map_or(Unknown, |known| Many(known.1))
        }
        (Api | PathItem | Operation, "parameters") => Many(Parameter),
        (Api | Operation, "responses") => Many(Response),
        (PathItem, "get" | "put" | "post" | "delete" | "options" | "head" | "patch" | "trace") => {
            One(Operation)
        }
        (Operation, "requestBody") => One(RequestBody),
        (Operation, "callbacks") => Many(Callback),
        (Callback, _) => One(PathItem),
        (Parameter | Header | Response | MediaType, "schema") | (Parameter | Header, "items") => {
            One(Schema)
        }
        (Parameter | Header | Response | RequestBody, "content") => Many(MediaType),
        (Response | Encoding, "headers") => Many(Header),
        (Response, "links") => Many(Link),
        (MediaType, "encoding") => Many(Encoding),
        (Parameter | Header | MediaType, "examples") if dialect != Dialect::Swagger2 => {
            Many(Example)
        }
        (
            Parameter | Header | MediaType | Response,
            "example" | "examples" | "default" | "enum",
        )
        | (Example, "value")
        | (Link, "parameters" | "requestBody") => Data,
        _ => Unknown,
    }
}
