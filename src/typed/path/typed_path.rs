use alloc::borrow::Cow;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

use serde_json::Value;

use super::codec::{Codec, Json};
use super::place::{Existing, Field, Located, Open, Place, Reads};
use super::steps::{PathInfo, Steps};
use crate::decode::AccessError;
use crate::pointer::pattern::Asterisk;
use crate::pointer::{AnyPointer, Nav, Pattern, Pointer};

/// A pointer from an `R` to a `T` inside it, made by [`path!`](crate::path) or
/// [`try_path!`](crate::try_path). `P` is the kind of [place](crate::place) that it ends at.
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use serde_json::json;
/// use typed_json_pointer::{Fields, TypedPath, path};
///
/// #[derive(Fields)]
/// struct Team { members: Vec<User> }
/// #[derive(Fields)]
/// struct User { age: u8 }
///
/// let age: TypedPath<Team, u8> = path!(Team, members[0]).join(path!(User, age));
/// assert_eq!(age.to_string(), "/members/0/age");
/// assert_eq!(age.get_as(&json!({"members": [{"age": 36}]})).unwrap(), 36);
/// # }
/// ```
pub struct TypedPath<R: ?Sized, T, P: Place = Field> {
    pub(crate) pointer: Pointer<P::Kind>,
    pub(in crate::typed) info: PathInfo,
    pub(in crate::typed) codec: Option<Codec<T>>,
    root: PhantomData<fn(&R)>,
}

impl<R: ?Sized, T, P: Place> TypedPath<R, T, P> {
    #[inline]
    pub(super) fn new(steps: Steps, codec: Option<Codec<T>>) -> Self {
        let pointer = Pointer::from_valid(Cow::Owned(steps.text));
        Self { pointer, info: steps.info, codec, root: PhantomData }
    }

    /// The untyped pointer. `into` takes it by value.
    pub fn pointer(&self) -> &Pointer<P::Kind>
    where
        P: Located,
    {
        &self.pointer
    }

    /// This path, and then `tail`, which starts at this one's target. The result is a `TypedPath`,
    /// or a [`SelectorPath`](crate::SelectorPath) if `tail` is one.
    #[must_use]
    pub fn join<Q: EditPath<T>>(&self, tail: Q) -> Q::After<R, P>
    where
        P: Open,
    {
        Q::wrap::<R, P>(self.concat(tail.into_unresolved()))
    }

    pub(super) fn concat<U, Q: Place>(
        &self,
        tail: TypedPath<T, U, Q>,
    ) -> TypedPath<R, U, Q::After<P>> {
        let text = [self.pointer.as_str(), tail.pointer.as_str()].concat();
        let mut info = self.info.clone();
        info.append(tail.info);
        TypedPath::new(Steps { text, info }, tail.codec)
    }

    /// Decodes the target from `doc`, the JSON form of an `R`. An `Option` that is left out of its
    /// object is `None`.
    ///
    /// # Errors
    ///
    /// The target does not exist, or is not a `T`.
    pub fn get_as<'a>(&self, doc: &'a Value) -> Result<T, AccessError>
    where
        P: Existing + Reads<'a, T>,
    {
        P::read(&self.pointer, Json::Value(doc), self.codec)
    }

    /// [`get_as`](Self::get_as) for JSON text, without a tree.
    ///
    /// # Errors
    ///
    /// As `get_as`, or the text is not JSON.
    pub fn decode_str<'a>(&self, json: &'a str) -> Result<T, AccessError>
    where
        P: Existing + Reads<'a, T>,
    {
        P::read(&self.pointer, Json::Text(json), self.codec)
    }
}

pub(super) mod sealed {
    pub trait Sealed {}
    pub trait AnyPath {}

    impl<P: Sealed> AnyPath for P {}
}

/// A [`TypedPath`] that starts at `R`, or a reference to one, which is cloned. Sealed.
#[diagnostic::on_unimplemented(
    message = "this needs a typed path that starts at `{R}`",
    label = "write `path!({R}, …)` or `try_path!({R}, …)?`",
    note = "a path from another type can be joined to one that leads there; an untyped pointer belongs in `Patch::builder()`"
)]
pub trait PathFrom<R: ?Sized>: sealed::Sealed {
    /// The type at the path's end.
    type Target;
    /// The kind of place at the path's end.
    type Place: Place;

    /// The path, owned.
    fn into_path(self) -> TypedPath<R, Self::Target, Self::Place>;
}

impl<R: ?Sized, T, P: Place> sealed::Sealed for TypedPath<R, T, P> {}
impl<R: ?Sized, T, P: Place> sealed::Sealed for &TypedPath<R, T, P> {}

#[diagnostic::do_not_recommend]
impl<R: ?Sized, T, P: Place> PathFrom<R> for TypedPath<R, T, P> {
    type Target = T;
    type Place = P;

