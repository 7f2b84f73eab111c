//! Adding the identifiers of a new document to the index.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use serde_json::Value;

use super::document::Document;
use super::index::{
    Index, IndexVariant, IndexedNode, NameEntry, Resource, StoredPath, anchor_key, slot,
};
use crate::limits::MAX_RECURSION;
use crate::pointer::forms::percent_decode;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::Role;
use crate::refs::dialect::rules::IdKeywords;
use crate::refs::dialect::scope::Scope;
use crate::refs::maps::Address;
use crate::refs::path::{ChildKey, children, containers, str_member};
use crate::refs::uri;

/// The results of a first pass over a document, which needs no dialect.
#[derive(Default)]
pub(crate) struct DocumentStats {
    /// Its levels of containers, counted up to one more than any limit allows.
    pub height: usize,
    /// Whether a member below the root is named like an identifier. If none is, the indexer stops
    /// at the root. Without that, checking Vega-Lite's schema takes half as many instructions
    /// again.
    has_inner_identifiers: bool,
    has_root_identifiers: bool,
}

impl DocumentStats {
    pub fn of(root: &Value) -> Self {
        let mut stats = Self::default();
        stats.visit(root, usize::from(root.is_object() || root.is_array()));
        stats
    }

    fn visit(&mut self, value: &Value, level: usize) {
        self.height = self.height.max(level);
        if level > MAX_RECURSION {
            return;
        }
        for (key, child) in children(value) {
            match (key.name(), child) {
                (_, Value::Array(_) | Value::Object(_)) => self.visit(child, level + 1),
                (Some("id" | "$id" | "$anchor" | "$dynamicAnchor"), Value::String(_)) => {
                    self.has_root_identifiers |= level == 1;
                    self.has_inner_identifiers |= level > 1;
                }
                _ => {}
            }
        }
    }
}

