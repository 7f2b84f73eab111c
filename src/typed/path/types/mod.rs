//! What a path knows about each Rust type that it steps through.

pub(crate) mod collection;
pub(crate) mod fields;
pub(crate) mod key;
