//! Paths into Rust types, and patches checked against them.

mod apply;
#[cfg(feature = "derive")]
mod attributes;
#[cfg(feature = "derive")]
mod builder;
#[cfg(feature = "derive")]
mod collections;
mod foreign;
#[cfg(feature = "derive")]
mod formats;
mod policy;
#[cfg(feature = "derive")]
mod selectors;
#[cfg(feature = "derive")]
mod steps;
#[cfg(feature = "derive")]
mod untagged;
