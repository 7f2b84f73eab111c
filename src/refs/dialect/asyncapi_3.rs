//! AsyncAPI 3.

use serde_json::Value;

use super::asyncapi_2;
use super::rules::{Api, Rules};
use crate::refs::dialect::role::{Kind, Role};

pub(super) const RULES: Rules = Rules {
    api: Some(Api {
        major: 3,
        minors: (0, 1),
        member,
        sections: asyncapi_2::SECTIONS,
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
        ..asyncapi_2::API
    }),
    ..asyncapi_2::RULES
};

fn member(kind: Kind, name: &str, object: &Value) -> Option<Role> {
    use Kind::*;
    use Role::{Many, ManyRefOnly, One, RefOnly};
    Some(match (kind, name) {
        (
            Components | ServerBindings | ChannelBindings | OperationBindings | MessageBindings,
            _,
        ) => {
            return asyncapi_2::member(kind, name, object);
        }
        (Api, "operations") => Many(Operation),
        (Channel, "messages") => Many(Message),
        (Channel, "servers") => ManyRefOnly(Server),
        (Operation | Reply, "channel") => RefOnly(Channel),
        (Operation | Reply, "messages") => ManyRefOnly(Message),
        (Operation, "reply") => One(Reply),
        (Reply, "address") => One(ReplyAddress),
        (Server | Operation | OperationTrait, "security") => Many(SecurityScheme),
        (Message, "payload") => One(Schema),
        (Schema, "schema") if object.get("schemaFormat").is_some() => {
            asyncapi_2::schema_by_format(object)
        }
        (_, "externalDocs") => One(ExternalDocs),
        (_, "tags") if kind != Schema => Many(Tag),
        _ => return asyncapi_2::member(kind, name, object),
    })
}
