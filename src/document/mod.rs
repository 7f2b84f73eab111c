//! JSON, YAML and TOML as people wrote them: edits that keep comments, layout and spelling.
//!
//! ```
//! # #[cfg(feature = "yaml")] {
//! use typed_json_pointer::document::{Document, Format};
//! use typed_json_pointer::{Patch, pointer};
//!
//! let mut values = Document::parse("tag: \"1.0\"  # pinned\nbecome: no\n", Format::Yaml)?;
//! values.apply(&Patch::builder().replace(pointer!("/tag"), "1.1").build())?;
//! values.merge(&Document::parse("become: yes\n", Format::Yaml)?)?;
//! assert_eq!(values.to_text()?, "tag: \"1.1\"  # pinned\nbecome: yes\n");
//! # }
//! # Ok::<(), typed_json_pointer::document::DocumentError>(())
//! ```
//!
//! JSON needs the feature `document`, YAML the feature `yaml`, and TOML the feature `toml_edit`. The
//! [manual](crate::manual::documents) says how each format is read and written.
//!
//! # How it works
//!
//! **Reading.** A YAML or TOML text is parsed into two things. The *tree* (`tree/`) holds the values,
//! with aliases and `<<` expanded. A table of *nodes* (`yaml/locate.rs`, `toml/read.rs`) holds the
//! byte ranges and the style of each value in the text. A value in the tree remembers its *origin*,
//! the node that it was read from, and an entry of a collection remembers its *slot*, the node that
//! stood in that position. JSON needs no tree: it stays text, which [`text`](crate::text) edits.
//!
//! **Editing.** Every kind of change becomes a list of steps (`change/`), which runs once, on the tree
//! or on the JSON text. The values that it writes are tree nodes too, so a tag or a date from an
//! overlay arrives as it is (`source/convert.rs`). The tree is a persistent data structure: an edit copies
//! only the collections on its path, so a change that fails just drops the new root. Afterwards,
//! `yaml/aliases.rs` compares each alias with its anchor, to keep it or to update it.
//!
//! **Writing.** A format's writer walks the edited tree. Where a value's origin is still its slot,
//! it copies the old text; everything else is written in the style of its neighbours. The new text
//! is then parsed again, less what is far from any change, and compared with the tree. That is the
//! invariant: text is only returned if it reads back as the edited tree, for readers of YAML 1.1 as
//! well. If it does not, the YAML writer tries again with less style, and then reports why the edit
//! cannot be written.
//!
//! **Comparing.** The crate's diff works on JSON values. So `compare/` replaces what JSON cannot say
//! by placeholders, and puts the real nodes back into the resulting patch.

// With only one of the formats, some of the shared code has no caller.
#![cfg_attr(not(all(feature = "yaml", feature = "toml_edit")), allow(dead_code))]

mod change;
#[cfg(feature = "yaml")]
mod compare;
mod input;
mod json;
#[cfg(any(feature = "yaml", feature = "toml_edit"))]
mod layout;
mod parsed;
mod report;
#[cfg(any(feature = "yaml", feature = "toml_edit"))]
mod source;
#[cfg(feature = "toml_edit")]
mod toml;
#[cfg(any(feature = "yaml", feature = "toml_edit"))]
mod tree;
#[cfg(feature = "yaml")]
mod yaml;

pub use change::methods::{PatchSource, ValueSource};
pub use change::options::ChangeOptions;
#[cfg(feature = "yaml")]
pub use compare::placeholders::Placeholders;
pub use input::encoding::{Encoding, decode};
pub use input::format::Format;
pub use input::options::ParseOptions;
pub use parsed::Document;
pub use report::error::{DocumentError, DocumentErrorKind};
pub use report::mistake::JsonMistake;
pub use report::position::Position;
pub use report::warning::{Warning, WarningKind};
