//! Decoding a target as a Rust type, and saying where that fails.

pub(crate) mod decoder;
mod error;
mod key;
pub(crate) mod locate;
pub(crate) mod probe;
pub(crate) mod source;

pub use error::{AccessError, AccessErrorKind};
