//! The features `miette` and `utoipa`.

#[cfg(feature = "miette")]
mod diagnostics;
#[cfg(feature = "utoipa")]
mod openapi;
