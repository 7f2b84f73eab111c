//! OpenAPI 3.0.

use serde_json::Value;

use super::rules::{Api, DefsSection, Draft, Rules, component};
use crate::refs::dialect::role::{self, Kind, Role};

pub(super) const RULES: Rules = Rules {
    identifiers: None,
    draft: Draft::V4,
    has_nullable: true,
    meta_schema: None,
    api: Some(API),
};

pub(super) const API: Api = Api {
    keyword: "openapi",
    major: 3,
    minors: (0, 0),
    member,
    sections: SECTIONS.split_at(9).0,
    listed_at_root: &[],
    merged: &[Kind::PathItem, Kind::Operation],
    with_summary: &[Kind::Example],
    without_description: &[Kind::Callback, Kind::MediaType, Kind::Encoding],
    has_scheme_uris: false,
    self_keyword: None,
    dialect_keyword: None,
};

/// Those of 3.0, and then one more for each later version.
pub(super) const SECTIONS: &[DefsSection] = &[
    (Kind::Schema, &["components", "schemas"]),
    (Kind::Response, &["components", "responses"]),
    (Kind::Parameter, &["components", "parameters"]),
    (Kind::Example, &["components", "examples"]),
    (Kind::RequestBody, &["components", "requestBodies"]),
    (Kind::Header, &["components", "headers"]),
    (Kind::SecurityScheme, &["components", "securitySchemes"]),
    (Kind::Link, &["components", "links"]),
    (Kind::Callback, &["components", "callbacks"]),
    (Kind::PathItem, &["components", "pathItems"]),
    (Kind::MediaType, &["components", "mediaTypes"]),
];

/// Real files borrow from the versions before and after, so their members are known too.
pub(super) fn member(kind: Kind, name: &str, _: &Value) -> Option<Role> {
    use Kind::*;
    use Role::{Data, Many, One, Text, Values};
    Some(match (kind, name) {
        (Api, "paths" | "webhooks") => Many(PathItem),
        (Api, "components") => One(Components),
        (Api, "definitions") => Many(Schema),
        (Components, _) => return component(SECTIONS, name),
        (Api | PathItem | Operation, "parameters") => Many(Parameter),
        (Api | Operation, "responses") => Many(Response),
        (PathItem, "get" | "put" | "post" | "delete" | "options" | "head" | "patch" | "trace") => {
            One(Operation)
        }
        (Operation, "requestBody") => One(RequestBody),
        (Operation, "callbacks") => Many(Callback),
        (Api | Operation, "security") => Many(SecurityRequirement),
        (SecurityRequirement, _) => Role::Link(role::Link::Scheme),
        (Callback, _) => One(PathItem),
        (Parameter | Header | Response | MediaType, "schema") | (Parameter | Header, "items") => {
            One(Schema)
        }
        (Parameter | Header | Response | RequestBody, "content") => Many(MediaType),
        (Response | Encoding, "headers") => Many(Header),
        (Response, "links") => Many(Link),
        (MediaType, "encoding") => Many(Encoding),
        (Parameter | Header | MediaType, "examples") => Many(Example),
        (Parameter | Header | MediaType | Response, "example" | "examples")
        | (Example, "value") => Role::Example,
        (Parameter | Header | MediaType | Response, "enum") => Values,
        (Parameter | Header | MediaType | Response, "default")
        | (Link, "parameters" | "requestBody") => Data,
        (Example, "externalValue") => Role::Link(role::Link::File),
        (Link, "operationRef") => Role::Link(role::Link::Operation),
        (Api, "info")
        | (Other, "contact" | "license")
        | (Link, "server")
        | (SecurityScheme, "flows")
        | (Schema, "xml")
        | (_, "externalDocs") => One(Other),
        (Api, "tags" | "securityDefinitions") | (Api | PathItem | Operation, "servers") => {
            Many(Other)
        }
        (Operation, "x-codeSamples" | "x-code-samples") => Many(CodeSample),
        (CodeSample, "source") => Role::Code,
        (_, "description" | "summary" | "title") => Text,
        _ => return None,
    })
}
