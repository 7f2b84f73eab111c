use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use std::collections::HashMap;

use serde_json::Value;

use super::dialect::looks_like_schema;
use super::document::{Document, Root};
use super::index::Index;
use super::role::{Role, Thing};
use super::{Dialect, RefError, RefErrorKind, RefOptions, uri};
use crate::node::tree;

/// Documents by URI, with the `$id`s and anchors in them.
///
/// A URI may be a relative name such as `"user.json"`, which is resolved against `memory:///`.
/// The lifetime is that of the documents given to [`insert_borrowed`](Self::insert_borrowed).
#[derive(Default)]
pub struct Registry<'a> {
    pub(super) options: RefOptions,
    pub(super) documents: Vec<Document<'a>>,
    pub(super) index: Index,
    /// Why a document is absent, for each that a loader was asked for.
    pub(super) failures: HashMap<String, RefErrorKind>,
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
        self.insert_root(uri, Root::owned(doc))
    }

    /// [`insert`](Self::insert) for a document that you keep.
    ///
    /// # Errors
    ///
    /// As `insert`.
    pub fn insert_borrowed(&mut self, uri: &str, doc: &'a Value) -> Result<(), RefError> {
        self.insert_root(uri, Root::Borrowed(doc))
    }

    fn insert_root(&mut self, uri: &str, root: Root<'a>) -> Result<(), RefError> {
        let normal = match uri::split(uri) {
            (name, "") => uri::join(uri::DEFAULT_BASE, name),
            _ => Err(RefErrorKind::InvalidUri("a document's URI cannot have a fragment".into())),
        };
        normal
            .and_then(|normal| self.add(normal, root, None))
            .map_err(|kind| RefError::new(uri, None, kind))
    }

    /// `uri` is normalised. `inherited` is the dialect of the reference that the document is loaded for.
    pub(super) fn add(
        &mut self,
        uri: String,
        root: Root<'a>,
        inherited: Option<Dialect>,
    ) -> Result<(), RefErrorKind> {
        let document = Document { uri: uri.into(), root };
        let root = document.root();
        self.options.check_depth(tree::extent(root).height)?;
        let declared = self
            .options
            .dialect
            .filter(|_| inherited.is_none())
            .or_else(|| Dialect::declared(root));
        // A plain document says nothing about those that it refers to, unless that was asked for.
        let inherited =
            inherited.filter(|&dialect| dialect != Dialect::Plain).or(self.options.dialect);
        let dialect = declared.or(inherited).unwrap_or_else(|| Dialect::detect(root));
        let role = match dialect {
            Dialect::Plain => Role::Unknown,
            _ if !dialect.is_api() => Role::SCHEMA,
            _ if declared.is_some() => Role::One(Thing::Api),
            _ if looks_like_schema(root) => Role::SCHEMA,
            _ => Role::Unknown,
        };
        self.index.add_document(
            self.documents.len(),
            &document,
            role,
            dialect,
            declared.is_some(),
        )?;
        self.documents.push(document);
        Ok(())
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
