//! The error of reading or writing one Rust value by pointer.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::fmt;

use serde::Deserialize;
use serde_json::Value;

use super::locate::locate_error;
use crate::edit::EditError;
use crate::eval::EvalError;
use crate::message::{At, Shown};
use crate::pointer::{AnyPointer, Nav, Pointer};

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
    /// Of the value that does not decode.
    place: Option<Pointer>,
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
    /// The target cannot be written out.
    #[cfg(feature = "std")]
    Output(std::io::Error),
}

impl AccessError {
    #[cold]
    pub(crate) fn new(pointer: &str, kind: AccessErrorKind) -> Self {
        Self(Box::new(Details { pointer: AnyPointer::copied(pointer), kind, place: None }))
    }

    #[cold]
    pub(crate) fn undecodable(pointer: &str, place: Pointer, cause: serde_json::Error) -> Self {
        let mut error = Self::new(pointer, AccessErrorKind::Decode(cause));
        error.0.place = Some(place);
        error
    }

    /// Decodes `target`, the value at `pointer`. Only a failure pays for finding its place.
    pub(crate) fn decode<'a, T: Deserialize<'a>>(
        pointer: &str,
        target: &'a Value,
    ) -> Result<T, Self> {
        T::deserialize(target).map_err(|cause| {
            let place = Pointer::<Nav>::copied(pointer).concat(&locate_error::<T>(target));
            Self::undecodable(pointer, place, cause)
        })
    }

    /// What went wrong.
    pub fn kind(&self) -> &AccessErrorKind {
        &self.0.kind
    }

    /// The pointer that was used.
    pub fn pointer(&self) -> &AnyPointer {
        &self.0.pointer
    }

    /// For [`AccessErrorKind::Decode`], the value at fault: the target, or one inside it.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::pointer};
    /// let error = pointer!("/ports").get_as::<Vec<u16>>(&json!({"ports": [80, -1]})).unwrap_err();
    /// assert_eq!(error.place().unwrap(), "/ports/1");
    /// ```
    pub fn place(&self) -> Option<&Pointer> {
        self.0.place.as_ref()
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
            place: None,
        }))
    }
}

impl From<EditError> for AccessError {
    fn from(error: EditError) -> Self {
        Self(Box::new(Details {
            pointer: error.pointer().clone(),
            kind: AccessErrorKind::Edit(error),
            place: None,
        }))
    }
}

impl fmt::Display for AccessError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (failure, cause): (_, &dyn fmt::Display) = match self.kind() {
            AccessErrorKind::Eval(error) => return error.fmt(f),
            AccessErrorKind::Edit(error) => return error.fmt(f),
            AccessErrorKind::Decode(error) => ("cannot decode the value at", error),
            AccessErrorKind::Encode(error) => ("cannot encode the value for", error),
            AccessErrorKind::Input(error) => ("cannot read JSON while looking for", error),
            #[cfg(feature = "std")]
            AccessErrorKind::Output(error) => ("cannot write out the value at", error),
        };
        let pointer = self.pointer();
        write!(f, "{failure} {}", At(self.place().map_or(pointer.as_str(), Pointer::as_str)))?;
        // A JMAP path with a wildcard.
        if self.place().is_some_and(|place| !place.starts_with(pointer)) {
            write!(f, ", selected by {}", At(pointer.as_str()))?;
        }
        write!(f, ": {}", Shown(&cause.to_string()))
    }
}
