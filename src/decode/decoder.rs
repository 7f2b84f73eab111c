//! A deserializer that gives the same results and errors as that of `&Value`, and also records
//! where an error arose.
//!
//! It handles arrays, objects and borrowed strings itself. Everything else is passed on to a
//! `Value` of the same kind, so that the outcome is `serde_json`'s own.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::{self, Vec};
use core::cell::RefCell;
use core::iter::Enumerate;

use serde::de::value::CowStrDeserializer;
use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess,
    Unexpected, VariantAccess, Visitor,
};
use serde_json::{Error, Map, Value};

use super::key::KeyDecoder;
use super::serde_internals::{RAW_VALUE, visit_raw_value};
use super::source::{Source, View};
use crate::node::number;
use crate::pointer::Pointer;

/// Not UTF-8, so that not even a `String` takes them.
const INVALID_BYTES: &[u8] = &[0xff];

/// The cause of a failure, and the innermost value that was being decoded.
pub(crate) struct DecodeError {
    pub cause: Error,
    pub place: Pointer,
}

pub(crate) fn decode<'de, T: Deserialize<'de>>(source: impl Source<'de>) -> Result<T, DecodeError> {
    let error_path = ErrorPath::default();
    T::deserialize(error_path.decoder(source)).map_err(|cause| error_path.fault(cause))
}

/// The tokens that the current error has passed on its way out, innermost first.
#[derive(Default)]
pub(crate) struct ErrorPath(RefCell<Vec<String>>);

impl ErrorPath {
    /// A deserializer that records the place of its error here.
    pub fn decoder<'de>(&self, source: impl Source<'de>) -> impl Deserializer<'de, Error = Error> {
        Decoder { source, error_path: self }
    }

    pub fn fault(&self, cause: Error) -> DecodeError {
        DecodeError { cause, place: self.0.take().iter().rev().collect() }
    }

    fn note<T>(&self, token: impl ToString, result: Result<T, Error>) -> Result<T, Error> {
        let mut tokens = self.0.borrow_mut();
        match result {
            // The type has recovered from any error below, as an untagged enum does.
            Ok(_) => tokens.clear(),
            Err(_) => tokens.push(token.to_string()),
        }
        result
    }
}

#[derive(Clone, Copy)]
struct Decoder<'t, S> {
    source: S,
    error_path: &'t ErrorPath,
}

/// The scalar itself, or an empty container, which `serde_json` refuses in the same words as a
/// full one.
fn shallow_value<S>(view: View<'_, S>) -> Result<Value, Error> {
    Ok(match view {
        View::Scalar(scalar) => scalar,
        View::String(text) => Value::String(text.into_owned()),
        View::Array(_) => Value::Array(Vec::new()),
        View::Object(_) => Value::Object(Map::new()),
        View::Some(_) => Value::Null,
        View::InvalidBytes | View::Missing => {
            return Err(Error::invalid_type(Unexpected::Bytes(INVALID_BYTES), &"JSON"));
        }
    })
}

impl<'de, S: Source<'de>> Decoder<'_, S> {
    fn visit<V: Visitor<'de>>(self, view: View<'de, S>, visitor: V) -> Result<V::Value, Error> {
        let error_path = self.error_path;
        let (len, left, result, expected) = match view {
            View::Scalar(scalar) => return scalar.deserialize_any(visitor),
            View::String(Cow::Borrowed(text)) => return visitor.visit_borrowed_str(text),
            View::String(Cow::Owned(text)) => return visitor.visit_string(text),
            View::Some(source) => return visitor.visit_some(Self { source, ..self }),
            View::InvalidBytes => return visitor.visit_bytes(INVALID_BYTES),
            View::Missing => return Err(Error::custom("the value is missing")),
            View::Array(elements) => {
                let len = elements.len();
                let mut access =
                    ElementDecoder { rest: elements.into_iter().enumerate(), error_path };
                let result = visitor.visit_seq(&mut access)?;
                (len, access.rest.len(), result, "fewer elements in array")
            }
            View::Object(members) => {
                let len = members.len();
                let mut access =
                    MemberDecoder { rest: members.into_iter(), current: None, error_path };
                let result = visitor.visit_map(&mut access)?;
                (len, access.rest.len(), result, "fewer elements in map")
            }
        };
        if left == 0 { Ok(result) } else { Err(Error::invalid_length(len, &expected)) }
    }
}

/// Defines `deserialize_*` methods. In `name() by view takes Array`, `view` is the method of
/// `Source` that reads the value, and `Array` is a variant of `View` that goes straight to the
/// visitor. Any other variant is left to `serde_json`.
macro_rules! methods {
    ($($method:ident($($argument:ident: $type:ty),*) by $view:ident takes $($taken:ident)|*;)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Error> {
            match self.source.$view() {
                $(view @ View::$taken(_) => self.visit(view, visitor),)*
                view => shallow_value(view)?.$method($($argument,)* visitor),
            }
        }
    )*};
}

macro_rules! scalars {
    ($($method:ident)*) => { methods! { $($method() by view takes;)* } };
}

/// Defines the methods for 128-bit integers. A `Value` may have rounded such an integer to a float,
/// so it is parsed again from its text.
macro_rules! wide_integers {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            let scalar = shallow_value(self.source.view())?;
            match scalar.is_f64().then(|| self.source.text().parse()) {
                // `-0` is a float in a `Value` too, but was not rounded, so it stays one.
                Some(Ok(integer)) if integer != 0 => visitor.$visit(integer),
                _ => scalar.$method(visitor),
            }
        }
    )*};
}

