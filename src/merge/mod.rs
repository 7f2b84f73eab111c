//! JSON Merge Patch (RFC 7396): a patch that looks like the document, with `null` to remove.
//!
//! ```
//! use serde_json::json;
//! use typed_json_pointer::merge;
//!
//! let mut doc = json!({"title": "Draft", "author": {"name": "Ada", "phone": "1"}});
//! let new = json!({"title": "Final", "author": {"name": "Ada"}});
//!
//! let patch = merge::diff(&doc, &new)?;
//! assert_eq!(patch, json!({"title": "Final", "author": {"phone": null}}));
//! merge::apply(&mut doc, &patch);
//! assert_eq!(doc, new);
//! # Ok::<(), merge::DiffError>(())
//! ```

// `apply` merges into a `Value`, and `checked` adds the depth limit to that. `text` merges into JSON
// text, and `typed` into a Rust value. `diff` makes a merge patch from two documents.
mod apply;
mod checked;
mod diff;
#[cfg(feature = "derive")]
mod in_place;
mod text;
mod typed;

pub use apply::apply;
pub use checked::apply_with;
pub use diff::{DiffError, diff};
#[cfg(feature = "derive")]
pub use in_place::{apply_in_place, apply_in_place_with};
#[cfg(feature = "std")]
pub use text::apply_str_to;
pub use text::{apply_str, apply_str_with};
pub use typed::{apply_as, apply_as_with, diff_as};
