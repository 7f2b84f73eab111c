use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt;

use serde::Serialize;
use serde_json::Value;

use super::builder::error::BuildError;
use super::finite::Finite;
use crate::decode::serde_internals::Message;
use crate::edit::EditError;
use crate::message::{At, Shown};
use crate::patch::{ErrorClass, PatchError, PolicyError};
use crate::pointer::Pointer;

/// A patch for a Rust type could not be built, applied or made.
///
/// ```
/// use typed_json_pointer::{Patch, pointer};
///
/// let patch = Patch::builder().add(pointer!("/1"), -1).build();
/// let error = patch.apply_as(&vec![7_u8]).unwrap_err();
/// assert_eq!(error.pointer(), "/1");
/// ```
#[derive(Debug, thiserror::Error)]
pub struct TypedError(Box<(Pointer, TypedErrorKind)>);

/// The cause of a [`TypedError`].
#[derive(Debug)]
#[non_exhaustive]
pub enum TypedErrorKind {
    /// A Rust value has no JSON form. Nor has NaN or infinity, as a value to write or in an `Option`.
    Encode(serde_json::Error),
    /// An operation failed on the JSON form.
    Patch(PatchError),
    /// A merge patch, or the check for dropped writes, went over a limit.
    Edit(EditError),
    /// The patched JSON does not fit the type.
    Decode(serde_json::Error),
    /// The value's own JSON form does not decode, whatever the patch is: a float is infinite, say,
    /// or a required field is not serialized.
    NoRoundTrip(serde_json::Error),
    /// A policy refuses the result.
    Policy(PolicyError),
    /// The type would ignore what was written, as it does a misspelt field.
    Dropped,
    /// A merge patch cannot make this member `null`.
    Inexpressible,
    /// The builder has already given its operations to a patch.
    AlreadyBuilt,
    /// A builder cannot resolve or express one of its operations.
    Build(BuildError),
    /// The patch would also change this place, which it does not name, as when removing one field
    /// of a flattened `Option` turns all of it into `None`.
    SideEffect,
    /// This place would change whatever the patch is, because its type does not read back what it
    /// writes, as with `skip_deserializing`. Patching in place avoids the round trip.
    Lossy,
    /// The path has an index into a `HashSet`, whose order differs between equal sets.
    UnorderedIndex,
    /// The value is behind an `Rc` or an `Arc` that has other owners, and is not `Clone`.
    Shared,
}

impl TypedError {
    #[cold]
    pub(crate) fn new(pointer: &str, kind: TypedErrorKind) -> Self {
        Self(Box::new((Pointer::copied(pointer), kind)))
    }

    pub(crate) fn unencodable(pointer: &str, cause: serde_json::Error) -> Self {
        Self::new(pointer, TypedErrorKind::Encode(cause))
    }

    /// What went wrong.
    pub fn kind(&self) -> &TypedErrorKind {
        &self.0.1
    }

    /// The value at fault. For a missing field, that is the object which lacks it.
    pub fn pointer(&self) -> &Pointer {
        &self.0.0
    }

    /// Whose fault it is, for a server's answer.
    pub fn class(&self) -> ErrorClass {
        match self.kind() {
            TypedErrorKind::Patch(error) => error.class(),
            TypedErrorKind::Edit(error) => ErrorClass::of_edit(error),
            TypedErrorKind::Decode(_)
            | TypedErrorKind::Dropped
            | TypedErrorKind::SideEffect
            | TypedErrorKind::UnorderedIndex => ErrorClass::CannotApply,
            TypedErrorKind::Policy(error) => error.class(),
            TypedErrorKind::NoRoundTrip(_)
            | TypedErrorKind::Encode(_)
            | TypedErrorKind::Lossy
            | TypedErrorKind::Shared
            | TypedErrorKind::Inexpressible
            | TypedErrorKind::AlreadyBuilt
            | TypedErrorKind::Build(_) => ErrorClass::Internal,
        }
    }

