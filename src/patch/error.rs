use alloc::string::String;

use super::{ErrorClass, OperationKind};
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
