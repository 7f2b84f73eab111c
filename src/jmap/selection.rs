use alloc::vec::Vec;
use core::slice;

use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Visitor};
use serde::{Deserialize, Serialize, Serializer, forward_to_deserialize_any};
use serde_json::{Error, Value};

use crate::node::tree;

/// What a [`Path`](super::Path) selects. It serializes as the value that it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Selection<'a> {
    /// No wildcard was used.
    One(&'a Value),
    /// The items of the array that the wildcards made, already flattened.
    Many(Vec<&'a Value>),
}

impl<'a> Selection<'a> {
    /// An owned copy of the value.
    pub fn to_value(&self) -> Value {
        match self {
            Self::One(value) => tree::duplicate(*value),
            Self::Many(items) => items.iter().map(|&item| tree::duplicate(item)).collect(),
        }
    }

    /// The memory that [`to_value`](Self::to_value) would take, estimated.
    pub(super) fn bytes(&self) -> usize {
        let values = match self {
            Self::One(value) => slice::from_ref(value),
            Self::Many(items) => items,
        };
        values.iter().map(|&value| tree::extent(value).bytes).sum()
    }

    pub(super) fn decode<T: Deserialize<'a>>(self) -> Result<T, Error> {
        match self {
            Self::One(value) => T::deserialize(value),
            Self::Many(items) => T::deserialize(Items(items)),
        }
    }
}

impl Serialize for Selection<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::One(value) => value.serialize(serializer),
            Self::Many(items) => items.serialize(serializer),
        }
    }
}

/// `SeqDeserializer` alone cannot give an `Option` or a newtype, as a `Value` can.
struct Items<'a>(Vec<&'a Value>);

impl<'de> Deserializer<'de> for Items<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        SeqDeserializer::new(self.0.into_iter()).deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
