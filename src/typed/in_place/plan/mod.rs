//! Turning an edited draft into an [`Edit`](super::edit::Edit) of the Rust value.
//!
//! The [`Planner`] walks the draft and the value together, and stops wherever the draft is
//! unchanged. It dispatches on the value's structure, in `structure`: `collections` keeps the
//! elements that stay, and `derived` follows serde's attributes from field to field, with `flatten`
//! to say which field a member belongs to. Where a part is new, or cannot be taken apart, `whole`
//! decodes it, with the checks of `apply_as` and of the policy.

mod collections;
mod derived;
mod flatten;
mod structure;
mod whole;

pub(super) use whole::{Planner, Target};
