//! YAML 1.2: reading it, editing its text, and printing it.
//!
//! `read` builds the tree from the events of `saphyr-parser`. On the way, `locate` finds each node
//! in the text and `scalar` resolves the types of scalars; `repair` accepts two things that the
//! parser refuses. After a change, `aliases` brings aliases in line with their anchors. `edit` then
//! has `write` make the new text, and checks as much of it as `abridge` leaves. `spell` writes
//! single values, for `write` and for `print`, which streams any serializable value.

mod abridge;
pub(super) mod aliases;
pub(super) mod edit;
pub(super) mod locate;
pub(super) mod print;
mod read;
mod repair;
mod scalar;
pub(super) mod spell;
mod write;
