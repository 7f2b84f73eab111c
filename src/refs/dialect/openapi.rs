//! The tables of OpenAPI 3.0, 3.1 and 3.2, and of Swagger 2.0.

use serde_json::Value;

use super::json_schema;
use super::role::{self, Kind, Role};
use super::rules::{Api, DefsSection, Draft, Rules, component};

pub(super) const OPENAPI_3_0: Rules = Rules {
    identifiers: None,
    draft: Draft::V4,
    has_nullable: true,
    meta_schema: None,
    api: Some(OPENAPI_3_0_API),
};

const OPENAPI_3_0_API: Api = Api {
    keyword: "openapi",
    major: 3,
    minors: (0, 0),
    member: member_3_0,
    is_list: |kind, name| match name {
        "parameters" => matches!(kind, Kind::PathItem | Kind::Operation),
        "security" | "servers" | "tags" | "prefixEncoding" => true,
        _ => name.starts_with("x-code"),
    },
    allows_reference: |_, _| true,
    is_other_version: |kind, name, object| match (kind, name) {
        (Kind::Response, "schema") | (Kind::Operation, "consumes" | "produces") => true,
        (Kind::Parameter | Kind::Header, "type") => object[name].is_string(),
        (Kind::Parameter, "in") => object[name] == "body",
        (Kind::SecurityScheme, "type") => object[name] == "basic" || object["flow"].is_string(),
        (Kind::Schema, "type") => object[name] == "file",
        (Kind::Schema, "discriminator") => object[name].is_string(),
        _ => false,
    },
    name_references: &[(Kind::Link, "operationId", Kind::Operation)],
    sections: SECTIONS.split_at(9).0,
    listed_at_root: &[],
    merged: &[Kind::PathItem, Kind::Operation],
    with_summary: &[Kind::Example],
    without_description: &[Kind::Callback, Kind::MediaType, Kind::Encoding],
    has_scheme_uris: false,
    has_class_ids: false,
    self_keyword: None,
    dialect_keyword: None,
};

/// The nine sections of 3.0, followed by the one that 3.1 adds and the one that 3.2 adds.
const SECTIONS: &[DefsSection] = &[
    (Kind::Schema, &["components", "schemas"]),
    (Kind::Response, &["components", "responses"]),
    (Kind::Parameter, &["components", "parameters"]),
    (Kind::Example, &["components", "examples"]),
    (Kind::RequestBody, &["components", "requestBodies"]),
    (Kind::Header, &["components", "headers"]),
    (Kind::SecurityScheme, &["components", "securitySchemes"]),
    (Kind::Link, &["components", "links"]),
    (Kind::Callback, &["components", "callbacks"]),
    (Kind::PathItem, &["components", "pathItems"]),
    (Kind::MediaType, &["components", "mediaTypes"]),
];

/// Real files use members of earlier and later versions, so those are recognised too.
fn member_3_0(kind: Kind, name: &str, _: &Value) -> Option<Role> {
    use Kind::*;
    use Role::{Data, Many, One, Text, Values};
    Some(match (kind, name) {
        (Api, "paths" | "webhooks") => Many(PathItem),
        (Api, "components") => One(Components),
        (Api, "definitions") => Many(Schema),
        (Components, _) => return component(SECTIONS, name),
        (Api | PathItem | Operation, "parameters") => Many(Parameter),
        (Api | Operation, "responses") => Many(Response),
        (PathItem, "get" | "put" | "post" | "delete") => One(Operation),
        (PathItem, "options" | "head" | "patch" | "trace") => One(Operation),
        (Operation, "requestBody") => One(RequestBody),
        (Operation, "callbacks") => Many(Callback),
        (Api | Operation, "security") => Many(SecurityRequirement),
        (SecurityRequirement, _) => Role::Link(role::Link::Scheme),
        (Callback, _) => One(PathItem),
        (Parameter | Header | Response | MediaType, "schema") => One(Schema),
        (Parameter | Header, "items") => One(Schema),
        (Parameter | Header | Response | RequestBody, "content") => Many(MediaType),
        (Response | Encoding, "headers") => Many(Header),
        (Response, "links") => Many(Link),
        (MediaType, "encoding") => Many(Encoding),
        (Parameter | Header | MediaType, "examples") => Many(Example),
        (Parameter | Header | MediaType | Response, "example" | "examples")
        | (Example, "value") => Role::Example,
        (Parameter | Header | MediaType | Response, "enum") => Values,
        (Parameter | Header | MediaType | Response, "default")
        | (Link, "parameters" | "requestBody") => Data,
        (Example, "externalValue") => Role::Link(role::Link::File),
        (Link, "operationRef") => Role::Link(role::Link::Operation),
        (Api, "info")
        | (Other, "contact" | "license")
        | (Link, "server")
        | (SecurityScheme, "flows")
        | (Schema, "xml")
        | (_, "externalDocs") => One(Other),
        (Api, "tags" | "securityDefinitions") => Many(Other),
        (Api | PathItem | Operation, "servers") => Many(Other),
        (Operation, "x-codeSamples" | "x-code-samples") => Many(CodeSample),
        (CodeSample, "source") => Role::Code,
        (_, "description" | "summary" | "title") => Text,
        _ => return None,
    })
}

