//! Reading documents from the file system: one file at a time, or a whole folder.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use std::ffi::OsStr;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use percent_encoding::utf8_percent_encode;
use serde_json::Value;

use super::Registry;
use super::loader::{Loader, ReadAs};
#[cfg(feature = "yaml")]
use crate::document::{Document, Format, ParseOptions, decode};
use crate::limits::Limit;
use crate::node::sort::sort_by;
use crate::pointer::forms::percent_decode;
use crate::refs::error::{LoadError, RefError, RefErrorKind, load_failure};
use crate::refs::uri::{self, NOT_IN_PATH};

/// The `file:` URI of an existing file or folder, with symbolic links resolved.
///
/// # Errors
///
/// The path does not exist, or is not UTF-8.
pub fn file_uri(path: impl AsRef<Path>) -> io::Result<String> {
    let real = fs::canonicalize(path)?;
    let text = plain_text(&real)?.replace(MAIN_SEPARATOR, "/");
    Ok(format!("file:///{}", utf8_percent_encode(text.trim_start_matches('/'), NOT_IN_PATH)))
}

/// A canonical path without the prefix that Windows gives it.
fn plain_text(real: &Path) -> io::Result<&str> {
    let text = real
        .to_str()
        .ok_or_else(|| io::Error::new(ErrorKind::InvalidInput, "the path is not UTF-8"))?;
    Ok(text.strip_prefix(r"\\?\").unwrap_or(text))
}

/// Loads documents, and the text of other files, from inside one folder.
///
/// It reads JSON. With the feature `yaml` it also reads YAML and JSON with comments, and with
/// `toml_edit` too it reads TOML. A file's name tells its format. A value that JSON lacks, such as
/// one with a YAML tag, is an error.
///
/// No `..`, absolute path or symbolic link leads out of the folder. The check and the read are two
/// steps, so it does not guard against another process that changes the folder meanwhile.
#[derive(Clone, Debug)]
pub struct FileLoader {
    root: PathBuf,
}

impl FileLoader {
    /// A loader that stays inside `root`.
    ///
    /// # Errors
    ///
    /// `root` is not an existing folder.
    pub fn new(root: impl AsRef<Path>) -> io::Result<Self> {
        let root = fs::canonicalize(root)?;
        if root.is_dir() { Ok(Self { root }) } else { Err(ErrorKind::NotADirectory.into()) }
    }

    /// A loader that stays inside the folder of the file `entry`.
    ///
    /// # Errors
    ///
    /// `entry` does not exist.
    pub fn beside(entry: impl AsRef<Path>) -> io::Result<Self> {
        Self::new(fs::canonicalize(entry)?.parent().ok_or(ErrorKind::IsADirectory)?)
    }

    /// The file that `uri` names, for a loader of your own that parses another format.
    ///
    /// # Errors
    ///
    /// `uri` is remote, leads out of the root, or names no regular file.
    pub fn locate(&self, uri: &str) -> Result<PathBuf, LoadError> {
        self.real_path(&path_of(uri)?)
    }

    /// [`locate`](Self::locate) for a file whose text is wanted. Any text could be a secret, so a
    /// hidden file is refused, under a link's name too.
    ///
    /// # Errors
    ///
    /// As `locate`, or a name on the way from the root starts with a dot.
    pub fn locate_text(&self, uri: &str) -> Result<PathBuf, LoadError> {
        let path = path_of(uri)?;
        let real = self.real_path(&path)?;
        let has_hidden_part = |path: &Path| {
            path.strip_prefix(&self.root).is_ok_and(|below| below.iter().any(is_hidden))
        };
        let is_refused = has_hidden_part(&path) || has_hidden_part(&real);
        if is_refused { Err(LoadError::Hidden) } else { Ok(real) }
    }

    /// The file at `uri` as a [`Document`], which keeps its tags, spelling and positions. Use it
    /// in a loader of your own to set limits, or to see the document's warnings.
    ///
    /// ```
    /// use typed_json_pointer::document::ParseOptions;
    /// use typed_json_pointer::refs::{FileLoader, file_uri};
    ///
    /// let entry = "examples/data/openapi/api.yaml";
    /// let api = FileLoader::beside(entry)?.load_document(&file_uri(entry)?, &ParseOptions::new())?;
    /// assert!(api.conversion_warnings().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`locate`](Self::locate), or the file cannot be read, is not valid in its format, or is
    /// an empty YAML file.
    #[cfg(feature = "yaml")]
    pub fn load_document(&self, uri: &str, options: &ParseOptions) -> Result<Document, LoadError> {
        let path = self.locate(uri)?;
        let text = decode(fs::read(&path)?)?;
        // An empty file is more likely a mistake than a `null`, unless it marks a document's start.
        let has_marker =
            text.trim_start_matches('\u{feff}').lines().any(|line| line.starts_with("---"));
        let document = Document::parse_with(text, Format::from_path(path), options)?;
        if document.format() == Format::Yaml && document.is_empty() && !has_marker {
            return Err(io::Error::new(ErrorKind::UnexpectedEof, "the file is empty").into());
        }
        Ok(document)
    }

    fn real_path(&self, path: &Path) -> Result<PathBuf, LoadError> {
        let outside = || LoadError::OutsideRoot(self.root.clone());
        match fs::canonicalize(path) {
            Ok(real) if !real.starts_with(&self.root) => Err(outside()),
            // Reading a pipe or a device might never end.
            Ok(real) if !real.is_file() => Err(io::Error::other("it is not a regular file").into()),
            Ok(real) if real != path && has_link_cycle(path) => {
                Err(io::Error::other("its path follows a loop of symbolic links").into())
            }
            Ok(real) => Ok(real),
            // The error must not tell which files exist outside the root.
            Err(error) if self.would_contain(path) => Err(error.into()),
            Err(_) => Err(outside()),
        }
    }

    fn would_contain(&self, missing: &Path) -> bool {
        let existing = missing.ancestors().find_map(|ancestor| fs::canonicalize(ancestor).ok());
        existing.is_some_and(|real| real.starts_with(&self.root))
            && missing.components().all(|part| part != Component::ParentDir)
    }
}

impl Loader for FileLoader {
    fn load(&mut self, uri: &str) -> Result<Value, LoadError> {
        let path = self.locate(uri)?;
        let bytes = fs::read(&path)?;
        // JSON is tried first whatever the name, so that turning on a feature changes no result.
        match serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)) {
            #[cfg(feature = "yaml")]
            Err(_) if Format::from_path(path) != Format::Json => {
                Ok(self.load_document(uri, &ParseOptions::new())?.to_value()?)
            }
            outcome => Ok(outcome?),
        }
    }

    fn is_missing(&mut self, uri: &str) -> bool {
        let is_absent = |kind| matches!(kind, ErrorKind::NotFound | ErrorKind::NotADirectory);
        matches!(self.locate(uri), Err(LoadError::Io(error)) if is_absent(error.kind()))
    }

    fn load_text(&mut self, uri: &str) -> Result<Option<String>, LoadError> {
        let text = fs::read_to_string(self.locate_text(uri)?)?;
        if text.contains('\0') {
            return Err(io::Error::new(ErrorKind::InvalidData, "it is not text in UTF-8").into());
        }
        Ok(Some(text.strip_prefix('\u{feff}').map(String::from).unwrap_or(text)))
    }
}

