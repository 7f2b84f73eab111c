//! The commands, each with its own flags.
//!
//! Those that edit only describe a `change::Change`. `rewrite` then reads the target, makes the
//! change at the matches of `query`, and prints the result or replaces the file.

mod change;
pub mod diff;
pub mod edit;
pub mod explain;
pub mod get;
pub mod jmap;
pub mod merge;
pub mod patch;
mod query;
pub mod refs;
mod rewrite;
mod undo;
