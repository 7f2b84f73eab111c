//! Reading targets from any serde format, in one pass.
//!
//! `seed` (one pointer) and `set` (many) put their pointers in a trie and run a `pass` over the
//! deserializer. The pass decodes the targets, and leaves everything else to `skip`. For each value
//! that a pointer leads through it keeps an `outline`, to explain a target that is missing. `key`
//! turns map keys of any type into member names.

mod key;
mod outline;
mod pass;
mod seed;
mod set;
pub(crate) mod skip;

pub use seed::Seed;
pub use set::PointerSet;
