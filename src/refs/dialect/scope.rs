//! What a value inherits from its position: its resource, its role and its dialect.

use serde_json::Value;

use super::role::{Kind, Link, Role, Sibling};
use super::rules::Api;
use super::{Dialect, json_schema};
use crate::refs::path::str_member;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    /// The number of the nearest enclosing resource, which gives the base URI.
    pub resource: usize,
    pub role: Role,
    pub dialect: Dialect,
    /// The dialect of the schemas below here. An API can choose another than its own.
    pub schemas: Dialect,
    /// Whether the dialect is stated, not guessed.
    pub is_declared: bool,
}

impl Scope {
    /// The scope of a document's root, before its identifiers are read.
    pub fn of_document(root: &Value, role: Role, dialect: Dialect, is_declared: bool) -> Self {
        let stated = dialect.api().and_then(|api| str_member(root, api.dialect_keyword?));
        let schemas = stated.and_then(Dialect::of_meta_schema).unwrap_or(dialect);
        Self { resource: 0, role, dialect, schemas, is_declared }
    }

    pub fn is_schema(self) -> bool {
        self.role == Role::SCHEMA
    }

    pub fn api(self) -> Option<&'static Api> {
        self.dialect.api()
    }

    /// Whether `value` is a schema here, and has a keyword that `other` would read differently.
    pub fn conflicts(self, value: &Value, other: Dialect) -> bool {
        self.is_schema()
            && self.dialect.rules().incompatible_keyword(value, other.rules()).is_some()
    }

    pub fn with_role(self, role: Role) -> Self {
        let dialect = if role == Role::SCHEMA { self.schemas } else { self.dialect };
        Self { role, dialect, ..self }
    }

    /// The scope of `child`, which `parent` has under `name` or as an element.
    pub fn enter(self, parent: &Value, name: Option<&str>, child: &Value) -> Self {
        let role = match self.child_role(parent, name) {
            // An object is not a link, but it can be a `$ref` to one.
            Role::Link(_) if child.is_object() => Role::Unknown,
            role => role,
        };
        self.with_role(role).with_declaration(child)
    }

    /// The scope inside `value`, if that is a schema with a `$schema`.
    pub fn with_declaration(self, value: &Value) -> Self {
        if self.role != Role::SCHEMA || self.dialect.identifiers().is_none() {
            return self;
        }
        match str_member(value, "$schema").and_then(Dialect::of_meta_schema) {
            Some(dialect) => Self { dialect, schemas: dialect, is_declared: true, ..self },
            None => self,
        }
    }

    pub fn child_role(self, parent: &Value, name: Option<&str>) -> Role {
        match (self.role, name) {
            (Role::Subschemas | Role::Alternatives, _) | (Role::SCHEMA, None) => Role::SCHEMA,
            (Role::One(kind) | Role::RefOnly(kind), Some(name)) => {
                self.member_role(kind, name, parent).unwrap_or(Role::Unknown)
            }
            (Role::Many(kind), _) => Role::One(kind),
            (Role::ManyRefOnly(kind), _) => Role::RefOnly(kind),
            (Role::Mappings, _) => Role::Link(Link::Mapping),
            (Role::Example, _) => Role::Example,
            (Role::Data | Role::Values | Role::Link(_), _) => Role::Data,
            _ => Role::Unknown,
        }
    }

    fn member_role(self, kind: Kind, name: &str, object: &Value) -> Option<Role> {
        let of_api = || (self.dialect.api()?.member)(kind, name, object);
        match (kind, name) {
            (Kind::Schema, "oneOf" | "anyOf") if object.get("discriminator").is_some() => {
                Some(Role::Alternatives)
            }
            (Kind::Schema, _) => json_schema::member(name).or_else(of_api),
            (Kind::Discriminator, "mapping") => Some(Role::Mappings),
            (Kind::Discriminator, "defaultMapping") => Some(Role::Link(Link::Mapping)),
            _ => of_api(),
        }
    }

    /// What becomes of the member `name` beside a `$ref` here.
    pub fn sibling(self, name: &str) -> Sibling {
        let overlaid_if = |counts| if counts { Sibling::Overlaid } else { Sibling::Ignored };
        let applies = self.dialect.applies_siblings();
        match (self.role, self.dialect.api()) {
            (Role::SCHEMA, _) if json_schema::validates(name) && applies => Sibling::Applied,
            (Role::SCHEMA, _) if json_schema::validates(name) => Sibling::Ignored,
            (Role::SCHEMA, api) => overlaid_if(match name {
                // A definition that is still referred to is hoisted again.
                "$defs" | "definitions" => applies,
                "summary" => applies || api.is_none(),
                _ => true,
            }),
            (Role::One(Kind::Api | Kind::Components | Kind::Other | Kind::WithPageUrl), _)
            | (Role::One(Kind::CodeSample | Kind::Discriminator | Kind::SecurityRequirement), _) => {
                Sibling::Overlaid
            }
            (Role::One(kind), Some(api)) if !api.merged.contains(&kind) => {
                overlaid_if(match name {
                    "summary" => api.with_summary.contains(&kind),
                    "description" => !api.without_description.contains(&kind),
                    _ => name.starts_with("x-"),
                })
            }
            _ => Sibling::Overlaid,
        }
    }

    /// The scope of a reference's target, given this scope of the reference. A target whose
    /// position or document says little takes the role and the dialect of the reference.
    pub fn adopt(self, mut target: Self, value: &Value, is_in_other_document: bool) -> Self {
        if matches!(self.role, Role::Unknown | Role::Data) {
            return target;
        }
        let role = self.role.of_target();
        let takes_role = target.role.is_untyped() || (!target.is_declared && is_in_other_document);
        if !target.is_declared {
            (target.dialect, target.schemas) = (self.dialect, self.schemas);
        } else if takes_role
            && !target.dialect.is_api()
            && matches!(role, Role::One(_) | Role::Many(_))
        {
            // Only an API's table knows the members of its objects.
            target.dialect = self.dialect;
        }
        if takes_role {
            return target.with_role(role).with_declaration(value);
        }
        target.with_role(target.role)
    }
}
