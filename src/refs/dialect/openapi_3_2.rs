//! OpenAPI 3.2.

use serde_json::Value;

use super::rules::{Api, Rules};
use super::{openapi_3_0, openapi_3_1};
use crate::refs::dialect::role::{Role, Thing};

pub(super) const RULES: Rules = Rules {
    api: Some(Api {
        minors: (2, 2),
        member,
        shelves: openapi_3_0::SHELVES,
        with_summary: &[Thing::Example, Thing::Response],
        without_description: &[Thing::Callback, Thing::Encoding],
        has_scheme_uris: true,
        self_keyword: Some("$self"),
        ..openapi_3_1::API
    }),
    ..openapi_3_1::RULES
};

fn member(thing: Thing, name: &str, object: &Value) -> Option<Role> {
    use Role::{Many, One};
    use Thing::*;
    Some(match (thing, name) {
        (PathItem, "query") => One(Operation),
        (PathItem, "additionalOperations") => Many(Operation),
        (MediaType, "itemSchema") => One(Schema),
        (MediaType | Encoding, "encoding" | "prefixEncoding") => Many(Encoding),
        (MediaType | Encoding, "itemEncoding") => One(Encoding),
        (Example, "dataValue") => Role::Example,
        (Example, "serializedValue") => Role::Code,
        _ => return openapi_3_1::member(thing, name, object),
    })
}
