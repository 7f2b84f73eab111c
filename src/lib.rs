//! JSON Pointer (RFC 6901) with the pointer's kind in its type, and what is built on it.
//!
//! A [`Pointer<Nav>`] can name an existing value. A [`Pointer<Append>`] ends in `-`, the end of an
//! array, and can only be written to: reading or removing there does not compile. [`AnyPointer`]
//! holds either.
//!
//! ```
//! use serde_json::json;
//! use typed_json_pointer::{Append, Nav, Patch, Pointer, pointer};
//!
//! const NAME: Pointer<Nav> = pointer!("/users/0/name");
//! const NEW_TAG: Pointer<Append> = pointer!("/tags/-");
//!
//! let mut doc = json!({"users": [{"name": "Ada"}], "tags": []});
//! Patch::builder().test(NAME, "Ada").add(NEW_TAG, "rust").build().apply(&mut doc)?;
//!
//! let name: &str = NAME.get_as(&doc)?;
//! assert_eq!((name, &doc["tags"]), ("Ada", &json!(["rust"])));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Where to start
//!
//! | Item | Is for | Manual |
//! |---|---|---|
//! | [`Pointer`] | reading and editing one place: [`get`](Pointer::get), [`get_as`](Pointer::get_as), [`set`](Pointer::set), [`decode_str`](Pointer::decode_str) | [typed access](manual::typed_access) |
//! | [`pointer!`] | a pointer literal, checked while compiling | |
//! | [`Patch`] | JSON Patch: [`apply`](Patch::apply) to a `Value`, [`apply_in_place`] to a struct, [`apply_str`](Patch::apply_str) to text | [patches](manual::patches), [text](manual::text) |
//! | [`merge`] | Merge Patch, on the same three | [patches](manual::patches) |
//! | [`Fields`](trait@Fields) | the derive that lets paths and patches enter your types | [Rust values](manual::rust_types) |
//! | [`path!`] | a path into a Rust type, for [`Patch::builder_for`]; [`try_path!`] for a foreign type | [builders](manual::builders) |
//! | [`Policy`] | patches from strangers: read-only and hidden places, with an [`ErrorClass`] for the HTTP status | [Rust values](manual::rust_types), [limits](manual::limits) |
#![cfg_attr(
    feature = "diff",
    doc = "| [`diff`](fn@diff) | the patch between two `Value`s; [`diff_as`] for Rust values | [diffs](manual::diffs) |"
)]
#![cfg_attr(
    feature = "refs",
    doc = "| [`refs`] | resolving, checking and bundling `$ref`s | [`$ref`](manual::refs) |"
)]
//! | [`jmap`] | wildcard paths, result references and patch objects | [JMAP](manual::jmap) |
//!
//! To edit YAML, TOML or JSON files as people wrote them, see [documents](manual::documents). For
//! other formats and trees there are [`Pointer::seed`], [`PointerSet`] and [`Node`].
//!
//! # Which call returns which error
//!
//! | Call | Error |
//! |---|---|
//! | parsing a pointer or a [`Pattern`] | [`ParseError`] |
//! | parsing a [`Patch`] | `serde_json::Error` |
//! | [`Pointer::get`] | [`EvalError`]; its [`report`](EvalError::report) adds carets and a suggestion |
//! | [`RelativePointer`]'s evaluation | [`RelativeError`] |
//! | [`Pointer::get_as`], [`set_as`](Pointer::set_as), [`decode_str`](Pointer::decode_str), [`get_serialized`](Pointer::get_serialized) | [`AccessError`] |
//! | [`Pointer::add`], [`set`](Pointer::set), [`remove`](Pointer::remove), [`merge::apply_with`] | [`EditError`] |
//! | [`Patch::apply`] | [`PatchError`], which adds the operation's index |
//! | [`Patch::apply_str`], [`merge::apply_str`] | [`text::TextError`] |
//! | [`apply_in_place`], [`apply_as`](Patch::apply_as), `Policy::apply`, their [`merge`] forms, `diff_as`, a [`TypedPatchBuilder`] | [`TypedError`], which may hold a [`BuildError`] |
//! | [`Policy::check`] | [`PolicyError`] |
//! | [`try_path!`] | [`PathError`] |
//! | [`merge::diff`] | [`merge::DiffError`] |
//! | [`jmap::Resolver`] | [`jmap::ResolveError`] |
//! | [`jmap::PatchObject`] | [`jmap::PatchObjectError`] |
//! | `refs` | `RefError`; a loader returns `LoadError` |
//! | `document` | `DocumentError` |
//!
//! Where a call goes over one of its [`Limits`], its error holds a [`LimitError`].
//!
//! # Features
//!
//! | Feature | Adds | Default |
//! |---|---|---|
//! | `std` | readers and writers; without it the crate is `no_std` with `alloc` | yes |
//! | `diff` | `diff` | yes |
//! | `refs` | `refs`; needs `std` | yes |
//! | `derive` | `#[derive(Fields)]`, for [`path!`] and patching in place | no |
//! | `indexmap`, `smallvec` | paths and patches into the collections of these crates | no |
//! | `document` | `document::Document`: JSON edited as it was written; needs `std` | no |
//! | `yaml`, `toml_edit` | YAML and TOML in a `Document`; with `yaml`, `FileLoader` reads YAML | no |
//! | `toml` | [`Node`] and [`NodeMut`] for `toml::Value` | no |
//! | `schemars` | `JsonSchema` for pointers, patterns, patches and JMAP types | no |
//! | `utoipa` | `ToSchema` for the same, of `utoipa` 5 or 6; needs `std` | no |
//! | `miette` | `Diagnostic` for the errors; a [`ParseError`] gets its text from `Report::with_source_code`; needs `std` | no |
//! | `preserve_order`, `arbitrary_precision` | the features of `serde_json` with these names | no |
//! | `cli` | the [`jptr` command](manual::command), with `diff`, `refs`, `yaml`, `toml_edit` and the two features above | no |
//!
#![cfg_attr(feature = "derive", doc = "[`apply_in_place`]: Patch::apply_in_place")]
#![cfg_attr(not(feature = "derive"), doc = "[`apply_in_place`]: manual::rust_types")]
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg_attr(not(feature = "derive"), allow(dead_code, reason = "some of it only patches in place"))]
mod decode;
#[cfg(feature = "diff")]
mod diff;
#[cfg(feature = "document")]
pub mod document;
mod edit;
mod eval;
mod interop;
pub mod jmap;
mod limits;
// Its examples need these features to run, but not to be shown.
#[cfg(all(doc, any(not(doctest), all(feature = "derive", feature = "refs", feature = "yaml"))))]
pub mod manual;
pub mod merge;
mod message;
mod node;
mod patch;
mod pointer;
#[cfg(feature = "refs")]
pub mod refs;
mod stream;
pub mod syntax;
pub mod text;
pub mod token;
#[cfg_attr(not(feature = "derive"), allow(dead_code, reason = "some of it only patches in place"))]
mod typed;

