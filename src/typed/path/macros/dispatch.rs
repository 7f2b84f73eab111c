//! The steps whose meaning depends on which traits the cursor's type implements.
//!
//! Stable Rust has no specialization, so the macros use autoref specialization. They call a method
//! on `&&&cursor.target()`. Method lookup removes one `&` after another, and takes the first impl
//! whose bounds hold, so the impl with the most `&` has priority. The method returns a unit struct,
//! which then takes the step.

use alloc::string::{String, ToString};

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::cursor::{AtField, Cursor, ReachedType};
use super::foreign;
use crate::token::escape;
use crate::typed::path::error::{Cause, PathError};
use crate::typed::path::place::{Field, Item, Open, Place};
use crate::typed::path::steps::ParentKind;
use crate::typed::path::types::collection::{Collection, Index, Keyed, OptionLike};
use crate::typed::path::types::fields::{FieldLocation, Fields, ReachableField};
use crate::typed::path::types::hint::{Hint, MissingQuestionMark};
use crate::typed::path::types::key::MapKey;

/// Defines a trait with one method, and its impls in order of priority.
macro_rules! by_priority {
    ($(#[$doc:meta])* $name:ident::$method:ident {
        $([$($parameter:tt)*] $target:ty => $step:ty = $value:expr;)*
    }) => {
        $(#[$doc])*
        pub trait $name {
            type Step;
            fn $method(&self) -> Self::Step;
        }

        $(impl<$($parameter)*> $name for $target {
            type Step = $step;

            #[inline]
            fn $method(&self) -> $step {
                $value
            }
        })*
    };
}

by_priority! {
    /// Chooses the step `?`, and finds a `?` that is missing before a selector.
    ChooseContentStep::content_step {
        [T: OptionLike] &ReachedType<T> => IntoOption = IntoOption;
        [T] ReachedType<T> => NotAnOption = NotAnOption;
    }
}

by_priority! {
    /// Chooses the step `.name` of `try_path!`.
    ChooseFieldStep::field_step {
        [T] &&&ReachedType<Option<T>> => StillOptional = StillOptional;
        [T: Fields] &&ReachedType<T> => DerivedField = DerivedField;
        [T: Serialize] &ReachedType<T> => ForeignField<T> =
            ForeignField(Some(|value| serde_json::to_value(value).ok()));
        [T] ReachedType<T> => ForeignField<T> = ForeignField(None);
    }
}

by_priority! {
    /// Chooses the step `[index]` of `try_path!`.
    ChooseIndexStep::index_step {
        [K: MapKey, T: Collection<Indexing = Keyed<K>>] &&ReachedType<T> => PlainIndex = PlainIndex;
        [K: Serialize, T: Collection<Indexing = Keyed<K>>] &ReachedType<T> => SerializedKey = SerializedKey;
        [T] ReachedType<T> => PlainIndex = PlainIndex;
    }
}

/// A field's value, for [`ChooseNoneCheck`].
#[derive(Debug)]
pub struct FieldValue<'a, T>(pub &'a T);

/// Says whether a value is `None`. For other types it compiles too, so that a surplus `?` gets only
/// the error of `NotAnOption::content`.
pub trait ChooseNoneCheck {
    fn holds_none(&self) -> bool {
        false
    }
}

impl<T: OptionLike> ChooseNoneCheck for &FieldValue<'_, T> {
    fn holds_none(&self) -> bool {
        self.0.is_none()
    }
}

impl<T> ChooseNoneCheck for FieldValue<'_, T> {}

#[derive(Debug)]
pub struct IntoOption;

impl IntoOption {
    #[inline]
    pub fn content<R, T: OptionLike, P: Open>(
        self,
        mut cursor: Cursor<R, T, P>,
    ) -> Cursor<R, T::Content, P::Unwrapped> {
        cursor.steps.info.target.is_option = false;
        cursor.then(None)
    }

    /// The call does not compile. It steps into the `Option`, so that the selector is checked as if
    /// the `?` were there.
    pub fn before_selector<R, T: OptionLike, P: Place>(
        self,
        cursor: Cursor<R, T, P>,
    ) -> Cursor<R, T::Content, P>
    where
        Hint<T>: MissingQuestionMark,
    {
        cursor.then(None)
    }
}

#[derive(Debug)]
pub struct NotAnOption;

impl NotAnOption {
    pub fn before_selector<R, T, P>(self, cursor: Cursor<R, T, P>) -> Cursor<R, T, P> {
        cursor
    }

    /// The call does not compile. It keeps the cursor's type, so that the following steps are checked
    /// as if the `?` were not there.
    pub fn content<R, T: OptionLike, P: Place>(
        self,
        cursor: Cursor<R, T, P>,
    ) -> Cursor<R, T, P::Unwrapped> {
        cursor.then(None)
    }
}

