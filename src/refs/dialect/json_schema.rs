//! The tables of JSON Schema's drafts. Positions are read with the keywords of all drafts together,
//! because real schemas mix them.

use alloc::vec;

use serde_json::Value;

use super::role::{Kind, Link, Role};
use super::rules::{Draft, IdKeywords, Rules};
use crate::node::Node;
use crate::refs::path::children;

const fn draft(draft: Draft, identifiers: IdKeywords, meta_schema: &'static str) -> Rules {
    let (identifiers, meta_schema) = (Some(identifiers), Some(meta_schema));
    Rules { identifiers, draft, has_nullable: false, meta_schema, api: None }
}

pub(crate) const DRAFT_4: Rules =
    draft(Draft::V4, IdKeywords::Id, "http://json-schema.org/draft-04/schema#");
pub(crate) const DRAFT_6: Rules =
    draft(Draft::V6, IdKeywords::DollarId, "http://json-schema.org/draft-06/schema#");
pub(crate) const DRAFT_7: Rules =
    draft(Draft::V7, IdKeywords::DollarId, "http://json-schema.org/draft-07/schema#");
pub(crate) const DRAFT_2019: Rules =
    draft(Draft::V2019, IdKeywords::Anchors, "https://json-schema.org/draft/2019-09/schema");
pub(crate) const DRAFT_2020: Rules =
    draft(Draft::V2020, IdKeywords::Anchors, "https://json-schema.org/draft/2020-12/schema");

/// A schema that is copied into plain JSON loses its `$schema`, and is then taken for 2020-12.
pub(crate) const PLAIN: Rules = Rules { identifiers: None, meta_schema: None, ..DRAFT_2020 };

/// The role of a keyword's value.
pub(crate) fn member(keyword: &str) -> Option<Role> {
    Some(match keyword {
        "items" | "additionalItems" | "unevaluatedItems" | "contains" => Role::SCHEMA,
        "additionalProperties" | "unevaluatedProperties" | "propertyNames" => Role::SCHEMA,
        "not" | "if" | "then" | "else" | "contentSchema" => Role::SCHEMA,
        "$defs" | "definitions" | "properties" | "patternProperties" | "dependencies"
        | "dependentSchemas" | "prefixItems" | "allOf" | "anyOf" | "oneOf" => Role::Subschemas,
        "enum" | "required" | "dependentRequired" => Role::Values,
        "const" | "default" => Role::Data,
        "example" | "examples" => Role::Example,
        "title" | "description" | "$comment" => Role::Text,
        "discriminator" => Role::One(Kind::Discriminator),
        "$dynamicRef" => Role::Link(Link::Dynamic),
        "$recursiveRef" => Role::Link(Link::Recursive),
        "type" | "format" | "nullable" | "multipleOf" | "maximum" | "exclusiveMaximum"
        | "minimum" | "exclusiveMinimum" | "maxLength" | "minLength" | "pattern" | "maxItems"
        | "minItems" | "uniqueItems" | "maxContains" | "minContains" | "maxProperties"
        | "minProperties" | "contentEncoding" | "contentMediaType" => Role::Literal,
        _ => return None,
    })
}

/// Whether a keyword whose role is `Subschemas` or `Values` holds a list, as opposed to a map.
pub(crate) fn is_list(keyword: &str) -> bool {
    matches!(keyword, "allOf" | "anyOf" | "oneOf" | "prefixItems" | "enum" | "required")
}

/// Whether a keyword can change which instances are valid.
pub(crate) fn validates(keyword: &str) -> bool {
    !matches!(keyword, "$defs" | "definitions" | "default")
        && !matches!(member(keyword), None | Some(Role::Example | Role::Text))
}

/// Whether a document that declares no dialect has the keywords of a schema.
pub(crate) fn looks_like_schema(doc: &Value) -> bool {
    let is_telling = |name| {
        matches!(name, "$schema" | "$id" | "$anchor" | "$dynamicAnchor" | "$defs" | "definitions")
            || matches!(name, "properties" | "patternProperties" | "additionalProperties")
            || matches!(name, "prefixItems" | "allOf" | "anyOf" | "oneOf" | "not")
            || matches!(name, "enum" | "const")
    };
    doc.get("type").is_some_and(names_a_type)
        || doc.members().any(|(name, _)| is_telling(name))
        || (doc.is_object() && has_schema_reference(doc))
}

fn names_a_type(value: &Value) -> bool {
    const TYPES: &[&str] = &["object", "array", "string", "number", "integer", "boolean", "null"];
    value.as_str().or(value[0].as_str()).is_some_and(|name| TYPES.contains(&name))
}

/// Whether a subschema has a reference that the rules of plain JSON would get wrong.
fn has_schema_reference(doc: &Value) -> bool {
    let mut pending = vec![doc];
    while let Some(schema) = pending.pop() {
        let is_text = |keyword| schema.get(keyword).is_some_and(Value::is_string);
        if is_text("$dynamicRef") || (is_text("$ref") && schema.members().any(constrains)) {
            return true;
        }
        for (keyword, value) in schema.members() {
            match member(keyword) {
                Some(Role::SCHEMA) if value.is_object() => pending.push(value),
                Some(Role::SCHEMA | Role::Subschemas) => {
                    children(value).for_each(|(_, child)| pending.push(child));
                }
                _ => {}
            }
        }
    }
    false
}

/// Whether a member is a validating keyword with a value that such a keyword could have.
pub(crate) fn constrains((keyword, value): (&str, &Value)) -> bool {
    validates(keyword)
        && match (keyword, member(keyword)) {
            ("type", _) => names_a_type(value),
            ("format" | "pattern" | "contentEncoding" | "contentMediaType", _) => value.is_string(),
            (_, Some(Role::Literal)) => value.is_number() || value.is_boolean(),
            (_, Some(Role::SCHEMA)) => value.is_object() || value.is_boolean(),
            (_, Some(Role::Subschemas | Role::Values)) => value.is_object() || value.is_array(),
            _ => true,
        }
}
