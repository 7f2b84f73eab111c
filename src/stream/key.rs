//! The member name that a key stands for, in a format whose keys may be anything.

use alloc::string::ToString;
use core::fmt;

use serde::Deserializer;
use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, Visitor};

use super::skip::Skip;

/// Reads a key, and passes its name to `F`. The name of a number or a boolean is its JSON text. Any
/// other key that is not a string has no name, so no pointer leads through it.
pub(super) struct MemberNameSeed<F>(pub F);

impl<'de, T, F: FnOnce(&str) -> T> DeserializeSeed<'de> for MemberNameSeed<F> {
    type Value = Option<T>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<T>, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! by_json_text {
    ($($visit:ident($scalar:ty))*) => {$(
        fn $visit<E: de::Error>(self, key: $scalar) -> Result<Option<T>, E> {
            self.visit_str(&key.to_string())
        }
    )*};
}

const SKIP: Skip = Skip { depth: 0 };

impl<'de, T, F: FnOnce(&str) -> T> Visitor<'de> for MemberNameSeed<F> {
    type Value = Option<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any key")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Option<T>, E> {
        Ok(Some(self.0(name)))
    }

    fn visit_f64<E: de::Error>(self, key: f64) -> Result<Option<T>, E> {
        self.visit_str(&serde_json::Value::from(key).to_string())
    }

    by_json_text! { visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128) }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Option<T>, D::Error> {
        self.deserialize(inner)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Option<T>, D::Error> {
        self.deserialize(inner)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Option<T>, E> {
        Ok(None)
    }

    fn visit_none<E: de::Error>(self) -> Result<Option<T>, E> {
        Ok(None)
    }

    fn visit_bytes<E: de::Error>(self, _: &[u8]) -> Result<Option<T>, E> {
        Ok(None)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Option<T>, A::Error> {
        SKIP.visit_seq(seq).map(|()| None)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Option<T>, A::Error> {
        SKIP.visit_map(map).map(|()| None)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Option<T>, A::Error> {
        SKIP.visit_enum(tagged).map(|()| None)
    }
}
