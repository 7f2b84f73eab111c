//! JSON Patch (RFC 6902).

mod apply;
mod builder;
mod error;
pub(crate) mod journal;
mod operation;
mod sequence;
mod sweep;
mod wire;

pub use builder::PatchBuilder;
pub use error::PatchError;
pub use operation::{Action, Operation, OperationKind};
pub use sequence::Patch;
