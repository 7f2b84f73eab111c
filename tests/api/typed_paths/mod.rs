//! Paths into Rust types, and patches checked against them.

mod apply;
#[cfg(feature = "derive")]
mod attributes;
#[cfg(feature = "derive")]
mod builder;
mod foreign;
mod policy;
#[cfg(feature = "derive")]
mod steps;
