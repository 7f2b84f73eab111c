//! Serializing one level of a described value. Its children stay references to the Rust values.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;

use serde::ser::Error as _;
use serde_json::Error;

use super::reflect::{
    Describe, EnumRepresentation, ReflectedVariant, Role, Structure, Style, TypeInfo, mismatch,
};
use crate::typed::draft::object::{Object, ObjectKind};
use crate::typed::draft::tree::{ArrayKind, Content, Deferred, Draft, Load};

/// A node that stands for `value` until a path enters it.
pub(super) fn defer<'a>(value: &'a dyn Any, describe: &'static Describe) -> Draft<'a> {
    Draft::untouched(Content::Deferred(Deferred { value, loader: describe }))
}

/// [`defer`] for a value that its parent cannot be without.
pub(super) fn defer_required<'a>(value: &'a dyn Any, describe: &'static Describe) -> Draft<'a> {
    Draft { is_required: true, ..defer(value, describe) }
}

impl Load for Describe {
    fn load<'a>(&self, value: &'a dyn Any, node: &mut Draft<'a>) -> Result<(), Error> {
        load((self.0)(), value, node)
    }
}

/// Sets the content of `node` to the top level of the JSON form of `value`.
pub(super) fn load<'a>(
    info: TypeInfo,
    value: &'a dyn Any,
    node: &mut Draft<'a>,
) -> Result<(), Error> {
    let whole = || Ok::<_, Error>((info.codec.capture)(value)?.content);
    node.content = match info.structure {
        Structure::Opaque | Structure::Json => whole()?,
        Structure::Wrapper(wrapper) => {
            let mut content = match (wrapper.get)(value) {
                Some(content) => defer(content, wrapper.content),
                None => Draft::untouched(Content::NULL),
            };
            let is_some = wrapper.is_optional && matches!(content.content, Content::Deferred(_));
            content.is_required = node.is_required && !wrapper.is_optional;
            content.load_deferred()?;
            if let (true, Content::Null { some_depth, .. }) = (is_some, &mut content.content) {
                *some_depth = some_depth.saturating_add(1);
            }
            node.is_required = content.is_required;
            content.content
        }
        Structure::Sequence(sequence) => {
            let old = (sequence.elements)(value);
            // Room for one more spares the commonest insertion a reallocation.
            let mut elements = Vec::with_capacity(old.len() + 1);
            elements.extend(old.into_iter().map(|element| defer(element, sequence.element)));
            Content::array(elements, sequence.kind)
        }
        Structure::Map(map) => {
            let entries = (map.entries)(value)?;
            let mut object = Object::new(map.kind, entries.len() + 1);
            for (name, entry) in entries {
                object.push_value(name, defer(entry, map.value));
            }
            Content::Object(Box::new(object))
        }
        Structure::Derived(derived) => match derived.variant(value)? {
            ReflectedVariant { style: Style::Unit | Style::Custom, .. } => whole()?,
            variant => tagged(variant, value)?,
        },
    };
    Ok(())
}

/// The content of a variant, with its tag.
fn tagged<'a>(
    variant: &'static ReflectedVariant,
    value: &'a dyn Any,
) -> Result<Content<'a>, Error> {
    let mut object = Box::new(Object::new(ObjectKind::Struct, variant.fields.len() + 1));
    let name = || Draft::untouched(Content::String(variant.name.into()));
    let content =
        || content(variant, value).map(|it| Draft { is_required: true, ..Draft::untouched(it) });
    match variant.tagging {
        EnumRepresentation::Untagged if variant.style != Style::Object => {
            return Ok(content()?.content);
        }
        EnumRepresentation::Untagged => push_members(&mut object, variant, value)?,
        EnumRepresentation::External => object.push_value(variant.name, content()?),
        EnumRepresentation::Internal(tag) => {
            object.push_value(tag, name());
            push_members(&mut object, variant, value)?;
        }
        EnumRepresentation::Adjacent(tag, content_name) => {
            object.push_value(tag, name());
            object.push_value(content_name, content()?);
        }
    }
    Ok(Content::Object(object))
}

fn content<'a>(
    variant: &'static ReflectedVariant,
    value: &'a dyn Any,
) -> Result<Content<'a>, Error> {
    if variant.style == Style::Object {
        let mut object = Box::new(Object::new(ObjectKind::Struct, variant.fields.len()));
        push_members(&mut object, variant, value)?;
        return Ok(Content::Object(object));
    }
    let mut elements = Vec::new();
    for field in variant.fields {
        elements.extend(field.serialized(value)?.map(|it| defer_required(it, &field.describe)));
    }
    match variant.style {
        Style::Newtype => Ok(elements.pop().ok_or_else(|| mismatch("a newtype"))?.content),
        _ => Ok(Content::array(elements, ArrayKind::List)),
    }
}

fn push_members<'a>(
    object: &mut Object<Draft<'a>>,
    variant: &'static ReflectedVariant,
    value: &'a dyn Any,
) -> Result<(), Error> {
    for field in variant.fields {
        let Some(content) = field.serialized(value)? else { continue };
        if let Role::Member(name) = field.role {
            object.push_value(name, defer_required(content, &field.describe));
            continue;
        }
        object.kind = ObjectKind::Flattened;
        for member in flattened(defer(content, &field.describe))?.into_members() {
            member
                .value
                .into_iter()
                .for_each(|value| object.push_value(member.name.clone(), value));
        }
    }
    Ok(())
}

/// The members that a value gives to the object that it is flattened into.
pub(super) fn flattened(mut value: Draft<'_>) -> Result<Object<Draft<'_>>, Error> {
    value.load_deferred()?;
    let mut members = Object::new(ObjectKind::Struct, 0);
    match value.content {
        Content::Object(object) => members = *object,
        Content::Null { .. } => {}
        // This is a unit variant, which serde flattens as a member whose value is null.
        Content::String(name) => {
            members.push_value(String::from(&*name), Draft::untouched(Content::NULL))
        }
        _ => return Err(Error::custom("can only flatten structs and maps")),
    }
    Ok(members)
}