pub(super) const OPENAPI_3_1: Rules =
    Rules { api: Some(OPENAPI_3_1_API), ..json_schema::DRAFT_2020 };

const OPENAPI_3_1_API: Api = Api {
    minors: (1, 1),
    member: member_3_1,
    sections: SECTIONS.split_at(10).0,
    dialect_keyword: Some("jsonSchemaDialect"),
    ..OPENAPI_3_0_API
};

/// Up to 3.0, the URL of a page was relative to the server and not to its document.
fn member_3_1(kind: Kind, name: &str, object: &Value) -> Option<Role> {
    use Kind::{Api, WithPageUrl};
    Some(match (kind, name) {
        (WithPageUrl, "url" | "termsOfService") => Role::Link(role::Link::Page),
        (Api, "info") | (WithPageUrl, "contact" | "license") => Role::One(WithPageUrl),
        _ => match member_3_0(kind, name, object)? {
            Role::One(Kind::Other) if name == "externalDocs" => Role::One(WithPageUrl),
            role => role,
        },
    })
}

pub(super) const OPENAPI_3_2: Rules = Rules {
    api: Some(Api {
        minors: (2, 2),
        member: member_3_2,
        sections: SECTIONS,
        with_summary: &[Kind::Example, Kind::Response],
        without_description: &[Kind::Callback, Kind::Encoding],
        has_scheme_uris: true,
        self_keyword: Some("$self"),
        ..OPENAPI_3_1_API
    }),
    ..OPENAPI_3_1
};

fn member_3_2(kind: Kind, name: &str, object: &Value) -> Option<Role> {
    use Kind::*;
    use Role::{Many, One};
    Some(match (kind, name) {
        (PathItem, "query") => One(Operation),
        (PathItem, "additionalOperations") => Many(Operation),
        (MediaType, "itemSchema") => One(Schema),
        (MediaType | Encoding, "encoding" | "prefixEncoding") => Many(Encoding),
        (MediaType | Encoding, "itemEncoding") => One(Encoding),
        (Example, "dataValue") => Role::Example,
        (Example, "serializedValue") => Role::Code,
        _ => return member_3_1(kind, name, object),
    })
}

pub(super) const SWAGGER_2: Rules = Rules {
    has_nullable: false,
    api: Some(Api {
        keyword: "swagger",
        major: 2,
        minors: (0, 0),
        member: member_2,
        allows_reference: |parent, name| match parent {
            Role::One(Kind::Parameter | Kind::Header) => name != Some("items"),
            _ => !matches!(parent, Role::Many(Kind::Header | Kind::SecurityScheme)),
        },
        is_other_version: |kind, name, object| match (kind, name) {
            (Kind::Response, "content") | (Kind::Operation, "requestBody" | "callbacks") => true,
            (Kind::Parameter | Kind::Header, "schema" | "content") => object["in"] != "body",
            (Kind::SecurityScheme, "scheme" | "flows" | "openIdConnectUrl") => true,
            (Kind::Schema, "discriminator") => object[name]["propertyName"].is_string(),
            _ => false,
        },
        merged: &[Kind::PathItem, Kind::Operation, Kind::SecurityScheme],
        sections: &[
            (Kind::Schema, &["definitions"]),
            (Kind::Response, &["responses"]),
            (Kind::Parameter, &["parameters"]),
            (Kind::SecurityScheme, &["securityDefinitions"]),
        ],
        ..OPENAPI_3_0_API
    }),
    ..OPENAPI_3_0
};

fn member_2(kind: Kind, name: &str, object: &Value) -> Option<Role> {
    match (kind, name) {
        (Kind::Parameter | Kind::Header | Kind::MediaType, "examples") => Some(Role::Example),
        (Kind::Api, "securityDefinitions") => Some(Role::Many(Kind::SecurityScheme)),
        _ => member_3_0(kind, name, object),
    }
}
