//! Merging within the limits.

use serde_json::Value;

use super::apply::apply;
use crate::edit::{EditError, EditOptions, place};
use crate::node::tree;

/// [`apply`] with options, of which only the limits matter.
///
/// # Errors
///
/// The patch is nested deeper than [`Limit::Depth`](crate::Limit::Depth). `doc` is then untouched.
pub fn apply_with(doc: &mut Value, patch: &Value, options: &EditOptions) -> Result<(), EditError> {
    check_depth(patch, options)?;
    apply(doc, patch);
    Ok(())
}

/// Checking the patch is enough, because each of its containers is in the result at the same depth.
pub(super) fn check_depth(patch: &Value, options: &EditOptions) -> Result<(), EditError> {
    place::check_depth("", tree::extent(patch).height, &options.limits)
        .map_err(|error| EditError::over_limit("", error))
}
