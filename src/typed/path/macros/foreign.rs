//! The name of a field in a type without `Fields`, from what its `Deserialize` asks for.

use alloc::boxed::Box;
use core::cell::Cell;
use core::fmt::{self, Display};
use core::hash::{Hash, Hasher};
use core::{any, mem};

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeSeed, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

/// [`try_path!`](crate::try_path) cannot tell what a field is called in the JSON.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct PathError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    type_name: &'static str,
    field: &'static str,
    kind: PathErrorKind,
    names: &'static [&'static str],
}

/// The cause of a [`PathError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PathErrorKind {
    /// The type's `Deserialize` gives no list of names, as with `flatten` or a tuple struct.
    NoList,
    /// No name in the list is the field's, apart from case and punctuation.
    NoMatch,
    /// Several are.
    Ambiguous,
    /// The field has aliases, and the list does not say which name is written.
    Aliased,
    /// The name that was spelled out is not one that the type has for it.
    WrongName,
}

impl PathError {
    #[cold]
    pub(super) fn new<T>(
        field: &'static str,
        kind: PathErrorKind,
        names: &'static [&'static str],
    ) -> Self {
        Self(Box::new(Details { type_name: any::type_name::<T>(), field, kind, names }))
    }

    /// What went wrong.
    pub fn kind(&self) -> PathErrorKind {
        self.0.kind
    }

    /// The field, as the path spells it.
    pub fn field(&self) -> &'static str {
        self.0.field
    }
}

impl Display for PathError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { type_name, field, kind, names } = *self.0;
        write!(f, "cannot tell the JSON name of `{field}` in `{type_name}`: ")?;
        match kind {
            PathErrorKind::NoList => f.write_str("its Deserialize lists no names"),
            PathErrorKind::NoMatch => write!(f, "none of {names:?} is like it"),
            PathErrorKind::Ambiguous => write!(f, "several of {names:?} are like it"),
            PathErrorKind::Aliased => write!(f, "it has aliases among {names:?}"),
            PathErrorKind::WrongName if names.is_empty() => {
                return f.write_str(
                    "the derive knows another name than the one spelled out; leave out the `as`",
                );
            }
            PathErrorKind::WrongName => {
                return write!(f, "the name spelled out is not among {names:?}");
            }
        }?;
        write!(f, "; spell it out, as in `{field} as \"name\"`, or derive Fields")
    }
}

/// The JSON name of `field`, which is a `U`, in `T`.
pub(super) fn name_of<'de, T: Deserialize<'de>, U>(
    field: &'static str,
    spelled: Option<&'static str>,
) -> Result<&'static str, PathError> {
    // A transparent wrapper gives the list of its one field's type.
    let is_own = |owner: &str| {
        size_of::<T>() != size_of::<U>()
            || any::type_name::<T>()
                .split(['<', '>'])
                .any(|path| path.rsplit("::").next() == Some(owner))
    };
    let names = NameProbe::ask::<T>(None)
        .list
        .get()
        .filter(|(owner, _)| is_own(owner))
        .map(|(_, names)| names);
    let refuse = |kind| Err(PathError::new::<T>(field, kind, names.unwrap_or_default()));
    let names = match (names, spelled) {
        (Some(names), Some(name)) if !names.contains(&name) => {
            return refuse(PathErrorKind::WrongName);
        }
        (_, Some(name)) => return Ok(name),
        (None, None) => return refuse(PathErrorKind::NoList),
        (Some(names), None) => names,
    };
    let field = field.trim_start_matches("r#");
    let mut alike = (0..names.len()).filter(|&at| letters(names[at]).eq(letters(field)));
    let at = match (alike.next(), alike.next()) {
        (Some(at), None) => at,
        (None, _) => return refuse(PathErrorKind::NoMatch),
        (Some(_), Some(_)) => return refuse(PathErrorKind::Ambiguous),
    };
    // The list has a field's names side by side. Keys that are no enum all look alike.
    let identify = |name| NameProbe::ask::<T>(Some(name)).identity.get();
    let own = identify(names[at]);
    let mut neighbours = [at.wrapping_sub(1), at + 1].into_iter().filter_map(|at| names.get(at));
    if neighbours.any(|name| identify(name) == own) && identify("\0") != own {
        return refuse(PathErrorKind::Aliased);
    }
    Ok(names[at])
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
}

/// A deserializer that notes a struct's names, and which field it takes `key` for, and then fails.
struct NameProbe {
    key: Option<&'static str>,
    /// The struct's name, and its fields'.
    list: Cell<Option<(&'static str, &'static [&'static str])>>,
    identity: Cell<Option<u64>>,
}

impl NameProbe {
    fn ask<'de, T: Deserialize<'de>>(key: Option<&'static str>) -> Self {
        let question = Self { key, list: Cell::new(None), identity: Cell::new(None) };
        drop(T::deserialize(&question));
        question
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the question is answered")]
struct Stop;

impl de::Error for Stop {
    fn custom<T: Display>(_: T) -> Self {
        Self
    }
}

impl<'de> Deserializer<'de> for &NameProbe {
    type Error = Stop;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Stop> {
        Err(Stop)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        owner: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Stop> {
        self.list.set(Some((owner, names)));
        visitor.visit_map(self)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for &NameProbe {
    type Error = Stop;

    /// The key's type is private, but it is an enum with a variant for each field.
    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Stop> {
        let key = seed.deserialize(StrDeserializer::<Stop>::new(self.key.ok_or(Stop)?))?;
        let mut identity = Identity(0);
        mem::discriminant(&key).hash(&mut identity);
        self.identity.set(Some(identity.finish()));
        Err(Stop)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, _: V) -> Result<V::Value, Stop> {
        Err(Stop)
    }
}

/// Keeps the bytes of a discriminant.
struct Identity(u64);

impl Hasher for Identity {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = self.0.rotate_left(8) ^ u64::from(byte));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
