//! Finding the identifiers of a new document.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

use serde_json::Value;

use super::document::Document;
use super::index::{Index, IndexVariant, IndexedNode, NameEntry, Resource, StoredPath};
use crate::limits::MAX_RECURSION;
use crate::node::NodeMut;
use crate::pointer::forms::percent_decode;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::Role;
use crate::refs::dialect::rules::IdKeywords;
use crate::refs::dialect::scope::{Scope, text};
use crate::refs::maps::Address;
use crate::refs::path::ChildKey;
use crate::refs::uri;

/// What one quick pass over a document tells.
#[derive(Default)]
pub(crate) struct DocumentStats {
    /// Its levels of containers, or more than any limit allows.
    pub height: usize,
    /// More than it takes as JSON, escapes aside.
    pub bytes: usize,
    /// Whether anything below the root is spelled like an identifier.
    has_inner_identifiers: bool,
    has_root_identifiers: bool,
}

impl DocumentStats {
    /// Enough for any number of fixed size, and the punctuation of a member.
    const VALUE_BYTES: usize = 32;

    pub fn of(root: &Value) -> Self {
        let mut stats = Self::default();
        stats.visit(root, 1);
        stats
    }

    fn visit(&mut self, value: &Value, level: usize) {
        self.bytes += Self::VALUE_BYTES + value.scalar_bytes();
        match value {
            Value::Array(_) | Value::Object(_) if level > MAX_RECURSION => self.height = level,
            Value::Array(elements) => {
                self.height = self.height.max(level);
                elements.iter().for_each(|element| self.visit(element, level + 1));
            }
            Value::Object(members) => {
                self.height = self.height.max(level);
                for (name, member) in members {
                    self.bytes += name.len();
                    let Value::String(text) = member else {
                        self.visit(member, level + 1);
                        continue;
                    };
                    self.bytes += Self::VALUE_BYTES + text.len();
                    if matches!(name.as_str(), "id" | "$id" | "$anchor" | "$dynamicAnchor") {
                        self.has_root_identifiers |= level == 1;
                        self.has_inner_identifiers |= level > 1;
                    }
                }
            }
            _ => {}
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
        (self.bytes, self.height) = (self.bytes + stats.bytes, self.height.max(stats.height));
        let stored = self.store_path(StoredPath::Document(documents.len() - 1));
        let mut walk = Indexer { index: self, documents, variant: None, stored, keys: Vec::new() };
        walk.read(scope, stats);

        let has_identifiers = stats.has_root_identifiers || stats.has_inner_identifiers;
        let is_open = match scope.role {
            Role::SCHEMA => has_identifiers,
            role => role == Role::Unknown,
        };
        if scope.is_declared || !is_open {
            return;
        }
        let own = scope.dialect.identifiers().filter(|_| scope.role == Role::SCHEMA);
        for dialect in [Dialect::Draft4, Dialect::Draft7, Dialect::Draft2020_12] {
            if dialect.identifiers() != own {
                walk.variant = dialect.identifiers();
                walk.read(Scope { role: Role::SCHEMA, dialect, schemas: dialect, ..scope }, stats);
            }
        }
    }

    /// Indexes the last of `documents`, which is a text.
    pub fn add_text(&mut self, documents: &[Document<'_>]) {
        let (document, resource) = (documents.len() - 1, self.resources.len());
        let Document { uri, root, .. } = &documents[document];
        let scope = Scope::of_document(root.value(), Role::Text, Dialect::Plain, true);
        let stored = self.store_path(StoredPath::Document(document));
        let place = IndexedNode { stored, address: Address::of(root.value()), scope };
        self.add_resource(document, place, Arc::clone(uri), None);
        self.documents.push(resource);
        self.texts.insert(Arc::clone(uri), resource);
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
        let (end, custom_meta_schema, dynamic_anchors) =
            (root.scope.resource + 1, None, Vec::new());
        self.resources.push(Resource {
            document,
            root,
            base,
            variant,
            end,
            custom_meta_schema,
            dynamic_anchors,
        });
        root.scope
    }

    /// Recursion is safe: a path is no longer than its document is deep.
    pub fn value_at<'d>(&self, stored: usize, documents: &'d [Document<'_>]) -> &'d Value {
        match &self.stored_paths[stored] {
            StoredPath::Document(document) => documents[*document].root.value(),
            StoredPath::Member(parent, name) => &self.value_at(*parent, documents)[&**name],
            StoredPath::Element(parent, index) => &self.value_at(*parent, documents)[*index],
        }
    }
}

struct Indexer<'w> {
    index: &'w mut Index,
    documents: &'w [Document<'w>],
    variant: IndexVariant,
    /// The path of the document's root.
    stored: usize,
    /// The steps down from the root, each with its path once that was needed.
    keys: Vec<(ChildKey<'w>, Option<usize>)>,
}

impl<'w> Indexer<'w> {
    fn read(&mut self, scope: Scope, stats: &DocumentStats) {
        let number = self.documents.len() - 1;
        let document = &self.documents[number];
        let root = document.root.value();
        let place = self.place(root, scope);
        let scope = self.index.add_resource(number, place, Arc::clone(&document.uri), self.variant);
        self.name(Arc::clone(&document.uri), scope.resource, true);

        let self_keyword = scope.dialect.api().and_then(|api| api.self_keyword);
        if let Some(base) = self_keyword.and_then(|keyword| self.base(root, keyword, scope)) {
            self.index.resources[scope.resource].base = Arc::clone(&base);
            self.name(base, scope.resource, false);
        }
        if scope.dialect.identifiers().is_some() {
            self.visit(root, scope, stats.has_inner_identifiers);
        }
        self.index.resources[scope.resource].end = self.index.resources.len();
    }

    /// Recursion is safe: the registry refuses a deep document.
    fn visit(&mut self, value: &'w Value, outer: Scope, goes_on: bool) {
        let scope = if outer.role == Role::SCHEMA { self.identify(value, outer) } else { outer };
        if !goes_on {
            return;
        }
        for (key, child) in ChildKey::containers(value) {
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
        let is_ignored = identifiers != IdKeywords::Anchors && text(schema, "$ref").is_some();
        let mut is_resource_root = self.keys.is_empty();
        match self.base(schema, identifiers.keyword(), scope) {
            Some(base) if is_resource_root => {
                if !is_ignored {
                    self.index.resources[scope.resource].base = Arc::clone(&base);
                }
                // Even beside a `$ref`, a root's id is the name that others know it by.
                self.name(base, scope.resource, false);
            }
            Some(base) if !is_ignored => {
                let custom = self.index.resource(scope).custom_meta_schema.clone();
                let (document, place) = (self.documents.len() - 1, self.place(schema, scope));
                scope = self.index.add_resource(document, place, Arc::clone(&base), self.variant);
                self.index.resources[scope.resource].custom_meta_schema = custom;
                self.index
                    .embedded
                    .entry(place.address)
                    .or_default()
                    .set(self.variant, scope.resource);
                self.name(base, scope.resource, false);
                is_resource_root = true;
            }
            _ => {}
        }

        let resource = &mut self.index.resources[scope.resource];
        if let Some(meta_schema) = text(schema, "$schema").filter(|_| is_resource_root) {
            resource.custom_meta_schema = is_custom(meta_schema).then(|| meta_schema.into());
        }
        if identifiers == IdKeywords::Anchors {
            let dynamic = text(schema, "$dynamicAnchor");
            let is_recursive = is_resource_root && schema["$recursiveAnchor"] == true;
            resource
                .dynamic_anchors
                .extend(dynamic.into_iter().chain(is_recursive.then_some("")).map(Box::from));
            for name in text(schema, "$anchor").into_iter().chain(dynamic) {
                self.anchor(name, schema, scope);
            }
        }
        let (_, old_anchor) = uri::split(text(schema, identifiers.keyword()).unwrap_or_default());
        if let Some(name) =
            percent_decode(old_anchor).ok().filter(|name| !name.is_empty() && !is_ignored)
        {
            self.anchor(&name, schema, scope);
        }
        scope
    }

    /// The URI that `object` gives itself under `keyword`.
    fn base(&mut self, object: &Value, keyword: &'static str, scope: Scope) -> Option<Arc<str>> {
        let id = Some(uri::split(text(object, keyword)?).0).filter(|id| !id.is_empty())?;
        match uri::join(&self.index.resource(scope).base, id) {
            Ok(base) => Some(base.into()),
            Err(uri::Invalid(cause)) => {
                let place = self.place(object, scope);
                self.index.invalid_ids.push((place, keyword, cause.into()));
                None
            }
        }
    }

    fn place(&mut self, value: &Value, scope: Scope) -> IndexedNode {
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
        let value = |place: IndexedNode| self.index.value_at(place.stored, self.documents);
        a.address == b.address || value(a) == value(b)
    }

    fn name(&mut self, uri: Arc<str>, resource: usize, is_document: bool) {
        let new = NameEntry { first: resource, is_ambiguous: false, is_document };
        let holder = match self.index.by_uri.get(&uri).and_then(|all| all.get(self.variant)) {
            None => new,
            Some(old) => {
                let [ours, theirs] = [new, old].map(|holder| &self.index.resources[holder.first]);
                let added_as = |resource: &Resource| self.documents[resource.document].added_as;
                let is_equal = self.are_equal(ours.root, theirs.root);
                // Of two copies, references find the one that the caller works on.
                if is_equal && added_as(ours) != added_as(theirs) {
                    let first = if added_as(ours).is_inserted() { resource } else { old.first };
                    NameEntry { first, is_document: is_document || old.is_document, ..old }
                } else if is_document {
                    new
                } else {
                    NameEntry {
                        is_ambiguous: old.is_ambiguous || !(is_equal || old.is_document),
                        ..old
                    }
                }
            }
        };
        self.index.names.push(Arc::clone(&uri));
        self.index.by_uri.entry(uri).or_default().set(self.variant, holder);
    }

    fn anchor(&mut self, name: &str, schema: &Value, scope: Scope) {
        let (key, place) = ((scope.resource, Box::from(name)), self.place(schema, scope));
        let holder = match self.index.anchors.get(&key) {
            Some(&old) => NameEntry {
                is_ambiguous: old.is_ambiguous || !self.are_equal(old.first, place),
                ..old
            },
            None => NameEntry { first: place, is_ambiguous: false, is_document: false },
        };
        self.index.anchors.insert(key, holder);
    }
}

/// Whether a `$schema` may bring rules that no known draft has.
fn is_custom(meta_schema: &str) -> bool {
    uri::is_absolute(meta_schema)
        && Dialect::of_meta_schema(meta_schema).is_none()
        && !uri::split(meta_schema).0.ends_with("//json-schema.org/schema")
}
