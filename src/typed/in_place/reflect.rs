//! Run-time descriptions of types: how each passes through JSON, and where its parts are.
//!
//! The items are public because the derive's code builds them, but they are no part of the API.
#![allow(
    missing_debug_implementations,
    missing_docs,
    reason = "only generated code sees these types"
)]

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::{Any, type_name};

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Serialize};
use serde_json::Error;

use super::edit::Rearrangement;
use crate::decode::key::KeyDecoder;
use crate::decode::serde_internals::is_derived;
use crate::typed::draft::capture::capture;
use crate::typed::draft::object::ObjectKind;
use crate::typed::draft::source::Input;
use crate::typed::draft::tree::{ArrayKind, Draft};
use crate::typed::path::types::member_names::field_names;
use crate::typed::serialized::key_name;

/// Gives a type's description. It is a function so that a recursive type has a finite one.
pub struct Describe(pub fn() -> TypeInfo);

#[derive(Clone, Copy)]
pub struct TypeInfo {
    pub codec: AnyCodec,
    pub structure: Structure,
    /// Whether a function of `with` or `deserialize_with` reads it, which may check it as a whole.
    pub(super) has_own_deserializer: bool,
}

impl TypeInfo {
    #[inline]
    pub fn new(codec: AnyCodec, structure: Structure) -> Self {
        Self { codec, structure, has_own_deserializer: false }
    }

    /// For a field with `with` or `serialize_with`.
    #[inline]
    pub fn with_serializer(
        mut self,
        capture: fn(&dyn Any) -> Result<Draft<'static>, Error>,
    ) -> Self {
        self.codec.capture = capture;
        self
    }

    /// For a field with `with` or `deserialize_with`.
    #[inline]
    pub fn with_deserializer(mut self, decode: Decode) -> Self {
        (self.codec.is_derived, self.has_own_deserializer) = (|| false, true);
        self.codec.field_names = || None;
        self.decoded_by(decode)
    }

    /// For a field that is read by its type's own `Deserialize`.
    #[inline]
    pub fn decoded_by(mut self, decode: Decode) -> Self {
        self.codec.decode = decode;
        self
    }
}

pub type Decode = fn(Input<'_>) -> Result<Box<dyn Any>, Error>;

/// A type that is `Serialize` and `Deserialize<'static>`.
///
/// Generated code asks for this trait, because a bound on `Deserialize<'static>` itself would be
/// ambiguous beside a user's `DeserializeOwned`. Such a type cannot borrow a string even for a moment,
/// so [`AnyCodec::lending`] is better where its bound can be stated.
pub trait Serde: Any + Sized {
    fn codec() -> AnyCodec;
}

impl<T: Any + Serialize + Deserialize<'static>> Serde for T {
    #[inline]
    fn codec() -> AnyCodec {
        AnyCodec {
            decode: |input| Ok(Box::new(T::deserialize(input.owning())?)),
            is_derived: is_derived::<T>,
            field_names: field_names::<T>,
            ..AnyCodec::write_only::<T>()
        }
    }
}

/// [`Serde`] for the key of a map.
pub trait SerdeKey: Any + Sized {
    fn name(&self) -> Result<String, Error>;
    fn from_name(name: &str) -> Result<Self, Error>;
}

impl<K: Any + Serialize + Deserialize<'static>> SerdeKey for K {
    fn name(&self) -> Result<String, Error> {
        let mut name = String::new();
        key_name(self, &mut name).map(|()| name)
    }

    fn from_name(name: &str) -> Result<Self, Error> {
        K::deserialize(KeyDecoder(&Cow::Owned(name.into())))
    }
}

pub fn decode_lending<T: Any + DeserializeOwned>(input: Input<'_>) -> Result<Box<dyn Any>, Error> {
    Ok(Box::new(T::deserialize(input.lending())?))
}

/// How a value goes to JSON and comes back, as a whole.
#[derive(Clone, Copy)]
pub struct AnyCodec {
    pub capture: fn(&dyn Any) -> Result<Draft<'static>, Error>,
    pub decode: Decode,
    /// Whether `decode` is the one that serde derives, which checks each field on its own.
    pub is_derived: fn() -> bool,
    /// The names that it asks for, if it is a struct that has no flattened field.
    pub(super) field_names: fn() -> Option<&'static [&'static str]>,
    pub swap: fn(&mut dyn Any, &mut dyn Any),
}

