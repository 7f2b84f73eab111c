//! Finding a float that JSON lacks, which `serde_json` would write as `null`.

use core::any::type_name;

use serde::ser::{self, Error as _, Serialize, Serializer};
use serde_json::Error;

use super::draft::capture::collection_kind;
use super::draft::tree::ArrayKind;

/// A serializer that writes nothing, and fails on NaN and infinity. Each variant says where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finite {
    Everywhere,
    /// As `Everywhere`, and on every `f32` too. This finds out whether a value has one.
    EverywhereAndOnF32,
    /// As `Everywhere`, and on every unordered set too. This finds out whether a value has one.
    EverywhereAndOnSet,
    /// Only where the `null` would be read back as `None`. Elsewhere it fails to decode.
    InOptions,
    /// As `InOptions`, while serializing the content of an `Option`.
    InThisOption,
}

impl Finite {
    pub fn check<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        value.serialize(self)
    }

    fn for_children(self) -> Self {
        if self == Self::InThisOption { Self::InOptions } else { self }
    }
}

macro_rules! leaves {
    ($($method:ident($($argument:ty),*))*) => {$(
        #[inline]
        fn $method(self $(, _: $argument)*) -> Result<(), Error> {
            Ok(())
        }
    )*};
}

macro_rules! containers {
    ($($name:ident $method:ident($($argument:ty),*))*) => {$(
        type $name = Self;

        #[inline]
        fn $method(self $(, _: $argument)*) -> Result<Self, Error> {
            Ok(self.for_children())
        }
    )*};
}

impl Serializer for Finite {
    type Ok = ();
    type Error = Error;

    leaves! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_none() serialize_unit() serialize_unit_struct(&str) serialize_unit_variant(&str, u32, &str)
    }

    containers! {
        SerializeSeq serialize_seq(Option<usize>)
        SerializeTuple serialize_tuple(usize)
        SerializeTupleStruct serialize_tuple_struct(&str, usize)
        SerializeTupleVariant serialize_tuple_variant(&str, u32, &str, usize)
        SerializeMap serialize_map(Option<usize>)
        SerializeStruct serialize_struct(&str, usize)
        SerializeStructVariant serialize_struct_variant(&str, u32, &str, usize)
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<(), Error> {
        if self == Self::EverywhereAndOnSet
            && collection_kind(type_name::<I::IntoIter>()) == ArrayKind::UnorderedSet
        {
            return Err(Error::custom("the value has an unordered set"));
        }
        items.into_iter().try_for_each(|item| item.serialize(self.for_children()))
    }

    fn serialize_f32(self, float: f32) -> Result<(), Error> {
        if self == Self::EverywhereAndOnF32 {
            return Err(Error::custom("the value has an f32"));
        }
        self.serialize_f64(float.into())
    }

    fn serialize_f64(self, float: f64) -> Result<(), Error> {
        if float.is_finite() || self == Self::InOptions {
            return Ok(());
        }
        Err(Error::custom(format_args!("JSON has no {float}, and null would mean something else")))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, content: &T) -> Result<(), Error> {
        content.serialize(if self == Self::InOptions { Self::InThisOption } else { self })
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &str,
        content: &T,
    ) -> Result<(), Error> {
        content.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        _: &str,
        content: &T,
    ) -> Result<(), Error> {
        content.serialize(self.for_children())
    }

    fn collect_str<T: core::fmt::Display + ?Sized>(self, _: &T) -> Result<(), Error> {
        Ok(())
    }
}

macro_rules! compounds {
    ($($compound:ident $($method:ident($($name:ty)?))+;)*) => {$(
        impl ser::$compound for Finite {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $(_: $name,)? child: &T) -> Result<(), Error> {
                child.serialize(*self)
            })+

            fn end(self) -> Result<(), Error> {
                Ok(())
            }
        }
    )*};
}

compounds! {
    SerializeSeq serialize_element();
    SerializeTuple serialize_element();
    SerializeTupleStruct serialize_field();
    SerializeTupleVariant serialize_field();
    SerializeMap serialize_key() serialize_value();
    SerializeStruct serialize_field(&str);
    SerializeStructVariant serialize_field(&str);
}
