//! OpenAPI 3.2.

use serde_json::Value;

use super::rules::{Api, Rules};
use super::{openapi_3_0, openapi_3_1};
use crate::refs::dialect::role::{Kind, Role};

pub(super) const RULES: Rules = Rules {
    api: Some(Api {
        minors: (2, 2),
        member,
        sections: openapi_3_0::SECTIONS,
        with_summary: &[Kind::Example, Kind::Response],
        without_description: &[Kind::Callback, Kind::Encoding],
        has_scheme_uris: true,
        self_keyword: Some("$self"),
        ..openapi_3_1::API
    }),
    ..openapi_3_1::RULES
};

fn member(kind: Kind, name: &str, object: &Value) -> Option<Role> {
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
        _ => return openapi_3_1::member(kind, name, object),
    })
}
