//! Reading targets from any serde format, in one pass.

pub(crate) mod outline;
mod pass;
pub(crate) mod seed;
mod set;
mod skip;

pub use seed::Seed;
pub use set::PointerSet;
