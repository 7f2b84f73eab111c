//! The serializer that makes a draft.
//!
//! It gives what `serde_json::to_value` would, and also keeps what a `Value` loses: the order of
//! members, repeated names, the text of a `RawValue`, and what kind of collection wrote each part.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::type_name;

use serde::ser::{self, Error as _, Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_json::{Error, Number, Value};

use super::object::{Object, ObjectKind};
use super::tree::{ArrayKind, Content, Draft};
use crate::decode::serde_internals::{NUMBER, RAW_VALUE};
use crate::typed::serialized::key_name;

type Captured = Result<Draft<'static>, Error>;

pub(crate) fn capture<T: Serialize + ?Sized>(value: &T) -> Captured {
    value.serialize(Capture)
}

/// The serializer itself, which the function of a `with` field is given.
#[derive(Clone, Copy, Debug)]
pub struct Capture;

fn leaf(content: Content<'static>) -> Captured {
    Ok(Draft::untouched(content))
}

/// A variant with content is an object whose one member has the variant's name.
fn in_variant(variant: Option<&'static str>, content: Draft<'static>) -> Captured {
    let Some(name) = variant else { return Ok(content) };
    let mut object = Object::new(ObjectKind::Struct, 1);
    object.push_value(name, content);
    leaf(Content::Object(Box::new(object)))
}

/// The kind of collection that an iterator of this type goes over.
///
/// serde's data model has no sets, so the iterator's name is the only sign of one. It is like
/// `std::collections::hash::set::Iter<T>`, inside any number of adapters. For a name that is not
/// recognised, the order counts: that can cause a refusal, but no wrong result.
#[inline]
pub(crate) fn collection_kind(iterator: &str) -> ArrayKind {
    if ["core::slice::", "alloc::collections::btree::map::"]
        .iter()
        .any(|usual| iterator.starts_with(usual))
    {
        return ArrayKind::List;
    }
    let mut paths = iterator.split('<');
    let path = paths.find(|path| !path.starts_with("core::iter::")).unwrap_or_default();
    let mut modules = path.rsplit(':').skip(1);
    if modules.clone().any(|module| module.contains("hash")) && !path.contains("link") {
        ArrayKind::UnorderedSet
    } else if modules.any(|module| module.ends_with("set")) {
        ArrayKind::Set
    } else {
        ArrayKind::List
    }
}

macro_rules! integers {
    ($($method:ident($integer:ty))*) => {$(
        #[inline]
        fn $method(self, integer: $integer) -> Captured {
            leaf(Content::Number(integer.into()))
        }
    )*};
}

impl Serializer for Capture {
    type Ok = Draft<'static>;
    type Error = Error;
    type SerializeSeq = Elements;
    type SerializeTuple = Elements;
    type SerializeTupleStruct = Elements;
    type SerializeTupleVariant = Elements;
    type SerializeMap = Members;
    type SerializeStruct = Members;
    type SerializeStructVariant = Members;

    integers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }

    fn serialize_i128(self, integer: i128) -> Captured {
        wide_integer(Number::from_i128(integer))
    }

    fn serialize_u128(self, integer: u128) -> Captured {
        wide_integer(Number::from_u128(integer))
    }

    fn serialize_f32(self, float: f32) -> Captured {
        if float.is_finite() { leaf(Content::F32(float)) } else { self.serialize_f64(float.into()) }
    }

    fn serialize_f64(self, float: f64) -> Captured {
        leaf(Number::from_f64(float).map_or(Content::NonFinite(float), Content::Number))
    }

    fn serialize_bool(self, flag: bool) -> Captured {
        leaf(Content::Bool(flag))
    }

    fn serialize_char(self, letter: char) -> Captured {
        self.serialize_str(letter.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, text: &str) -> Captured {
        leaf(Content::String(text.into()))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Captured {
        let elements = bytes.iter().map(|&byte| Draft::untouched(Content::Number(byte.into())));
        leaf(Content::array(elements.collect(), ArrayKind::List))
    }

    fn serialize_unit(self) -> Captured {
        leaf(Content::NULL)
    }

    fn serialize_none(self) -> Captured {
        leaf(Content::NULL)
    }

    fn serialize_unit_struct(self, _: &str) -> Captured {
        leaf(Content::NULL)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Captured {
        self.serialize_str(variant)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, content: &T) -> Captured {
        let mut draft = capture(content)?;
        if let Content::Null { some_depth, .. } = &mut draft.content {
            *some_depth = some_depth.saturating_add(1);
        }
        Ok(draft)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, content: &T) -> Captured {
        capture(content)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        content: &T,
    ) -> Captured {
        in_variant(Some(variant), capture(content)?)
    }

    fn serialize_seq(self, len: Option<usize>) -> Result<Elements, Error> {
        let elements = Vec::with_capacity(len.unwrap_or(0));
        Ok(Elements { elements, kind: ArrayKind::List, variant: None })
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Captured {
        let mut items = items.into_iter();
        let mut array = self.serialize_seq(Some(items.size_hint().0))?;
        array.kind = collection_kind(type_name::<I::IntoIter>());
        items.try_for_each(|item| array.serialize_element(&item))?;
        array.finish()
    }

    fn serialize_tuple(self, len: usize) -> Result<Elements, Error> {
        self.serialize_seq(Some(len))
    }

    fn serialize_tuple_struct(self, _: &str, len: usize) -> Result<Elements, Error> {
        self.serialize_seq(Some(len))
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Elements, Error> {
        Ok(Elements { variant: Some(variant), ..self.serialize_seq(Some(len))? })
    }

    fn serialize_map(self, len: Option<usize>) -> Result<Members, Error> {
        let kind = if len.is_some() { ObjectKind::Map } else { ObjectKind::Flattened };
        Ok(Members::new(kind, len.unwrap_or(0)))
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Captured {
        let mut entries = entries.into_iter();
        let kind = match collection_kind(type_name::<I::IntoIter>()) {
            ArrayKind::UnorderedSet => ObjectKind::Map,
            _ => ObjectKind::OrderedMap,
        };
        let mut map = Members::new(kind, entries.size_hint().0);
        entries.try_for_each(|(key, value)| map.serialize_entry(&key, &value))?;
        map.finish()
    }

    fn serialize_struct(self, _: &str, len: usize) -> Result<Members, Error> {
        Ok(Members::new(ObjectKind::Struct, len))
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Members, Error> {
        Ok(Members { variant: Some(variant), ..Members::new(ObjectKind::Struct, len) })
    }
}

fn wide_integer(number: Option<Number>) -> Captured {
    leaf(Content::Number(number.ok_or_else(|| Error::custom("number out of range"))?))
}

#[derive(Debug)]
pub struct Elements {
    elements: Vec<Draft<'static>>,
    kind: ArrayKind,
    variant: Option<&'static str>,
}

impl Elements {
    fn finish(self) -> Captured {
        in_variant(self.variant, Draft::untouched(Content::array(self.elements, self.kind)))
    }
}

macro_rules! sequences {
    ($($compound:ident::$method:ident)*) => {$(
        impl ser::$compound for Elements {
            type Ok = Draft<'static>;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, element: &T) -> Result<(), Error> {
                self.elements.push(capture(element)?);
                Ok(())
            }

            fn end(self) -> Captured {
                self.finish()
            }
        }
    )*};
}

sequences! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
    SerializeTupleVariant::serialize_field
}

#[derive(Debug)]
pub struct Members {
    object: Box<Object<Draft<'static>>>,
    /// A map's key, until its value comes.
    key: String,
    variant: Option<&'static str>,
}

impl Members {
    fn new(kind: ObjectKind, len: usize) -> Self {
        Self { object: Box::new(Object::new(kind, len)), key: String::new(), variant: None }
    }

    fn finish(self) -> Captured {
        // `serde_json` passes these two of its own types as a struct with one string in it.
        if let (ObjectKind::Struct, [only]) = (self.object.kind, self.object.members()) {
            match (&*only.name, only.value.as_ref().map(|value| &value.content)) {
                (RAW_VALUE, Some(Content::String(text))) => {
                    return leaf(Content::Raw(text.clone()));
                }
                (NUMBER, Some(Content::String(digits))) => {
                    if let Value::Number(number) = digits.parse()? {
                        return leaf(Content::Number(number));
                    }
                }
                _ => {}
            }
        }
        in_variant(self.variant, Draft::untouched(Content::Object(self.object)))
    }
}

/// Whether a map key of this type has one spelling only.
#[inline]
fn is_string_type(name: &str) -> bool {
    matches!(name, "str" | "&str" | "&&str" | "alloc::string::String" | "&alloc::string::String")
}

impl SerializeMap for Members {
    type Ok = Draft<'static>;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        self.object.has_typed_keys |= !is_string_type(type_name::<T>());
        key_name(key, &mut self.key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        self.object.push_value(core::mem::take(&mut self.key), capture(value)?);
        Ok(())
    }

    fn end(self) -> Captured {
        self.finish()
    }
}

macro_rules! structs {
    ($($compound:ident)*) => {$(
        impl ser::$compound for Members {
            type Ok = Draft<'static>;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<(), Error> {
                self.object.push_value(name, capture(value)?);
                Ok(())
            }

            fn skip_field(&mut self, name: &'static str) -> Result<(), Error> {
                self.object.push_omitted(name);
                Ok(())
            }

            fn end(self) -> Captured {
                self.finish()
            }
        }
    )*};
}

structs! { SerializeStruct SerializeStructVariant }
