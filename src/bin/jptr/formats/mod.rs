//! Reading and writing each format.

pub mod format;
pub mod json;
pub mod lines;
mod list;
mod mixed_breaks;
mod pasted;
pub mod stand_in;
pub mod toml;
pub mod traced;
pub mod tree;
pub mod yaml;
