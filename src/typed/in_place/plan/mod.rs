//! Turning an edited draft into an [`Edit`](super::edit::Edit) of the Rust value.
//!
//! The [`InPlacePlanner`] walks the draft and the value together, and stops wherever the draft is
//! unchanged. `structure` dispatches on the kind of value. `collections` keeps the elements that stay.
//! `derived` decides whether a struct or an enum can be changed field by field, `fields` does that,
//! and `flatten` says which field a member belongs to.
//!
//! Where a part is new, or has a `Deserialize` that must see all of it, `whole` decodes it with the
//! checks of `apply_as` and of the policy. In the second case the walk then goes on inside it, with
//! the draft brought in line with the decoded value, so that the old parts can still stay.

mod collections;
mod derived;
mod fields;
mod flatten;
mod structure;
mod whole;

pub(super) use whole::{InPlacePlanner, Target};
