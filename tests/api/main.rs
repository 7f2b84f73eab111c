//! Tests of the public API, in one binary so that they link once.

mod allocation;
mod bounds;
mod cbor;
mod decode;
#[cfg(feature = "diff")]
mod diff;
#[cfg(feature = "document")]
mod document;
mod edit;
mod eval;
mod generate;
#[cfg(all(feature = "derive", feature = "std"))]
mod in_place;
#[cfg(any(feature = "miette", feature = "utoipa"))]
mod interop;
mod jmap;
mod jmap_patch;
#[cfg(feature = "derive")]
mod jmap_typed;
mod layout;
mod merge;
mod messages;
mod patch;
mod patch_properties;
mod pointer;
#[cfg(feature = "refs")]
mod refs;
#[cfg(feature = "refs")]
mod refs_expand;
#[cfg(feature = "refs")]
mod refs_files;
mod relative;
#[cfg(feature = "schemars")]
mod schema;
mod serialized;
mod stream;
mod suites;
mod support;
mod syntax;
mod text;
mod token;
#[cfg(feature = "toml")]
mod toml_tree;
mod typed;
mod typed_paths;
