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

mod apply;
mod decode;
pub(crate) mod draft;
pub(crate) mod edit;
mod error;
mod options;
mod print;
mod scan;

pub use error::{TextError, TextErrorKind};
pub use options::TextOptions;
pub use scan::comments::blank_comments;
