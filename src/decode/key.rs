//! Decoding a member's name as a map key, such as an integer or an enum, just as a `Value` does.

use alloc::borrow::Cow;
use core::fmt;

use serde::de::value::CowStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde::forward_to_deserialize_any;
use serde_json::{Error, Value};

pub(crate) struct KeyDecoder<'a, 'de>(pub &'a Cow<'de, str>);

impl<'de> KeyDecoder<'_, 'de> {
    /// `serde_json` parses numbers and booleans out of keys with a deserializer that is private.
    /// The only way to reach it is to decode a map that has this one key.
    fn through_a_map<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Error> {
        Value::from_iter([(&**self.0, Value::Null)]).deserialize_map(OnlyKey(seed))
    }
}

/// Visits a map of one entry, and decodes its key with the seed `S`.
struct OnlyKey<S>(S);

impl<'de, S: DeserializeSeed<'de>> Visitor<'de> for OnlyKey<S> {
    type Value = S::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("one member")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<S::Value, A::Error> {
        map.next_key_seed(self.0)?.ok_or_else(|| de::Error::invalid_length(0, &"one member"))
    }
}

macro_rules! parsed {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            struct Ask<V>(V);

            impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Ask<V> {
                type Value = V::Value;

                fn deserialize<D: Deserializer<'de>>(self, key: D) -> Result<V::Value, D::Error> {
                    key.$method(self.0)
                }
            }

            self.through_a_map(Ask(visitor))
        }
    )*};
}

impl<'de> Deserializer<'de> for KeyDecoder<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Cow::Borrowed(name) => visitor.visit_borrowed_str(name),
            Cow::Owned(name) => visitor.visit_str(name),
        }
    }

    parsed! {
        deserialize_bool deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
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

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(CowStrDeserializer::new(Cow::Borrowed(self.0)))
    }

    forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}
