//! JMAP paths that are checked against the Rust type of a response.

use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

use serde::Deserialize;
use serde_json::Value;

use super::Path;
use crate::decode::AccessError;
use crate::pointer::Nav;
use crate::typed::path::macros::cursor::{Cursor, ReachedType};
use crate::typed::path::types::collection::SerializesAsArray;
use crate::typed::place::{self, Place};

/// A [`Path`] that selects a `T` from a response of the type `R`. [`jmap_path!`](crate::jmap_path)
/// makes one.
///
/// `T` follows RFC 8620, section 3.7: a path with `[*]` selects one flat list. If the path ends at a
/// sequence, the list has that sequence's elements.
///
/// | Path | Ends at | Selects |
/// |---|---|---|
/// | `list[0].thread_id` | `Id` | `Id` |
/// | `list[*].thread_id` | `Id` | `Vec<Id>` |
/// | `list[*].email_ids` | `Vec<Id>` | `Vec<Id>` |
/// | `list[*].parts[*].size` | `u64` | `Vec<u64>` |
/// | `list[*].references` | `Option<Vec<Id>>` | `Vec<Option<Id>>` |
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use serde_json::json;
/// use typed_json_pointer::{Fields, jmap_path};
///
/// #[derive(Fields)]
/// struct GetResponse { list: Vec<Thread> }
/// #[derive(Fields)]
/// #[serde(rename_all = "camelCase")]
/// struct Thread { email_ids: Vec<String> }
///
/// let response = json!({"list": [{"emailIds": ["a", "b"]}, {"emailIds": ["c"]}]});
/// let ids = jmap_path!(GetResponse, list[*].email_ids).get_as(&response).unwrap();
/// assert_eq!(ids, ["a", "b", "c"]);
/// # }
/// ```
pub struct TypedPath<R: ?Sized, T> {
    path: Path,
    types: PhantomData<fn(&R) -> T>,
}

impl<R: ?Sized, T> TypedPath<R, T> {
    fn new<U, P: Referable>(path: crate::typed::TypedPath<R, U, P>) -> Self {
        Self { path: path.into(), types: PhantomData }
    }

    /// The untyped path. `into` takes it by value.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path as text.
    pub fn as_str(&self) -> &str {
        self.path.as_str()
    }

    /// Decodes what the path selects in `response`, the JSON form of an `R`. That is the value which a
    /// server resolves a reference with this path to.
    ///
    /// # Errors
    ///
    /// A token cannot be followed, or the selection is not a `T`.
    pub fn get_as<'a>(&self, response: &'a Value) -> Result<T, AccessError>
    where
        T: Deserialize<'a>,
    {
        self.path.get_as(response)
    }
}

/// A place that holds a value in the JSON form of its own type.
#[diagnostic::on_unimplemented(
    message = "a result reference needs a path to a value in its type's own JSON form",
    label = "this path ends at a `{Self}`",
    note = "`[-]` and a flattened field have no value of their own",
    note = "a field with `#[serde(with)]` has a form that only its own function knows: use an untyped `ResultReference`"
)]
pub trait Referable: Place {}

macro_rules! referable {
    ($($place:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Referable for place::$place {}
    )*};
}

referable!(Root Field Optional Item Slot Nullable);

/// Ends a `jmap_path!` that has no `[*]`.
pub fn without_wildcard<R, T, P: Referable>(cursor: Cursor<R, T, P>) -> TypedPath<R, T> {
    TypedPath::new(cursor.path())
}

/// Chooses `E`, the element type of the list that a path with `[*]` selects. This is autoref
/// specialization, which `typed/path/macros/dispatch.rs` explains.
pub trait ChooseListElement<E> {
    /// Returns a marker that carries `E`.
    fn list_element(&self) -> ListOf<E> {
        ListOf(PhantomData)
    }
}

impl<E, T: SerializesAsArray<E>> ChooseListElement<E> for &ReachedType<T> {}
impl<T> ChooseListElement<T> for ReachedType<T> {}

#[derive(Debug)]
pub struct ListOf<E>(PhantomData<E>);

impl<E> ListOf<E> {
    /// Ends a `jmap_path!` that has a `[*]`.
    pub fn with_wildcard<R, T, P: Referable>(
        self,
        cursor: Cursor<R, T, P>,
    ) -> TypedPath<R, Vec<E>> {
        TypedPath::new(cursor.path())
    }
}

/// A path that is known to select a value of one type.
#[diagnostic::on_unimplemented(
    message = "this needs a path that knows the type of what it selects",
    label = "write `jmap_path!(Response, list[*].field)`, with the type of the response",
    note = "an untyped path belongs in `ResultReference::new`"
)]
pub trait Selects {
    /// The type of the selection.
    type Selected;

    /// The path without its types.
    fn into_untyped(self) -> Path;
}

#[diagnostic::do_not_recommend]
impl<R: ?Sized, T> Selects for TypedPath<R, T> {
    type Selected = T;

    fn into_untyped(self) -> Path {
        self.path
    }
}

#[diagnostic::do_not_recommend]
impl<R: ?Sized, T, P: Referable> Selects for crate::typed::TypedPath<R, T, P> {
    type Selected = T;

    fn into_untyped(self) -> Path {
        self.into()
    }
}

#[diagnostic::do_not_recommend]
impl<S: Selects + Clone> Selects for &S {
    type Selected = S::Selected;

    fn into_untyped(self) -> Path {
        self.clone().into_untyped()
    }
}

impl<R: ?Sized, T, P: Referable> From<crate::typed::TypedPath<R, T, P>> for Path {
    fn from(path: crate::typed::TypedPath<R, T, P>) -> Self {
        path.pointer.cast::<Nav>().into()
    }
}

impl<R: ?Sized, T> From<TypedPath<R, T>> for Path {
    fn from(typed: TypedPath<R, T>) -> Self {
        typed.path
    }
}

impl<R: ?Sized, T> From<&TypedPath<R, T>> for Path {
    fn from(typed: &TypedPath<R, T>) -> Self {
        typed.path.clone()
    }
}

impl<R: ?Sized, T> Clone for TypedPath<R, T> {
    fn clone(&self) -> Self {
        Self { path: self.path.clone(), types: PhantomData }
    }
}

impl<R: ?Sized, T> fmt::Display for TypedPath<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(f)
    }
}

impl<R: ?Sized, T> fmt::Debug for TypedPath<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TypedPath").field(&self.as_str()).finish()
    }
}

impl<R: ?Sized, T> PartialEq for TypedPath<R, T> {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl<R: ?Sized, T> Eq for TypedPath<R, T> {}

impl<R: ?Sized, T> Hash for TypedPath<R, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
    }
}
