//! JMAP (RFC 8620): wildcard paths, result references and patch objects. See the
//! [manual](crate::manual::jmap).
//!
//! - A [`Path`] is a pointer with wildcards, and selects a [`Selection`]. A [`TypedPath`] also knows
//!   the Rust types of the response and of the selection.
//! - A client puts a [`ResultReference`] with such a path among a call's [`Arguments`]. The server's
//!   [`Resolver`] replaces it with what the path selects in an earlier response.
//! - A [`PatchObject`] updates one record. It is applied to JSON or to a Rust value, and is made by a
//!   diff or by the typed builder.
//!
//! ```
//! use serde_json::json;
//! use typed_json_pointer::jmap::{Invocation, Resolver, ResultReference};
//! use typed_json_pointer::jmap_path;
//!
//! // A client refers to the result of an earlier call.
//! let ids = ResultReference::new("t0", "Email/get", jmap_path!("/list/*/threadId"));
//! let mut arguments = json!({"#ids": ids});
//!
//! // The server resolves the reference before it runs the method.
//! let list = json!({"list": [{"threadId": "a"}, {"threadId": "b"}]});
//! let responses = [Invocation::new("Email/get", list, "t0")];
//! Resolver::new().resolve(&responses, &mut arguments)?;
//! assert_eq!(arguments, json!({"ids": ["a", "b"]}));
//! # Ok::<(), typed_json_pointer::jmap::ResolveError>(())
//! ```

// Paths are in `path`, `typed_path` and `selection`. Result references are in `reference`, with
// `arguments` for the client and `resolver` for the server. `patch_object` applies a patch object
// to JSON and `typed` to a Rust value; `patch_diff` and `patch_builder` make one.
mod arguments;
mod error;
#[cfg(feature = "derive")]
mod in_place;
mod patch_builder;
mod patch_diff;
mod patch_object;
pub(crate) mod path;
mod reference;
mod resolver;
mod selection;
mod typed;
pub(crate) mod typed_path;

pub use arguments::Arguments;
pub use error::{PatchObjectError, PatchObjectErrorKind, ResolveError, ResolveErrorKind};
pub use patch_object::{PatchObject, PatchObjectOptions};
pub use path::Path;
pub use reference::{Invocation, ResultReference};
pub use resolver::Resolver;
pub use selection::Selection;
pub use typed_path::TypedPath;
