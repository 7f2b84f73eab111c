//! TOML: reading it, and editing its text.
//!
//! `toml_edit` parses, and `read` builds the tree and notes where each node stands. The printer of
//! `toml_edit` is not used, since it regroups dotted keys and drops CRs. Instead `edit` makes a list
//! of splices into the old text. It uses `value` for what stands after a `=`, `placed` for the lines
//! of a table that is new or moved, `locate` to find lines, and `keys` to spell and find keys.
//!
//! A *pair* is a line `key = value`, and a *section* is a table under a `[header]`.

pub(super) mod edit;
mod keys;
mod locate;
mod placed;
pub(super) mod read;
mod value;