impl<'de, S: Source<'de>> Deserializer<'de> for Decoder<'_, S> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.visit(self.source.view(), visitor)
    }

    scalars! {
        deserialize_unit deserialize_bool deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
    }

    wide_integers! { deserialize_i128 visit_i128 deserialize_u128 visit_u128 }

    methods! {
        deserialize_unit_struct(name: &'static str) by view takes;
        deserialize_char() by view takes String;
        deserialize_str() by view takes String;
        deserialize_string() by view takes String;
        deserialize_identifier() by view takes String;
        deserialize_bytes() by view takes String | Array;
        deserialize_byte_buf() by view takes String | Array;
        deserialize_seq() by view_as_list takes Array;
        deserialize_tuple(len: usize) by view takes Array;
        deserialize_tuple_struct(name: &'static str, len: usize) by view takes Array;
        deserialize_map() by view takes Object;
        deserialize_struct(name: &'static str, fields: &'static [&'static str]) by view takes Array | Object;
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.source.is_null() {
            return visitor.visit_none();
        }
        visitor.visit_some(Self { source: self.source.option_content(), ..self })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if self.source.is_missing() {
            return self.deserialize_any(visitor);
        }
        if name != RAW_VALUE {
            return visitor.visit_newtype_struct(self);
        }
        match self.source.text() {
            Cow::Borrowed(text) => {
                serde_json::Deserializer::from_str(text).deserialize_newtype_struct(name, visitor)
            }
            Cow::Owned(text) => visit_raw_value(text, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.source.view() {
            View::Object(mut members) if members.len() == 1 => {
                let (name, source) = members.remove(0);
                visitor.visit_enum(VariantDecoder { name, content: Self { source, ..self } })
            }
            view => shallow_value(view)?.deserialize_enum(name, variants, visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }
}

struct ElementDecoder<'t, S> {
    rest: Enumerate<vec::IntoIter<S>>,
    error_path: &'t ErrorPath,
}

impl<'de, S: Source<'de>> SeqAccess<'de> for ElementDecoder<'_, S> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Error> {
        let Some((index, source)) = self.rest.next() else { return Ok(None) };
        self.error_path
            .note(index, seed.deserialize(Decoder { source, error_path: self.error_path }))
            .map(Some)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

struct MemberDecoder<'t, 'de, S> {
    rest: vec::IntoIter<(Cow<'de, str>, S)>,
    current: Option<(Cow<'de, str>, S)>,
    error_path: &'t ErrorPath,
}

impl<'de, S: Source<'de>> MapAccess<'de> for MemberDecoder<'_, 'de, S> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Error> {
        self.current = self.rest.next();
        let Some((name, _)) = &self.current else { return Ok(None) };
        self.error_path.note(name, seed.deserialize(KeyDecoder(name))).map(Some)
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, Error> {
        let (name, source) =
            self.current.take().ok_or_else(|| Error::custom("value is missing"))?;
        self.error_path
            .note(name, seed.deserialize(Decoder { source, error_path: self.error_path }))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

/// A variant with content: an object of one member.
struct VariantDecoder<'t, 'de, S> {
    name: Cow<'de, str>,
    content: Decoder<'t, S>,
}

impl<'de, S: Source<'de>> VariantDecoder<'_, 'de, S> {
    fn noted<T>(self, result: Result<T, Error>) -> Result<T, Error> {
        self.content.error_path.note(self.name, result)
    }
}

fn wrong_content<T, S>(view: View<'_, S>, expected: &str) -> Result<T, Error> {
    let content = shallow_value(view)?;
    let is_digits = content.is_number() && number::keeps_digits();
    Err(Error::invalid_type(
        if is_digits { Unexpected::Other("number") } else { unexpected(&content) },
        &expected,
    ))
}

/// How serde's messages describe `value`.
pub(super) fn unexpected(value: &Value) -> Unexpected<'_> {
    match value {
        Value::Null => Unexpected::Unit,
        Value::Bool(flag) => Unexpected::Bool(*flag),
        Value::Number(number) => (number.as_u64().map(Unexpected::Unsigned))
            .or(number.as_i64().map(Unexpected::Signed))
            .or(number.as_f64().map(Unexpected::Float))
            .unwrap_or(Unexpected::Other("number")),
        Value::String(text) => Unexpected::Str(text),
        Value::Array(_) => Unexpected::Seq,
        Value::Object(_) => Unexpected::Map,
    }
}

impl<'de, S: Source<'de>> EnumAccess<'de> for VariantDecoder<'_, 'de, S> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self), Error> {
        Ok((seed.deserialize(CowStrDeserializer::<Error>::new(Cow::Borrowed(&self.name)))?, self))
    }
}

impl<'de, S: Source<'de>> VariantAccess<'de> for VariantDecoder<'_, 'de, S> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        let result = Deserialize::deserialize(self.content);
        self.noted(result)
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Error> {
        let result = seed.deserialize(self.content);
        self.noted(result)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        let result = match self.content.source.view() {
            View::Array(elements) if elements.is_empty() => visitor.visit_unit(),
            view @ View::Array(_) => self.content.visit(view, visitor),
            view => wrong_content(view, "tuple variant"),
        };
        self.noted(result)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value, Error> {
        let result = match self.content.source.view() {
            view @ View::Object(_) => self.content.visit(view, visitor),
            view => wrong_content(view, "struct variant"),
        };
        self.noted(result)
    }
}
