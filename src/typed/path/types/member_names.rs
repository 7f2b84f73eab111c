//! The names of the fields that share an object with a flattened map.
//!
//! `path!(User, extra[*])` means the entries of the map `extra`. If that is flattened, its pattern is
//! `/*`, which must not match the other fields of `User`.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use crate::pointer::pattern::Asterisk;

/// A type may flatten itself, so the search stops after this many levels.
const MAX_NESTING: usize = 8;

pub type ListNames = fn(&mut MemberNames);

#[derive(Debug, Default)]
pub struct MemberNames {
    names: Vec<&'static str>,
    has_unknown: bool,
    depth: usize,
}

impl MemberNames {
    pub fn add(&mut self, names: &[&'static str]) {
        self.names.extend(names);
    }

    pub fn add_unknown(&mut self) {
        self.has_unknown = true;
    }

    /// Adds the names of a flattened field: those that its type lists, or else those that its
    /// `Deserialize` asks for.
    pub fn add_flattened(
        &mut self,
        list: Option<ListNames>,
        serde_fields: fn() -> Option<&'static [&'static str]>,
    ) {
        self.depth += 1;
        match list.ok_or_else(serde_fields) {
            Ok(list) if self.depth <= MAX_NESTING => list(self),
            Err(Some(names)) => self.add(names),
            _ => self.add_unknown(),
        }
        self.depth -= 1;
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.names.contains(&name)
    }

    /// What a `[*]` matches in a flattened map that stands beside these names. `None` means every
    /// token.
    pub(crate) fn into_asterisk(self) -> Option<Asterisk> {
        match self {
            Self { has_unknown: true, .. } => Some(Asterisk::AllButUnknown),
            Self { names, .. } => (!names.is_empty()).then_some(Asterisk::AllBut(names)),
        }
    }
}

/// A type that knows which fixed names it uses when it is flattened.
pub trait ListsNames {
    fn list_names(_: &mut MemberNames) {}
}

impl ListsNames for Value {}
impl ListsNames for Map<String, Value> {}
impl<K, V> ListsNames for BTreeMap<K, V> {}
#[cfg(feature = "std")]
impl<K, V, S> ListsNames for std::collections::HashMap<K, V, S> {}
#[cfg(feature = "indexmap")]
impl<K, V, S> ListsNames for indexmap::IndexMap<K, V, S> {}

macro_rules! wrappers {
    ($($(#[$attribute:meta])* $wrapper:ty),*) => {$(
        $(#[$attribute])*
        impl<T: ListsNames> ListsNames for $wrapper {
            fn list_names(names: &mut MemberNames) {
                T::list_names(names);
            }
        }
    )*};
}

wrappers!(Option<T>, &T, Box<T>, Rc<T>, #[cfg(target_has_atomic = "ptr")] alloc::sync::Arc<T>);

/// The names, aliases included, that the `Deserialize` of a struct or of an `Option` of one asks for.
pub(crate) fn field_names<'de, T: Deserialize<'de>>() -> Option<&'static [&'static str]> {
    let names = Cell::new(None);
    _ = T::deserialize(FieldNames(&names));
    names.get()
}

/// A deserializer that notes the fields which it is asked for, and fails.
struct FieldNames<'a>(&'a Cell<Option<&'static [&'static str]>>);

impl<'de> Deserializer<'de> for FieldNames<'_> {
    type Error = de::value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(de::Error::custom("there is no input"))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        visitor.visit_some(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        self.0.set(Some(names));
        self.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
