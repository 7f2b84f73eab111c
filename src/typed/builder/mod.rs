//! The typed builder.
//!
//! The methods of [`TypedPatchBuilder`] are generic, so that rustc checks each path and value. They
//! only serialize the value and record an `Edit`, in which the types are erased. One of three stages
//! then turns the edits into a patch:
//!
//! - `edit` gives each edit's RFC 6902 operations, which is all that `build` needs.
//! - `against` also has a document. It resolves the selectors, checks the enum variants and adds the
//!   missing parents. It applies each operation as it goes, so the next edit sees the result.
//!   `conditions` tells it whether a value is a variant, or has a selector's key.
//! - `members` reduces the edits to one write for each object member, for the formats that have no
//!   sequence of operations: Merge Patch, and JMAP's patch objects.
//!
//! Every stage either gives a patch that does what the edits say, or a `BuildError`.

mod against;
mod conditions;
mod edit;
pub(crate) mod error;
pub(crate) mod members;
pub(super) mod options;

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::{fmt, mem};

use serde::Serialize;
use serde::ser::Error as _;
use serde_json::Value;

use self::edit::{Edit, EditPlace};
use self::options::BuildOptions;
use crate::node::tree;
use crate::patch::{OperationKind, Patch};
use crate::pointer::Pointer;
use crate::typed::error::{TypedError, TypedErrorKind, encode};
use crate::typed::path::encoded::Encoded;
use crate::typed::path::place::{
    Copyable, Detachable, Existing, Located, Place, Receiving, Removable, Writes,
};
use crate::typed::path::{EditPath, TypedPath, ValueFor};

/// Builds a [`Patch`] for an `R` from typed paths. A wrong field, value or operation does not
/// compile; [`place`](crate::place) says which operations each path takes.
///
/// Its methods work in a chain, or one at a time on a `mut` builder. The
/// [manual](crate::manual::builders) says which of the `build` methods to use when.
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use typed_json_pointer::{Fields, Patch, path};
///
/// #[derive(Fields)]
/// struct Post { version: u64, tags: Vec<String> }
///
/// let mut builder = Patch::builder_for::<Post>();
/// builder.test(path!(Post, version), 1).replace(path!(Post, version), 2);
/// for tag in ["json", "rust"] {
///     builder.add(path!(Post, tags[-]), tag);
/// }
/// assert_eq!(builder.build().unwrap().len(), 4);
/// # }
/// ```
#[must_use = "call `build` to get the patch"]
pub struct TypedPatchBuilder<R: ?Sized> {
    state: BuilderState,
    root: PhantomData<fn(&R)>,
}

/// Most patches have at most this many operations, so the builder allocates its list once.
const USUAL_OPERATIONS: usize = 8;

#[derive(Clone, Debug)]
enum BuilderState {
    Building(Vec<Edit>),
    /// The place of the first value that has no JSON form, and the reason.
    Failed(Pointer, String),
    Built,
}

impl Patch {
    /// Starts a patch whose paths and values are checked against `R` while compiling.
    pub fn builder_for<R: ?Sized>() -> TypedPatchBuilder<R> {
        TypedPatchBuilder::default()
    }
}

impl<R: ?Sized> TypedPatchBuilder<R> {
    /// Appends an `add`, which inserts into a sequence, and writes a field or an entry whether or
    /// not it is there.
    ///
    /// If the path ends in a selector, the value replaces the element that matches, or is appended if
    /// none does.
    pub fn add<P: EditPath<R>>(&mut self, path: P, value: impl ValueFor<P::Target>) -> &mut Self
    where
        P::Place: Located + Writes<P::Target>,
    {
        self.push_with_value(OperationKind::Add, path.into_unresolved(), value)
    }

    /// Appends a `remove`. Where a missing value would not deserialize as `None`, as under
    /// `#[serde(default = "…")]`, it is a `replace` with `null` instead.
    pub fn remove<P: EditPath<R>>(&mut self, path: P) -> &mut Self
    where
        P::Place: Removable,
    {
        self.state.push(
            OperationKind::Remove,
            None,
            erase(path.into_unresolved()),
            Ok(Encoded::default()),
        );
        self
    }

    /// Appends a `replace`, which fails where serde left the field out. `add` does not.
    pub fn replace<P: EditPath<R>>(&mut self, path: P, value: impl ValueFor<P::Target>) -> &mut Self
    where
        P::Place: Existing + Writes<P::Target>,
    {
        self.push_with_value(OperationKind::Replace, path.into_unresolved(), value)
    }

