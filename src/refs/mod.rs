//! `$ref` in JSON Schema, OpenAPI, AsyncAPI and plain JSON: resolve, check, dereference and bundle.
//!
//! For one document, call [`resolve`]. For more, or for many references, use a [`Registry`].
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
