//! The features `miette` and `utoipa`.
