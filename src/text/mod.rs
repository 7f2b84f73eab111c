//! JSON text, read and edited without a tree.
//!
//! [`Patch::apply_str`](crate::Patch::apply_str) and [`merge::apply_str`](crate::merge::apply_str)
//! change only the bytes that an edit names. [`Pointer::span_in`](crate::Pointer::span_in) finds
//! a value's bytes, and [`Pointer::decode_str`](crate::Pointer::decode_str) decodes them. The
//! [manual](crate::manual::text) says how new text is laid out.
//!
//! ```
//! use typed_json_pointer::text::TextOptions;
//! use typed_json_pointer::{Patch, pointer};
//!
//! let config = "{\n  \"port\": 8e1, // for now\n  \"hosts\": [\"a\", \"b\"],\n}\n";
//! let patch = Patch::builder().add(pointer!("/hosts/-"), "c").build();
//! assert_eq!(
//!     patch.apply_str_with(config, &TextOptions::new().comments(true))?,
//!     "{\n  \"port\": 8e1, // for now\n  \"hosts\": [\"a\", \"b\", \"c\"],\n}\n"
//! );
//! # Ok::<(), typed_json_pointer::text::TextError>(())
//! ```
//!
//! # How it works
//!
//! Patching has three stages, each in a folder of this module. `edit.rs` runs them in turn.
//!
//! 1. **`scan`** checks the whole text once, exactly as `serde_json` would, and notes where each
//!    large container ends. With that index, the children of any container can be listed without
//!    reading what is inside them. Comments are first replaced by spaces in a copy of the text, so
//!    the scanner sees plain JSON and every offset also holds in the original.
//! 2. **`draft`** is a lazy tree. A node is only a range of the text until a path enters it. The
//!    tree implements [`NodeMut`](crate::NodeMut), so the code that edits a `Value` edits it too,
//!    with the same results and errors. A draft that fails is dropped, and needs no undo log.
//! 3. **`print`** copies every range that is untouched. It lays out what is new like its
//!    neighbours, and mends the white space, commas and comments around what was removed.
//!
//! Reading, in `decode.rs`, needs only the first stage: it follows a pointer while the scanner
//! passes, and then decodes the target's range.
//!
//! No stage recurses deeper than the 127 levels that the scanner accepts. What a patch can add
//! beyond its own size is counted against [`Limit::CopyBytes`](crate::Limit::CopyBytes): by the
//! draft when it copies a node, and by the printer as it writes.

mod decode;
pub(crate) mod draft;
pub(crate) mod edit;
mod error;
mod print;
mod scan;

pub use edit::TextOptions;
pub use error::{TextError, TextErrorKind};
pub use scan::comments::blank_comments;
