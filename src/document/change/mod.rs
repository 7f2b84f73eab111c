//! Changing a document.
//!
//! `methods` is the public side: it converts a patch or a value to the document's own kind of
//! node. `plan` turns that into steps and runs them, on whatever implements its `Editor` trait.
//! `typos` refuses a YAML overlay in which a missing space would destroy data.

pub(super) mod methods;
pub(super) mod options;
pub(super) mod plan;
#[cfg(feature = "yaml")]
pub(super) mod typos;
