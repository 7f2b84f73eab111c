//! Registering every document in a folder.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use std::path::{Path, PathBuf};
use std::{fs, io};

use percent_encoding::utf8_percent_encode;

use super::error::{RefError, RefErrorKind};
use super::file::{file_uri, is_hidden};
use super::form::Form;
use super::load::failure;
use super::loader::Loader;
use super::registry::Registry;
use super::uri::{self, NOT_IN_PATH};
use crate::limits::Limit;

impl Registry<'_> {
    /// [Registers](Self::register) each `.json`, `.yaml` and `.yml` file in `folder` and below it,
    /// as `loader` reads it. Hidden files and links to folders are passed over.
    ///
    /// A file is known by its `$id`s, and by its path below `prefix` or else by its `file:` URI.
    /// Under a prefix, files without an extension count too, since many URIs have none.
    ///
    /// It returns an error for each file that could not be registered, and goes on without it.
    /// A reference to such a file is broken, with that cause.
    ///
    /// ```
    /// use typed_json_pointer::refs::{FileLoader, Registry};
    ///
    /// let (mut registry, folder) = (Registry::new(), "examples/data/schema");
    /// let prefix = Some("https://example.com/schemas/");
    /// let skipped = registry.register_folder(prefix, folder, &mut FileLoader::new(folder)?)?;
    /// assert!(skipped.is_empty());
    /// assert!(registry.check("https://example.com/schemas/order.json")?.broken().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `prefix` is invalid, the folder cannot be listed, or it has too many documents.
    pub fn register_folder(
        &mut self,
        prefix: Option<&str>,
        folder: impl AsRef<Path>,
        loader: &mut (impl Loader + ?Sized),
    ) -> Result<Vec<RefError>, RefError> {
        let folder = folder.as_ref();
        let name = folder.display().to_string();
        let failed = |kind| RefError::new(prefix.unwrap_or(&name), None, kind);
        let unreadable = |error: io::Error| failed(failure(&name, error.into()));
        let own = as_prefix(&file_uri(folder).map_err(unreadable)?);
        let files = files_in(folder, prefix.is_some()).map_err(unreadable)?;
        self.options
            .limits
            .check(Limit::Documents, files.len())
            .map_err(|over| failed(over.into()))?;
        if prefix.is_some_and(|prefix| prefix.contains('#')) {
            return Err(failed(RefErrorKind::InvalidUri("a prefix cannot have a fragment".into())));
        }

        let prefix = prefix.map_or_else(|| own.clone(), as_prefix);
        let mut skipped = Vec::new();
        for file in files {
            let uri = uri::join(uri::DEFAULT_BASE, &format!("{prefix}{file}"));
            let uri = uri.map_err(|invalid| failed(invalid.into()))?;
            let source = format!("{own}{file}");
            let doc = loader
                .load(&source)
                .map_err(|error| RefError::new(&uri, None, failure(&source, error)));
            if let Err(error) = doc.and_then(|doc| self.register(&uri, doc)) {
                self.failures.insert((uri, Form::Document), error.kind().clone());
                skipped.push(error);
            }
        }
        Ok(skipped)
    }
}

fn as_prefix(uri: &str) -> String {
    if uri.is_empty() || uri.ends_with(['/', ':']) { uri.into() } else { format!("{uri}/") }
}

/// The relative URI of each document below `folder`, sorted.
fn files_in(folder: &Path, without_extension: bool) -> io::Result<Vec<String>> {
    let mut files = Vec::new();
    let mut pending: Vec<(PathBuf, String)> = vec![(folder.into(), String::new())];
    while let Some((folder, above)) = pending.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (name, path) = (entry.file_name(), entry.path());
            let Some(text) = name.to_str().filter(|_| !is_hidden(&name)) else { continue };
            let uri = format!("{above}{}", utf8_percent_encode(text, NOT_IN_PATH));
            let is_document = path.extension().map_or(without_extension, |extension| {
                ["json", "yaml", "yml"].iter().any(|known| extension.eq_ignore_ascii_case(known))
            });
            if entry.file_type()?.is_dir() {
                pending.push((path, uri + "/"));
            } else if is_document && path.is_file() {
                files.push(uri);
            }
        }
    }
    files.sort();
    Ok(files)
}
