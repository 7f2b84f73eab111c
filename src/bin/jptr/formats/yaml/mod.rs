//! YAML 1.2: reading it, editing its text, and printing it.

pub mod edit;
mod locate;
pub mod print;
pub mod read;
mod repair;
mod scalar;
pub mod spell;
mod write;
