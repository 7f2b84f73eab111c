//! The documents, and the index through which URIs find values in them.
//!
//! A [`Registry`] only grows. When a document is added, its dialect is settled here, and `identify`
//! walks it once to record each *resource* (the document itself, and each schema with an `$id`) and
//! each anchor in the `index`. Documents and resources are known by their numbers from then on.
//!
//! `document` owns or borrows the values. `loader` defines how documents are requested, and `files`
//! reads them from disk. `Registry::load` itself is in `graph`, since it follows references.

pub(super) mod document;
pub(super) mod files;
mod identify;
pub(super) mod index;
pub(super) mod loader;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use std::path::PathBuf;

use document::{AddedAs, Document, DocumentRoot};
use identify::DocumentStats;
use index::Index;
use loader::ReadAs;
use serde_json::Value;

use super::dialect::Dialect;
use super::dialect::json_schema::looks_like_schema;
use super::dialect::role::{Kind, Role};
use super::dialect::scope::Scope;
use super::error::{RefError, RefErrorKind};
use super::maps::{StrMap, StrSet};
use super::options::RefOptions;
use super::uri;

/// Documents by URI, with the `$id`s and anchors in them.
///
/// A URI may be a relative name such as `"user.json"`, which is resolved against `memory:///`.
/// The lifetime is that of the documents given to [`insert_borrowed`](Self::insert_borrowed).
/// A clone shares the documents.
#[derive(Clone, Default)]
pub struct Registry<'a> {
    pub(crate) options: RefOptions,
    pub(crate) documents: Vec<Document<'a>>,
    pub(crate) index: Index,
    /// Why each file that a loader was asked for is missing, for each way of [`ReadAs`].
    failures: StrMap<'static, [Option<RefErrorKind>; 3]>,
    /// For each local `externalValue`, whether the last loader found that it does not exist.
    pub(crate) missing_files: StrMap<'static, bool>,
    /// The local files that were read, and their URIs.
    files: Vec<PathBuf>,
    file_uris: StrSet<'static>,
}

impl<'a> Registry<'a> {
    /// An empty registry with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty registry.
    pub fn with_options(options: RefOptions) -> Self {
        Self { options, ..Self::default() }
    }

    /// Registers `doc` under `uri`, and under each `$id` in it.
    ///
    /// # Errors
    ///
    /// `uri` is invalid, has a fragment or is taken, or `doc` is nested too deeply.
    pub fn insert(&mut self, uri: &str, doc: Value) -> Result<(), RefError> {
        self.add_named(uri, DocumentRoot::owned(doc), AddedAs::Inserted)
    }

    /// [`insert`](Self::insert) for a document that you keep.
    ///
    /// # Errors
    ///
    /// As `insert`.
    pub fn insert_borrowed(&mut self, uri: &str, doc: &'a Value) -> Result<(), RefError> {
        self.add_named(uri, DocumentRoot::Borrowed(doc), AddedAs::Inserted)
    }

    /// Makes `doc` known under `uri`, and under each `$id` in it, for references to find.
    ///
    /// Unlike [`insert`](Self::insert), it leaves the dialect that `doc` declares in force whatever
    /// [`RefOptions::dialect`] says. An equal document may be registered or inserted under the
    /// same URI, before or after.
    ///
    /// # Errors
    ///
    /// `uri` is invalid, has a fragment or is taken by a different document, or `doc` is nested
    /// too deeply.
    pub fn register(&mut self, uri: &str, doc: Value) -> Result<(), RefError> {
        self.add_named(uri, DocumentRoot::owned(doc), AddedAs::Registered)
    }

    fn add_named(
        &mut self,
        uri: &str,
        root: DocumentRoot<'a>,
        how: AddedAs,
    ) -> Result<(), RefError> {
        let failed = |kind| RefError::new(uri, None, kind);
        let (name, "") = uri::split(uri) else {
            let reason = "a document's URI cannot have a fragment";
            return Err(failed(RefErrorKind::InvalidUri(reason.into())));
        };
        let normal =
            uri::join(uri::DEFAULT_BASE, name).map_err(|invalid| failed(invalid.into()))?;
        self.add(Document { uri: normal.into(), root, added_as: how }, None).map_err(failed)
    }

    /// `referrer` is the scope of the reference that the document is loaded for. Its role is
    /// that of the document's root, as far as that is known.
    pub(crate) fn add(
        &mut self,
        document: Document<'a>,
        referrer: Option<Scope>,
    ) -> Result<(), RefErrorKind> {
        let root = document.root.value();
        let stats = DocumentStats::of(root);
        self.options.check_depth(stats.height)?;
        if let Some(entry) = self.index.named(&document.uri, None).filter(|entry| entry.is_document)
        {
            let old = &self.index.resources[entry.first];
            let both_inserted = document.added_as.is_inserted()
                && self.documents[old.document].added_as.is_inserted();
            if both_inserted || self.index.value_at(old.root.stored, &self.documents) != root {
                return Err(RefErrorKind::AlreadyRegistered);
            } else if !document.added_as.is_inserted() {
                return Ok(());
            }
        }
        let scope = self.root_scope(&document, referrer);
        self.documents.push(document);
        self.index.add_document(&self.documents, scope, &stats);
        Ok(())
    }

    pub(crate) fn is_missing(&self, uri: &str) -> bool {
        self.missing_files.get(uri) == Some(&true)
    }

    /// Why the file at `uri` could not be loaded in this way.
    pub(crate) fn failure(&self, uri: &str, read_as: ReadAs) -> Option<&RefErrorKind> {
        self.failures.get(uri)?[read_as as usize].as_ref()
    }

    pub(crate) fn set_failure(&mut self, uri: &str, read_as: ReadAs, cause: Option<RefErrorKind>) {
        self.failures.or_insert(String::from(uri), Default::default())[read_as as usize] = cause;
    }

    fn root_scope(&self, document: &Document<'_>, referrer: Option<Scope>) -> Scope {
        let root = document.root.value();
        let forced = self.options.dialect.filter(|_| document.added_as.is_inserted());
        if let Some(dialect) = forced.or_else(|| Dialect::declared(root)) {
            let role = match dialect {
                Dialect::Plain => Role::Unknown,
                _ if dialect.is_api() => Role::One(Kind::Api),
                _ => Role::SCHEMA,
            };
            return Scope::of_document(root, role, dialect, true);
        }
        // A plain document implies no dialect for those that it refers to, unless the option says
        // so.
        let referrer = referrer.filter(|referrer| referrer.dialect != Dialect::Plain);
        let dialect = referrer.map(|referrer| referrer.dialect).or(self.options.dialect);
        let dialect = dialect.unwrap_or_else(|| Dialect::guessed(root));
        let role = match (dialect, referrer.map(|referrer| referrer.role)) {
            (Dialect::Plain, _) => Role::Unknown,
            _ if !dialect.is_api() => Role::SCHEMA,
            (_, Some(role @ Role::One(_))) => role,
            _ if looks_like_schema(root) => Role::SCHEMA,
            _ => Role::Unknown,
        };
        let schemas = referrer.map_or(dialect, |referrer| referrer.schemas);
        Scope { schemas, ..Scope::of_document(root, role, dialect, false) }.with_role(role)
    }
}

impl fmt::Debug for Registry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let uris: Vec<_> = self.documents.iter().map(|document| &document.uri).collect();
        f.debug_struct("Registry")
            .field("options", &self.options)
            .field("documents", &uris)
            .finish()
    }
}
