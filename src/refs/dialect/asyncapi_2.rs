//! AsyncAPI 2.

use serde_json::Value;

use super::rules::{Api, DefsSection, Draft, Rules, component};
use crate::refs::dialect::role::{self, Kind, Role};

/// Its schemas are those of draft 07, but its tools take an `$id` for a name, never for a base.
pub(super) const RULES: Rules = Rules {
    identifiers: None,
    draft: Draft::V7,
    has_nullable: false,
    meta_schema: None,
    api: Some(API),
};

pub(super) const API: Api = {
    use Kind::*;
    self::Api {
        keyword: "asyncapi",
        major: 2,
        minors: (0, 6),
        member,
        sections: SECTIONS.split_at(14).0,
        // Before 2.3 and 2.4, `components` had no place for these.
        listed_at_root: &[Server, ServerVariable, Channel],
        merged: &[Channel, Operation, Binding],
        with_summary: &[Message, MessageTrait, OperationTrait, Example],
        without_description: &[
            Example,
            Reply,
            ServerBindings,
            ChannelBindings,
            OperationBindings,
            MessageBindings,
        ],
        has_scheme_uris: false,
        self_keyword: None,
        dialect_keyword: None,
    }
};

/// Those of version 2, and then the five that version 3 adds.
pub(super) const SECTIONS: &[DefsSection] = &[
    (Kind::Schema, &["components", "schemas"]),
    (Kind::Server, &["components", "servers"]),
    (Kind::ServerVariable, &["components", "serverVariables"]),
    (Kind::Channel, &["components", "channels"]),
    (Kind::Message, &["components", "messages"]),
    (Kind::SecurityScheme, &["components", "securitySchemes"]),
    (Kind::Parameter, &["components", "parameters"]),
    (Kind::CorrelationId, &["components", "correlationIds"]),
    (Kind::OperationTrait, &["components", "operationTraits"]),
    (Kind::MessageTrait, &["components", "messageTraits"]),
    (Kind::ServerBindings, &["components", "serverBindings"]),
    (Kind::ChannelBindings, &["components", "channelBindings"]),
    (Kind::OperationBindings, &["components", "operationBindings"]),
    (Kind::MessageBindings, &["components", "messageBindings"]),
    (Kind::Operation, &["components", "operations"]),
    (Kind::Reply, &["components", "replies"]),
    (Kind::ReplyAddress, &["components", "replyAddresses"]),
    (Kind::ExternalDocs, &["components", "externalDocs"]),
    (Kind::Tag, &["components", "tags"]),
];

pub(super) fn member(kind: Kind, name: &str, object: &Value) -> Option<Role> {
    use Kind::*;
    use Role::{Many, One, Text, Values};
    Some(match (kind, name) {
        (Api, "servers") => Many(Server),
        (Api, "channels") => Many(Channel),
        (Api, "components") => One(Components),
        (Components, _) => return component(SECTIONS, name),
        (Server | Operation | OperationTrait, "security") => Many(SecurityRequirement),
        (SecurityRequirement, _) => Role::Link(role::Link::Scheme),
        (Server, "variables") => Many(ServerVariable),
        (Server, "bindings") => One(ServerBindings),
        (Channel, "publish" | "subscribe") => One(Operation),
        (Channel, "parameters") => Many(Parameter),
        (Channel, "bindings") => One(ChannelBindings),
        (Operation, "message") => One(Message),
        (Operation, "traits") => Many(OperationTrait),
        (Operation | OperationTrait, "bindings") => One(OperationBindings),
        (Message, "oneOf") => Many(Message),
        (Message, "payload") => schema_by_format(object),
        (Message, "traits") => Many(MessageTrait),
        (Message | MessageTrait, "headers") | (Parameter, "schema") => One(Schema),
        (Message | MessageTrait, "correlationId") => One(CorrelationId),
        (Message | MessageTrait, "bindings") => One(MessageBindings),
        (Message | MessageTrait, "examples") => Many(Example),
        (Example, "payload" | "headers") => Role::Example,
        (ServerVariable | Parameter, "enum") => Values,
        (ServerBindings | ChannelBindings | OperationBindings | MessageBindings, _) => One(Binding),
        (Binding, "query" | "headers" | "key" | "groupId" | "clientId")
        | (Binding, "correlationData" | "responseTopic" | "messageExpiryInterval")
        | (Binding, "sessionExpiryInterval" | "maximumPacketSize") => One(Schema),
        (Api, "info") | (Other, "contact" | "license") | (_, "externalDocs") => One(Other),
        (Schema, _) => return None,
        (_, "tags" | "security") => Many(Other),
        (_, "description" | "summary" | "title") => Text,
        _ => return None,
    })
}

/// The role of the schema that `holder` states a format for. Avro and its like are just values.
pub(super) fn schema_by_format(holder: &Value) -> Role {
    const JSON_SCHEMAS: [&str; 3] =
        ["application/vnd.aai.asyncapi", "application/schema+", "application/vnd.oai.openapi"];
    match holder["schemaFormat"].as_str() {
        Some(format) if !JSON_SCHEMAS.iter().any(|known| format.starts_with(known)) => {
            Role::Unknown
        }
        _ => Role::SCHEMA,
    }
}
