//! The steps `[key]`, `[-]`, `[*]` and `?`.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, LinkedList, VecDeque};
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use serde_json::{Map, Value};

use super::fields::{Hint, MissingQuestionMark};
use super::key::KeyFor;
use crate::pointer::{Append, Nav, Pointer};
use crate::typed::path::place::{End, Item, Place, Slot};
use crate::typed::path::steps::{ParentKind, Steps};

/// A type with children of one type.
#[diagnostic::on_unimplemented(
    message = "a path cannot step into a `{Self}` with brackets",
    label = "this is no sequence, map or `Value`",
    note = "a struct's field is named with a dot, as in `address.city`"
)]
pub trait Collection {
    type Item;
    /// Decides what the brackets may hold.
    type Indexing;
}

#[derive(Debug)]
pub enum Growable {}
#[derive(Debug)]
pub enum FixedLength {}
/// The order differs between two values that are equal, so no index names an element.
#[cfg(feature = "std")]
#[derive(Debug)]
pub enum Unordered {}
#[derive(Debug)]
pub struct Keyed<K>(K);
#[derive(Debug)]
pub enum Untyped {}

macro_rules! collections {
    ($($(#[$attribute:meta])* [$($parameter:tt)*] $collection:ty: $item:ty, $indexing:ty;)*) => {$(
        $(#[$attribute])*
        impl<$($parameter)*> Collection for $collection {
            type Item = $item;
            type Indexing = $indexing;
        }
    )*};
}

collections! {
    [T] Vec<T>: T, Growable;
    [T] [T]: T, Growable;
    [T] VecDeque<T>: T, Growable;
    [T] LinkedList<T>: T, Growable;
    [T] BTreeSet<T>: T, Growable;
    [T, const N: usize] [T; N]: T, FixedLength;
    [K, V] BTreeMap<K, V>: V, Keyed<K>;
    #[cfg(feature = "std")]
    [T, S] HashSet<T, S>: T, Unordered;
    #[cfg(feature = "std")]
    [K, V, S] HashMap<K, V, S>: V, Keyed<K>;
    [] Map<String, Value>: Value, Keyed<String>;
    [] Value: Value, Untyped;
    [C: Collection + ?Sized] &C: C::Item, C::Indexing;
    [C: Collection + ?Sized] Box<C>: C::Item, C::Indexing;
    [C: Collection + ?Sized] Rc<C>: C::Item, C::Indexing;
    [C: Collection + alloc::borrow::ToOwned + ?Sized] alloc::borrow::Cow<'_, C>: C::Item, C::Indexing;
    #[cfg(target_has_atomic = "ptr")]
    [C: Collection + ?Sized] alloc::sync::Arc<C>: C::Item, C::Indexing;
}

impl<T> Collection for Option<T>
where
    Hint<Self>: MissingQuestionMark,
{
    type Item = T;
    type Indexing = Untyped;
}

/// What names one child in a collection that is indexed by `I`.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` names no child of this collection",
    label = "not a fitting index",
    note = "a sequence takes a `usize`, and a `Value` takes a `usize`, a string or a pointer",
    note = "a map takes its key type, which is a string, an integer, or a newtype or an enum of unit variants that derives `Fields`",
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
    usize => FixedLength, Slot, |index, steps| steps.push_index(*index, ParentKind::NotCreatable);
    usize => Untyped, Item, |index, steps| steps.push_index(*index, ParentKind::Array);
    str, &str, String, &String => Untyped, Item, |name, steps| steps.push_name(name, ParentKind::Object);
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

#[diagnostic::on_unimplemented(
    message = "`?` steps into an `Option`, but this is a `{Self}`",
    label = "remove the `?`"
)]
pub trait OptionLike {
    type Content;
}

impl<T> OptionLike for Option<T> {
    type Content = T;
}

macro_rules! pointers {
    ($($(#[$attribute:meta])* $pointer:ty),*) => {$(
        $(#[$attribute])*
        impl<T: OptionLike> OptionLike for $pointer {
            type Content = T::Content;
        }
    )*};
}

pointers!(&T, Box<T>, Rc<T>, #[cfg(target_has_atomic = "ptr")] alloc::sync::Arc<T>);
