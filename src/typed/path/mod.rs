//! Paths into Rust types.
//!
//! `path!` and `try_path!` (in `macros`) expand to one method call on a `Cursor` for each step. The
//! cursor's type parameters track the Rust type that the path has reached and the kind of `place`
//! that it is in, so rustc checks every step. The traits in `types` say what each step means for a
//! given type: `Fields` for `.name`, `Collection` for `[index]`.
//!
//! At run time the cursor collects `Steps`: the pointer's text, and a `PathInfo` with what the
//! builder needs to know about the types along it, such as each `condition`. The result is a
//! `TypedPath`, or a `SelectorPath` if a step picks an element by its key, because such a path has no
//! pointer until it meets a document.
//!
//! `value` says which Rust values may be written at a path, and `codec` how a field with
//! `#[serde(with)]` is written and read. Both give an `Encoded` value.
#![allow(missing_docs, reason = "much here is public only for the macros")]

pub(crate) mod codec;
pub(crate) mod condition;
pub(crate) mod encoded;
mod error;
pub(crate) mod macros;
#[warn(missing_docs)]
pub mod place;
mod selector_path;
pub(crate) mod steps;
mod typed_path;
pub(crate) mod types;
mod value;

pub use error::{PathError, PathErrorKind};
pub use selector_path::SelectorPath;
pub use typed_path::{EditPath, PathFrom, TypedPath};
pub use types::fields::Fields;
pub use value::ValueFor;
