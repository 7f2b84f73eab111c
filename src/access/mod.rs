//! What decoding a target reports, from a tree, from text or from a stream.

mod error;

pub use error::{AccessError, AccessErrorKind};
