//! What a path knows about each Rust type that it steps through.
//!
//! `fields` has the step `.name`, which `#[derive(Fields)]` implements, and `field_info` what the
//! derive records about each field besides its position. `collection` has the steps in brackets and
//! `?`, and `key` the types that can index a map. `member_names` lists the fields beside a
//! flattened map, for `[*]`. `hint` turns common mistakes into compile errors that say what to
//! write.
//!
//! To support another collection, add a line to the `collections!` table in `collection.rs`, and
//! one to the `hints!` table in `fields.rs`. So that a patch can enter it in place, also describe
//! it in `typed/in_place/containers.rs`. A collection from another crate goes behind a feature of
//! that crate's name.

pub(crate) mod collection;
pub(crate) mod field_info;
pub(crate) mod fields;
pub(crate) mod hint;
pub(crate) mod key;
pub(crate) mod member_names;