fn path_of(uri: &str) -> Result<PathBuf, LoadError> {
    let local =
        ["file:///", "file://localhost/"].into_iter().find_map(|prefix| uri.strip_prefix(prefix));
    let encoded = local.or(uri.strip_prefix("file:/").filter(|path| !path.starts_with('/')));
    let decoded = percent_decode(encoded.ok_or(LoadError::NotLocal)?)
        .map_err(|_| io::Error::new(ErrorKind::InvalidInput, "the path is not UTF-8"))?;
    Ok(Path::new(if cfg!(windows) { "" } else { "/" }).join(&*decoded))
}

pub(crate) fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

/// Whether `path` enters one folder three times, as it can through a cycle of symbolic links. Such
/// a cycle would give one file an unbounded number of URIs.
fn has_link_cycle(path: &Path) -> bool {
    let real = |folder| Some(fs::canonicalize(folder).ok()?.into_os_string());
    let folders: Vec<_> = path.ancestors().filter_map(real).collect();
    folders.iter().any(|folder| folders.iter().filter(|&other| other == folder).count() >= 3)
}

impl Registry<'_> {
    /// [Registers](Self::register) each `.json`, `.yaml` and `.yml` file in `folder` and below it,
    /// as `loader` reads it. Hidden files and links to folders are skipped.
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
        let unreadable = |error: io::Error| failed(load_failure(&name, error.into()));
        let own = as_prefix(&file_uri(folder).map_err(unreadable)?);
        let files = files_in(folder, prefix.is_some()).map_err(unreadable)?;
        let limits = &self.options.limits;
        limits.check(Limit::Documents, files.len()).map_err(|over| failed(over.into()))?;
        if prefix.is_some_and(|prefix| prefix.contains('#')) {
            return Err(failed(RefErrorKind::InvalidUri("a prefix cannot have a fragment".into())));
        }

        let prefix = prefix.map_or_else(|| own.clone(), as_prefix);
        let mut skipped = Vec::new();
        for file in files {
            let uri = uri::join(uri::DEFAULT_BASE, &format!("{prefix}{file}"));
            let uri = uri.map_err(|invalid| failed(invalid.into()))?;
            let source = format!("{own}{file}");
            let doc = loader.load(&source);
            self.record_read(&source, doc.as_ref().err());
            let doc = doc.map_err(|error| RefError::new(&uri, None, load_failure(&source, error)));
            if let Err(error) = doc.and_then(|doc| self.register(&uri, doc)) {
                self.set_failure(&uri, ReadAs::Document, Some(error.kind().clone()));
                skipped.push(error);
            }
        }
        Ok(skipped)
    }

    /// The local files that [`load`](Self::load) and [`register_folder`](Self::register_folder)
    /// have read, each once. They include text files, and files that failed to parse. A build script
    /// prints them for Cargo:
    ///
    /// ```
    /// use typed_json_pointer::refs::{FileLoader, Registry, file_uri};
    ///
    /// let (mut registry, entry) = (Registry::new(), "examples/data/schema/order.json");
    /// registry.load(&file_uri(entry)?, &mut FileLoader::beside(entry)?)?;
    /// for file in registry.loaded_files() {
    ///     println!("cargo::rerun-if-changed={}", file.display());
    /// }
    /// assert_eq!(registry.loaded_files().count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn loaded_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// Lists the file at `uri`, unless the loader's `error` shows that it was not read.
    pub(crate) fn record_read(&mut self, uri: &str, error: Option<&LoadError>) {
        let Ok(path) = path_of(uri) else { return };
        let is_refused = |error: &LoadError| {
            matches!(error, LoadError::OutsideRoot(_) | LoadError::Hidden) || !path.is_file()
        };
        if !error.is_some_and(is_refused) && self.file_uris.insert(String::from(uri)) {
            self.files.push(path);
        }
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
    sort_by(&mut files, String::cmp);
    Ok(files)
}
