//! Swagger 2.0.

use serde_json::Value;

use super::openapi_3_0;
use super::rules::{Api, Rules};
use crate::refs::dialect::role::{Kind, Role};

pub(super) const RULES: Rules = Rules {
    has_nullable: false,
    api: Some(Api {
        keyword: "swagger",
        major: 2,
        minors: (0, 0),
        member,
        sections: &[
            (Kind::Schema, &["definitions"]),
            (Kind::Response, &["responses"]),
            (Kind::Parameter, &["parameters"]),
        ],
        ..openapi_3_0::API
    }),
    ..openapi_3_0::RULES
};

fn member(kind: Kind, name: &str, object: &Value) -> Option<Role> {
    match (kind, name) {
        (Kind::Parameter | Kind::Header | Kind::MediaType, "examples") => Some(Role::Example),
        _ => openapi_3_0::member(kind, name, object),
    }
}
