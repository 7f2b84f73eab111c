//! The step `.name`, and what the derive makes for it.

use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::codec::Codec;
use super::place::{Custom, Place, Slot};
use super::route::Shape;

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
    /// A twin of the type, with a [`Link`] for each field, so that rustc checks the names.
    #[doc(hidden)]
    type Twin;

    #[doc(hidden)]
    fn twin() -> Self::Twin;
}

/// What a field adds to a path.
#[derive(Clone, Copy, Debug)]
pub enum Hop {
    /// Escaped already.
    Token(&'static str, Shape),
    Stay,
    /// It stays, in an internally tagged variant.
    BesideTag,
}

/// One field, of the type `T`, at the place `P`.
#[derive(Debug)]
pub struct Link<T, P> {
    pub(super) hop: Hop,
    pub(super) codec: Option<Codec<T>>,
    place: PhantomData<fn() -> P>,
}

impl<T, P> Link<T, P> {
    #[inline]
    pub const fn new(hop: Hop) -> Self {
        Self { hop, codec: None, place: PhantomData }
    }
}

impl<T, P> Link<T, Custom<P>> {
    #[inline]
    pub const fn custom(hop: Hop, codec: Codec<T>) -> Self {
        Self { hop, codec: Some(codec), place: PhantomData }
    }
}

/// A twin's field that a path can take.
#[diagnostic::on_unimplemented(
    message = "no path leads here, because this is `{Self}`",
    label = "serde gives it no fixed place in the JSON",
    note = "`replace` the value around it, or use an untyped pointer"
)]
pub trait Followable {
    type Target;
    type Place: Place;

    fn link(&self) -> &Link<Self::Target, Self::Place>;
}

#[diagnostic::do_not_recommend]
impl<T, P: Place> Followable for Link<T, P> {
    type Target = T;
    type Place = P;

    #[inline]
    fn link(&self) -> &Self {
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
            type Twin = T::Twin;

            #[inline]
            fn twin() -> T::Twin {
                T::twin()
            }
        }
    )*};
}

pointers!(&T, &mut T, Box<T>, Rc<T>, #[cfg(target_has_atomic = "ptr")] alloc::sync::Arc<T>);

impl<T: Fields + ToOwned + ?Sized> Fields for Cow<'_, T> {
    type Twin = T::Twin;

    fn twin() -> T::Twin {
        T::twin()
    }
}

macro_rules! tuples {
    ($([$($element:ident $position:literal)*])*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($element),*> Fields for ($($element,)*) {
            type Twin = ($(Link<$element, Slot>,)*);

            #[inline]
            fn twin() -> Self::Twin {
                ($(Link::new(Hop::Token(stringify!($position), Shape::Unmakeable)),)*)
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
            for<'never> Advice<Self>: $advice,
        {
            type Twin = <Advice<Self> as $advice>::Unknown;

            fn twin() -> Self::Twin {
                <Advice<Self> as $advice>::unknown()
            }
        }
    )*};
}

/// What the bounds that give advice are on, so that rustc reports them and not the outer one.
#[derive(Debug)]
pub struct Advice<T: ?Sized>(PhantomData<T>);

advice! {
    [T] Option<T>: MissingQuestionMark;
    [T] Vec<T>: MissingBrackets;
    [K, V] alloc::collections::BTreeMap<K, V>: MissingBrackets;
    #[cfg(feature = "std")]
    [K, V, S] std::collections::HashMap<K, V, S>: MissingBrackets;
    [] serde_json::Value: MissingBrackets;
}
