//! OpenAPI schemas of the types that have a wire form. Each accepts what `Deserialize` accepts.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

// This is the trait that `derive(ToSchema)` implements. The derive requires it of generic types, so
// with `PartialSchema` alone a field could be neither a `Pointer<Nav>` nor a `Page<Patch>`.
use utoipa::__dev::ComposeSchema;
use utoipa::openapi::schema::{
    AdditionalProperties, ArrayBuilder, ObjectBuilder, OneOfBuilder, Schema, SchemaFormat,
    SchemaType, Type,
};
use utoipa::openapi::{Ref, RefOr};
use utoipa::{PartialSchema, ToSchema};

use super::forms::{self, CHARACTER, Operand};
use crate::jmap;
use crate::patch::{Operation, OperationKind, Patch};
use crate::pointer::{AnyPointer, Append, Nav, Pattern, Pointer, RelativePointer};

fn of_type(schema_type: impl Into<SchemaType>) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(schema_type.into())
}

fn text(description: &str, regex: String) -> ObjectBuilder {
    of_type(Type::String).description(Some(description)).pattern(Some(regex))
}

fn pointer(description: &str, regex: String) -> ObjectBuilder {
    text(description, regex).format(Some(SchemaFormat::Custom("json-pointer".into())))
}

/// `utoipa` has no `not` keyword, so the pattern lists every form of a last token other than `-`.
fn nav_regex() -> String {
    let last = format!("(([^/~-]|~[01]|-{CHARACTER}){CHARACTER}*)?");
    format!("^({}/{last})?$", forms::tokens())
}

fn reference<T: ToSchema>() -> Ref {
    Ref::from_schema_name(T::name())
}

fn operation(kind: OperationKind) -> ObjectBuilder {
    // Every `path` may end in "/-": where a value must exist, that names a member.
    let schema = of_type(Type::Object)
        .property("op", of_type(Type::String).enum_values(Some([kind.as_str()])))
        .required("op")
        .property("path", reference::<AnyPointer>())
        .required("path")
        .property(
            "description",
            of_type(SchemaType::AnyValue).description(Some(forms::DESCRIPTION)),
        );
    let Some(operand) = Operand::of(kind) else { return schema };
    let schema = match operand {
        Operand::Value => schema.property(operand.name(), of_type(SchemaType::AnyValue)),
        Operand::From => schema.property(operand.name(), reference::<AnyPointer>()),
    };
    schema.required(operand.name())
}

macro_rules! schemas {
    ($($type:ty as $name:literal $(, with $referred:ty)? = $schema:expr;)*) => {$(
        impl ComposeSchema for $type {
            fn compose(_: Vec<RefOr<Schema>>) -> RefOr<Schema> {
                $schema.into()
            }
        }

        impl ToSchema for $type {
            fn name() -> Cow<'static, str> {
                $name.into()
            }

            $(fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
                schemas.push((<$referred>::name().into(), <$referred>::schema()));
                <$referred>::schemas(schemas);
            })?
        }
    )*};
}

schemas! {
    AnyPointer as "JsonPointer" = pointer(forms::POINTER, forms::pointer_regex(""));
    Pointer<Append> as "AppendJsonPointer" = pointer(forms::APPEND_POINTER, forms::pointer_regex("/-"));
    Pointer<Nav> as "NavJsonPointer" = pointer(forms::NAV_POINTER, nav_regex());
    // The derive asks for a schema of each type argument too.
    Append as "Append" = Pointer::<Append>::schema();
    Nav as "Nav" = Pointer::<Nav>::schema();
    RelativePointer as "RelativeJsonPointer" = text(forms::RELATIVE_POINTER, forms::relative_regex());
    Pattern as "JsonPointerPattern" = pointer(forms::PATTERN, forms::pointer_regex(""));
    Operation as "JsonPatchOperation", with AnyPointer = Schema::OneOf(
        OperationKind::ALL
            .into_iter()
            .fold(OneOfBuilder::new(), |choice, kind| choice.item(operation(kind)))
            .description(Some(forms::OPERATION))
            .build()
    );
    Patch as "JsonPatch", with Operation =
        ArrayBuilder::new().description(Some(forms::PATCH)).items(reference::<Operation>());
    jmap::Path as "JmapPath" = pointer(forms::JMAP_PATH, forms::pointer_regex(""));
    jmap::ResultReference as "JmapResultReference", with jmap::Path = of_type(Type::Object)
        .description(Some(forms::JMAP_REFERENCE))
        .property("resultOf", of_type(Type::String))
        .required("resultOf")
        .property("name", of_type(Type::String))
        .required("name")
        .property("path", reference::<jmap::Path>())
        .required("path");
    // Client generators take an object without this for one that has no members.
    jmap::PatchObject as "JmapPatchObject" = of_type(Type::Object)
        .description(Some(forms::JMAP_PATCH))
        .additional_properties(Some(AdditionalProperties::FreeForm(true)));
}
