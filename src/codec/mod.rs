//! Typed access through serde: to trees, to text and to Rust values.

mod error;
mod outline;
mod pass;
mod scan;
mod seed;
mod serialized;
mod set;
mod skip;
mod typed;

pub use error::{AccessError, AccessErrorKind};
pub use seed::Seed;
pub use set::PointerSet;
