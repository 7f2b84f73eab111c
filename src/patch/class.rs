use crate::edit::EditError;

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
