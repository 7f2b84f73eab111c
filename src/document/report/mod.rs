//! What a [`Document`](super::Document) tells its caller: errors and warnings, each with a position.

pub(super) mod error;
pub(super) mod mistake;
pub(super) mod position;
pub(super) mod warning;
