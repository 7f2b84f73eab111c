//! What the derive records about a field besides its position: what serde does when the field is
//! missing, and which members its value can have. The builder needs both to choose operations that
//! have the effect which the caller asked for.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::marker::PhantomData;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::collection::OptionLike;
use super::member_names::{ListNames, ListsNames, field_names};

/// What deserializing does when a value is missing from the JSON.
#[derive(Clone, Copy, Debug, Default)]
pub enum WhenMissing {
    /// An `Option` becomes `None`, and an element or an entry is simply gone.
    #[default]
    Nothing,
    /// The field gets a default value, and this function says whether that is `None`.
    Default(fn() -> bool),
    /// Deserializing fails, or gives a value that need not be `None`.
    NotNone,
}

/// What the builder needs to know about the value at the end of a path.
#[derive(Clone, Copy, Debug, Default)]
pub struct FieldInfo {
    pub when_missing: WhenMissing,
    /// Whether this is a named field of the type `Option<T>`, where `T` is not itself an `Option`.
    pub is_option: bool,
    pub inner_struct: Option<InnerStruct>,
}

impl FieldInfo {
    pub const UNKNOWN: Self =
        Self { when_missing: WhenMissing::Nothing, is_option: false, inner_struct: None };

    /// Whether taking the value out of the JSON makes an `Option` here `None`.
    pub(crate) fn removal_gives_none(self) -> bool {
        match self.when_missing {
            WhenMissing::Nothing => true,
            WhenMissing::Default(is_none) => is_none(),
            WhenMissing::NotNone => false,
        }
    }

    /// Whether `null` and a missing member deserialize as the same value.
    pub(crate) fn null_equals_missing(self) -> bool {
        self.is_option && self.removal_gives_none()
    }

    /// The members that the value can have, if it is a struct or an `Option` of one.
    #[inline]
    pub fn members(self) -> Option<MemberList> {
        self.inner_struct.filter(|inner| inner.enclosing_maps == 0).map(|inner| inner.members)
    }

    /// What is known about an element or an entry of this value.
    #[inline]
    pub(crate) fn child(self) -> Self {
        let inner_struct = self.inner_struct.and_then(|inner| {
            Some(InnerStruct { enclosing_maps: inner.enclosing_maps.checked_sub(1)?, ..inner })
        });
        Self { inner_struct, ..Self::UNKNOWN }
    }

    /// What is known about `content`, which is serialized in this value's place, as a newtype's is.
    #[inline]
    pub(crate) fn wrapping(self, content: Self) -> Self {
        let when_missing = match content.when_missing {
            WhenMissing::Nothing => self.when_missing,
            own => own,
        };
        Self { when_missing, is_option: false, inner_struct: content.inner_struct }
    }
}

/// Lists the serialized name of each member that a struct can have.
pub type MemberList = fn() -> Vec<(&'static str, FieldInfo)>;

/// The struct that a type is, or holds inside `Option`s, smart pointers and maps.
#[derive(Clone, Copy, Debug)]
pub struct InnerStruct {
    pub members: MemberList,
    pub enclosing_maps: u32,
}

/// The derive implements this for a struct whose members all have fixed names.
pub trait HoldsStruct {
    const STRUCT: InnerStruct;
}

macro_rules! holders {
    ($($(#[$attribute:meta])* [$($parameter:tt)*] $holder:ty: $maps:literal;)*) => {$(
        $(#[$attribute])*
        impl<T: HoldsStruct, $($parameter)*> HoldsStruct for $holder {
            const STRUCT: InnerStruct =
                InnerStruct { enclosing_maps: T::STRUCT.enclosing_maps + $maps, ..T::STRUCT };
        }
    )*};
}

holders! {
    [] Option<T>: 0;
    [] &T: 0;
    [] Box<T>: 0;
    [] Rc<T>: 0;
    #[cfg(target_has_atomic = "ptr")]
    [] alloc::sync::Arc<T>: 0;
    [K] BTreeMap<K, T>: 1;
    #[cfg(feature = "std")]
    [K, S] std::collections::HashMap<K, T, S>: 1;
    #[cfg(feature = "indexmap")]
    [K, S] indexmap::IndexMap<K, T, S>: 1;
}

/// Lets generated code use a trait of `T` if `T` implements it, without requiring that it does.
///
/// rustc prefers an inherent item to a trait's, but only if the inherent impl's bounds hold.
/// Otherwise it takes the item of the same name from [`TraitProbeFallback`].
#[derive(Debug)]
pub struct TraitProbe<T>(pub(crate) PhantomData<T>);

impl<T: HoldsStruct> TraitProbe<T> {
    pub const INNER_STRUCT: Option<InnerStruct> = Some(T::STRUCT);
}

impl<T: Default> TraitProbe<T> {
    pub fn default_value() -> Option<T> {
        Some(T::default())
    }
}

impl<T: OptionLike> TraitProbe<T> {
    pub fn is_none(value: &T) -> bool {
        value.is_none()
    }
}

impl<T: ListsNames> TraitProbe<T> {
    pub const LIST_NAMES: Option<ListNames> = Some(T::list_names);
}

// The lifetime is left to inference, because a type that borrows need not accept `'static`.
impl<'de, T: Deserialize<'de>> TraitProbe<T> {
    pub const IS_DESERIALIZE: bool = true;

    pub fn serde_field_names() -> Option<&'static [&'static str]> {
        field_names::<T>()
    }

    pub fn decode(json: Value) -> Option<T> {
        T::deserialize(json).ok()
    }
}

impl<'de, T: Deserialize<'de> + Serialize> TraitProbe<T> {
    pub fn round_trip(&self) -> Option<fn(Value) -> Option<Value>> {
        Some(|json| serde_json::to_value(T::deserialize(json).ok()?).ok())
    }
}

pub trait TraitProbeFallback<T> {
    const LIST_NAMES: Option<ListNames> = None;
    const INNER_STRUCT: Option<InnerStruct> = None;
    const IS_DESERIALIZE: bool = false;

    fn decode(_: Value) -> Option<T> {
        None
    }

    fn round_trip(&self) -> Option<fn(Value) -> Option<Value>> {
        None
    }

    fn serde_field_names() -> Option<&'static [&'static str]> {
        None
    }

    fn default_value() -> Option<T> {
        None
    }

    fn is_none(_: &T) -> bool {
        false
    }
}

impl<T> TraitProbeFallback<T> for TraitProbe<T> {}
