//! The arguments of a method call, some of which refer to earlier results.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde::Serialize;
use serde_json::{Map, Value};

use super::ResultReference;
use super::typed_path::{Referable, Selects};
use crate::pointer::{Nav, Pointer};
use crate::token::raw;
use crate::typed::builder::Impossible;
use crate::typed::builder::error::{BuildError, BuildErrorKind};
use crate::typed::{PathFrom, TypedError, encode};

/// Builds the arguments of a method call from a Rust value, with result references in place of some
/// of its fields (RFC 8620, section 3.7).
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use serde_json::json;
/// use typed_json_pointer::{Fields, jmap, jmap_path, path};
///
/// #[derive(Fields)]
/// struct QueryResponse { ids: Vec<String> }
/// #[derive(serde::Serialize, Fields)]
/// struct Get { ids: Vec<String>, properties: Vec<String> }
///
/// let get = Get { ids: vec![], properties: vec!["subject".into()] };
/// let arguments = jmap::Arguments::new(&get)
///     .refer(path!(Get, ids), "c0", "Email/query", jmap_path!(QueryResponse, ids))
///     .build();
/// assert_eq!(arguments.unwrap(), json!({
///     "#ids": {"resultOf": "c0", "name": "Email/query", "path": "/ids"},
///     "properties": ["subject"],
/// }));
/// # }
/// ```
#[must_use = "call `build` to get the arguments"]
pub struct Arguments<A: ?Sized> {
    json: Result<Value, TypedError>,
    references: Vec<(Pointer, ResultReference)>,
    root: PhantomData<fn(&A)>,
}

impl<A: ?Sized> Arguments<A> {
    /// Starts from the JSON form of `arguments`.
    pub fn new(arguments: &A) -> Self
    where
        A: Serialize,
    {
        Self { json: encode(arguments), references: Vec::new(), root: PhantomData }
    }

    /// Replaces `argument` with a reference to what `path` selects in the response `name` to the call
    /// `result_of`. The argument's own value, if it has one, is left out.
    ///
    /// `path` comes from [`jmap_path!`](crate::jmap_path) or, for a type from another crate, from
    /// [`try_path!`](crate::try_path). The call compiles only if the argument has the type that the
    /// path selects, or is an `Option` of it.
    pub fn refer<P: PathFrom<A>, S: Selects>(
        mut self,
        argument: P,
        result_of: impl Into<String>,
        name: impl Into<String>,
        path: S,
    ) -> Self
    where
        P::Place: Referable,
        P::Target: Accepts<S::Selected>,
    {
        let reference = ResultReference::new(result_of, name, path.into_untyped());
        self.references.push((argument.into_path().pointer.cast::<Nav>(), reference));
        self
    }

    /// The object of arguments, for an [`Invocation`](super::Invocation).
    ///
    /// # Errors
    ///
    /// The value does not serialize as an object, or an argument given to [`refer`](Self::refer) is
    /// not at its top level.
    pub fn build(self) -> Result<Value, TypedError> {
        with_references(self.json?, &self.references)
    }
}

fn with_references(
    json: Value,
    references: &[(Pointer, ResultReference)],
) -> Result<Value, TypedError> {
    let Value::Object(plain) = json else {
        let cause = serde::ser::Error::custom("the arguments of a method call must be an object");
        return Err(TypedError::unencodable("", cause));
    };
    let mut referring = Map::new();
    for (index, (pointer, reference)) in references.iter().enumerate() {
        let Some((argument, "")) = raw::split_first(pointer.as_str()) else {
            let reason = "only a top-level argument can be a result reference".into();
            let (pointer, kind) = (pointer.clone(), BuildErrorKind::Inexpressible);
            return Err(BuildError { index, call: "refer", pointer, kind, reason }.into());
        };
        referring.insert(["#", &argument.name()].concat(), encode(reference)?);
    }
    // A reference takes the position of its argument, or comes last if serde left that out.
    let mut arguments = Map::new();
    for (name, value) in plain {
        let marked = ["#", &name].concat();
        arguments.insert(if referring.contains_key(&marked) { marked } else { name }, value);
    }
    for (name, reference) in referring {
        arguments.insert(name, reference);
    }
    Ok(Value::Object(arguments))
}

/// The type of an argument that can be given a `T`.
#[diagnostic::on_unimplemented(
    message = "the argument is a `{Self}`, but the reference selects a `{T}`",
    label = "the two paths lead to different types",
    note = "a path with `[*]` selects one flat `Vec`; to step into an `Option`, put `?` after the field"
)]
pub trait Accepts<T> {}

#[diagnostic::do_not_recommend]
impl<T> Accepts<T> for T {}
#[diagnostic::do_not_recommend]
impl<T> Accepts<T> for Option<T> {}

// If only one impl fitted a type, rustc would assume it, and report a mismatch in its own words.
#[diagnostic::do_not_recommend]
impl<T> Accepts<Impossible<T>> for T {}

impl<A: ?Sized> fmt::Debug for Arguments<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arguments")
            .field("json", &self.json)
            .field("references", &self.references)
            .finish()
    }
}