impl AnyCodec {
    /// For a value that is neither written nor read.
    #[inline]
    pub fn skipped<T: Any>() -> Self {
        Self {
            capture: |_| Err(Error::custom("the value is not serialized")),
            decode: |_| Err(Error::custom("the value is not deserialized on its own")),
            is_derived: || false,
            field_names: || None,
            swap: |a, b| {
                if let Some((a, b)) = a.downcast_mut::<T>().zip(b.downcast_mut()) {
                    core::mem::swap(a, b);
                }
            },
        }
    }

    #[inline]
    pub fn write_only<T: Any + Serialize>() -> Self {
        Self { capture: |value| capture(downcast::<T>(value)?), ..Self::skipped::<T>() }
    }

    #[inline]
    pub fn lending<T: Any + Serialize + DeserializeOwned>() -> Self {
        Self {
            decode: decode_lending::<T>,
            is_derived: is_derived::<T>,
            field_names: field_names::<T>,
            ..Self::write_only::<T>()
        }
    }
}

#[inline]
pub fn downcast<T: Any>(value: &dyn Any) -> Result<&T, Error> {
    value.downcast_ref().ok_or_else(|| mismatch(type_name::<T>()))
}

#[cold]
pub(super) fn mismatch(expected: &str) -> Error {
    Error::custom(format_args!(
        "internal error: a description of {expected} does not fit its value"
    ))
}

#[derive(Clone, Copy)]
pub enum Structure {
    /// Its parts are unknown, so it goes through JSON as a whole.
    Opaque,
    /// `serde_json::Value`. It goes through JSON too, but loses nothing there and takes any member.
    Json,
    Wrapper(WrapperInfo),
    Sequence(SequenceInfo),
    Map(MapInfo),
    Derived(&'static DerivedInfo),
}

/// An `Option` or a smart pointer, which has the JSON form of its content.
#[derive(Clone, Copy)]
pub struct WrapperInfo {
    pub(super) content: &'static Describe,
    pub(super) is_optional: bool,
    pub(super) get: fn(&dyn Any) -> Option<&dyn Any>,
    pub(super) get_mut: fn(&mut dyn Any) -> Option<&mut dyn Any>,
    pub(super) ownership: fn(&dyn Any) -> Ownership,
}

/// Whether the content of a wrapper can be changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ownership {
    Exclusive,
    /// Changing the content clones it first, which gives the pointers inside it a second owner.
    CopyOnWrite,
    /// A counted pointer with one owner, to content that can be cloned if it gets another.
    UniqueCloneable,
    /// A counted pointer with one owner, to content that cannot be cloned.
    Unique,
    /// A counted pointer with other owners, to content that cannot be cloned.
    Shared,
}

#[derive(Clone, Copy)]
pub struct SequenceInfo {
    pub(super) element: &'static Describe,
    pub(super) kind: ArrayKind,
    pub(super) has_fixed_length: bool,
    /// Whether the order of insertion has no effect, as in a `BTreeSet` but not in an `IndexSet`.
    pub(super) ignores_order: bool,
    /// Whether changing it may clone the elements, as for a `Cow<[T]>`.
    pub(super) is_copy_on_write: bool,
    pub(super) elements: fn(&dyn Any) -> Vec<&dyn Any>,
    pub(super) commit: fn(&mut dyn Any, Rearrangement),
}

#[derive(Clone, Copy)]
pub struct MapInfo {
    pub(super) value: &'static Describe,
    pub(super) kind: ObjectKind,
    /// The JSON name and the value of each entry, always in the same order.
    pub(super) entries: fn(&dyn Any) -> Result<Vec<NamedEntry<'_>>, Error>,
    /// The values alone, in that order.
    pub(super) values: fn(&dyn Any) -> Result<Values<'_>, Error>,
    /// The key that a JSON name decodes as, and the name that this key is written with.
    pub(super) decode_key: fn(&str) -> Result<DecodedKey, Error>,
    pub(super) contains_key: fn(&dyn Any, &dyn Any) -> bool,
    /// Rearranges the keys and the values, each numbered as `entries` lists them.
    pub(super) commit: fn(&mut dyn Any, Rearrangement, Rearrangement),
}

