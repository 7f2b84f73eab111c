use alloc::boxed::Box;
use alloc::string::String;
use std::io;
use std::path::PathBuf;

use serde_json::Value;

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
}

impl<F: FnMut(&str) -> Result<Value, LoadError>> Loader for F {
    fn load(&mut self, uri: &str) -> Result<Value, LoadError> {
        self(uri)
    }
}

/// A [`Loader`] has no document for a URI.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The URI is not that of a local file.
    #[error("it is not a local file, and nothing is fetched; add a copy with Registry::insert")]
    NotLocal,
    /// The file is outside this root folder.
    #[error("it is outside the root folder {}", .0.display())]
    OutsideRoot(PathBuf),
    /// The file, or a folder that it is in, has a name that starts with a dot.
    #[error("it is a hidden file, whose text is never included")]
    Hidden,
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The text is not JSON.
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    /// A failure of your own loader.
    #[error(transparent)]
    Other(Box<dyn core::error::Error + Send + Sync>),
}
