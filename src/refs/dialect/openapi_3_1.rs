//! OpenAPI 3.1, whose schemas are those of JSON Schema 2020-12.

use super::rules::{Api, Rules};
use super::{json_schema, openapi_3_0};

pub(super) const RULES: Rules = Rules { api: Some(API), ..json_schema::DRAFT_2020 };

pub(super) const API: Api = Api {
    minors: (1, 1),
    shelves: openapi_3_0::SHELVES.split_at(10).0,
    dialect_keyword: Some("jsonSchemaDialect"),
    ..openapi_3_0::API
};
