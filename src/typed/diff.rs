use serde::Serialize;

use super::error::{TypedError, encode};
use crate::diff::{DiffOptions, diff_with};
use crate::patch::Patch;

/// [`diff`](fn@crate::diff) of the JSON forms of two Rust values.
///
/// ```
/// let patch = typed_json_pointer::diff_as(&vec!["a", "b"], &vec!["b"])?;
/// assert_eq!(patch.to_string(), r#"[{"op":"remove","path":"/0"}]"#);
/// # Ok::<(), typed_json_pointer::TypedError>(())
/// ```
///
/// # Errors
///
/// A value has no JSON form.
pub fn diff_as<T: Serialize + ?Sized>(old: &T, new: &T) -> Result<Patch, TypedError> {
    diff_as_with(old, new, &DiffOptions::new())
}

/// [`diff_as`] with options.
///
/// # Errors
///
/// As `diff_as`.
pub fn diff_as_with<T: Serialize + ?Sized>(
    old: &T,
    new: &T,
    options: &DiffOptions,
) -> Result<Patch, TypedError> {
    Ok(diff_with(&encode(old)?, &encode(new)?, options))
}
