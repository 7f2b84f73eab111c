//! Merge Patch on a Rust value, in place.

use serde_json::Value;

use super::checked::check_depth;
use crate::edit::EditOptions;
use crate::patch::Policy;
use crate::typed::in_place::apply::plan_in_place;
use crate::typed::round_trip::experiment::DecodeBudget;
use crate::typed::{PatchInPlace, TypedError};

/// Merges `patch` into `value`, and changes only the places that it names.
///
/// The rules are those of [`Patch::apply_in_place`](crate::Patch::apply_in_place). `null` gives a
/// field what serde gives a missing one.
///
/// ```
/// # use {serde_json::json, typed_json_pointer::{Fields, merge}};
/// #[derive(serde::Serialize, serde::Deserialize, Fields)]
/// struct User {
///     phone: Option<String>,
///     #[serde(skip)]
///     logins: u32,
/// }
///
/// let mut user = User { phone: Some("1".into()), logins: 3 };
/// merge::apply_in_place(&mut user, &json!({"phone": null})).unwrap();
/// assert_eq!((user.phone, user.logins), (None, 3));
/// ```
///
/// # Errors
///
/// A new value does not fit its type, the patch names a member that serde does not write, even
/// with `null`, or it is too deep. `value` is then exactly as it was.
pub fn apply_in_place<T: PatchInPlace>(value: &mut T, patch: &Value) -> Result<(), TypedError> {
    apply_in_place_with(value, patch, &EditOptions::new())
}

/// [`apply_in_place`] with options, of which only the limits matter.
///
/// # Errors
///
/// As `apply_in_place`.
pub fn apply_in_place_with<T: PatchInPlace>(
    value: &mut T,
    patch: &Value,
    options: &EditOptions,
) -> Result<(), TypedError> {
    merge_in_place(value, patch, &Policy::new(), options)
}

impl Policy {
    /// [`apply`](Self::apply) for a Merge Patch.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::{Fields, Policy, path}};
    /// #[derive(serde::Serialize, serde::Deserialize, Fields)]
    /// struct User { id: u64, name: String }
    ///
    /// let policy = Policy::new().read_only(path!(User, id));
    /// let mut user = User { id: 7, name: "Ada".into() };
    /// assert!(policy.apply_merge(&json!({"id": 8, "name": "Alan"}), &mut user).is_err());
    /// assert!(policy.apply_merge(&json!({"id": 7, "name": "Alan"}), &mut user).is_ok());
    /// ```
    ///
    /// # Errors
    ///
    /// The policy refuses the patch, or it fails as in [`apply_in_place`].
    pub fn apply_merge<T: PatchInPlace>(
        &self,
        patch: &Value,
        value: &mut T,
    ) -> Result<(), TypedError> {
        self.apply_merge_with(patch, value, &EditOptions::new())
    }

    /// [`apply_merge`](Self::apply_merge) with options, of which only the limits matter.
    ///
    /// # Errors
    ///
    /// As `apply_merge`.
    pub fn apply_merge_with<T: PatchInPlace>(
        &self,
        patch: &Value,
        value: &mut T,
        options: &EditOptions,
    ) -> Result<(), TypedError> {
        merge_in_place(value, patch, self, options).map_err(TypedError::redacted)
    }
}

fn merge_in_place<T: PatchInPlace>(
    value: &mut T,
    patch: &Value,
    policy: &Policy,
    options: &EditOptions,
) -> Result<(), TypedError> {
    check_depth(patch, options)?;
    let budget = DecodeBudget::new(&options.limits);
    plan_in_place(value, policy, &budget, &|editor| editor.merge(patch)).map(|commit| commit(value))
}