    #[inline]
    fn into_path(self) -> Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<R: ?Sized, T, P: Place> PathFrom<R> for &TypedPath<R, T, P> {
    type Target = T;
    type Place = P;

    fn into_path(self) -> TypedPath<R, T, P> {
        self.clone()
    }
}

/// A path that a [`TypedPatchBuilder`](crate::TypedPatchBuilder) for `R` takes: a [`TypedPath`], a
/// [`SelectorPath`](crate::SelectorPath), or a reference to either. Sealed.
///
/// ```
/// use typed_json_pointer::{EditPath, Patch, TypedPatchBuilder, path, place};
///
/// type Tags = Vec<String>;
///
/// fn blank(edit: &mut TypedPatchBuilder<Tags>, tag: impl EditPath<Tags, Target = String, Place = place::Item>) {
///     edit.replace(tag, "");
/// }
///
/// let mut edit = Patch::builder_for::<Tags>();
/// blank(&mut edit, path!(Tags, [0]));
/// blank(&mut edit, path!(Tags, [. == "b"]));
/// let tags = vec!["a".into(), "b".into()];
/// assert_eq!(edit.build_against(&tags)?.apply_as(&tags)?, ["", ""]);
/// # Ok::<(), typed_json_pointer::TypedError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "this needs a typed path that starts at `{R}`",
    label = "write `path!({R}, …)` or `try_path!({R}, …)?`",
    note = "a path from another type can be joined to one that leads there; an untyped pointer belongs in `Patch::builder()`"
)]
pub trait EditPath<R: ?Sized>: sealed::AnyPath {
    /// The type at the path's end.
    type Target;
    /// The kind of place at the path's end.
    type Place: Place;
    /// The result of joining this path to a [`TypedPath`] from `S` that ends at the place `P`.
    type After<S: ?Sized, P: Place>;

    /// The path with a placeholder token for each selector.
    #[doc(hidden)]
    fn into_unresolved(self) -> TypedPath<R, Self::Target, Self::Place>;

    #[doc(hidden)]
    fn wrap<S: ?Sized, P: Place>(
        joined: TypedPath<S, Self::Target, <Self::Place as Place>::After<P>>,
    ) -> Self::After<S, P>;
}

// The bound `Sealed` shows rustc that this impl does not overlap with those for `SelectorPath`.
#[diagnostic::do_not_recommend]
impl<R: ?Sized, Q: PathFrom<R> + sealed::Sealed> EditPath<R> for Q {
    type Target = Q::Target;
    type Place = Q::Place;
    type After<S: ?Sized, P: Place> = TypedPath<S, Q::Target, <Q::Place as Place>::After<P>>;

    #[inline]
    fn into_unresolved(self) -> TypedPath<R, Q::Target, Q::Place> {
        self.into_path()
    }

    fn wrap<S: ?Sized, P: Place>(joined: Self::After<S, P>) -> Self::After<S, P> {
        joined
    }
}

impl<R: ?Sized, T, P: Located> From<TypedPath<R, T, P>> for Pointer<P::Kind> {
    fn from(path: TypedPath<R, T, P>) -> Self {
        path.pointer
    }
}

impl<R: ?Sized, T, P: Located> From<TypedPath<R, T, P>> for AnyPointer {
    fn from(path: TypedPath<R, T, P>) -> Self {
        path.pointer.into()
    }
}

/// A key that is `*` matches only itself.
impl<R: ?Sized, T, P: Located> From<TypedPath<R, T, P>> for Pattern {
    fn from(path: TypedPath<R, T, P>) -> Self {
        Self::of_typed_path(path.pointer.cast::<Nav>(), &|_| Some(Asterisk::Literal))
    }
}

impl<R: ?Sized, T, P: Located> From<&TypedPath<R, T, P>> for Pattern {
    fn from(path: &TypedPath<R, T, P>) -> Self {
        path.clone().into()
    }
}

impl<R: ?Sized, T, P: Place> Clone for TypedPath<R, T, P> {
    fn clone(&self) -> Self {
        Self { pointer: self.pointer.clone(), info: self.info.clone(), ..*self }
    }
}

/// The pointer's plain form.
impl<R: ?Sized, T, P: Place> fmt::Display for TypedPath<R, T, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pointer.fmt(f)
    }
}

impl<R: ?Sized, T, P: Place> fmt::Debug for TypedPath<R, T, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TypedPath").field(&self.pointer.as_str()).finish()
    }
}

impl<R: ?Sized, T, P: Place> PartialEq for TypedPath<R, T, P> {
    fn eq(&self, other: &Self) -> bool {
        self.pointer == other.pointer
    }
}

impl<R: ?Sized, T, P: Place> Eq for TypedPath<R, T, P> {}

impl<R: ?Sized, T, P: Place> PartialOrd for TypedPath<R, T, P> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R: ?Sized, T, P: Place> Ord for TypedPath<R, T, P> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.pointer.cmp(&other.pointer)
    }
}

impl<R: ?Sized, T, P: Place> Hash for TypedPath<R, T, P> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.pointer.hash(state);
    }
}
