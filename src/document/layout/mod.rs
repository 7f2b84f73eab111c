//! Text layout that YAML and TOML have in common: lines, `#` comments, and lists in brackets.

pub(super) mod lines;
pub(super) mod list;
pub(super) mod mixed_breaks;
