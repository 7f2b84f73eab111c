//! The tables of AsyncAPI 2 and 3.

use serde_json::Value;

use super::role::{self, Kind, Role};
use super::rules::{Api, DefsSection, Draft, Rules, component};

/// Its schemas are those of draft 07, but its tools take an `$id` for a name, never for a base.
pub(super) const ASYNCAPI_2: Rules = Rules {
    identifiers: None,
    draft: Draft::V7,
    has_nullable: false,
    meta_schema: None,
    api: Some(ASYNCAPI_2_API),
};

const ASYNCAPI_2_API: Api = {
    use Kind::*;
    self::Api {
        keyword: "asyncapi",
        major: 2,
        minors: (0, 6),
        member: member_2,
        is_list: |kind, name| {
            kind != Components
                && matches!(name, "security" | "tags" | "traits" | "oneOf" | "examples")
        },
        allows_reference: |_, _| true,
        is_other_version: |kind, name, _| kind == Channel && matches!(name, "address" | "messages"),
        name_references: &[(Channel, "servers", Server)],
        sections: SECTIONS.split_at(14).0,
        // Before 2.3 and 2.4, `components` had no section for these.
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
        has_class_ids: true,
        self_keyword: None,
        dialect_keyword: None,
    }
};

/// The sections of version 2, followed by the five that version 3 adds.
const SECTIONS: &[DefsSection] = &[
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

fn member_2(kind: Kind, name: &str, object: &Value) -> Option<Role> {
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

/// The role of the schema whose `schemaFormat` is in `holder`. Avro and the like are plain values.
fn schema_by_format(holder: &Value) -> Role {
    const JSON_SCHEMAS: [&str; 3] =
        ["application/vnd.aai.asyncapi", "application/schema+", "application/vnd.oai.openapi"];
    match holder["schemaFormat"].as_str() {
        Some(format) if !JSON_SCHEMAS.iter().any(|it| format.starts_with(it)) => Role::Unknown,
        _ => Role::SCHEMA,
    }
}

pub(super) const ASYNCAPI_3: Rules = Rules {
    api: Some(Api {
        major: 3,
        minors: (0, 1),
        member: member_3,
        is_other_version: |kind, name, _| {
            matches!((kind, name), (Kind::Channel, "publish" | "subscribe") | (Kind::Server, "url"))
        },
        name_references: &[],
        sections: SECTIONS,
        listed_at_root: &[Kind::Server, Kind::Channel, Kind::Operation],
        merged: &[Kind::Binding],
        with_summary: &[
            Kind::Server,
            Kind::Channel,
            Kind::Operation,
            Kind::OperationTrait,
            Kind::Message,
            Kind::MessageTrait,
            Kind::Example,
        ],
        ..ASYNCAPI_2_API
    }),
    ..ASYNCAPI_2
};

fn member_3(kind: Kind, name: &str, object: &Value) -> Option<Role> {
    use Kind::*;
    use Role::{Many, ManyRefOnly, One, RefOnly};
    Some(match (kind, name) {
        (Components, _) => return component(SECTIONS, name),
        (ServerBindings | ChannelBindings | OperationBindings | MessageBindings, _) => One(Binding),
        (Api, "operations") => Many(Operation),
        (Channel, "messages") => Many(Message),
        (Channel, "servers") => ManyRefOnly(Server),
        (Operation | Reply, "channel") => RefOnly(Channel),
        (Operation | Reply, "messages") => ManyRefOnly(Message),
        (Operation, "reply") => One(Reply),
        (Reply, "address") => One(ReplyAddress),
        (Server | Operation | OperationTrait, "security") => Many(SecurityScheme),
        (Message, "payload") => One(Schema),
        (Schema, "schema") if object.get("schemaFormat").is_some() => schema_by_format(object),
        (_, "externalDocs") => One(ExternalDocs),
        (_, "tags") if kind != Schema => Many(Tag),
        _ => return member_2(kind, name, object),
    })
}
