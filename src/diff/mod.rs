//! The patch between two documents.
//!
//! `walk` goes through both documents depth first, with a stack of tasks in place of recursion.
//! For each pair of containers it calls `object` or `array`, which compare one level only: they
//! decide which old child became which new one, and tell the `Planner` (in `plan`). A child that is
//! unchanged gets no task, a pair of containers gets a task to enter them, and anything else gets
//! an `Edit`. Members are matched by name. Elements are matched by a longest common subsequence of
//! their hashes and then by similarity, which `array` explains. `hash` computes those hashes.
//!
//! The walk hands each edit to the `Recorder` (in `replacement`). When it leaves a container, the
//! recorder may swap the edits inside it for one `replace`. Last, `output` gives the remaining
//! edits their pointers, and clones their values into a `Patch`.
//!
//! `options` holds the settings. A setting for the whole document is a field of `DiffOptions`, read
//! from `Planner::options` where it matters. A setting for particular places is a `Rule` in
//! `rules`, and each task carries a `Scope` that says which rules match its place. A setting that
//! changes what counts as equal must also be followed in `hash`. A new setting gets a flag in
//! `src/bin/jptr/commands/diff.rs`, and a row in `docs/diffs.md`.
//!
//! These hold throughout:
//!
//! - Hashes and similarity only choose what to compare. A bad choice makes the patch longer, never
//!   wrong.
//! - An edit's index is the one that holds after all earlier edits are applied.
//! - No function recurses more than 32 levels, and work is bounded by counts, never by a clock. So
//!   any depth is safe, and the patch is the same on every run.

mod array;
mod hash;
mod object;
mod options;
mod output;
mod plan;
mod replacement;
mod rules;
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
