pub mod diff;
mod document;
pub mod edit;
pub mod explain;
pub mod get;
pub mod jmap;
pub mod merge;
pub mod patch;
pub mod refs;
