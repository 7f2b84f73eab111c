//! The step `.name`, and what the derive makes for it.

use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::typed::path::codec::Codec;
use crate::typed::path::place::{Custom, Place, Slot};
use crate::typed::path::steps::ParentKind;

/// A type whose fields [`path!`](crate::path) can name. Derive it, with the feature `derive`.
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use typed_json_pointer::{Fields, path};
///
/// #[derive(serde::Serialize, Fields)]
/// #[serde(rename_all = "camelCase")]
/// struct User {
///     display_name: String,
/// }
///
/// assert_eq!(path!(User, display_name).pointer(), "/displayName");
/// # }
/// ```
///
/// The derive reads serde's attributes, and describes what `#[derive(Serialize)]` writes. It cannot
/// see a `Serialize` that is written by hand.
///
/// | Attribute | A path |
/// |---|---|
/// | `rename`, `rename_all`, `rename_all_fields` | has the name that is serialized |
/// | `flatten`, `transparent` | names the field, which adds no token |
/// | `tag`, `content`, `untagged` | names the variant as a field, as in `shape.Circle.radius` |
/// | `with`, `serialize_with` | ends at the field, and writes and reads it with those functions |
/// | `skip`, `skip_serializing` | does not compile for that field or variant |
/// | `into`, `remote`, or one that the derive does not know | The derive does not compile. |
#[diagnostic::on_unimplemented(
    message = "`path!` does not know the fields of `{Self}`",
    label = "`{Self}` does not derive `Fields`",
    note = "if the type is yours, add `#[derive(Fields)]` to it, with the feature `derive`",
    note = "if it is from another crate, use `try_path!` instead"
)]
pub trait Fields {
    /// A descriptors of the type, with a [`FieldDescriptor`] for each field, so that rustc checks the names.
    #[doc(hidden)]
    type Descriptors;

    #[doc(hidden)]
    fn descriptors() -> Self::Descriptors;
}

/// What a field adds to a path.
#[derive(Clone, Copy, Debug)]
pub enum FieldLocation {
    /// Escaped already.
    Token(&'static str, ParentKind),
    Inline,
    /// It stays, in an internally tagged variant.
    BesideTag,
}

/// One field, of the type `T`, at the place `P`.
#[derive(Debug)]
pub struct FieldDescriptor<T, P> {
    pub(crate) location: FieldLocation,
    pub(crate) codec: Option<Codec<T>>,
    place: PhantomData<fn() -> P>,
}

impl<T, P> FieldDescriptor<T, P> {
    #[inline]
    pub const fn new(location: FieldLocation) -> Self {
        Self { location, codec: None, place: PhantomData }
    }
}

impl<T, P> FieldDescriptor<T, Custom<P>> {
    #[inline]
    pub const fn custom(location: FieldLocation, codec: Codec<T>) -> Self {
        Self { location, codec: Some(codec), place: PhantomData }
    }
}

/// A descriptors's field that a path can take.
#[diagnostic::on_unimplemented(
    message = "no path leads here, because this is `{Self}`",
    label = "serde gives it no fixed place in the JSON",
    note = "`replace` the value around it, or use an untyped pointer"
)]
pub trait ReachableField {
    type Target;
    type Place: Place;

    fn descriptor(&self) -> &FieldDescriptor<Self::Target, Self::Place>;
}

#[diagnostic::do_not_recommend]
impl<T, P: Place> ReachableField for FieldDescriptor<T, P> {
    type Target = T;
    type Place = P;

    #[inline]
    fn descriptor(&self) -> &Self {
        self
    }
}

/// Why a field or a variant cannot be followed. The names show in the compile error.
pub mod obstacle {
    #[derive(Debug)]
    pub struct SkippedBySerde;
    #[derive(Debug)]
    pub struct WithoutContent;
    #[derive(Debug)]
    pub struct WrittenByItsOwnFunction;
    #[derive(Debug)]
    pub struct AtAnUncertainPosition;
}

macro_rules! pointers {
    ($($(#[$attribute:meta])* $pointer:ty),*) => {$(
        $(#[$attribute])*
        impl<T: Fields + ?Sized> Fields for $pointer {
            type Descriptors = T::Descriptors;

            #[inline]
            fn descriptors() -> T::Descriptors {
                T::descriptors()
            }
        }
    )*};
}

pointers!(&T, &mut T, Box<T>, Rc<T>, #[cfg(target_has_atomic = "ptr")] alloc::sync::Arc<T>);

impl<T: Fields + ToOwned + ?Sized> Fields for Cow<'_, T> {
    type Descriptors = T::Descriptors;

    fn descriptors() -> T::Descriptors {
        T::descriptors()
    }
}

macro_rules! tuples {
    ($([$($element:ident $position:literal)*])*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($element),*> Fields for ($($element,)*) {
            type Descriptors = ($(FieldDescriptor<$element, Slot>,)*);

            #[inline]
            fn descriptors() -> Self::Descriptors {
                ($(FieldDescriptor::new(FieldLocation::Token(stringify!($position), ParentKind::NotCreatable)),)*)
            }
        }
    )*};
}

tuples! {
    [A 0]
    [A 0 B 1]
    [A 0 B 1 C 2]
    [A 0 B 1 C 2 D 3]
    [A 0 B 1 C 2 D 3 E 4]
    [A 0 B 1 C 2 D 3 E 4 F 5]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11]
}

/// Never implemented: a bound on it turns a missing `?` into advice.
#[diagnostic::on_unimplemented(
    message = "the step before this one is an `Option`: put `?` after it",
    label = "a path steps into an `Option` with `?`, as in `address?.city` or `tags?[0]`"
)]
pub trait MissingQuestionMark {
    type Unknown;
    fn unknown() -> Self::Unknown;
}

/// Never implemented: a bound on it turns a missing index into advice.
#[diagnostic::on_unimplemented(
    message = "the step before this one is a collection, which has no fields: put `[…]` after it",
    label = "a path steps into a sequence, a map or a `Value` with brackets, as in `users[0].name` or `labels[\"app\"]`"
)]
pub trait MissingBrackets {
    type Unknown;
    fn unknown() -> Self::Unknown;
}

macro_rules! advice {
    ($($(#[$attribute:meta])* [$($parameter:tt)*] $type:ty: $advice:ident;)*) => {$(
        $(#[$attribute])*
        #[doc(hidden)]
        impl<$($parameter)*> Fields for $type
        where
            for<'never> Hint<Self>: $advice,
        {
            type Descriptors = <Hint<Self> as $advice>::Unknown;

            fn descriptors() -> Self::Descriptors {
                <Hint<Self> as $advice>::unknown()
            }
        }
    )*};
}

/// What the bounds that give advice are on, so that rustc reports them and not the outer one.
#[derive(Debug)]
pub struct Hint<T: ?Sized>(PhantomData<T>);

advice! {
    [T] Option<T>: MissingQuestionMark;
    [T] Vec<T>: MissingBrackets;
    [K, V] alloc::collections::BTreeMap<K, V>: MissingBrackets;
    #[cfg(feature = "std")]
    [K, V, S] std::collections::HashMap<K, V, S>: MissingBrackets;
    [] serde_json::Value: MissingBrackets;
}
