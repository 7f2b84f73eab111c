//! Rust types: paths into them, and patches checked against them.

mod apply;
pub(crate) mod builder;
#[cfg(feature = "diff")]
mod diff;
mod dropped;
mod error;
mod finite;
mod outcome;
pub(crate) mod path;
pub(crate) mod rebuild;
mod serialized;
mod value;
mod written;

pub use builder::TypedPatchBuilder;
pub use builder::error::{BuildError, BuildErrorKind};
pub use builder::options::BuildOptions;
#[cfg(feature = "diff")]
pub use diff::{diff_as, diff_as_with};
pub(crate) use error::encode;
pub use error::{TypedError, TypedErrorKind};
pub use path::{
    EditPath, Fields, PathError, PathErrorKind, PathFrom, SelectorPath, TypedPath, ValueFor, place,
};
