//! Patching a value by way of its JSON form: serialize, edit, decode, and check the result.
//!
//! serde ignores what it does not know and fills in what is missing, so a decoding that succeeds
//! proves little. `checked` therefore serializes the decoded value again, and `verify` compares that
//! output with the edited draft: what the patch did not name must be the same, and what it wrote
//! must be there. A write that is not there may still have been read, as a `None` that is left out
//! is. `experiment` settles those cases by decoding again with a sentinel in the place.
//!
//! `apply` does this to a whole value, for `apply_as`. Patching in place does it to single fields.

pub(crate) mod apply;
pub(crate) mod checked;
pub(crate) mod experiment;
mod verify;
