//! Swagger 2.0.

use serde_json::Value;

use super::openapi_3_0;
use super::rules::{Api, Rules};
use crate::refs::dialect::role::{Role, Thing};

pub(super) const RULES: Rules = Rules {
    has_nullable: false,
    api: Some(Api {
        keyword: "swagger",
        major: 2,
        minors: (0, 0),
        member,
        shelves: &[
            (Thing::Schema, &["definitions"]),
            (Thing::Response, &["responses"]),
            (Thing::Parameter, &["parameters"]),
        ],
        ..openapi_3_0::API
    }),
    ..openapi_3_0::RULES
};

fn member(thing: Thing, name: &str, object: &Value) -> Option<Role> {
    match (thing, name) {
        (Thing::Parameter | Thing::Header | Thing::MediaType, "examples") => Some(Role::Example),
        _ => openapi_3_0::member(thing, name, object),
    }
}