impl Index {
    /// Indexes the last of `documents`, whose root has `scope`.
    pub fn add_document(
        &mut self,
        documents: &[Document<'_>],
        scope: Scope,
        stats: &DocumentStats,
    ) {
        self.documents.push(self.resources.len());

        let stored = self.store_path(StoredPath::Document(documents.len() - 1));
        let mut indexer =
            Indexer { index: self, documents, variant: None, stored, keys: Vec::new() };
        indexer.read(scope, stats);

        let has_identifiers = stats.has_root_identifiers || stats.has_inner_identifiers;
        let needs_variants = match scope.role {
            Role::SCHEMA => has_identifiers,
            role => role == Role::Unknown,
        };
        if scope.is_declared || !needs_variants {
            return;
        }
        let own = scope.dialect.identifiers().filter(|_| scope.is_schema());
        for dialect in [Dialect::Draft4, Dialect::Draft7, Dialect::Draft2020_12] {
            if dialect.identifiers() != own {
                indexer.variant = dialect.identifiers();
                let scope = Scope { role: Role::SCHEMA, dialect, schemas: dialect, ..scope };
                indexer.read(scope, stats);
            }
        }
    }

    /// Indexes the last of `documents`, which is a text.
    pub fn add_text(&mut self, documents: &[Document<'_>]) {
        let (document, resource) = (documents.len() - 1, self.resources.len());
        let Document { uri, root, .. } = &documents[document];
        let scope = Scope::of_document(root.value(), Role::Text, Dialect::Plain, true);
        let stored = self.store_path(StoredPath::Document(document));
        let node = IndexedNode { stored, address: Address::of(root.value()), scope };
        self.add_resource(document, node, Arc::clone(uri), None);
        self.documents.push(resource);
        *self.texts.or_insert(String::from(&**uri), resource) = resource;
    }

    fn store_path(&mut self, stored: StoredPath) -> usize {
        self.stored_paths.push(stored);
        self.stored_paths.len() - 1
    }

    fn add_resource(
        &mut self,
        document: usize,
        mut root: IndexedNode,
        base: Arc<str>,
        variant: IndexVariant,
    ) -> Scope {
        root.scope.resource = self.resources.len();

        self.resources.push(Resource {
            document,
            root,
            base,
            variant,
            end: root.scope.resource + 1,
            custom_meta_schema: None,
            dynamic_anchors: Vec::new(),
        });
        root.scope
    }

    /// The recursion is bounded, because a path is no longer than its document is deep.
    pub fn value_at<'d>(&self, stored: usize, documents: &'d [Document<'_>]) -> &'d Value {
        match &self.stored_paths[stored] {
            StoredPath::Document(document) => documents[*document].root.value(),
            StoredPath::Member(parent, name) => &self.value_at(*parent, documents)[&**name],
            StoredPath::Element(parent, index) => &self.value_at(*parent, documents)[*index],
        }
    }
}

/// A depth-first walk over the schemas of a document that records their identifiers.
struct Indexer<'w> {
    index: &'w mut Index,
    documents: &'w [Document<'w>],
    variant: IndexVariant,
    /// The path of the document's root.
    stored: usize,
    /// The keys from the root to the current value, each with its stored path once that is needed.
    keys: Vec<(ChildKey<'w>, Option<usize>)>,
}

impl<'w> Indexer<'w> {
    /// Indexes one variant of the last document.
    fn read(&mut self, scope: Scope, stats: &DocumentStats) {
        let number = self.documents.len() - 1;
        let document = &self.documents[number];
        let root = document.root.value();
        let node = self.node(root, scope);
        let scope = self.index.add_resource(number, node, Arc::clone(&document.uri), self.variant);
        self.add_name(Arc::clone(&document.uri), scope.resource, true);

        let self_keyword = scope.api().and_then(|api| api.self_keyword);
        if let Some(base) = self_keyword.and_then(|keyword| self.base(root, keyword, scope)) {
            self.index.resources[scope.resource].base = Arc::clone(&base);
            self.add_name(base, scope.resource, false);
        }
        if scope.dialect.identifiers().is_some() {
            self.visit(root, scope, stats.has_inner_identifiers);
        }
        self.index.resources[scope.resource].end = self.index.resources.len();
    }

    /// The recursion is bounded, because the registry refuses a deeply nested document.
    fn visit(&mut self, value: &'w Value, outer: Scope, descends: bool) {
        let scope = if outer.role == Role::SCHEMA { self.identify(value, outer) } else { outer };
        if !descends {
            return;
        }
        for (key, child) in containers(value) {
            let inner = scope.enter(value, key.name(), child);
            if !inner.role.is_untyped() {
                self.keys.push((key, None));
                self.visit(child, inner, true);
                self.keys.pop();
            }
        }
        if scope.resource != outer.resource {
            self.index.resources[scope.resource].end = self.index.resources.len();
        }
    }

    /// Records the identifiers of one schema, and returns the scope inside it.
    fn identify(&mut self, schema: &Value, mut scope: Scope) -> Scope {
        let Some(identifiers) = scope.dialect.identifiers() else { return scope };
        // Up to draft 07, an id beside a `$ref` is ignored like any other keyword.
        let is_ignored = identifiers != IdKeywords::Anchors && str_member(schema, "$ref").is_some();
        let mut is_resource_root = self.keys.is_empty();
        match self.base(schema, identifiers.keyword(), scope) {
            Some(base) if is_resource_root => {
                if !is_ignored {
                    self.index.resources[scope.resource].base = Arc::clone(&base);
                }
                // Even beside a `$ref`, a root's id is the name that others know it by.
                self.add_name(base, scope.resource, false);
            }
            Some(base) if !is_ignored => {
                let custom = self.index.resource(scope).custom_meta_schema.clone();
                let (document, node) = (self.documents.len() - 1, self.node(schema, scope));
                scope = self.index.add_resource(document, node, Arc::clone(&base), self.variant);
                self.index.resources[scope.resource].custom_meta_schema = custom;
                self.index.embedded.or_insert(schema, [None; 4])[slot(self.variant)] =
                    Some(scope.resource);
                self.add_name(base, scope.resource, false);
                is_resource_root = true;
            }
            _ => {}
        }

        let resource = &mut self.index.resources[scope.resource];
        if let Some(meta_schema) = str_member(schema, "$schema").filter(|_| is_resource_root) {
            resource.custom_meta_schema = is_custom(meta_schema).then(|| meta_schema.into());
        }
        if identifiers == IdKeywords::Anchors {
            let dynamic = str_member(schema, "$dynamicAnchor");
            if let Some(name) = dynamic {
                resource.dynamic_anchors.push(name.into());
            }
            if is_resource_root && schema["$recursiveAnchor"] == true {
                resource.dynamic_anchors.push(String::new());
            }
            for name in [str_member(schema, "$anchor"), dynamic].into_iter().flatten() {
                self.add_anchor(name, schema, scope);
            }
        }
        // Up to draft 07, an anchor is written as the fragment of an id.
        let id = str_member(schema, identifiers.keyword()).filter(|_| !is_ignored);
        let anchor = percent_decode(uri::split(id.unwrap_or_default()).1).unwrap_or_default();
        if !anchor.is_empty() {
            self.add_anchor(&anchor, schema, scope);
        }
        scope
    }

    /// The URI that `object` gives itself under `keyword`.
    fn base(&mut self, object: &Value, keyword: &'static str, scope: Scope) -> Option<Arc<str>> {
        let id = Some(uri::split(str_member(object, keyword)?).0).filter(|id| !id.is_empty())?;
        match uri::join(&self.index.resource(scope).base, id) {
            Ok(base) => Some(base.into()),
            Err(uri::Invalid(cause)) => {
                let node = self.node(object, scope);
                self.index.invalid_ids.push((node, keyword, cause));
                None
            }
        }
    }

    /// The current value, whose path is stored now unless it already is.
    fn node(&mut self, value: &Value, scope: Scope) -> IndexedNode {
        let mut stored = self.stored;
        for (key, known) in &mut self.keys {
            stored = *known.get_or_insert_with(|| {
                self.index.store_path(match *key {
                    ChildKey::Name(name) => StoredPath::Member(stored, name.into()),
                    ChildKey::Index(index) => StoredPath::Element(stored, index),
                })
            });
        }
        IndexedNode { stored, address: Address::of(value), scope }
    }

    fn are_equal(&self, a: IndexedNode, b: IndexedNode) -> bool {
        let value = |node: IndexedNode| self.index.value_at(node.stored, self.documents);
        a.address == b.address || value(a) == value(b)
    }

    fn add_name(&mut self, uri: Arc<str>, resource: usize, is_document: bool) {
        let new = NameEntry { first: resource, is_ambiguous: false, is_document };
        let entry = match self.index.by_uri.get(&uri).and_then(|all| all[slot(self.variant)]) {
            None => new,
            Some(old) => {
                let (ours, theirs) =
                    (&self.index.resources[resource], &self.index.resources[old.first]);
                let added_as = |resource: &Resource| self.documents[resource.document].added_as;
                let is_equal = self.are_equal(ours.root, theirs.root);
                let mut entry = old;
                // Of two equal copies, references find the inserted one.
                if is_equal && added_as(ours) != added_as(theirs) {
                    entry.first = if added_as(ours).is_inserted() { resource } else { old.first };
                    entry.is_document |= is_document;
                } else if is_document {
                    entry = new;
                } else {
                    entry.is_ambiguous |= !(is_equal || old.is_document);
                }
                entry
            }
        };
        self.index.by_uri.or_insert(String::from(&*uri), [None; 4])[slot(self.variant)] =
            Some(entry);
        self.index.names.push(uri);
    }

    fn add_anchor(&mut self, name: &str, schema: &Value, scope: Scope) {
        let (key, node) = (anchor_key(scope.resource, name), self.node(schema, scope));
        let new = NameEntry { first: node, is_ambiguous: false, is_document: false };
        let old = *self.index.anchors.or_insert(key.clone(), new);
        if !old.is_ambiguous && !self.are_equal(old.first, node) {
            self.index.anchors.or_insert(key, new).is_ambiguous = true;
        }
    }
}

/// Whether a `$schema` may bring rules that no known draft has.
fn is_custom(meta_schema: &str) -> bool {
    uri::is_absolute(meta_schema)
        && Dialect::of_meta_schema(meta_schema).is_none()
        && !uri::split(meta_schema).0.ends_with("//json-schema.org/schema")
}
