//! Merge Patch on a copy of a Rust value, and between two.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::apply::apply;
use super::checked::check_depth;
use super::diff::diff;
use crate::edit::EditOptions;
use crate::typed::canonical::{encode_for_diff, has_the_nulls};
use crate::typed::round_trip::apply::edit_copy;
use crate::typed::round_trip::experiment::DecodeBudget;
use crate::typed::{TypedError, TypedErrorKind};

/// Merges `patch` into the JSON form of `value`, and decodes the result as a new value.
///
/// Prefer `apply_in_place` for a type that can derive `Fields`.
/// As with [`Patch::apply_as`](crate::Patch::apply_as), **fields that serde skips come back as their
/// defaults**, and a member that the type would ignore is refused, even if it is `null`.
///
/// ```
/// # use {serde_json::json, typed_json_pointer::merge};
/// #[derive(Debug, serde::Serialize, serde::Deserialize)]
/// struct User { name: String, phone: Option<String> }
///
/// let user = User { name: "Ada".into(), phone: Some("1".into()) };
/// assert_eq!(merge::apply_as(&user, &json!({"phone": null}))?.phone, None);
/// assert_eq!(merge::apply_as(&user, &json!({"fone": null})).unwrap_err().pointer(), "/fone");
/// # Ok::<(), typed_json_pointer::TypedError>(())
/// ```
///
/// # Errors
///
/// The result is not a `T`, a write would be lost, a place would change that the patch does not
/// name, or the patch is too deep.
pub fn apply_as<T: Serialize + DeserializeOwned>(
    value: &T,
    patch: &Value,
) -> Result<T, TypedError> {
    apply_as_with(value, patch, &EditOptions::new())
}

/// [`apply_as`] with options, of which only the limits matter.
///
/// # Errors
///
/// As `apply_as`.
pub fn apply_as_with<T: Serialize + DeserializeOwned>(
    value: &T,
    patch: &Value,
    options: &EditOptions,
) -> Result<T, TypedError> {
    check_depth(patch, options)?;
    edit_copy(value, &DecodeBudget::new(&options.limits), &|editor| editor.merge(patch))
}

/// [`diff`] of the JSON forms of two Rust values.
///
/// A field that becomes `None` is removed, whether or not serde writes it as `null`, provided that
/// [`apply_as`] then gives `new`.
///
/// # Errors
///
/// A value has no JSON form, or has a new `null` that removing would not give, as in a map.
pub fn diff_as<T: Serialize + DeserializeOwned>(old: &T, new: &T) -> Result<Value, TypedError> {
    let (old, new) = (encode_for_diff(old)?, encode_for_diff(new)?);
    diff(&old, &new).or_else(|error| {
        let (patch, mut doc) = (diff_removing_nulls(&old, &new), old);
        apply(&mut doc, &patch);
        let is_exact =
            serde_json::from_value::<T>(doc).is_ok_and(|value| has_the_nulls(&value, &new));
        is_exact
            .then_some(patch)
            .ok_or_else(|| TypedError::new(error.pointer().as_str(), TypedErrorKind::Inexpressible))
    })
}

/// It recurses no deeper than `Serialize` did.
fn diff_removing_nulls(old: &Value, new: &Value) -> Value {
    let (Value::Object(old), Value::Object(new)) = (old, new) else { return new.clone() };
    let removed =
        old.keys().filter(|&name| !new.contains_key(name)).map(|name| (name, Value::Null));
    let changed = new.iter().filter(|&(name, value)| old.get(name) != Some(value));
    let changed = changed.map(|(name, value)| {
        (name, diff_removing_nulls(old.get(name).unwrap_or(&Value::Null), value))
    });
    removed.chain(changed).collect()
}
