//! The descriptions of the standard types, and of those of `indexmap` and `smallvec`.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, LinkedList, VecDeque};
use alloc::rc::Rc;
use alloc::string::String;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;
#[cfg(any(feature = "std", feature = "indexmap"))]
use core::hash::{BuildHasher, Hash};
use core::mem;
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use serde_json::{Error, Map, Value};

use super::edit::Rearrangement;
use super::reflect::{
    AnyCodec, DecodedKey, DerivedInfo, Describe, Deserialization, EnumRepresentation, MapInfo,
    NamedEntry, Ownership, Reading, ReflectedField, ReflectedVariant, Role, SequenceInfo, Serde,
    SerdeKey, Structure, Style, TypeInfo, WrapperInfo, downcast,
};
use super::select::{Marker, Own, PatchInPlace, Reflect};
use crate::node::sort;
use crate::typed::draft::object::ObjectKind;
use crate::typed::draft::tree::ArrayKind;

macro_rules! scalars {
    ($($(#[$attribute:meta])* $scalar:ty),* $(,)?) => {$(
        $(#[$attribute])*
        #[diagnostic::do_not_recommend]
        impl PatchInPlace for $scalar {
            #[inline]
            fn type_info() -> TypeInfo {
                TypeInfo::new(AnyCodec::lending::<Self>(), Structure::Opaque)
            }
        }
    )*};
}

scalars! {
    (), bool, char, f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize,
    String, Box<str>, Cow<'static, str>, serde_json::Number, core::time::Duration,
    core::num::NonZeroU8, core::num::NonZeroU16, core::num::NonZeroU32, core::num::NonZeroU64,
    core::num::NonZeroUsize, core::net::IpAddr, core::net::SocketAddr,
    #[cfg(feature = "std")] std::path::PathBuf,
    #[cfg(feature = "std")] std::time::SystemTime,
}

#[diagnostic::do_not_recommend]
impl PatchInPlace for Value {
    #[inline]
    fn type_info() -> TypeInfo {
        TypeInfo::new(AnyCodec::lending::<Self>(), Structure::Json)
    }
}

#[diagnostic::do_not_recommend]
impl PatchInPlace for Map<String, Value> {
    #[inline]
    fn type_info() -> TypeInfo {
        TypeInfo::new(AnyCodec::lending::<Self>(), Structure::Json)
    }
}

/// Implements [`Reflect`] and [`PatchInPlace`] for a container of `T`s. `$arguments` is the list of
/// markers, in which `M` is that of `T`. `$structure` is called with the description of `T`.
macro_rules! container {
    (
        $(#[$attribute:meta])* [$($parameter:tt)*] $container:ty, [$($unused:ident)*] $arguments:ty, $structure:expr
    ) => {
        $(#[$attribute])*
        impl<$($parameter)*, M: Marker<T>, $($unused,)* Rest> Reflect<$arguments> for $container {
            #[inline]
            fn structure() -> Structure {
                $structure(M::DESCRIBE)
            }
        }

        container!(@own $(#[$attribute])* [$($parameter)*] $container, $structure);
    };
    (@own $(#[$attribute:meta])* [$($parameter:tt)*] $container:ty, $structure:expr) => {
        $(#[$attribute])*
        #[diagnostic::do_not_recommend]
        impl<$($parameter)*> PatchInPlace for $container
        where
            T: PatchInPlace,
            Self: Serde,
        {
            #[inline]
            fn type_info() -> TypeInfo {
                TypeInfo::new(Self::codec(), $structure(Own::<T>::DESCRIBE))
            }
        }
    };
}

fn option<T: Any>(content: &'static Describe) -> Structure {
    Structure::Wrapper(WrapperInfo {
        content,
        is_optional: true,
        get: |option| Some(option.downcast_ref::<Option<T>>()?.as_ref()?),
        get_mut: |option| Some(option.downcast_mut::<Option<T>>()?.as_mut()?),
        ownership: |_| Ownership::Exclusive,
    })
}

/// Describes the smart pointer `Self`, given how to reach its content and who owns that.
macro_rules! pointer {
    (|$pointer:ident| $get_mut:expr, $ownership:expr) => {
        |content| {
            Structure::Wrapper(WrapperInfo {
                content,
                is_optional: false,
                get: |pointer| Some(&**pointer.downcast_ref::<Self>()?),
                get_mut: |pointer| {
                    let $pointer = pointer.downcast_mut::<Self>()?;
                    Some($get_mut)
                },
                ownership: |pointer| {
                    pointer.downcast_ref::<Self>().map_or(Ownership::Shared, $ownership)
                },
            })
        }
    };
}

container!([T: Any] Option<T>, [] (M, Rest), option::<T>);
container!([T: Any] Box<T>, [] (M, Rest), pointer!(|boxed| &mut **boxed, |_| Ownership::Exclusive));
container!([T: Any + Clone] Cow<'static, T>, [] (M, Rest), pointer!(|cow| cow.to_mut(), |_| Ownership::CopyOnWrite));

/// A counted pointer is copied on write if its content is `Clone`. The derive falls back to the
/// [`Reflect`] impl if it is not, and that needs a sole owner.
macro_rules! counted_pointers {
    ($($(#[$attribute:meta])* $pointer:ident)*) => {$(
        container!(@own $(#[$attribute])* [T: Clone] $pointer<T>, pointer!(
            |counted| $pointer::<T>::make_mut(counted),
            |counted| match $pointer::strong_count(counted) + $pointer::weak_count(counted) {
                1 => Ownership::UniqueCloneable,
                _ => Ownership::CopyOnWrite,
            }
        ));

        $(#[$attribute])*
        impl<T: Any, M: Marker<T>, Rest> Reflect<(M, Rest)> for $pointer<T> {
            fn structure() -> Structure {
                pointer!(
                    |counted| $pointer::get_mut(counted)?,
                    |counted| match $pointer::strong_count(counted) + $pointer::weak_count(counted) {
                        1 => Ownership::Unique,
                        _ => Ownership::Shared,
                    }
                )(M::DESCRIBE)
            }
        }
    )*};
}

counted_pointers!(Rc #[cfg(target_has_atomic = "ptr")] Arc);

/// A collection whose elements can be taken out as a `Vec`, and put back.
trait Sequence: Any {
    type Element: Any;
    const KIND: ArrayKind = ArrayKind::List;
    const HAS_FIXED_LENGTH: bool = false;
    const IGNORES_ORDER: bool = !matches!(Self::KIND, ArrayKind::List);
    const IS_COPY_ON_WRITE: bool = false;

    fn elements(&self) -> impl Iterator<Item = &Self::Element>;
    fn commit(&mut self, changes: Rearrangement);
}

fn sequence<S: Sequence>(element: &'static Describe) -> Structure {
    Structure::Sequence(SequenceInfo {
        element,
        kind: S::KIND,
        has_fixed_length: S::HAS_FIXED_LENGTH,
        ignores_order: S::IGNORES_ORDER,
        is_copy_on_write: S::IS_COPY_ON_WRITE,
        elements: |sequence| match sequence.downcast_ref::<S>() {
            Some(sequence) => sequence.elements().map(|element| element as &dyn Any).collect(),
            None => Vec::new(),
        },
        commit: |sequence, changes| {
            if let Some(sequence) = sequence.downcast_mut::<S>() {
                sequence.commit(changes);
            }
        },
    })
}

macro_rules! sequences {
    ($(
        $(#[$attribute:meta])* [$($parameter:tt)*] $sequence:ty { $($constant:item)* }
        |$this:ident, $elements:ident| $take:expr => $put_back:expr;
    )*) => {$(
        $(#[$attribute])*
        impl<$($parameter)*> Sequence for $sequence {
            type Element = T;
            $($constant)*

            fn elements(&self) -> impl Iterator<Item = &T> {
                self.iter()
            }

            fn commit(&mut self, changes: Rearrangement) {
                let $this = self;
                let mut $elements: Vec<T> = $take;
                changes.apply(&mut $elements);
                $put_back;
            }
        }

        container!($(#[$attribute])* [$($parameter)*] $sequence, [] (M, Rest), sequence::<Self>);
    )*};
}

sequences! {
    [T: Any] Vec<T> {} |list, elements| mem::take(list) => *list = elements;
    [T: Any] Box<[T]> {} |list, elements| mem::take(list).into() => *list = elements.into();
    [T: Any] VecDeque<T> {} |list, elements| mem::take(list).into() => *list = elements.into();
    [T: Any] LinkedList<T> {} |list, elements| mem::take(list).into_iter().collect() => list.extend(elements);
    [T: Any + Clone] Cow<'static, [T]> { const IS_COPY_ON_WRITE: bool = true; }
        |list, elements| mem::take(list).into_owned() => *list = elements.into();
    [T: Any + Clone] Rc<[T]> { const IS_COPY_ON_WRITE: bool = true; }
        |list, elements| list.to_vec() => *list = elements.into();
    #[cfg(target_has_atomic = "ptr")]
    [T: Any + Clone] Arc<[T]> { const IS_COPY_ON_WRITE: bool = true; }
        |list, elements| list.to_vec() => *list = elements.into();
    [T: Any + Ord] BTreeSet<T> { const KIND: ArrayKind = ArrayKind::Set; }
        |set, elements| mem::take(set).into_iter().collect() => set.extend(elements);
    // A patch can only append to it, so the order of `drain` does not matter.
    #[cfg(feature = "std")]
    [T: Any + Hash + Eq, S: Any + BuildHasher] HashSet<T, S> { const KIND: ArrayKind = ArrayKind::UnorderedSet; }
        |set, elements| set.drain().collect() => set.extend(elements);
    #[cfg(feature = "indexmap")]
    [T: Any + Hash + Eq, S: Any + BuildHasher] indexmap::IndexSet<T, S> {
        const KIND: ArrayKind = ArrayKind::Set;
        const IGNORES_ORDER: bool = false;
    }
        |set, elements| set.drain(..).collect() => set.extend(elements);
}

impl<T: Any, const N: usize> Sequence for [T; N] {
    type Element = T;
    const HAS_FIXED_LENGTH: bool = true;

    fn elements(&self) -> impl Iterator<Item = &T> {
        self.iter()
    }

    fn commit(&mut self, changes: Rearrangement) {
        changes.apply_to_slice(self);
    }
}

container!([T: Any, const N: usize] [T; N], [] (M, Rest), sequence::<Self>);

#[cfg(feature = "smallvec")]
mod small {
    use smallvec::{Array, SmallVec};

    use super::*;

    impl<A: Any + Array> Sequence for SmallVec<A> {
        type Element = A::Item;

        fn elements(&self) -> impl Iterator<Item = &A::Item> {
            self.iter()
        }

        fn commit(&mut self, changes: Rearrangement) {
            let mut elements = self.drain(..).collect();
            changes.apply(&mut elements);
            self.extend(elements);
        }
    }

    container!(@own [T, A: Any + Array<Item = T>] SmallVec<A>, sequence::<Self>);

    /// Its argument is an array, whose description has that of the element.
    impl<A: Any + Array, M: Marker<A>, Rest> Reflect<(M, Rest)> for SmallVec<A> {
        fn structure() -> Structure {
            match M::type_info().structure {
                Structure::Sequence(array) => sequence::<Self>(array.element),
                _ => Structure::Opaque,
            }
        }
    }
}

/// A map whose entries can be taken out, and put back.
trait Entries: Any + Extend<(Self::Key, Self::Value)> {
    type Key: SerdeKey;
    type Value: Any;
    const KIND: ObjectKind;

    fn entries(&self) -> impl Iterator<Item = (&Self::Key, &Self::Value)>;
    fn take_entries(&mut self) -> Vec<(Self::Key, Self::Value)>;
    fn has(&self, key: &Self::Key) -> bool;
}

/// A hash map does not promise to list its entries in the same order twice, so they are sorted.
fn sort_if_unordered<T>(entries: &mut [(String, T)], kind: ObjectKind) {
    if kind != ObjectKind::OrderedMap {
        sort::sort_by(entries, |a, b| a.0.cmp(&b.0));
    }
}

fn map<M: Entries>(value: &'static Describe) -> Structure {
    fn entries<M: Entries>(map: &dyn Any) -> Result<Vec<NamedEntry<'_>>, Error> {
        let named =
            downcast::<M>(map)?.entries().map(|(key, value)| Ok((key.name()?, value as &dyn Any)));
        let mut entries = named.collect::<Result<Vec<_>, Error>>()?;
        sort_if_unordered(&mut entries, M::KIND);
        Ok(entries)
    }

    fn values<M: Entries>(map: &dyn Any) -> Result<Vec<&dyn Any>, Error> {
        if M::KIND == ObjectKind::OrderedMap {
            return Ok(downcast::<M>(map)?.entries().map(|(_, value)| value as &dyn Any).collect());
        }
        Ok(entries::<M>(map)?.into_iter().map(|(_, value)| value).collect())
    }

    fn decode_key<M: Entries>(name: &str) -> Result<DecodedKey, Error> {
        let key = M::Key::from_name(name)?;
        let written = key.name()?;
        Ok((Box::new(key), written))
    }

    fn commit<M: Entries>(
        map: &mut dyn Any,
        mut key_changes: Rearrangement,
        mut value_changes: Rearrangement,
    ) {
        let Some(map) = map.downcast_mut::<M>() else { return };
        if key_changes.only_appends() && value_changes.only_appends() {
            return map.extend(key_changes.take_added().zip(value_changes.take_added()));
        }
        let mut entries = map.take_entries();
        if M::KIND != ObjectKind::OrderedMap {
            let with_name = |entry: (M::Key, _)| (entry.0.name().unwrap_or_default(), entry);
            let mut named = Vec::from_iter(entries.into_iter().map(with_name));
            sort_if_unordered(&mut named, M::KIND);
            entries = named.into_iter().map(|(_, entry)| entry).collect();
        }
        let (mut keys, mut values) = entries.into_iter().unzip();
        key_changes.apply(&mut keys);
        value_changes.apply(&mut values);
        map.extend(keys.into_iter().zip(values));
    }

    Structure::Map(MapInfo {
        value,
        kind: M::KIND,
        entries: entries::<M>,
        values: values::<M>,
        decode_key: decode_key::<M>,
        contains_key: |map, key| {
            map.downcast_ref::<M>().zip(key.downcast_ref()).is_some_and(|(map, key)| map.has(key))
        },
        commit: commit::<M>,
    })
}

macro_rules! maps {
    ($($(#[$attribute:meta])* [$($parameter:tt)*] $map:ty, $kind:ident, |$this:ident| $take:expr;)*) => {$(
        $(#[$attribute])*
        impl<$($parameter)*> Entries for $map {
            type Key = K;
            type Value = T;
            const KIND: ObjectKind = ObjectKind::$kind;

            fn entries(&self) -> impl Iterator<Item = (&K, &T)> {
                self.iter()
            }

            fn take_entries(&mut self) -> Vec<(K, T)> {
                let $this = self;
                $take.collect()
            }

            fn has(&self, key: &K) -> bool {
                self.contains_key(key)
            }
        }

        container!($(#[$attribute])* [$($parameter)*] $map, [OfKey] (OfKey, (M, Rest)), map::<Self>);
    )*};
}

maps! {
    [K: SerdeKey + Ord, T: Any] BTreeMap<K, T>, OrderedMap, |map| mem::take(map).into_iter();
    #[cfg(feature = "std")]
    [K: SerdeKey + Hash + Eq, T: Any, S: Any + BuildHasher] HashMap<K, T, S>, Map, |map| map.drain();
    #[cfg(feature = "indexmap")]
    [K: SerdeKey + Hash + Eq, T: Any, S: Any + BuildHasher] indexmap::IndexMap<K, T, S>, OrderedMap, |map| map.drain(..);
}

/// The nested pairs that list these markers.
macro_rules! list {
    ($rest:ty;) => { $rest };
    ($rest:ty; $first:ty $(, $other:ty)*) => { ($first, list!($rest; $($other),*)) };
}

/// Describes a tuple of each length, from the shortest on.
macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($done:tt)*] $next:tt $($later:tt)*) => {
        tuples!(@one $($done)* $next);
        tuples!([$($done)* $next] $($later)*);
    };
    (@one $(($element:ident $marker:ident $position:tt))*) => {
        impl<$($element: Any, $marker: Marker<$element>,)* Rest> Reflect<list!(Rest; $($marker),*)> for ($($element,)*) {
            fn structure() -> Structure {
                Structure::Derived(const {
                    &DerivedInfo {
                        variants: &[ReflectedVariant {
                            name: "",
                            tagging: EnumRepresentation::Untagged,
                            style: Style::Array,
                            fields: &[$(ReflectedField {
                                role: Role::Unnamed,
                                other_names: &[],
                                describe: Describe($marker::type_info),
                                get: |tuple| Some(&tuple.downcast_ref::<Self>()?.$position),
                                get_mut: |tuple| Some(&mut tuple.downcast_mut::<Self>()?.$position),
                                omit: None,
                                reading: Reading::Plain,
                            }),*],
                        }],
                        variant_of: |_| 0,
                        deserialization: Deserialization::Standard,
                        default: None,
                    }
                })
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($element: PatchInPlace),*> PatchInPlace for ($($element,)*)
        where
            Self: Serde,
        {
            fn type_info() -> TypeInfo {
                let structure = <Self as Reflect<list!((); $(Own<$element>),*)>>::structure();
                TypeInfo::new(Self::codec(), structure)
            }
        }
    };
}

tuples! {
    [] (A MA 0) (B MB 1) (C MC 2) (D MD 3) (E ME 4) (F MF 5) (G MG 6) (H MH 7) (I MI 8) (J MJ 9) (K MK 10) (L ML 11)
}
