//! `$ref` in JSON Schema, OpenAPI and plain JSON: resolve, check, dereference and bundle.
//!
//! For one document, call [`resolve`]. For more, or for many references, use a [`Registry`].
//! Nothing here touches the network. `$dynamicRef` and `$recursiveRef` depend on the instance
//! being validated, so they are neither followed nor checked, and stay as written.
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

mod check;
mod dialect;
mod document;
mod error;
mod expand;
mod file;
mod graph;
mod index;
mod load;
mod lookup;
mod options;
mod registry;
mod resolved;
mod role;
mod scan;
mod uri;

pub use check::Report;
pub use dialect::Dialect;
pub use error::{Location, RefError, RefErrorKind};
pub use expand::Expansion;
pub use file::{FileLoader, file_uri};
pub use load::{LoadError, Loader};
pub use options::RefOptions;
pub use registry::Registry;
pub use resolved::{Resolved, resolve};
