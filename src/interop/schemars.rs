//! JSON Schemas of the types that have a wire form. Each accepts what `Deserialize` accepts.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use super::forms::{self, Operand};
use crate::jmap;
use crate::patch::{Operation, OperationKind, Patch};
use crate::pointer::{AnyPointer, Append, Nav, Pattern, Pointer, RelativePointer};

fn pointer_schema(description: &str, ending: &str) -> Schema {
    json_schema!({
        "description": description,
        "type": "string",
        "format": "json-pointer",
        "pattern": forms::pointer_regex(ending),
    })
}

fn operation_schema(kind: OperationKind, generator: &mut SchemaGenerator) -> Schema {
    // Every `path` may end in "/-": where a value must exist, that names a member.
    let pointer = generator.subschema_for::<AnyPointer>();
    let extra = Operand::of(kind).map(|operand| match operand {
        Operand::Value => (operand.name(), json_schema!({})),
        Operand::From => (operand.name(), pointer.clone()),
    });
    let op = json_schema!({"type": "string", "const": kind.as_str()});
    let description = json_schema!({"description": forms::DESCRIPTION});
    let properties = [("op", op), ("path", pointer), ("description", description)].into_iter();
    let required: Vec<_> =
        ["op", "path"].into_iter().chain(extra.iter().map(|extra| extra.0)).collect();
    let properties = properties.chain(extra);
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
    AnyPointer as "JsonPointer" = |_| pointer_schema(forms::POINTER, "");
    Pointer<Append> as "AppendJsonPointer" = |_| pointer_schema(forms::APPEND_POINTER, "/-");
    Pointer<Nav> as "NavJsonPointer" = |_| {
        let mut schema = pointer_schema(forms::NAV_POINTER, "");
        schema.insert("not".into(), json_schema!({"pattern": "/-$"}).into());
        schema
    };
    RelativePointer as "RelativeJsonPointer" = |_| json_schema!({
        "description": forms::RELATIVE_POINTER,
        "type": "string",
        "pattern": forms::relative_regex(),
    });
    Pattern as "JsonPointerPattern" = |_| pointer_schema(forms::PATTERN, "");
    Operation as "JsonPatchOperation" = |generator| json_schema!({
        "description": forms::OPERATION,
        "oneOf": OperationKind::ALL.map(|kind| operation_schema(kind, generator)),
    });
    Patch as "JsonPatch" = |generator| json_schema!({
        "description": forms::PATCH,
        "type": "array",
        "items": generator.subschema_for::<Operation>(),
    });
    jmap::Path as "JmapPath" = |_| pointer_schema(forms::JMAP_PATH, "");
    jmap::ResultReference as "JmapResultReference" = |generator| json_schema!({
        "description": forms::JMAP_REFERENCE,
        "type": "object",
        "properties": {
            "resultOf": {"type": "string"},
            "name": {"type": "string"},
            "path": generator.subschema_for::<jmap::Path>(),
        },
        "required": ["resultOf", "name", "path"],
    });
    jmap::PatchObject as "JmapPatchObject" = |_| json_schema!({
        "description": forms::JMAP_PATCH,
        "type": "object",
    });
}
