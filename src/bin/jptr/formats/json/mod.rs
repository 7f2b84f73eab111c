//! JSON, with or without comments. The library edits its text.

pub mod compact;
pub mod diagnose;
pub mod print;
pub mod unique;
