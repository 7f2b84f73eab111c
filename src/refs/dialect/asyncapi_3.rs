//! AsyncAPI 3.

use serde_json::Value;

use super::asyncapi_2;
use super::rules::{Api, Rules};
use crate::refs::dialect::role::{Role, Thing};

pub(super) const RULES: Rules = Rules {
    api: Some(Api {
        major: 3,
        minors: (0, 1),
        member,
        shelves: asyncapi_2::SHELVES,
        listed_at_root: &[Thing::Server, Thing::Channel, Thing::Operation],
        merged: &[Thing::Binding],
        with_summary: &[
            Thing::Server,
            Thing::Channel,
            Thing::Operation,
            Thing::OperationTrait,
            Thing::Message,
            Thing::MessageTrait,
            Thing::Example,
        ],
        ..asyncapi_2::API
    }),
    ..asyncapi_2::RULES
};

fn member(thing: Thing, name: &str, object: &Value) -> Option<Role> {
    use Role::{Many, ManyPinned, One, Pinned};
    use Thing::*;
    Some(match (thing, name) {
        (
            Components | ServerBindings | ChannelBindings | OperationBindings | MessageBindings,
            _,
        ) => {
            return asyncapi_2::member(thing, name, object);
        }
        (Api, "operations") => Many(Operation),
        (Channel, "messages") => Many(Message),
        (Channel, "servers") => ManyPinned(Server),
        (Operation | Reply, "channel") => Pinned(Channel),
        (Operation | Reply, "messages") => ManyPinned(Message),
        (Operation, "reply") => One(Reply),
        (Reply, "address") => One(ReplyAddress),
        (Server | Operation | OperationTrait, "security") => Many(SecurityScheme),
        (Message, "payload") => One(Schema),
        (Schema, "schema") if object.get("schemaFormat").is_some() => {
            asyncapi_2::schema_by_format(object)
        }
        (_, "externalDocs") => One(ExternalDocs),
        (_, "tags") if thing != Schema => Many(Tag),
        _ => return asyncapi_2::member(thing, name, object),
    })
}
