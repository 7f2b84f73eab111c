//! OpenAPI 3.1, whose schemas are those of JSON Schema 2020-12.

use serde_json::Value;

use super::rules::{Api, Rules};
use super::{json_schema, openapi_3_0};
use crate::refs::dialect::role::{Kind, Link, Role};

pub(super) const RULES: Rules = Rules { api: Some(API), ..json_schema::DRAFT_2020 };

pub(super) const API: Api = Api {
    minors: (1, 1),
    member,
    sections: openapi_3_0::SECTIONS.split_at(10).0,
    dialect_keyword: Some("jsonSchemaDialect"),
    ..openapi_3_0::API
};

/// Up to 3.0, the URL of a page was relative to the server and not to its document.
pub(super) fn member(kind: Kind, name: &str, object: &Value) -> Option<Role> {
    use Kind::{Api, WithPageUrl};
    Some(match (kind, name) {
        (WithPageUrl, "url" | "termsOfService") => Role::Link(Link::Page),
        (Api, "info") | (WithPageUrl, "contact" | "license") => Role::One(WithPageUrl),
        _ => match openapi_3_0::member(kind, name, object)? {
            Role::One(Kind::Other) if name == "externalDocs" => Role::One(WithPageUrl),
            role => role,
        },
    })
}
