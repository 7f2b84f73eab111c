//! JSON Schemas of the types that have a wire form. Each accepts what `Deserialize` accepts.

use alloc::borrow::Cow;
use alloc::format;
use alloc::vec::Vec;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use crate::jmap;
use crate::patch::{Operation, OperationKind, Patch};
use crate::pointer::{AnyPointer, Append, Nav, Pointer, RelativePointer};

const TOKENS: &str = "(/([^/~]|~[01])*)*";

fn pointer_schema(description: &str, ending: &str) -> Schema {
    json_schema!({
        "description": description,
        "type": "string",
        "format": "json-pointer",
        "pattern": format!("^{TOKENS}{ending}$"),
    })
}

fn operation_schema(kind: OperationKind, generator: &mut SchemaGenerator) -> Schema {
    // Every `path` may end in "/-": where a value must exist, that names a member.
    let pointer = generator.subschema_for::<AnyPointer>();
    let (extra, extra_schema) = match kind {
        OperationKind::Add | OperationKind::Replace | OperationKind::Test => {
            (Some("value"), json_schema!({}))
        }
        OperationKind::Move | OperationKind::Copy => (Some("from"), pointer.clone()),
        OperationKind::Remove => (None, json_schema!({})),
    };
    let op = json_schema!({"type": "string", "const": kind.as_str()});
    let description = json_schema!({"description": "Free text. Anything but a string is ignored."});
    let properties = [("op", op), ("path", pointer), ("description", description)].into_iter();
    let required: Vec<_> = ["op", "path"].into_iter().chain(extra).collect();
    let properties = properties.chain(extra.map(|name| (name, extra_schema)));
    json_schema!({
        "type": "object",
        "properties": properties.collect::<serde_json::Value>(),
        "required": required,
    })
}

macro_rules! schemas {
    ($($type:ty as $name:literal = $schema:expr;)*) => {$(
        impl JsonSchema for $type {
            fn schema_name() -> Cow<'static, str> {
                $name.into()
            }

            fn schema_id() -> Cow<'static, str> {
                concat!("typed_json_pointer::", $name).into()
            }

            fn json_schema(generator: &mut SchemaGenerator) -> Schema {
                let schema: fn(&mut SchemaGenerator) -> Schema = $schema;
                schema(generator)
            }
        }
    )*};
}

schemas! {
    AnyPointer as "JsonPointer" = |_| pointer_schema("A JSON Pointer (RFC 6901).", "");
    Pointer<Append> as "AppendJsonPointer" = |_| pointer_schema("A JSON Pointer that ends in \"/-\".", "/-");
    Pointer<Nav> as "NavJsonPointer" = |_| {
        let mut schema = pointer_schema("A JSON Pointer that does not end in \"/-\".", "");
        schema.insert("not".into(), json_schema!({"pattern": "/-$"}).into());
        schema
    };
    RelativePointer as "RelativeJsonPointer" = |_| json_schema!({
        "description": "A Relative JSON Pointer.",
        "type": "string",
        "pattern": format!("^(0|[1-9][0-9]*)([+-](0|[1-9][0-9]*))?(#|{TOKENS})$"),
    });
    Operation as "JsonPatchOperation" = |generator| json_schema!({
        "description": "One operation of a JSON Patch.",
        "oneOf": OperationKind::ALL.map(|kind| operation_schema(kind, generator)),
    });
    Patch as "JsonPatch" = |generator| json_schema!({
        "description": "A JSON Patch (RFC 6902).",
        "type": "array",
        "items": generator.subschema_for::<Operation>(),
    });
    jmap::Path as "JmapPath" = |_| pointer_schema("A JSON Pointer in which \"*\" maps over an array.", "");
    jmap::ResultReference as "JmapResultReference" = |generator| json_schema!({
        "description": "A JMAP ResultReference (RFC 8620).",
        "type": "object",
        "properties": {
            "resultOf": {"type": "string"},
            "name": {"type": "string"},
            "path": generator.subschema_for::<jmap::Path>(),
        },
        "required": ["resultOf", "name", "path"],
    });
    jmap::PatchObject as "JmapPatchObject" = |_| json_schema!({
        "description": "A JMAP PatchObject (RFC 8620).",
        "type": "object",
    });
}
