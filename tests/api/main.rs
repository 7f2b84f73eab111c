//! Tests of the public API, in one binary so that they link once.

mod allocation;
mod edit;
mod eval;
mod generate;
mod patch;
mod patch_properties;
mod pointer;
mod suites;
mod support;
mod token;
