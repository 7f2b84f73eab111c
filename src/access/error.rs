use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt;

use crate::edit::EditError;
use crate::eval::EvalError;
use crate::message::{At, Shown};
use crate::pointer::AnyPointer;

/// Typed access failed. A document that was being edited is as it was.
///
/// ```
/// # use {serde_json::json, typed_json_pointer::pointer};
/// let error = pointer!("/port").get_as::<u16>(&json!({"port": "80"})).unwrap_err();
/// assert_eq!(
///     error.to_string(),
///     r#"cannot decode the value at /port: invalid type: string "80", expected u16"#
/// );
/// ```
#[derive(Debug, thiserror::Error)]
pub struct AccessError(Box<Details>);

#[derive(Debug)]
struct Details {
    pointer: AnyPointer,
    kind: AccessErrorKind,
}

/// The cause of an [`AccessError`].
#[derive(Debug)]
#[non_exhaustive]
pub enum AccessErrorKind {
    /// The pointer names nothing.
    Eval(EvalError),
    /// The value cannot be written there.
    Edit(EditError),
    /// The value does not fit the type asked for.
    Decode(serde_json::Error),
    /// The Rust value has no JSON form.
    Encode(serde_json::Error),
    /// The input is not JSON, or cannot be read.
    Input(serde_json::Error),
}

impl AccessError {
    #[cold]
    pub(crate) fn new(pointer: &str, kind: AccessErrorKind) -> Self {
        Self(Box::new(Details { pointer: AnyPointer::copied(pointer), kind }))
    }

    /// Names `pointer` in a failure to decode.
    pub(crate) fn decoding<T>(pointer: &str, result: serde_json::Result<T>) -> Result<T, Self> {
        result.map_err(|error| Self::new(pointer, AccessErrorKind::Decode(error)))
    }

    /// What went wrong.
    pub fn kind(&self) -> &AccessErrorKind {
        &self.0.kind
    }

    /// The pointer that was used.
    pub fn pointer(&self) -> &AnyPointer {
        &self.0.pointer
    }

    /// The message and, for a pointer that cannot be followed, the carets of
    /// [`EvalError::report`].
    pub fn report(&self) -> String {
        match self.kind() {
            AccessErrorKind::Eval(error) => error.report(),
            AccessErrorKind::Edit(error) => error.report(),
            _ => self.to_string(),
        }
    }
}

impl From<EvalError> for AccessError {
    fn from(error: EvalError) -> Self {
        Self(Box::new(Details {
            pointer: error.pointer().clone(),
            kind: AccessErrorKind::Eval(error),
        }))
    }
}

impl From<EditError> for AccessError {
    fn from(error: EditError) -> Self {
        Self(Box::new(Details {
            pointer: error.pointer().clone(),
            kind: AccessErrorKind::Edit(error),
        }))
    }
}

impl fmt::Display for AccessError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (failure, cause) = match self.kind() {
            AccessErrorKind::Eval(error) => return error.fmt(f),
            AccessErrorKind::Edit(error) => return error.fmt(f),
            AccessErrorKind::Decode(error) => ("cannot decode the value at", error),
            AccessErrorKind::Encode(error) => ("cannot encode the value for", error),
            AccessErrorKind::Input(error) => ("cannot read JSON while looking for", error),
        };
        write!(f, "{failure} {}: {}", At(self.pointer().as_str()), Shown(&cause.to_string()))
    }
}