/// A field's name as the path has it, and its JSON name if that is spelled out with `as`.
type Spelling = (&'static str, Option<&'static str>);

/// A field of an `Option` without a `?` before it. The call does not compile.
#[derive(Debug)]
pub struct StillOptional;

impl StillOptional {
    pub fn field<R, T, P: Place, U>(
        self,
        cursor: Cursor<R, Option<T>, P>,
        _: impl FnOnce(&T) -> &U,
        _: Spelling,
        _: bool,
        _: impl Fn(&U) -> bool,
    ) -> Cursor<R, U, Field>
    where
        Hint<T>: MissingQuestionMark,
    {
        cursor.then(None)
    }
}

#[derive(Debug)]
pub struct DerivedField;

impl DerivedField {
    #[inline]
    pub fn field<R, T: Fields, P: Open, F: ReachableField>(
        self,
        mut cursor: Cursor<R, T, P>,
        select: impl Fn(&T::Descriptors) -> &F,
        (field, spelled): Spelling,
        _: bool,
        _: impl Fn(&F) -> bool,
    ) -> AtField<R, F, P> {
        let is_derived_name = |name| match select(&T::descriptors()).descriptor().location {
            FieldLocation::Token(token, _) => token == escape(name),
            _ => false,
        };
        if !spelled.is_none_or(is_derived_name) {
            cursor.error.get_or_insert(PathError::new::<T>(field, Cause::DerivedOtherwise));
        }
        cursor.field(select)
    }
}

/// A field of a struct that does not derive `Fields`. It holds the struct's `Serialize`, if any.
#[derive(Debug)]
pub struct ForeignField<T>(Option<fn(&T) -> Option<Value>>);

impl<T> ForeignField<T> {
    /// `is_last_option` says that the path ends with this field and a `?`. Only then is `is_none` used.
    pub fn field<'de, R, P: Open, U>(
        self,
        mut cursor: Cursor<R, T, P>,
        select: impl Fn(&T) -> &U,
        (field, spelled): Spelling,
        is_last_option: bool,
        is_none: impl Fn(&U) -> bool,
    ) -> Cursor<R, U, Field>
    where
        T: Deserialize<'de>,
    {
        match foreign::name_of::<T, U>(field, spelled, self.0) {
            Ok(name) => {
                cursor.steps.push_name(name, ParentKind::Object);
                if is_last_option {
                    cursor.steps.info.target.when_missing =
                        foreign::when_missing(name, |value: &T| is_none(select(value)));
                }
            }
            Err(cause) => _ = cursor.error.get_or_insert(PathError::new::<T>(field, cause)),
        }
        cursor.then(None)
    }
}

/// An index or a key whose token is known without running `Serialize`.
#[derive(Debug)]
pub struct PlainIndex;

impl PlainIndex {
    #[inline]
    pub fn index<R, T: Collection, P: Open, I, Q>(
        self,
        cursor: Cursor<R, T, P>,
        index: &I,
        _: &'static str,
    ) -> Cursor<R, T::Item, Q>
    where
        I: Index<T::Indexing, Place = Q> + ?Sized,
    {
        cursor.index(index)
    }
}

/// A map key whose token is whatever its `Serialize` writes.
#[derive(Debug)]
pub struct SerializedKey;

impl SerializedKey {
    pub fn index<R, T, P: Open, K: Serialize>(
        self,
        mut cursor: Cursor<R, T, P>,
        key: &(impl KeyOrReference<K> + ?Sized),
        expression: &'static str,
    ) -> Cursor<R, T::Item, Item>
    where
        T: Collection<Indexing = Keyed<K>>,
    {
        match only_name(serde_json::value::Serializer.collect_map([(key.key(), ())])) {
            Ok(name) => cursor.steps.push_name(&name, ParentKind::Object),
            Err(cause) => _ = cursor.error.get_or_insert(PathError::new::<T>(expression, cause)),
        }
        cursor.then(None)
    }
}

/// The name in a serialized map that has one entry.
fn only_name(map: serde_json::Result<Value>) -> Result<String, Cause> {
    let map = map.map_err(|error| Cause::InvalidKey(error.to_string()))?;
    Ok(map.as_object().and_then(|map| map.keys().next().cloned()).unwrap_or_default())
}

#[diagnostic::on_unimplemented(
    message = "this map's keys are `{K}`, but the path gives a `{Self}`",
    label = "give a `{K}`, or a reference to one"
)]
pub trait KeyOrReference<K> {
    fn key(&self) -> &K;
}

#[diagnostic::do_not_recommend]
impl<K> KeyOrReference<K> for K {
    fn key(&self) -> &K {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<K> KeyOrReference<K> for &K {
    fn key(&self) -> &K {
        self
    }
}
