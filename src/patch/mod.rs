//! JSON Patch (RFC 6902).
//!
//! **The data.** `sequence` has [`Patch`], which is a list of what `operation` defines. `wire`
//! reads and writes the RFC's JSON form. `builder` makes a patch in code, and `argument` has the
//! traits that its arguments implement.
//!
//! **Applying.** `apply` runs the operations on any tree, by the rules in the module `edit`. On a
//! `Value` it keeps an undo log (`journal`), which rolls a failed patch back or gives the inverse
//! of a successful one. `batch` removes many members of one object together. `error` says what
//! failed.
//!
//! **Policies.** `policy` has [`Policy`], which says where a patch from a stranger may read and
//! write.

pub(crate) mod apply;
mod argument;
mod batch;
mod builder;
mod error;
pub(crate) mod journal;
mod operation;
pub(crate) mod policy;
mod sequence;
mod wire;

pub use builder::PatchBuilder;
pub use error::{ErrorClass, PatchError};
pub use operation::{Action, Operation, OperationKind};
pub use policy::{Policy, PolicyError, PolicyErrorKind};
pub use sequence::Patch;