pub(super) type NamedEntry<'a> = (String, &'a dyn Any);
pub(super) type Values<'a> = Vec<&'a dyn Any>;
pub(super) type DecodedKey = (Box<dyn Any>, String);

/// A type that derives `Fields`, or a tuple. A struct is described as an enum of one variant.
pub struct DerivedInfo {
    pub variants: &'static [ReflectedVariant],
    /// The index in `variants` of a value's variant.
    pub variant_of: fn(&dyn Any) -> usize,
    pub deserialization: Deserialization,
    /// The value that `#[serde(default)]` on the struct takes missing fields from.
    pub default: Option<fn() -> Box<dyn Any>>,
}

/// What the attributes say about a type's `Deserialize`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Deserialization {
    /// A tuple's.
    Standard,
    /// It reads field by field if it is derived, which [`AnyCodec::is_derived`] can tell.
    Plain,
    /// `transparent`. Whether it is derived cannot be told.
    Transparent,
    /// Some variant is `untagged`, so a change may give another. Whether it is derived cannot be told.
    Untagged,
    /// `from` or `try_from`.
    Converted,
}

pub struct ReflectedVariant {
    pub name: &'static str,
    pub tagging: EnumRepresentation,
    pub style: Style,
    pub fields: &'static [ReflectedField],
}

/// serde's four enum representations, with the names of the tag and of the content.
#[derive(Clone, Copy)]
pub enum EnumRepresentation {
    External,
    Internal(&'static str),
    Adjacent(&'static str, &'static str),
    Untagged,
}

/// The JSON form of a variant's content.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Object,
    Array,
    /// That of its one serialized field.
    Newtype,
    Unit,
    /// Whatever the variant's own function writes.
    Custom,
}

pub struct ReflectedField {
    pub role: Role,
    /// The names that serde reads for it but does not write.
    pub other_names: &'static [&'static str],
    pub describe: Describe,
    pub get: fn(&dyn Any) -> Option<&dyn Any>,
    pub get_mut: fn(&mut dyn Any) -> Option<&mut dyn Any>,
    /// `skip_serializing_if`.
    pub omit: Option<fn(&dyn Any) -> bool>,
    pub reading: Reading,
}

/// Where serde writes a field.
#[derive(Clone, Copy)]
pub enum Role {
    Member(&'static str),
    /// As the next element, or as the whole content of a newtype.
    Unnamed,
    Flattened,
    /// Nowhere. The function compares two values of the field, if its type is `PartialEq`.
    Skipped(fn(&dyn Any, &dyn Any) -> Option<bool>),
}

/// How serde reads a field, and what it does if the member is missing.
#[derive(Clone, Copy)]
pub enum Reading {
    /// `skip_deserializing`.
    Never,
    /// An `Option` is `None` if it is missing, and any other type is an error.
    Plain,
    /// It has `deserialize_with`, so it is an error if it is missing.
    Required,
    Default(fn() -> Box<dyn Any>),
    /// It is taken from [`DerivedInfo::default`] if it is missing.
    StructDefault,
    /// It has a generic function, whose bounds only the type's own `Deserialize` is sure to meet.
    OnlyThroughParent,
}

impl DerivedInfo {
    pub(super) fn variant(&self, value: &dyn Any) -> Result<&'static ReflectedVariant, Error> {
        self.variants.get((self.variant_of)(value)).ok_or_else(|| mismatch("an enum"))
    }
}

impl ReflectedField {
    pub(super) fn of<'a>(&self, parent: &'a dyn Any) -> Result<&'a dyn Any, Error> {
        (self.get)(parent).ok_or_else(|| mismatch("a field"))
    }

    /// The field's value, if serde writes it.
    pub(super) fn serialized<'a>(&self, parent: &'a dyn Any) -> Result<Option<&'a dyn Any>, Error> {
        let value = self.of(parent)?;
        let is_left_out =
            matches!(self.role, Role::Skipped(_)) || self.omit.is_some_and(|omit| omit(value));
        Ok((!is_left_out).then_some(value))
    }
}
