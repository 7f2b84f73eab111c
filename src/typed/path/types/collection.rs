//! The types that a path enters with brackets or with `?`.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, LinkedList, VecDeque};
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use serde_json::{Map, Value};

use super::hint::{Hint, MissingQuestionMark};
use super::key::KeyFor;
use crate::pointer::{Append, Nav, Pointer};
use crate::typed::path::place::{End, Item, Place, Slot};
use crate::typed::path::steps::{ParentKind, Steps};

/// A type with children of one type.
#[diagnostic::on_unimplemented(
    message = "a path cannot step into a `{Self}` with brackets",
    label = "this is not a sequence, a map or a `Value`",
    note = "a struct's field is named with a dot, as in `address.city`",
    note = "an `IndexMap` or an `IndexSet` needs the feature `indexmap`, and a `SmallVec` the feature `smallvec`"
)]
pub trait Collection {
    type Item;
    /// One of the marker types below, which decides what the brackets may hold.
    type Indexing;
}

/// A sequence in which elements can be inserted.
#[derive(Debug)]
pub enum Growable {}
#[derive(Debug)]
pub enum FixedLength {}
/// The order differs between two values that are equal, so no index names an element.
#[cfg(feature = "std")]
#[derive(Debug)]
pub enum Unordered {}
/// A map with keys of the type `K`.
#[derive(Debug)]
pub struct Keyed<K>(K);
/// A `Value`, which may be an array or an object.
#[derive(Debug)]
pub enum Untyped {}

/// A type that always serializes as an array, whose elements are of the type `E`. A JMAP wildcard
/// flattens such a value. The derive implements it for newtypes and tuple structs.
pub trait SerializesAsArray<E> {}

