//! TOML: reading it, and editing its text.
//!
//! `toml_edit` parses. Its printer is not used, since it regroups dotted keys and drops CRs.

pub mod edit;
mod locate;
mod placed;
pub mod read;
mod value;
