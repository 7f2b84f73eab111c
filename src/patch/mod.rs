//! JSON Patch (RFC 6902).

pub(crate) mod apply;
mod argument;
mod batch;
mod builder;
mod error;
pub(crate) mod journal;
mod operation;
pub(crate) mod policy;
mod refusal;
#[cfg_attr(not(feature = "derive"), allow(dead_code, reason = "some of it only patches in place"))]
pub(crate) mod rules;
mod sequence;
mod wire;

pub use builder::PatchBuilder;
pub use error::{ErrorClass, PatchError};
pub use operation::{Action, Operation, OperationKind};
pub use policy::Policy;
pub use refusal::{PolicyError, PolicyErrorKind};
pub use sequence::Patch;
