use alloc::boxed::Box;
use alloc::string::{String, ToString};

use crate::edit::EditError;
use crate::patch::{ErrorClass, PatchError};

/// Text could not be patched. Nothing was written, unless writing itself failed.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct TextError(Box<TextErrorKind>);

/// The cause of a [`TextError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TextErrorKind {
    /// The text is not JSON.
    #[error("the text is not JSON: {0}")]
    Input(serde_json::Error),
    /// An operation of a JSON Patch failed, as it would on a `Value`.
    #[error(transparent)]
    Patch(PatchError),
    /// A merge patch went over a limit, or the layout of the new text did, after any kind of patch.
    #[error(transparent)]
    Edit(EditError),
    /// The writer failed.
    #[cfg(feature = "std")]
    #[error("cannot write the patched text: {0}")]
    Output(std::io::Error),
}

impl TextError {
    pub(super) fn new(kind: TextErrorKind) -> Self {
        Self(Box::new(kind))
    }

    /// What went wrong.
    pub fn kind(&self) -> &TextErrorKind {
        &self.0
    }

    /// What went wrong, by value.
    pub fn into_kind(self) -> TextErrorKind {
        *self.0
    }

    /// The class of the error, from which a server can choose its status code. Invalid text counts as
    /// the server's own fault.
    pub fn class(&self) -> ErrorClass {
        match self.kind() {
            TextErrorKind::Patch(error) => error.class(),
            TextErrorKind::Edit(error) => ErrorClass::of_edit(error),
            _ => ErrorClass::Internal,
        }
    }

    /// The same error, after [`PatchError::redacted`].
    #[must_use]
    pub fn redacted(self) -> Self {
        match *self.0 {
            TextErrorKind::Patch(error) => Self::new(TextErrorKind::Patch(error.redacted())),
            _ => self,
        }
    }

    /// The message and, for a pointer that cannot be followed, the carets of
    /// [`EvalError::report`](crate::EvalError::report).
    pub fn report(&self) -> String {
        match self.kind() {
            TextErrorKind::Patch(error) => error.report(),
            _ => self.to_string(),
        }
    }
}
