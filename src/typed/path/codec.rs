//! Converting a path's target to and from JSON: by the type's own impls, or by the functions that
//! `#[serde(with)]` names.

use core::marker::PhantomData;

use serde::de::{Error as _, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};
use serde_json::{Error, Value};

use super::encoded::Encoded;
use crate::decode::{AccessError, AccessErrorKind};
use crate::eval::EvalErrorKind;
use crate::pointer::Pointer;
use crate::typed::finite::Finite;

/// How a field with `with` or `serialize_with` is converted to and from JSON.
#[derive(Debug)]
pub struct Codec<T> {
    /// Runs the field's function with a serializer that looks for floats which JSON cannot hold.
    pub check: fn(&T, Finite) -> Result<(), Error>,
    pub encode: fn(&T) -> Result<Value, Error>,
    pub decode: fn(Value) -> Result<T, Error>,
}

impl<T> Clone for Codec<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Codec<T> {}

impl<T> Default for Codec<T> {
    fn default() -> Self {
        Self {
            check: |_, _| Ok(()),
            encode: |_| Err(Error::custom("the field has no function to write it")),
            decode: undecodable,
        }
    }
}

/// Takes the place of a `deserialize` function that a field lacks.
pub fn undecodable<D, T>(_: D) -> Result<T, Error> {
    Err(Error::custom("the derive knows no function that reads this field; decode the whole type"))
}

/// `(&DeserializeProbe::<T>::TYPE).decode(json)` uses `T`'s own `Deserialize` if it has one, and
/// fails otherwise. This is autoref specialization, which `macros/dispatch.rs` explains.
#[derive(Debug)]
pub struct DeserializeProbe<T>(PhantomData<T>);

impl<T> DeserializeProbe<T> {
    pub const TYPE: Self = Self(PhantomData);
}

pub trait ViaDeserialize<T> {
    fn decode(&self, json: Value) -> Result<T, Error>;
}

impl<'de, T: Deserialize<'de>> ViaDeserialize<T> for DeserializeProbe<T> {
    fn decode(&self, json: Value) -> Result<T, Error> {
        T::deserialize(json)
    }
}

pub trait WithoutDeserialize<T> {
    fn decode(&self, json: Value) -> Result<T, Error> {
        undecodable(json)
    }
}

impl<T> WithoutDeserialize<T> for &DeserializeProbe<T> {}

/// Supplies the `deserialize` of `with = "Type"` if the type has none. rustc prefers the type's own.
pub trait DeserializeFallback {
    fn deserialize<D, T>(json: D) -> Result<T, Error> {
        undecodable(json)
    }
}

impl<T: ?Sized> DeserializeFallback for T {}

impl<T> Codec<T> {
    pub(super) fn write(self, value: &T) -> Result<Encoded, Error> {
        Encoded::new(&|check| (self.check)(value, check), &|| (self.encode)(value))
    }

    pub(super) fn read(self, pointer: &Pointer, json: Json<'_>) -> Result<T, AccessError> {
        let target = match json {
            Json::Value(doc) => pointer.get(doc)?.clone(),
            Json::Text(text) => pointer.decode_str(text)?,
        };
        (self.decode)(target)
            .map_err(|cause| AccessError::undecodable(pointer.as_str(), pointer.clone(), cause))
    }
}

/// A document to read from.
#[derive(Clone, Copy, Debug)]
pub enum Json<'de> {
    Value(&'de Value),
    Text(&'de str),
}

impl<'de> Json<'de> {
    pub(super) fn read<T: Deserialize<'de>>(self, pointer: &Pointer) -> Result<T, AccessError> {
        let outcome = match self {
            Self::Value(doc) => pointer.get_as(doc),
            Self::Text(text) => pointer.decode_str(text),
        };
        outcome.or_else(|error| match error.kind() {
            AccessErrorKind::Eval(miss)
                if miss.kind() == EvalErrorKind::MissingMember
                    && miss.span().end == pointer.as_str().len() =>
            {
                T::deserialize(Absent).map_err(|_| error)
            }
            _ => Err(error),
        })
    }
}

/// Deserializes a missing member as serde's derive does: an `Option` is `None`, and any other type fails.
struct Absent;

impl<'de> Deserializer<'de> for Absent {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(Error::custom("absent"))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_none()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
