//! Rust types.

mod serialized;
mod value;
