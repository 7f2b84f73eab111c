//! Paths into Rust types.
#![allow(missing_docs, reason = "much here is public only for the macros")]

pub(crate) mod codec;
mod collection;
pub(crate) mod cursor;
pub(crate) mod fields;
mod foreign;
pub(crate) mod key;
mod macros;
#[warn(missing_docs)]
pub mod place;
pub(crate) mod route;
mod typed_path;
mod value;

pub use fields::Fields;
pub use foreign::{PathError, PathErrorKind};
pub use typed_path::{PathFrom, TypedPath};
pub use value::ValueFor;
