//! Paths into Rust types.
#![allow(missing_docs, reason = "much here is public only for the macros")]

pub(crate) mod codec;
pub(crate) mod macros;
#[warn(missing_docs)]
pub mod place;
pub(crate) mod steps;
mod typed_path;
pub(crate) mod types;
mod value;

pub use macros::foreign::{PathError, PathErrorKind};
pub use typed_path::{PathFrom, TypedPath};
pub use types::fields::Fields;
pub use value::ValueFor;
