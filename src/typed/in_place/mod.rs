//! Patching a Rust value in place, so that only the places that the patch names can change.
//!
//! `#[derive(Fields)]` describes a type at run time: `reflect` has the descriptions, `containers`
//! those of the standard types, and `select` picks one for each field. A type without a description
//! is opaque, and can only go through JSON as a whole.
//!
//! A patch then takes three steps, which `apply` drives:
//!
//! 1. It runs on a draft whose root is a reference to the value. `load` serializes one level of each
//!    value that a path enters, and nothing else.
//! 2. `plan` walks the parts of the draft that changed, beside the value. It decodes each new part
//!    with the checks of `apply_as`, and asks the policy. It only reads the value, and it can fail.
//! 3. The resulting `edit` moves the decoded parts into the value. That cannot fail, so a patch is
//!    all or nothing without an undo log or a `Clone`.
//!
//! Values are passed as `dyn Any`, so that this code is compiled once and not for each type. A
//! description is only ever given values of its own type, so its downcasts succeed.

pub(crate) mod apply;
mod containers;
mod edit;
mod load;
mod plan;
pub(crate) mod reflect;
pub(crate) mod select;