    /// Appends a `move` between two places of one type. If `path` ends in a selector, the value is
    /// inserted before the element that matches.
    pub fn move_to<F: EditPath<R>, P: EditPath<R>>(&mut self, from: F, path: P) -> &mut Self
    where
        F::Place: Detachable,
        P::Place: Receiving,
        F::Target: SameType<P::Target>,
    {
        let (from, path) = (erase(from.into_unresolved()), erase(path.into_unresolved()));
        self.state.push(OperationKind::Move, Some(from.into()), path, Ok(Encoded::default()));
        self
    }

    /// Appends a `copy` between two places of one type. If `path` ends in a selector, the value is
    /// inserted before the element that matches.
    pub fn copy_to<F: EditPath<R>, P: EditPath<R>>(&mut self, from: F, path: P) -> &mut Self
    where
        F::Place: Copyable,
        P::Place: Receiving,
        F::Target: SameType<P::Target>,
    {
        let (from, path) = (erase(from.into_unresolved()), erase(path.into_unresolved()));
        self.state.push(OperationKind::Copy, Some(from.into()), path, Ok(Encoded::default()));
        self
    }

    /// Appends a `test`.
    ///
    /// An `f32` has the digits that `serde_json::to_value` gives it, which for 0.1 are
    /// 0.10000000149011612. [`build_against_json`](Self::build_against_json) writes 0.1 instead if
    /// that is what the document has.
    pub fn test<P: EditPath<R>>(&mut self, path: P, value: impl ValueFor<P::Target>) -> &mut Self
    where
        P::Place: Existing + Writes<P::Target>,
    {
        self.push_with_value(OperationKind::Test, path.into_unresolved(), value)
    }

    /// Sets the description of the operation before it, if there is one.
    pub fn describe(&mut self, description: impl Into<String>) -> &mut Self {
        if let BuilderState::Building(edits) = &mut self.state {
            if let Some(last) = edits.last_mut() {
                last.description = Some(description.into());
            }
        }
        self
    }

    /// The finished patch. Like every `build` method, it takes the operations out of the builder.
    ///
    /// # Errors
    ///
    /// A value has no JSON form, a path has a selector, or the builder was built before.
    pub fn build(&mut self) -> Result<Patch, TypedError> {
        edit::without_document(self.state.take()?)
    }

    /// [`build`](Self::build) for someone who applies the patch strictly to `value`, such as
    /// Kubernetes.
    ///
    /// Each selector becomes the index that its element has after the earlier operations, with a
    /// `test` of the key before it. Before an `add`, a move or a copy, each parent that `value` lacks
    /// or has as `null` is added as an empty array or object, by its Rust type. An enum or a tuple is
    /// never created.
    ///
    /// **Adding a parent overwrites one that has appeared since.** If `value` is a cached copy, use
    /// [`BuildOptions::guard_parents`].
    ///
    /// # Errors
    ///
    /// A value has no JSON form, a selector matches no element or several, a path goes through an enum
    /// variant that `value` does not hold, or the patch does not apply to `value`. The index in the
    /// error counts your operations, not the added ones.
    pub fn build_against(&mut self, value: &R) -> Result<Patch, TypedError>
    where
        R: Serialize,
    {
        self.build_against_with(value, &BuildOptions::new())
    }

    /// [`build_against`](Self::build_against) with options. [`BuildOptions`] has an example.
    ///
    /// # Errors
    ///
    /// As `build_against`.
    pub fn build_against_with(
        &mut self,
        value: &R,
        options: &BuildOptions,
    ) -> Result<Patch, TypedError>
    where
        R: Serialize,
    {
        against::build(self.state.take()?, encode(value)?, options)
    }

    /// [`build_against`](Self::build_against) for an `R` in the JSON form in which it was received.
    ///
    /// Prefer it if you have that JSON, because the Rust value can serialize differently. A
    /// `#[serde(default)]` list looks present in the struct even when the sender has none.
    ///
    /// ```
    /// # #[cfg(feature = "derive")] {
    /// use serde_json::json;
    /// use typed_json_pointer::{Fields, Patch, path};
    ///
    /// #[derive(Fields)]
    /// struct Post { #[serde(default)] tags: Vec<String> }
    ///
    /// let mut received = json!({});
    /// let patch = Patch::builder_for::<Post>().add(path!(Post, tags[-]), "rust").build_against_json(&received);
    /// patch.unwrap().apply(&mut received).unwrap();
    /// assert_eq!(received, json!({"tags": ["rust"]}));
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// As `build_against`.
    pub fn build_against_json(&mut self, json: &Value) -> Result<Patch, TypedError> {
        self.build_against_json_with(json, &BuildOptions::new())
    }