    /// The same error without what it quotes from the document, as [`PatchError::redacted`].
    #[must_use]
    pub fn redacted(self) -> Self {
        match *self.0 {
            (_, TypedErrorKind::Patch(error)) => error.redacted().into(),
            (at, TypedErrorKind::Decode(cause)) => {
                Self::new(at.as_str(), TypedErrorKind::Decode(Message::of(&cause).redacted()))
            }
            (at, TypedErrorKind::NoRoundTrip(cause)) => {
                Self::new(at.as_str(), TypedErrorKind::NoRoundTrip(Message::of(&cause).redacted()))
            }
            _ => self,
        }
    }

    /// The message and, for a pointer that cannot be followed, the carets of
    /// [`EvalError::report`](crate::EvalError::report).
    pub fn report(&self) -> String {
        match self.kind() {
            TypedErrorKind::Patch(error) => error.report(),
            _ => self.to_string(),
        }
    }
}

impl From<PatchError> for TypedError {
    fn from(error: PatchError) -> Self {
        Self(Box::new((error.pointer().clone().into_member(), TypedErrorKind::Patch(error))))
    }
}

impl From<EditError> for TypedError {
    fn from(error: EditError) -> Self {
        Self(Box::new((error.pointer().clone().into_member(), TypedErrorKind::Edit(error))))
    }
}

impl From<PolicyError> for TypedError {
    fn from(error: PolicyError) -> Self {
        Self::new(error.pointer().clone().as_str(), TypedErrorKind::Policy(error))
    }
}

impl fmt::Display for TypedError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = At(self.pointer().as_str());
        match self.kind() {
            TypedErrorKind::Patch(error) => error.fmt(f),
            TypedErrorKind::Edit(error) => error.fmt(f),
            TypedErrorKind::Encode(cause) => {
                write!(f, "cannot encode the value for {at}: {}", Shown(&cause.to_string()))
            }
            TypedErrorKind::Decode(cause) => {
                write!(
                    f,
                    "the patched value at {at} does not fit its type: {}",
                    Shown(&cause.to_string())
                )
            }
            TypedErrorKind::Policy(error) => error.fmt(f),
            TypedErrorKind::Build(error) => error.fmt(f),
            TypedErrorKind::NoRoundTrip(cause) => write!(
                f,
                "even unpatched, the value at {at} does not decode from its own JSON: {}",
                Shown(&cause.to_string())
            ),
            TypedErrorKind::Dropped => {
                write!(
                    f,
                    "the write at {at} would be lost: the type has no such field, or does not keep that value"
                )
            }
            TypedErrorKind::SideEffect => write!(
                f,
                "the patch would also change or drop {at}, which it does not name; write or remove that too"
            ),
            TypedErrorKind::Lossy => write!(
                f,
                "{at} would change although the patch does not name it, because its type does not read back what it writes; derive `Fields` and patch in place"
            ),
            TypedErrorKind::UnorderedIndex => write!(
                f,
                "{at} is an index into a set that has no order; add at \"-\", or replace the whole set"
            ),
            TypedErrorKind::Shared => write!(
                f,
                "the value at {at} has other owners, and cannot be copied because it is not `Clone`"
            ),
            TypedErrorKind::Inexpressible => {
                write!(
                    f,
                    "a merge patch cannot set {at} to null, because null means remove; use a JSON Patch"
                )
            }
            TypedErrorKind::AlreadyBuilt => {
                f.write_str("the builder has already built its patch; clone it first to build two")
            }
        }
    }
}

/// The JSON form of a whole value.
pub(crate) fn encode<T: Serialize + ?Sized>(value: &T) -> Result<Value, TypedError> {
    Finite::InOptions
        .check(value)
        .and_then(|()| serde_json::to_value(value))
        .map_err(|cause| TypedError::unencodable("", cause))
}
