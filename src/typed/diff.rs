//! Comparing two Rust values by their JSON forms.

use alloc::string::String;
use alloc::vec::Vec;

use serde::Serialize;

use super::canonical::{canonical, loaded, plain};
use super::draft::tree::{ArrayKind, Draft};
use super::error::TypedError;
use crate::diff::{DiffOptions, diff_with};
use crate::node::{Node, tree};
use crate::patch::Patch;
use crate::pointer::pattern::PatternStep;
use crate::token::{push_name, raw};

/// [`diff`](fn@crate::diff) of the JSON forms of two Rust values.
///
/// An index into a `HashSet` means nothing, so a set that has changed is replaced whole.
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
    if let Some((old, new)) = (!options.shortest_f32).then(|| plain(old).zip(plain(new))).flatten()
    {
        return Ok(diff_with(&old, &new, options));
    }
    let (old, new, mut options) = (loaded(old)?, loaded(new)?, options.clone());
    replace_sets_whole(&old, &mut String::new(), &mut Vec::new(), &mut options);
    let spelling = if options.shortest_f32 { Draft::to_value } else { Draft::scalar_value };
    Ok(diff_with(&canonical(&old, spelling), &canonical(&new, spelling), &options))
}

/// Adds a rule for each unordered set in `node`. Elements may shift in the diff, so each index in
/// `path`, as `is_index` marks them, is a wildcard.
fn replace_sets_whole(
    node: &Draft<'_>,
    path: &mut String,
    is_index: &mut Vec<bool>,
    options: &mut DiffOptions,
) {
    if node.as_array().is_some_and(|array| array.kind == ArrayKind::UnorderedSet) {
        let steps = raw::tokens(path).zip(&*is_index);
        return options.replace_whole(steps.map(|(token, &is_index)| {
            if is_index { PatternStep::Any } else { PatternStep::Only(token) }
        }));
    }
    let len = path.len();
    for (name, child) in tree::children(node).filter(|(_, it)| it.kind().is_container()) {
        push_name(path, name);
        is_index.push(node.as_array().is_some());
        replace_sets_whole(child, path, is_index, options);
        is_index.pop();
        path.truncate(len);
    }
}
