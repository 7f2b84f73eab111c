//! The patch between two documents.

mod align;
mod arrays;
mod digest;
mod draft;
mod fingerprint;
mod in_place;
mod likeness;
mod matching;
mod moves;
mod options;
mod output;
mod pair;
mod plan;
mod prefetch;
mod profile;
mod rules;
mod shared;
mod size;
mod task;
mod unordered;
mod walk;

pub use options::DiffOptions;
use serde_json::Value;

use crate::patch::Patch;

/// A short patch that turns `old` into a value `==` to `new`.
///
/// Arrays are aligned: an insertion or a removal costs one operation, and an edited element gets
/// a nested diff. The patch holds only `add`, `remove` and `replace`, visits members in sorted
/// order, and is the same on every run. A change from 1 to 1.0 is reported.
///
/// Memory is linear in the input and time is O(n log n), at any depth. Where the shortest patch
/// would cost more than that to find, the patch is longer but still right.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::diff;
///
/// let old = json!([{"name": "Ada", "age": 36}, {"name": "Alan", "age": 41}]);
/// let new = json!([{"name": "Alan", "age": 42}]);
/// assert_eq!(
///     diff(&old, &new).to_string(),
///     r#"[{"op":"remove","path":"/0"},{"op":"replace","path":"/0/age","value":42}]"#
/// );
/// ```
pub fn diff(old: &Value, new: &Value) -> Patch {
    diff_with(old, new, &DiffOptions::new())
}

/// [`diff`] with options.
pub fn diff_with(old: &Value, new: &Value, options: &DiffOptions) -> Patch {
    walk::run(old, new, options)
}
