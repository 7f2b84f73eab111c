//! Reading targets from any serde format, in one pass.

mod key;
mod outline;
mod pass;
mod seed;
mod set;
pub(crate) mod skip;

pub use seed::Seed;
pub use set::PointerSet;
