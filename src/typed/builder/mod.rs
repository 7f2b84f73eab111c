pub(crate) mod error;
mod parents;

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::{fmt, mem};

use serde::Serialize;
use serde::ser::Error as _;
use serde_json::Value;

use self::parents::missing_parents;
use crate::patch::{Action, Operation, Patch, PatchError};
use crate::pointer::Pointer;
use crate::typed::error::{TypedError, TypedErrorKind, encode};
use crate::typed::path::place::{
    Copyable, Detachable, Existing, Located, Place, Receiving, Removable, Writes,
};
use crate::typed::path::steps::ParentKinds;
use crate::typed::path::{PathFrom, TypedPath, ValueFor};

/// Builds a [`Patch`] for an `R` from typed paths. A wrong field, value or operation does not
/// compile; [`place`](crate::place) says which operations each path takes.
///
/// Its methods work in a chain, or one at a time on a `mut` builder.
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
    state: State,
    root: PhantomData<fn(&R)>,
}

/// Most patches have no more operations, and then allocate once.
const FEW: usize = 8;

/// The parents of the paths whose parents may be made, by the operation's index.
type Parents = Vec<(usize, ParentKinds)>;

#[derive(Clone, Debug)]
enum State {
    Building(Vec<Operation>, Parents),
    /// The first value that has no JSON form, and why.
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
    pub fn add<P: PathFrom<R>>(&mut self, path: P, value: impl ValueFor<P::Target>) -> &mut Self
    where
        P::Place: Located + Writes<P::Target>,
    {
        let path = path.into_path();
        if P::Place::IS_FIXED && !path.parents.ends_in_member() {
            return self.with_value(path, value, |path, value| Action::Replace {
                path: path.cast(),
                value,
            });
        }
        self.making_parents(path.parents)
            .with_value(path, value, |path, value| Action::Add { path: path.into(), value })
    }

    /// Appends a `remove`.
    pub fn remove<P: PathFrom<R>>(&mut self, path: P) -> &mut Self
    where
        P::Place: Removable,
    {
        let path = path.into_path().pointer.cast();
        self.then(if P::Place::IS_FIXED {
            Action::Replace { path, value: Value::Null }
        } else {
            Action::Remove { path }
        })
    }

    /// Appends a `replace`, which fails where serde left the field out. `add` does not.
    pub fn replace<P: PathFrom<R>>(&mut self, path: P, value: impl ValueFor<P::Target>) -> &mut Self
    where
        P::Place: Existing + Writes<P::Target>,
    {
        self.with_value(path.into_path(), value, |path, value| Action::Replace { path, value })
    }

    /// Appends a `move` between two places of one type.
    pub fn move_to<F: PathFrom<R>, P: PathFrom<R>>(&mut self, from: F, path: P) -> &mut Self
    where
        F::Place: Detachable,
        P::Place: Receiving,
        F::Target: SameType<P::Target>,
    {
        let (from, path) = (from.into_path().pointer.cast(), path.into_path());
        self.making_parents(path.parents).then(Action::Move { from, path: path.pointer.into() })
    }

    /// Appends a `copy` between two places of one type.
    pub fn copy_to<F: PathFrom<R>, P: PathFrom<R>>(&mut self, from: F, path: P) -> &mut Self
    where
        F::Place: Copyable,
        P::Place: Receiving,
        F::Target: SameType<P::Target>,
    {
        let (from, path) = (from.into_path().pointer.cast(), path.into_path());
        self.making_parents(path.parents).then(Action::Copy { from, path: path.pointer.into() })
    }

    /// Appends a `test`.
    pub fn test<P: PathFrom<R>>(&mut self, path: P, value: impl ValueFor<P::Target>) -> &mut Self
    where
        P::Place: Existing + Writes<P::Target>,
    {
        self.with_value(path.into_path(), value, |path, value| Action::Test { path, value })
    }

    /// Sets the description of the operation before it, if there is one.
    pub fn describe(&mut self, description: impl Into<String>) -> &mut Self {
        if let State::Building(operations, _) = &mut self.state {
            let last = operations.pop();
            operations.extend(last.map(|operation| operation.with_description(description)));
        }
        self
    }

    /// The finished patch, which takes the operations.
    ///
    /// # Errors
    ///
    /// A value has no JSON form, or the builder was built before.
    pub fn build(&mut self) -> Result<Patch, TypedError> {
        Ok(Patch::from(self.finish()?.0))
    }

    /// [`build`](Self::build) for someone who applies the patch strictly to `value`, such as
    /// Kubernetes.
    ///
    /// Before an `add`, a move or a copy, it puts in an `add` for each parent that `value` lacks or
    /// has as `null`: an empty array or object, by its Rust type. An enum or a tuple is never made.
    ///
    /// # Errors
    ///
    /// As `build`, or the patch does not apply to `value`. The index in the error counts your
    /// operations, not the added ones.
    pub fn build_against(&mut self, value: &R) -> Result<Patch, TypedError>
    where
        R: Serialize,
    {
        let (operations, parents) = self.finish()?;
        let (mut doc, mut patch, mut parents) =
            (encode(value)?, Patch::new(), parents.into_iter().peekable());
        for (index, operation) in operations.into_iter().enumerate() {
            let parents = parents.next_if(|&(of, _)| of == index).map(|(_, parents)| parents);
            let mut step = parents
                .map(|parents| missing_parents(&doc, &operation, parents))
                .unwrap_or_default();
            let kind = operation.kind();
            step.push(operation);
            step.apply(&mut doc).map_err(|error| PatchError::new(index, kind, error.into()))?;
            patch.extend(step);
        }
        Ok(patch)
    }

    fn finish(&mut self) -> Result<(Vec<Operation>, Parents), TypedError> {
        match mem::replace(&mut self.state, State::Built) {
            State::Building(operations, parents) => Ok((operations, parents)),
            State::Failed(pointer, cause) => Err(TypedError::new(
                pointer.as_str(),
                TypedErrorKind::Encode(serde_json::Error::custom(cause)),
            )),
            State::Built => Err(TypedError::new("", TypedErrorKind::AlreadyBuilt)),
        }
    }

    #[inline]
    fn with_value<T, P: Writes<T>>(
        &mut self,
        path: TypedPath<R, T, P>,
        value: impl ValueFor<T>,
        action: impl FnOnce(Pointer<P::Kind>, Value) -> Action,
    ) -> &mut Self {
        match P::encode(value, path.codec) {
            Ok(value) => return self.then(action(path.pointer, value)),
            Err(cause) if matches!(self.state, State::Building(..)) => {
                self.state = State::Failed(path.pointer.cast(), cause.to_string());
            }
            Err(_) => {}
        }
        self
    }

    #[inline]
    fn making_parents(&mut self, of_next: ParentKinds) -> &mut Self {
        if let State::Building(operations, parents) = &mut self.state {
            parents.push((operations.len(), of_next));
        }
        self
    }

    #[inline]
    fn then(&mut self, action: Action) -> &mut Self {
        if let State::Building(operations, _) = &mut self.state {
            operations.push(action.into());
        }
        self
    }
}

/// Holds for `T` alone. It is a trait so that the compile error can say what is wrong.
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

#[derive(Debug)]
pub struct Impossible<T>(PhantomData<T>);

impl<R: ?Sized> Default for TypedPatchBuilder<R> {
    fn default() -> Self {
        Self {
            state: State::Building(Vec::with_capacity(FEW), Vec::with_capacity(FEW)),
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
