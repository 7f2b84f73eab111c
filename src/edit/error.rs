use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;

use serde_json::Value;

use crate::eval::EvalError;
use crate::limits::LimitError;
use crate::message::{At, preview};
use crate::pointer::AnyPointer;

/// An edit was refused. The document is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct EditError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    pointer: AnyPointer,
    kind: EditErrorKind,
    /// For a failed `test`, the start of each value as JSON.
    expected: Option<String>,
    found: Option<String>,
    /// Whether a limit was passed by the layout of JSON text, and not by one write.
    is_layout: bool,
}

/// The cause of an [`EditError`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditErrorKind {
    /// The target's pointer cannot be followed.
    Path(EvalError),
    /// The source of a move or a copy does not exist.
    From(EvalError),
    /// The whole document cannot be removed.
    RemoveRoot,
    /// The target of a move is inside its source.
    MoveIntoItself,
    /// A patch's `test` found another value.
    TestFailed,
    /// The result would be too deep or too large.
    Limit(LimitError),
}

impl EditError {
    #[cold]
    pub(crate) fn new(pointer: &str, kind: EditErrorKind) -> Self {
        Self::at(AnyPointer::copied(pointer), kind)
    }

    fn at(pointer: AnyPointer, kind: EditErrorKind) -> Self {
        Self(Box::new(Details { pointer, kind, expected: None, found: None, is_layout: false }))
    }

    pub(crate) fn over_limit(path: &str, error: LimitError) -> Self {
        Self::new(path, EditErrorKind::Limit(error))
    }

    pub(crate) fn layout_over_limit(error: LimitError) -> Self {
        let mut error = Self::over_limit("", error);
        error.0.is_layout = true;
        error
    }

    pub(crate) fn at_path(error: EvalError) -> Self {
        Self::at(error.pointer().clone(), EditErrorKind::Path(error))
    }

    pub(crate) fn at_from(error: EvalError) -> Self {
        Self::at(error.pointer().clone(), EditErrorKind::From(error))
    }

    #[cold]
    pub(crate) fn test_failed(path: &str, expected: &Value, found: &Value) -> Self {
        let mut error = Self::new(path, EditErrorKind::TestFailed);
        (error.0.expected, error.0.found) = (Some(preview(expected)), Some(preview(found)));
        error
    }

    pub(crate) fn redacted(mut self) -> Self {
        self.0.found = None;
        if let EditErrorKind::Path(error) | EditErrorKind::From(error) = &mut self.0.kind {
            error.forget_suggestion();
        }
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> &EditErrorKind {
        &self.0.kind
    }

    /// The pointer that failed: the source for [`EditErrorKind::From`], otherwise the target.
    pub fn pointer(&self) -> &AnyPointer {
        &self.0.pointer
    }

    /// The message and, for a pointer that cannot be followed, the carets of
    /// [`EvalError::report`].
    pub fn report(&self) -> String {
        EvalError::report_under(self, self.eval_error())
    }

    pub(crate) fn limit_error(&self) -> Option<LimitError> {
        if let EditErrorKind::Limit(error) = self.kind() { Some(*error) } else { None }
    }

    pub(crate) fn eval_error(&self) -> Option<&EvalError> {
        match self.kind() {
            EditErrorKind::Path(error) | EditErrorKind::From(error) => Some(error),
            _ => None,
        }
    }
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = At(self.pointer().as_str());
        match self.kind() {
            EditErrorKind::Path(error) => error.fmt(f),
            EditErrorKind::From(error) => write!(f, "nothing to take \"from\": {error}"),
            EditErrorKind::RemoveRoot => {
                f.write_str("the root cannot be removed; replace it instead")
            }
            EditErrorKind::MoveIntoItself => {
                write!(f, "cannot move a value to {at}, which is inside it")
            }
            EditErrorKind::TestFailed => {
                write!(f, "the value at {at} is not the expected one")?;
                self.0.expected.iter().try_for_each(|value| write!(f, ": expected {value}"))?;
                self.0.found.iter().try_for_each(|value| write!(f, ", found {value}"))
            }
            EditErrorKind::Limit(error) if self.0.is_layout => {
                write!(f, "the white space and other text that this patch repeats would go {error}")
            }
            EditErrorKind::Limit(error) => write!(f, "writing at {at} would go {error}"),
        }
    }
}
