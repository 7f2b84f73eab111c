//! `$ref` in JSON Schema, OpenAPI, AsyncAPI and plain JSON: resolve, check, dereference and bundle.
//!
//! For one document, call [`resolve()`]. For more, or for many references, use a [`Registry`].
//! Nothing here touches the network. An output needs no other file and means what its input
//! meant; anything else is a [`RefError`] or a [`RefWarning`]. The [manual](crate::manual::refs)
//! has the rules of each dialect, and says what the outputs hold.
//!
//! ```
//! use serde_json::json;
//! use typed_json_pointer::refs::Registry;
//!
//! let mut registry = Registry::new();
//! registry.insert("https://example.com/name", json!({"type": "string"}))?;
//! registry.insert("https://example.com/user", json!({"properties": {"name": {"$ref": "name"}}}))?;
//!
//! assert!(registry.check("https://example.com/user")?.broken().is_empty());
//! let inlined = registry.dereference("https://example.com/user")?.to_value();
//! assert_eq!(inlined, json!({"properties": {"name": {"type": "string"}}}));
//! # Ok::<(), typed_json_pointer::refs::RefError>(())
//! ```
//!
//! # How the code is organised
//!
//! A reference passes through five stages. Each is a folder that imports only from those before it,
//! and whose `mod.rs` explains its parts.
//!
//! 1. `dialect` has a table for each specification. The tables give every value a `Role`, such as
//!    schema, response or data, from its position. The role decides whether a `$ref` is a reference.
//! 2. `registry` holds the documents, and indexes them by URI, `$id` and anchor.
//! 3. `resolve` takes one reference to its target.
//! 4. `graph` finds and resolves every reference that is reachable from an entry, with a worklist.
//!    `Registry::load` and `Registry::check` end here.
//! 5. `expand` plans a bundled or dereferenced output from the graph, and generates it lazily.
//!
//! No stage copies or changes a document. A value is identified by its address (`maps`), and its
//! location is a node in a tree of paths (`path`). Nothing recurses along references without a fixed
//! bound, so only the limited depth of a document or an output uses the stack.
//!
//! A new option is a setter in `options` and a flag in `src/bin/jptr/commands/refs/flags.rs`. A new
//! warning is a variant in `warning`. It is raised in `graph/lint.rs` if it holds for every output.

mod dialect;
mod error;
mod expand;
mod graph;
mod location;
mod maps;
mod options;
mod path;
mod registry;
mod resolve;
mod uri;
mod warning;

pub use dialect::Dialect;
pub use dialect::ParseDialectError;
pub use error::{LoadError, RefError, RefErrorKind};
pub use expand::Expansion;
pub use graph::check::Report;
pub use location::Location;
pub use options::RefOptions;
pub use registry::Registry;
pub use registry::files::{FileLoader, file_uri};
pub use registry::loader::Loader;
pub use resolve::{Resolved, resolve};
pub use warning::{RefWarning, RefWarningKind};