    /// [`build_against_json`](Self::build_against_json) with options.
    ///
    /// # Errors
    ///
    /// As [`build_against`](Self::build_against).
    pub fn build_against_json_with(
        &mut self,
        json: &Value,
        options: &BuildOptions,
    ) -> Result<Patch, TypedError> {
        against::build(self.state.take()?, tree::duplicate(json), options)
    }

    /// The same edits as a merge patch (RFC 7396). It has no preconditions: `replace` acts as `add`
    /// does, and missing parents are created.
    ///
    /// ```
    /// # #[cfg(feature = "derive")] {
    /// use std::collections::BTreeMap;
    /// use typed_json_pointer::{Fields, Patch, path};
    ///
    /// #[derive(Fields)]
    /// struct Post { labels: BTreeMap<String, String>, draft: Option<String> }
    ///
    /// let mut edit = Patch::builder_for::<Post>();
    /// edit.add(path!(Post, labels["lang"]), "en").remove(path!(Post, draft?));
    /// assert_eq!(edit.build_merge().unwrap(), serde_json::json!({"labels": {"lang": "en"}, "draft": null}));
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// As [`build`](Self::build), or the format cannot express an operation. Those are a `test`, a
    /// move, a copy, an edit inside an array, and writing a `null` that is not the same as a missing
    /// field. An object would be merged with the old one, so it can only be written whole if it is a
    /// struct that derives `Fields`, whose other members can then be removed by name.
    pub fn build_merge(&mut self) -> Result<Value, TypedError> {
        members::merge_patch(self.state.take()?)
    }

    /// The edits as writes of whole members. `format` names the kind of patch in an error.
    pub(crate) fn build_member_writes(
        &mut self,
        format: &'static str,
    ) -> Result<Vec<members::MemberWrite>, TypedError> {
        members::member_writes(self.state.take()?, format)
    }

    #[inline]
    fn push_with_value<T, P: Writes<T>>(
        &mut self,
        kind: OperationKind,
        path: TypedPath<R, T, P>,
        value: impl ValueFor<T>,
    ) -> &mut Self {
        let value = P::encode(value, path.codec);
        self.state.push(kind, None, erase(path), value);
        self
    }
}

#[inline]
fn erase<R: ?Sized, T, P: Place>(path: TypedPath<R, T, P>) -> EditPlace {
    EditPlace { pointer: path.pointer.into(), info: path.info, is_fixed: P::IS_FIXED }
}

impl BuilderState {
    #[inline]
    fn push(
        &mut self,
        kind: OperationKind,
        source: Option<Box<EditPlace>>,
        target: EditPlace,
        value: serde_json::Result<Encoded>,
    ) {
        let Self::Building(edits) = self else { return };
        let value = match value {
            Ok(value) => value,
            Err(cause) => return *self = Self::Failed(target.known_prefix(), cause.to_string()),
        };
        let index = edits.len();
        edits.push(Edit { index, kind, source, target, value, description: None });
        if edits[index].may_have_selector() {
            if let Some((array, cause)) = edits[index].invalid_selector() {
                *self = Self::Failed(array, cause);
            }
        }
    }

    fn take(&mut self) -> Result<Vec<Edit>, TypedError> {
        match mem::replace(self, Self::Built) {
            Self::Building(edits) => Ok(edits),
            Self::Failed(pointer, cause) => {
                Err(TypedError::unencodable(pointer.as_str(), serde_json::Error::custom(cause)))
            }
            Self::Built => Err(TypedError::new("", TypedErrorKind::AlreadyBuilt)),
        }
    }
}

/// Implemented only by `T` itself. It is a trait so that the compile error can say what is wrong.
#[diagnostic::on_unimplemented(
    message = "both ends of a move or a copy must have one type, but these are `{Self}` and `{T}`",
    label = "the two paths lead to different types",
    note = "if one is an `Option` of the other, put `?` after that field"
)]
pub trait SameType<T> {}

#[diagnostic::do_not_recommend]
impl<T> SameType<T> for T {}

// With only one impl, rustc would assume it, and report a mismatch in its own words.
#[diagnostic::do_not_recommend]
impl<T> SameType<Impossible<T>> for T {}

/// A type that no path leads to.
#[derive(Debug)]
pub struct Impossible<T>(PhantomData<T>);

impl<R: ?Sized> Default for TypedPatchBuilder<R> {
    fn default() -> Self {
        Self {
            state: BuilderState::Building(Vec::with_capacity(USUAL_OPERATIONS)),
            root: PhantomData,
        }
    }
}

impl<R: ?Sized> Clone for TypedPatchBuilder<R> {
    fn clone(&self) -> Self {
        Self { state: self.state.clone(), root: PhantomData }
    }
}

impl<R: ?Sized> fmt::Debug for TypedPatchBuilder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TypedPatchBuilder").field(&self.state).finish()
    }
}
