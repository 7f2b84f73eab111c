//! Reading and writing each format.

pub mod json;
pub mod yaml;
