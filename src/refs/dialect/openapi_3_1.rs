//! OpenAPI 3.1, whose schemas are those of JSON Schema 2020-12.

use serde_json::Value;

use super::rules::{Api, Rules};
use super::{json_schema, openapi_3_0};
use crate::refs::dialect::role::{Link, Role, Thing};

pub(super) const RULES: Rules = Rules { api: Some(API), ..json_schema::DRAFT_2020 };

pub(super) const API: Api = Api {
    minors: (1, 1),
    member,
    shelves: openapi_3_0::SHELVES.split_at(10).0,
    dialect_keyword: Some("jsonSchemaDialect"),
    ..openapi_3_0::API
};

/// Up to 3.0, the URL of a page was relative to the server and not to its document.
pub(super) fn member(thing: Thing, name: &str, object: &Value) -> Option<Role> {
    use Thing::{Api, Citation};
    Some(match (thing, name) {
        (Citation, "url" | "termsOfService") => Role::Link(Link::Page),
        (Api, "info") | (Citation, "contact" | "license") => Role::One(Citation),
        _ => match openapi_3_0::member(thing, name, object)? {
            Role::One(Thing::Part) if name == "externalDocs" => Role::One(Citation),
            role => role,
        },
    })
}