macro_rules! collections {
    (
        sequences { $($(#[$sequence_cfg:meta])* [$($sequence_parameter:tt)*] $sequence:ty: $element:ty, $length:ty;)* }
        others { $($(#[$other_cfg:meta])* [$($other_parameter:tt)*] $other:ty: $item:ty, $indexing:ty;)* }
    ) => {
        $(
            $(#[$sequence_cfg])*
            impl<$($sequence_parameter)*> Collection for $sequence {
                type Item = $element;
                type Indexing = $length;
            }

            $(#[$sequence_cfg])*
            impl<$($sequence_parameter)*> SerializesAsArray<$element> for $sequence {}
        )*
        $(
            $(#[$other_cfg])*
            impl<$($other_parameter)*> Collection for $other {
                type Item = $item;
                type Indexing = $indexing;
            }
        )*
    };
}

// Each line has the generic parameters, the collection, the type of its items and its indexing.
collections! {
    sequences {
        [T] Vec<T>: T, Growable;
        [T] [T]: T, Growable;
        [T] VecDeque<T>: T, Growable;
        [T] LinkedList<T>: T, Growable;
        [T] BTreeSet<T>: T, Growable;
        [T, const N: usize] [T; N]: T, FixedLength;
        #[cfg(feature = "std")]
        [T, S] HashSet<T, S>: T, Unordered;
        #[cfg(feature = "indexmap")]
        [T, S] indexmap::IndexSet<T, S>: T, Growable;
        #[cfg(feature = "smallvec")]
        [A: smallvec::Array] smallvec::SmallVec<A>: A::Item, Growable;
    }
    others {
        [K, V] BTreeMap<K, V>: V, Keyed<K>;
        #[cfg(feature = "std")]
        [K, V, S] HashMap<K, V, S>: V, Keyed<K>;
        #[cfg(feature = "indexmap")]
        [K, V, S] indexmap::IndexMap<K, V, S>: V, Keyed<K>;
        [] Map<String, Value>: Value, Keyed<String>;
        [] Value: Value, Untyped;
    }
}

/// serde writes a reference or a smart pointer, such as a `Box`, as the value that it points to.
macro_rules! pointers_to_collections {
    ($($(#[$attribute:meta])* $pointer:ty $(where C: $bound:path)?;)*) => {$(
        $(#[$attribute])*
        impl<C: Collection + ?Sized $(+ $bound)?> Collection for $pointer {
            type Item = C::Item;
            type Indexing = C::Indexing;
        }

        $(#[$attribute])*
        impl<E, C: SerializesAsArray<E> + ?Sized $(+ $bound)?> SerializesAsArray<E> for $pointer {}
    )*};
}

pointers_to_collections! {
    &C;
    Box<C>;
    Rc<C>;
    alloc::borrow::Cow<'_, C> where C: alloc::borrow::ToOwned;
    #[cfg(target_has_atomic = "ptr")]
    alloc::sync::Arc<C>;
}

/// When a wildcard flattens optional arrays, each `None` stays in the list as a `null`.
impl<E, C: SerializesAsArray<E>> SerializesAsArray<Option<E>> for Option<C> {}

impl<T> Collection for Option<T>
where
    Hint<Self>: MissingQuestionMark,
{
    type Item = T;
    type Indexing = Untyped;
}

/// What names one child in a collection that is indexed by `I`.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` is not an index or a key of this collection",
    label = "the value in brackets has the wrong type",
    note = "a sequence takes a `usize`, and a `Value` takes a `usize`, a string or a pointer",
    note = "a map takes its key type, which is a string, an integer, or a newtype or an enum of unit variants that derives `Fields`",
    note = "`try_path!` also takes any other key type that implements `Serialize`, such as a `Uuid`",
    note = "a `HashSet` has no order: `add` at `[-]`, or `replace` it whole"
)]
pub trait Index<I> {
    type Place: Place;

    fn push_to(&self, steps: &mut Steps);
}

macro_rules! indices {
    ($($($index:ty),* => $indexing:ty, $place:ty, |$this:ident, $steps:ident| $push:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl Index<$indexing> for $index {
            type Place = $place;

            #[inline]
            fn push_to(&self, $steps: &mut Steps) {
                let $this = self;
                $push
            }
        }
    )*)*};
}

indices! {
    usize => Growable, Item, |index, steps| steps.push_index(*index, ParentKind::Array);
    &usize => Growable, Item, |index, steps| steps.push_index(**index, ParentKind::Array);
    usize => FixedLength, Slot, |index, steps| steps.push_index(*index, ParentKind::Tuple);
    usize => Untyped, Item, |index, steps| steps.push_index(*index, ParentKind::Array);
    str, &str, String, &String => Untyped, Item, |name, steps| steps.push_name(name, ParentKind::of_untyped(name));
    Pointer<Nav>, &Pointer<Nav> => Untyped, Item, |tail, steps| steps.push_untyped(tail.as_str(), false);
    Pointer<Append>, &Pointer<Append> => Untyped, End, |tail, steps| steps.push_untyped(tail.as_str(), true);
}

#[diagnostic::do_not_recommend]
impl<K, Q: KeyFor<K> + ?Sized> Index<Keyed<K>> for Q {
    type Place = Item;

    #[inline]
    fn push_to(&self, steps: &mut Steps) {
        steps.push_name(&self.name(), ParentKind::Object);
    }
}

#[diagnostic::on_unimplemented(
    message = "`[-]` is the end of a sequence that can grow, which this is not",
    label = "give a key or an index instead"
)]
pub trait HasEnd {}

#[diagnostic::do_not_recommend]
impl HasEnd for Growable {}
#[cfg(feature = "std")]
#[diagnostic::do_not_recommend]
impl HasEnd for Unordered {}
#[diagnostic::do_not_recommend]
impl HasEnd for Untyped {}

/// A collection in which a selector can find an element's index.
#[diagnostic::on_unimplemented(
    message = "a selector picks an element of a sequence, which this is not",
    label = "this is a map or a `HashSet`",
    note = "a map's entry is named by its key alone, as in `labels[\"app\"]`",
    note = "a `HashSet` has no order: `add` at `[-]`, or `replace` it whole"
)]
pub trait Searchable {
    type Place: Place;
    const KIND: ParentKind;
}

macro_rules! searchable {
    ($($indexing:ty: $place:ty, $kind:ident;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Searchable for $indexing {
            type Place = $place;
            const KIND: ParentKind = ParentKind::$kind;
        }
    )*};
}

searchable! {
    Growable: Item, Array;
    FixedLength: Slot, Tuple;
    Untyped: Item, Array;
}

/// A collection that serializes as an array, or may do so.
#[diagnostic::on_unimplemented(
    message = "in a JMAP path, `[*]` maps over an array, but this is a map",
    label = "on an object, RFC 8620 reads `*` as the name of a member",
    note = "name one entry by its key"
)]
pub trait IsArray {}

#[diagnostic::do_not_recommend]
impl IsArray for Growable {}
#[diagnostic::do_not_recommend]
impl IsArray for FixedLength {}
#[cfg(feature = "std")]
#[diagnostic::do_not_recommend]
impl IsArray for Unordered {}
#[diagnostic::do_not_recommend]
impl IsArray for Untyped {}

/// An `Option`, or a reference or a smart pointer to one.
#[diagnostic::on_unimplemented(
    message = "`?` steps into an `Option`, but this is a `{Self}`",
    label = "remove the `?`"
)]
pub trait OptionLike {
    type Content;

    fn is_none(&self) -> bool;
}

#[diagnostic::do_not_recommend]
impl<T> OptionLike for Option<T> {
    type Content = T;

    fn is_none(&self) -> bool {
        Option::is_none(self)
    }
}

macro_rules! pointers {
    ($($(#[$attribute:meta])* $pointer:ty),*) => {$(
        $(#[$attribute])*
        #[diagnostic::do_not_recommend]
        impl<T: OptionLike> OptionLike for $pointer {
            type Content = T::Content;

            fn is_none(&self) -> bool {
                T::is_none(self)
            }
        }
    )*};
}

pointers!(&T, Box<T>, Rc<T>, #[cfg(target_has_atomic = "ptr")] alloc::sync::Arc<T>);
