//! Where each `$id` and anchor stands, and the scope that holds at a value.

use alloc::string::String;
use alloc::vec::Vec;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

use serde_json::Value;

use super::document::Document;
use super::role::Role;
use super::{Dialect, RefErrorKind, uri};
use crate::node::Node;
use crate::pointer::Pointer;
use crate::pointer::forms::percent_decode;
use crate::token;

/// A value's identity while the registry lives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Address(usize);

impl Address {
    pub fn of(value: &Value) -> Self {
        Self(core::ptr::from_ref(value).addr())
    }
}

/// What a value's surroundings say about it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    pub resource: usize,
    pub role: Role,
    pub dialect: Dialect,
}

/// A value, by its pointer from the root of its resource's document.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub pointer: Pointer,
    pub scope: Scope,
}

/// A document, or a schema in one that has an `$id`.
pub(super) struct Resource {
    pub document: usize,
    pub root: Place,
    pub base: String,
    /// Whether the dialect is stated, not guessed.
    pub is_declared: bool,
}

/// Everything that has one name. A document's own URI outranks any `$id`.
enum Named {
    Document(usize),
    Identified(Vec<usize>),
}

#[derive(Default)]
pub(super) struct Index {
    pub resources: Vec<Resource>,
    by_uri: HashMap<String, Named>,
    embedded: HashMap<Address, usize>,
    anchors: HashMap<(usize, String), Vec<Place>>,
}

/// Calls `visit` with each child that has children, and the child's name, while `path` leads to it.
pub(super) fn for_each_container<'v>(
    value: &'v Value,
    path: &mut String,
    mut visit: impl FnMut(Option<&'v str>, &'v Value, &mut String),
) {
    let len = path.len();
    let members = value.members().map(|(name, child)| (Some(name), child));
    let elements = value.as_array().into_iter().flatten().map(|child| (None, child));
    for (index, (name, child)) in
        members.chain(elements).enumerate().filter(|(_, (_, child))| child.child_count() > 0)
    {
        match name {
            Some(name) => token::push_name(path, name),
            None => token::push_index(path, index),
        }
        visit(name, child, path);
        path.truncate(len);
    }
}

impl Index {
    pub fn add_document(
        &mut self,
        number: usize,
        document: &Document<'_>,
        role: Role,
        dialect: Dialect,
        is_declared: bool,
    ) -> Result<(), RefErrorKind> {
        if let Some(Named::Document(_)) = self.by_uri.get(&*document.uri) {
            return Err(RefErrorKind::AlreadyRegistered);
        }
        let scope = Scope { resource: self.resources.len(), role, dialect };
        let base = String::from(&*document.uri);
        self.by_uri.insert(base.clone(), Named::Document(scope.resource));
        let root = Place { pointer: Pointer::root(), scope };
        self.resources.push(Resource { document: number, root, base, is_declared });
        if dialect.id_keyword().is_some() {
            self.visit(document.root(), &mut String::new(), scope);
        }
        Ok(())
    }

    /// Recursion is safe: the registry refuses a deep document.
    fn visit(&mut self, value: &Value, path: &mut String, mut scope: Scope) {
        match scope.role {
            Role::Data | Role::Unknown => return,
            Role::SCHEMA => scope = self.identify(value, path, scope),
            _ => {}
        }
        for_each_container(value, path, |name, child, path| {
            self.visit(child, path, Scope { role: scope.role.child(name, scope.dialect), ..scope });
        });
    }

    /// Records the identifiers of one schema, and returns the scope inside it.
    fn identify(&mut self, schema: &Value, path: &str, mut scope: Scope) -> Scope {
        let text = |keyword: &str| schema.get(keyword)?.as_str();
        let declared = Dialect::of_schema(schema).filter(|_| !path.is_empty());
        let dialect = declared.unwrap_or(scope.dialect);
        let (id, old_anchor) =
            dialect.id_keyword().and_then(text).map(uri::split).unwrap_or_default();
        let is_ignored = !dialect.applies_siblings() && text("$ref").is_some();
        let outer = &self.resources[scope.resource];
        match Some(id).filter(|id| !id.is_empty()).and_then(|id| uri::join(&outer.base, id).ok()) {
            Some(base) if path.is_empty() => {
                // Even beside a `$ref`, a root's id is the name that others know it by.
                self.name(base.clone(), scope.resource);
                if !is_ignored {
                    self.resources[scope.resource].base = base;
                }
            }
            Some(base) if !is_ignored => {
                let (document, is_declared) =
                    (outer.document, outer.is_declared || declared.is_some());
                scope = Scope { resource: self.resources.len(), dialect, ..scope };
                self.name(base.clone(), scope.resource);
                self.embedded.insert(Address::of(schema), scope.resource);
                let root = Place { pointer: Pointer::copied(path), scope };
                self.resources.push(Resource { document, root, base, is_declared });
            }
            _ => {}
        }

        let old_anchor =
            percent_decode(old_anchor).ok().filter(|name| !name.is_empty() && !is_ignored);
        let anchors =
            ["$anchor", "$dynamicAnchor"].into_iter().filter(|_| dialect.applies_siblings());
        for name in anchors.filter_map(text).chain(old_anchor.as_deref()) {
            let place = Place { pointer: Pointer::copied(path), scope };
            self.anchors.entry((scope.resource, name.into())).or_default().push(place);
        }
        scope
    }

    fn name(&mut self, uri: String, resource: usize) {
        match self.by_uri.entry(uri) {
            Entry::Vacant(entry) => drop(entry.insert(Named::Identified(alloc::vec![resource]))),
            Entry::Occupied(entry) => {
                if let Named::Identified(resources) = entry.into_mut() {
                    resources.push(resource);
                }
            }
        }
    }

    /// The resources that have this normalised URI.
    pub fn named(&self, uri: &str) -> &[usize] {
        match self.by_uri.get(uri) {
            Some(Named::Document(resource)) => core::slice::from_ref(resource),
            Some(Named::Identified(resources)) => resources,
            None => &[],
        }
    }

    pub fn anchored(&self, resource: usize, name: &str) -> &[Place] {
        self.anchors.get(&(resource, name.into())).map_or(&[], Vec::as_slice)
    }

    /// The scope of `child`, the member `name` or an element of a value in `scope`.
    pub fn enter(&self, scope: Scope, name: Option<&str>, child: &Value) -> Scope {
        match self.embedded.get(&Address::of(child)) {
            Some(&resource) => self.resources[resource].root.scope,
            None => Scope { role: scope.role.child(name, scope.dialect), ..scope },
        }
    }
}
