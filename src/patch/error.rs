use alloc::string::String;

use super::OperationKind;
use crate::edit::{EditError, EditErrorKind};
use crate::eval::EvalError;
use crate::pointer::AnyPointer;

/// An operation of a patch failed. The document is as it was before the patch.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::{Patch, pointer};
///
/// let patch = Patch::builder().test(pointer!("/v"), 1).remove(pointer!("/w")).build();
/// let error = patch.apply(&mut json!({"v": 1})).unwrap_err();
/// assert_eq!(error.index(), 1);
/// assert_eq!(
///     error.to_string(),
///     r#"operation 1 (remove) failed: no member "w" in the object at the root"#
/// );
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("operation {index} ({operation}) failed: {edit}")]
pub struct PatchError {
    index: usize,
    operation: OperationKind,
    edit: EditError,
}

impl PatchError {
    pub(crate) fn new(index: usize, operation: OperationKind, edit: EditError) -> Self {
        Self { index, operation, edit }
    }

    /// The operation's index in the patch, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The operation's `op`.
    pub fn operation_kind(&self) -> OperationKind {
        self.operation
    }

    /// Why it failed.
    pub fn kind(&self) -> &EditErrorKind {
        self.edit.kind()
    }

    /// The pointer that failed: its `from` for [`EditErrorKind::From`], otherwise its `path`.
    pub fn pointer(&self) -> &AnyPointer {
        self.edit.pointer()
    }

    /// The class of the error, from which a server can choose its status code.
    pub fn class(&self) -> ErrorClass {
        match self.operation {
            OperationKind::Test => ErrorClass::FailedPrecondition,
            _ => ErrorClass::of_edit(&self.edit),
        }
    }

    /// The same error without what it quotes from the document: the value that a failed `test`
    /// found, and a suggested name. Use it for a client that may not read everything.
    #[must_use]
    pub fn redacted(self) -> Self {
        Self { edit: self.edit.redacted(), ..self }
    }

    /// The message and, for a pointer that cannot be followed, the carets of
    /// [`EvalError::report`].
    pub fn report(&self) -> String {
        EvalError::report_under(self, self.edit.eval_error())
    }
}

/// The cause, without the operation's index.
impl From<PatchError> for EditError {
    fn from(error: PatchError) -> Self {
        error.edit
    }
}

/// Whose fault a failed patch is, for a server's answer.
///
/// Each error of applying or checking a patch has a method `class`.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::{ErrorClass, Patch, pointer};
///
/// let patch = Patch::builder().test(pointer!("/version"), 1).build();
/// let class = patch.apply(&mut json!({})).unwrap_err().class();
/// assert_eq!((class, class.http_status()), (ErrorClass::FailedPrecondition, 409));
///
/// let unreadable = "[{}]".parse::<Patch>().unwrap_err();
/// assert_eq!(ErrorClass::from(&unreadable), ErrorClass::Malformed);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorClass {
    /// The request is not a patch. 400.
    Malformed,
    /// A [`Policy`](crate::Policy) refuses it. 403.
    Forbidden,
    /// A `test` found another value, or none. 409, since RFC 5789 keeps 412 for a failed header
    /// such as `If-Match`.
    FailedPrecondition,
    /// A path is missing, or the result would not fit the type. 422. RFC 5789 gives a missing
    /// path as an example of 409; here 409 is kept for a failed `test`, which a client can retry.
    CannotApply,
    /// It asks for more than the [`Limits`](crate::Limits) allow. 413.
    OverLimit,
    /// The patch is not to blame, as when the stored document cannot be read. 500.
    Internal,
}

impl ErrorClass {
    /// The status that each class names, after RFC 5789, section 2.2.
    pub const fn http_status(self) -> u16 {
        match self {
            Self::Malformed => 400,
            Self::Forbidden => 403,
            Self::FailedPrecondition => 409,
            Self::CannotApply => 422,
            Self::OverLimit => 413,
            Self::Internal => 500,
        }
    }

    pub(crate) fn of_edit(error: &EditError) -> Self {
        if error.limit_error().is_some() { Self::OverLimit } else { Self::CannotApply }
    }
}

/// For a failure to read a patch.
impl From<&serde_json::Error> for ErrorClass {
    fn from(_: &serde_json::Error) -> Self {
        Self::Malformed
    }
}
