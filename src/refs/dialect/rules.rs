//! The types of a dialect's table.

use serde_json::Value;

use super::role::{Kind, Role};
use crate::node::Node;
use crate::refs::path::children;

pub(crate) struct Rules {
    pub identifiers: Option<IdKeywords>,
    /// The JSON Schema draft whose keywords the dialect's schemas have.
    pub draft: Draft,
    /// Whether `nullable` has an effect.
    pub has_nullable: bool,
    /// The `$schema` that selects its schemas.
    pub meta_schema: Option<&'static str>,
    pub api: Option<Api>,
}

/// The keywords that identify a schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IdKeywords {
    Id,
    DollarId,
    /// `$id` and `$anchor`. The drafts that have these also apply the keywords beside a `$ref`.
    Anchors,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Draft {
    V4,
    V6,
    V7,
    V2019,
    V2020,
}

/// The rules for the objects of an API description, apart from its schemas.
pub(crate) struct Api {
    /// The top-level member that holds the version.
    pub keyword: &'static str,
    pub major: u32,
    /// The first and the last minor version that the table is for.
    pub minors: (u32, u32),
    /// The role of an object's member, given the object.
    pub member: fn(Kind, &str, &Value) -> Option<Role>,
    /// Whether a member whose role is `Many` is a list, as opposed to a map.
    pub is_list: fn(Kind, &str) -> bool,
    /// Whether a `$ref` is allowed as a child of a value in this role, under this name.
    pub allows_reference: fn(Role, Option<&str>) -> bool,
    /// Whether only another major version has this field of an object, given the object.
    pub is_other_version: fn(Kind, &str, &Value) -> bool,
    /// The members that refer to objects by name: the kind that has the member, the member, and the
    /// kind that it names.
    pub name_references: &'static [(Kind, &'static str, Kind)],
    pub sections: &'static [DefsSection],
    /// The kinds that belong in a list at the root. A bundle inlines them there and does not hoist
    /// them.
    pub listed_at_root: &'static [Kind],
    /// The kinds for which every member beside a `$ref` is merged with the target.
    pub merged: &'static [Kind],
    /// The kinds that have a `summary` field.
    pub with_summary: &'static [Kind],
    /// The kinds that have no `description` field.
    pub without_description: &'static [Kind],
    /// Whether a security requirement can name a scheme by its URI.
    pub has_scheme_uris: bool,
    /// Whether a schema's `$id` is a name for generated code, which a copy of the schema keeps.
    pub has_class_ids: bool,
    /// The top-level member that holds the document's own URI.
    pub self_keyword: Option<&'static str>,
    /// The top-level member that holds the default `$schema`.
    pub dialect_keyword: Option<&'static str>,
}

/// The path of a map in which a document keeps definitions for reuse, such as `components/schemas`.
pub(crate) type SectionPath = &'static [&'static str];

/// A kind of object, and the section in which objects of that kind are defined.
pub(crate) type DefsSection = (Kind, SectionPath);

impl Api {
    /// Whether objects that are written for `other` are valid under this table.
    pub fn accepts(&self, other: &Self) -> bool {
        (self.keyword, self.major) == (other.keyword, other.major)
            && self.minors.0 >= other.minors.0
    }
}

/// The path of the section for objects in this role.
pub(crate) fn section_for(sections: &[DefsSection], role: Role) -> Option<SectionPath> {
    Some(sections.iter().find(|section| Role::One(section.0) == role)?.1)
}

impl IdKeywords {
    pub fn keyword(self) -> &'static str {
        if self == Self::Id { "id" } else { "$id" }
    }
}

/// The role of the map `name` under `components`.
pub(crate) fn component(sections: &[DefsSection], name: &str) -> Option<Role> {
    Some(Role::Many(sections.iter().find(|(_, path)| *path == ["components", name])?.0))
}

impl Rules {
    /// Whether a schema keyword with this value has an effect.
    pub fn knows(&self, keyword: &str, value: &Value) -> bool {
        let draft = self.draft;
        match (keyword, value) {
            ("exclusiveMinimum" | "exclusiveMaximum", Value::Bool(_)) => draft == Draft::V4,
            ("exclusiveMinimum" | "exclusiveMaximum", _) => draft > Draft::V4,
            ("nullable", Value::Bool(true)) => self.has_nullable,
            ("type", Value::Array(_)) => !self.has_nullable,
            ("const" | "contains" | "propertyNames", _) => draft >= Draft::V6,
            ("items" | "not", Value::Bool(_)) => draft >= Draft::V6,
            ("properties" | "patternProperties" | "allOf" | "anyOf" | "oneOf", schemas) => {
                draft >= Draft::V6 || !children(schemas).any(|(_, schema)| schema.is_boolean())
            }
            ("if", _) => draft >= Draft::V7,
            ("dependencies", _) => draft <= Draft::V7,
            ("items", Value::Array(_)) => draft <= Draft::V2019,
            ("dependentRequired" | "dependentSchemas" | "minContains" | "maxContains", _)
            | ("unevaluatedItems" | "unevaluatedProperties", _) => draft >= Draft::V2019,
            ("$recursiveRef", _) => draft == Draft::V2019,
            ("prefixItems" | "$dynamicRef", _) => draft == Draft::V2020,
            _ => true,
        }
    }

    /// The first keyword of `schema` that would mean something else under `other`.
    pub fn incompatible_keyword<'v>(&self, schema: &'v Value, other: &Self) -> Option<&'v str> {
        if self.has_same_keywords_as(other) {
            return None;
        }
        let differs = |&(name, value): &_| self.knows(name, value) != other.knows(name, value);
        Some(schema.members().find(differs)?.0)
    }

    pub fn has_same_keywords_as(&self, other: &Self) -> bool {
        (self.draft, self.has_nullable) == (other.draft, other.has_nullable)
    }
}
