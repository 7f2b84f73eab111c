//! How a registry asks for the files that it lacks.

use alloc::string::String;

use serde_json::Value;

use crate::refs::dialect::role::Role;
use crate::refs::error::LoadError;
use crate::refs::uri;

/// A source of documents for [`Registry::load`](super::Registry::load). A closure is one.
pub trait Loader {
    /// The document at `uri`, which is absolute, normalised and without a fragment.
    ///
    /// # Errors
    ///
    /// The document cannot or may not be read.
    fn load(&mut self, uri: &str) -> Result<Value, LoadError>;

    /// The text at `uri`, for a reference such as `description: {$ref: intro.md}`. It is never
    /// asked for where a schema or an API's object is expected. By default it is `None`: the
    /// loader has no texts, and [`load`](Self::load) decides.
    ///
    /// # Errors
    ///
    /// The text cannot or may not be read.
    fn load_text(&mut self, uri: &str) -> Result<Option<String>, LoadError> {
        let _ = uri;
        Ok(None)
    }

    /// Whether it is certain that there is no file at `uri`. It is asked about each local
    /// `externalValue`, which is never read. By default it is `false`.
    ///
    /// ```
    /// use typed_json_pointer::refs::{FileLoader, Loader, file_uri};
    ///
    /// let uri = file_uri("examples")? + "/none.xml";
    /// assert!(FileLoader::new("examples")?.is_missing(&uri));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    fn is_missing(&mut self, uri: &str) -> bool {
        let _ = uri;
        false
    }
}

impl<F: FnMut(&str) -> Result<Value, LoadError>> Loader for F {
    fn load(&mut self, uri: &str) -> Result<Value, LoadError> {
        self(uri)
    }
}

/// Whether a reference asks for a parsed document or for a file's text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ReadAs {
    Document,
    /// A document if the file parses, and otherwise its text.
    Either,
    Text,
}

impl ReadAs {
    /// What a reference in `role` asks of `uri`, when it has no fragment.
    pub fn of(role: Role, uri: &str) -> Self {
        // The name does not matter where a schema or an API's object is expected.
        let extension = role.is_untyped().then(|| uri::file_name(uri).1).flatten();
        // A syntax error in one of these is an error, and no reason to take the file for text.
        let is_data = |extension: &str| {
            extension.contains("json") || matches!(extension, "yaml" | "yml" | "avsc")
        };
        match (role, extension.map(str::to_ascii_lowercase)) {
            (Role::Code, Some(extension)) if is_data(&extension) => Self::Either,
            (_, Some(extension)) if is_data(&extension) => Self::Document,
            (Role::Text | Role::Code, Some(_)) => Self::Text,
            (_, Some(extension)) if extension == "toml" => Self::Document,
            (Role::Text | Role::Code, None)
            | (Role::Unknown | Role::Literal | Role::Example, Some(_)) => Self::Either,
            _ => Self::Document,
        }
    }
}
