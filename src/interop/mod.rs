//! Traits of other crates, each behind the feature of its name.

#[cfg(any(feature = "schemars", feature = "utoipa"))]
mod forms;
#[cfg(feature = "miette")]
mod miette;
#[cfg(feature = "schemars")]
mod schemars;
#[cfg(feature = "utoipa")]
mod utoipa;
