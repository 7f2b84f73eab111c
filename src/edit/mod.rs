//! Single edits in place. One that fails leaves the document as it was.
//!
//! `methods` has the public methods of the pointer types. They call `ops`, which has the rules of
//! each RFC 6902 operation, and which patches use too. `place` does the insertion or the removal
//! itself, and returns what is needed to undo it.

mod error;
mod methods;
pub(crate) mod ops;
mod options;
pub(crate) mod place;

pub use error::{EditError, EditErrorKind};
pub use options::EditOptions;
