//! Where each document, `$id` and anchor stands.
//!
//! A document that declares no dialect takes that of each reference to it. The drafts spell
//! identifiers in three ways, so such a document is indexed once more for each other way.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::collections::HashMap;

use serde_json::Value;

use crate::refs::dialect::role::Role;
use crate::refs::dialect::rules::IdKeywords;
use crate::refs::dialect::scope::Scope;
use crate::refs::maps::{Address, AddressMap};

/// The way to a value. Paths share their beginnings, so that a long name is stored once.
#[derive(Clone)]
pub(crate) enum StoredPath {
    Document(usize),
    Member(usize, Box<str>),
    Element(usize, usize),
}

#[derive(Clone, Copy)]
pub(crate) struct IndexedNode {
    /// Its number in [`Index::paths`].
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
    /// The number after the last resource that is inside this one.
    pub end: usize,
    /// Its `$schema`, or the one around it, if that names no known draft.
    pub custom_meta_schema: Option<Arc<str>>,
    /// Each `$dynamicAnchor`. A `$recursiveAnchor` has the empty name.
    pub dynamic_anchors: Vec<Box<str>>,
}

/// `None` is a document's own reading. The others are for references from other drafts.
pub(crate) type IndexVariant = Option<IdKeywords>;

/// The first of the things that have one name.
#[derive(Clone, Copy)]
pub(crate) struct NameEntry<T> {
    pub first: T,
    /// Whether another one differs from it.
    pub is_ambiguous: bool,
    /// A document's own URI outranks any `$id`.
    pub is_document: bool,
}

/// A value for each reading.
#[derive(Clone)]
pub(crate) struct PerVariant<T>([Option<T>; 4]);

impl<T> Default for PerVariant<T> {
    fn default() -> Self {
        Self([const { None }; 4])
    }
}

impl<T: Copy> PerVariant<T> {
    fn position(variant: IndexVariant) -> usize {
        variant.map_or(0, |identifiers| identifiers as usize + 1)
    }

    pub fn get(&self, variant: IndexVariant) -> Option<T> {
        self.0[Self::position(variant)]
    }

    pub fn set(&mut self, variant: IndexVariant, value: T) {
        self.0[Self::position(variant)] = Some(value);
    }
}

#[derive(Clone, Default)]
pub(crate) struct Index {
    pub resources: Vec<Resource>,
    pub stored_paths: Vec<StoredPath>,
    /// The first resource of each document.
    pub documents: Vec<usize>,
    /// More than all documents take as JSON, escapes aside.
    pub bytes: usize,
    /// That of the deepest document.
    pub height: usize,
    pub by_uri: HashMap<Arc<str>, PerVariant<NameEntry<usize>>>,
    /// Each URI in the order in which it was given out.
    pub names: Vec<Arc<str>>,
    /// The resources that are files of text.
    pub texts: HashMap<Arc<str>, usize>,
    pub embedded: AddressMap<PerVariant<usize>>,
    pub anchors: HashMap<(usize, Box<str>), NameEntry<IndexedNode>>,
    /// The keyword and the cause, for each identifier that is no URI.
    pub invalid_ids: Vec<(IndexedNode, &'static str, Box<str>)>,
}

impl Index {
    /// The resource that a reference in `from` means by this normalised URI.
    pub fn named(&self, uri: &str, from: Option<Scope>) -> Option<NameEntry<usize>> {
        let holders = self.by_uri.get(uri)?;
        let own = holders.get(None);
        let Some(from) = from else { return own };
        let fits = |other: &NameEntry<usize>| {
            own.map(|own| &self.resources[own.first]).is_none_or(|own| {
                // For an API, a file that is not clearly a schema may be any of its objects.
                own.document == self.resources[other.first].document
                    && (own.root.scope.role == Role::SCHEMA || !from.dialect.is_api())
            })
        };
        holders.get(from.dialect.identifiers()).filter(fits).or(own)
    }

    pub fn anchored(&self, resource: usize, name: &str) -> Option<NameEntry<IndexedNode>> {
        let own = self.document_root(self.resources[resource].document);
        let is_twin = own.root.address == self.resources[resource].root.address;
        let get = |resource| self.anchors.get(&(resource, name.into())).copied();
        get(resource).or_else(|| get(own.root.scope.resource).filter(|_| is_twin))
    }

    pub fn document_root(&self, document: usize) -> &Resource {
        &self.resources[self.documents[document]]
    }

    pub fn resource(&self, scope: Scope) -> &Resource {
        &self.resources[scope.resource]
    }

    /// The scope of `child`, which `parent` has under `name` or as an element.
    #[inline]
    pub fn enter(&self, scope: Scope, parent: &Value, name: Option<&str>, child: &Value) -> Scope {
        let inner = scope.enter(parent, name, child);
        let variants = self.embedded.get(&Address::of(child));
        match variants.and_then(|variants| variants.get(self.resource(scope).variant)) {
            Some(resource) if inner.role == Role::SCHEMA => Scope { resource, ..inner },
            Some(resource) => self.resources[resource].root.scope,
            None => inner,
        }
    }
}
