//! Results that are new YAML documents: a part of a document, and the difference of two.
//!
//! `select` takes values out of a document, and `diff` compares two. Like the rest of the crate,
//! the diff algorithm works on JSON, so `placeholders` stands in for what JSON cannot say.

mod diff;
pub(super) mod placeholders;
mod select;