pub use decode::{AccessError, AccessErrorKind};
#[cfg(feature = "diff")]
pub use diff::{DiffOptions, diff, diff_with};
pub use edit::{EditError, EditErrorKind, EditOptions};
pub use eval::{
    EvalError, EvalErrorKind, EvalOptions, RelativeError, RelativeTarget, Trace, TraceStep, lookup,
};
pub use limits::{Limit, LimitError, Limits};
pub use node::{Node, NodeKind, NodeMut};
pub use patch::{
    Action, ErrorClass, Operation, OperationKind, Patch, PatchBuilder, PatchError, Policy,
    PolicyError, PolicyErrorKind,
};
pub use pointer::{
    AnyPointer, Append, AsPointer, Kind, Nav, Navigable, Pattern, Pointer, RelativePointer, Tokens,
    as_fragment, as_member,
};
pub use stream::{PointerSet, Seed};
pub use token::decoded::Token;
pub use token::error::{ParseError, ParseErrorKind};
#[cfg(feature = "derive")]
pub use typed::PatchInPlace;
pub use typed::{
    BuildError, BuildErrorKind, BuildOptions, EditPath, Fields, PathError, PathErrorKind, PathFrom,
    SelectorPath, TypedError, TypedErrorKind, TypedPatchBuilder, TypedPath, ValueFor, place,
};
#[cfg(feature = "diff")]
pub use typed::{diff_as, diff_as_with};
/// Derives [`Fields`](trait@Fields), whose page says which serde attributes it follows.
#[cfg(feature = "derive")]
pub use typed_json_pointer_derive::Fields;

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use alloc::borrow::Cow;
    pub use alloc::vec::Vec;

    pub use serde::Serialize;
    pub use serde_json::Value;
    pub use serde_json::value::Serializer;

    pub use crate::jmap::path::literal as jmap_literal;
    pub use crate::pointer::literal::{Literal, checked_ends_in_dash};
    pub use crate::typed::path::codec::{
        Codec, DeserializeFallback, DeserializeProbe, ViaDeserialize, WithoutDeserialize,
        undecodable,
    };
    pub use crate::typed::path::macros::cursor::{Cursor, root};
    pub use crate::typed::path::macros::dispatch::{
        ChooseContentStep, ChooseFieldStep, ChooseIndexStep, ChooseNoneCheck, FieldValue,
    };
    pub use crate::typed::path::steps::{ParentKind, Tagging};
    pub use crate::typed::path::types::collection::SerializesAsArray;
    pub use crate::typed::path::types::field_info::{
        FieldInfo, HoldsStruct, InnerStruct, TraitProbe, TraitProbeFallback, WhenMissing,
    };
    pub use crate::typed::path::types::fields::{FieldDescriptor, FieldLocation, obstacle};
    pub use crate::typed::path::types::key::MapKey;
    pub use crate::typed::path::types::member_names::{ListsNames, MemberNames};

    pub mod jmap {
        pub use crate::jmap::typed_path::{ChooseListElement, without_wildcard};
    }

    /// What the derive's description of a type is made of.
    #[cfg(feature = "derive")]
    pub mod in_place {
        pub use alloc::boxed::Box;

        pub use serde::{Deserialize, Serialize};

        pub use crate::typed::draft::capture::Capture;
        pub use crate::typed::in_place::reflect::*;
        pub use crate::typed::in_place::select::*;
        pub use crate::typed::path::codec::undecodable;
    }
}
