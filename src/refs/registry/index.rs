//! The index of documents, `$id`s and anchors.
//!
//! A document that declares no dialect takes that of each reference to it. The drafts spell
//! identifiers in three ways, so such a document is indexed once for each. These are its
//! *variants*.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use serde_json::Value;

use crate::refs::dialect::role::Role;
use crate::refs::dialect::rules::IdKeywords;
use crate::refs::dialect::scope::Scope;
use crate::refs::maps::{Address, AddressMap, StrMap};

/// The last step of a path, with the number of the path before it. Paths share their prefixes, so a
/// long name is stored once.
#[derive(Clone)]
pub(crate) enum StoredPath {
    Document(usize),
    Member(usize, Box<str>),
    Element(usize, usize),
}

/// A value that the index knows, without a borrow of its document.
#[derive(Clone, Copy)]
pub(crate) struct IndexedNode {
    /// The number of its path in [`Index::stored_paths`].
    pub stored: usize,
    pub address: Address,
    pub scope: Scope,
}

/// A document, or a schema in one that has an `$id`.
#[derive(Clone)]
pub(crate) struct Resource {
    pub document: usize,
    pub root: IndexedNode,
    pub base: Arc<str>,
    pub variant: IndexVariant,
    /// One more than the number of the last resource inside this one.
    pub end: usize,
    /// Its own or inherited `$schema`, if that is not a known draft's.
    pub custom_meta_schema: Option<Arc<str>>,
    /// Each `$dynamicAnchor`. A `$recursiveAnchor` has the empty name.
    pub dynamic_anchors: Vec<String>,
}

/// `None` is the document under its own dialect. The others are for references from other drafts.
pub(crate) type IndexVariant = Option<IdKeywords>;

/// What a URI or an anchor names.
#[derive(Clone, Copy)]
pub(crate) struct NameEntry<T> {
    pub first: T,
    /// Whether a later schema with the same name differs from the first.
    pub is_ambiguous: bool,
    /// Whether the name is a document's own URI, which takes precedence over any `$id`.
    pub is_document: bool,
}

/// An optional value for each [`IndexVariant`], at the position that [`slot`] gives.
pub(crate) type PerVariant<T> = [Option<T>; 4];

pub(crate) fn slot(variant: IndexVariant) -> usize {
    variant.map_or(0, |keywords| keywords as usize + 1)
}

/// The key of an anchor in [`Index::anchors`].
pub(crate) fn anchor_key(resource: usize, name: &str) -> String {
    format!("{resource}#{name}")
}

#[derive(Clone, Default)]
pub(crate) struct Index {
    pub resources: Vec<Resource>,
    pub stored_paths: Vec<StoredPath>,
    /// The first resource of each document.
    pub documents: Vec<usize>,
    pub by_uri: StrMap<'static, PerVariant<NameEntry<usize>>>,
    /// Each key of `by_uri`, in the order in which it was added.
    pub names: Vec<Arc<str>>,
    /// The resource of each text file, by URI.
    pub texts: StrMap<'static, usize>,
    /// The resource of each schema with an `$id` below a document's root.
    pub embedded: AddressMap<PerVariant<usize>>,
    pub anchors: StrMap<'static, NameEntry<IndexedNode>>,
    /// The object, the keyword and the cause, for each identifier that is not a URI.
    pub invalid_ids: Vec<(IndexedNode, &'static str, String)>,
}

impl Index {
    /// The resource that a reference in `from` means by this normalised URI.
    pub fn named(&self, uri: &str, from: Option<Scope>) -> Option<NameEntry<usize>> {
        let entries = self.by_uri.get(uri)?;
        let own = entries[slot(None)];
        let Some(from) = from else { return own };
        let fits = |other: &NameEntry<usize>| {
            own.map(|own| &self.resources[own.first]).is_none_or(|own| {
                // For an API, a file that is not clearly a schema may be any of its objects.
                own.document == self.resources[other.first].document
                    && (own.root.scope.is_schema() || !from.dialect.is_api())
            })
        };
        entries[slot(from.dialect.identifiers())].filter(fits).or(own)
    }

    /// The anchor `name` in a resource. A variant of a whole document also has the original's.
    pub fn anchored(&self, resource: usize, name: &str) -> Option<NameEntry<IndexedNode>> {
        let own = self.document_root(self.resources[resource].document);
        let is_document_root = own.root.address == self.resources[resource].root.address;
        let get = |resource| self.anchors.get(&anchor_key(resource, name)).copied();
        get(resource).or_else(|| get(own.root.scope.resource).filter(|_| is_document_root))
    }

    pub fn document_root(&self, document: usize) -> &Resource {
        &self.resources[self.documents[document]]
    }

    /// Whether two scopes are in different documents.
    pub fn crosses_documents(&self, from: Scope, to: Scope) -> bool {
        self.resource(from).document != self.resource(to).document
    }

    pub fn resource(&self, scope: Scope) -> &Resource {
        &self.resources[scope.resource]
    }

    /// The scope of `child`, which `parent` has under `name` or as an element.
    pub fn enter(&self, scope: Scope, parent: &Value, name: Option<&str>, child: &Value) -> Scope {
        let inner = scope.enter(parent, name, child);
        let variants = self.embedded.get(child);
        match variants.and_then(|variants| variants[slot(self.resource(scope).variant)]) {
            Some(resource) if inner.role == Role::SCHEMA => Scope { resource, ..inner },
            Some(resource) => self.resources[resource].root.scope,
            None => inner,
        }
    }
}
