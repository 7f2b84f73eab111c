//! Tests of the public API, in one binary so that they link once.

mod allocation;
#[cfg(feature = "diff")]
mod diff;
mod edit;
mod eval;
mod generate;
mod merge;
mod patch;
mod patch_properties;
mod pointer;
mod suites;
mod support;
mod token;
