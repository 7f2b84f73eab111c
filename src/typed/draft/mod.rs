//! The draft: the JSON form of a Rust value, as a tree that remembers what a patch did to it.
//!
//! A `Value` would not do. It sorts members, collapses repeated names and rounds the digits of a
//! `RawValue`, and it cannot say which of its parts a patch has named.
//!
//! A draft comes from `capture`, which is a serde serializer. For patching in place it starts as
//! one deferred node instead, a reference to the Rust value, and a node is loaded one level at a
//! time when a path enters it. The `editor` runs a patch on the draft with the crate's usual edit
//! rules, which see it through `node`, and `overwrite` keeps what a write leaves as it was.
//! Afterwards each node's [`State`](tree::State) says whether the patch wrote it, entered it or left
//! it alone. `source` lets a type be decoded from a draft, and `compare` compares two.

pub(crate) mod capture;
pub(crate) mod compare;
pub(crate) mod editor;
mod node;
pub(crate) mod object;
pub(crate) mod overwrite;
pub(crate) mod source;
pub(crate) mod tree;
