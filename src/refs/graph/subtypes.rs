//! Schemas that a discriminator chooses from because they inherit from its schema by `allOf`.
//!
//! Nothing refers to them, so they would stay behind when that schema leaves its document.

use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use crate::refs::dialect::role::Role;
use crate::refs::dialect::scope::{Scope, text};
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::{ChildKey, PathArena, PathId};
use crate::refs::resolve::lookup::{RegistryView, Resolver, ScopedNode};

#[derive(Default)]
pub(crate) struct Subtypes<'r> {
    pub found: Vec<ScopedNode<'r>>,
    /// The maps of schemas that were searched.
    searched: AddressSet,
    /// The direct heirs of each schema, until they are found.
    of_parent: AddressMap<Vec<ScopedNode<'r>>>,
}

impl<'r> Subtypes<'r> {
    /// Finds the heirs that stand beside `parent`, which `site` refers to, and returns the new ones.
    pub fn find(
        &mut self,
        view: RegistryView<'_, 'r>,
        resolver: &mut Resolver<'r>,
        edge: PathId,
        parent: ScopedNode<'r>,
    ) -> &[ScopedNode<'r>] {
        let has = |keyword| parent.value.get(keyword).is_some();
        if !has("discriminator") || has("oneOf") || has("anyOf") || inherits(&resolver.paths, edge)
        {
            return &[];
        }
        let Some(map) = map_around(&resolver.paths, parent.path) else { return &[] };
        if self.searched.insert(Address::of(resolver.paths.value(map))) {
            self.search(view, resolver, map, parent.scope);
        }
        let (start, mut pending) = (self.found.len(), vec![parent]);
        while let Some(schema) = pending.pop() {
            let subtypes = self.of_parent.remove(&Address::of(schema.value)).unwrap_or_default();
            self.found.extend(&subtypes);
            pending.extend(subtypes);
        }
        &self.found[start..]
    }

    fn search(
        &mut self,
        view: RegistryView<'_, 'r>,
        resolver: &mut Resolver<'r>,
        map: PathId,
        scope: Scope,
    ) {
        let (index, schemas) = (&view.registry.index, resolver.paths.value(map));
        let document = index.resource(scope).document;
        let root = index.document_root(document).root.scope;
        let around =
            if root.is_declared { root } else { Scope { resource: root.resource, ..scope } };
        for (key, value) in ChildKey::containers(schemas) {
            let Some(Value::Array(parents)) = value.get("allOf") else { continue };
            let scope = index.enter(around.with_role(Role::Subschemas), schemas, key.name(), value);
            let subtype = ScopedNode { value, path: resolver.paths.push(map, key, value), scope };
            for reference in parents.iter().filter_map(|parent| text(parent, "$ref")) {
                let parent = resolver.lookup_cached(view, scope, reference).ok();
                // Other documents may or may not be loaded by now.
                if let Some(parent) =
                    parent.filter(|it| index.resource(it.scope).document == document)
                {
                    self.of_parent.entry(Address::of(parent.value)).or_default().push(subtype);
                }
            }
        }
    }
}

/// The map of named schemas that `step` is an entry of. A file can be one.
fn map_around(paths: &PathArena<'_>, path: PathId) -> Option<PathId> {
    paths.key(path)?.name()?;
    let is_map = |&map: &PathId| {
        matches!(paths.key(map), None | Some(ChildKey::Name("schemas" | "definitions" | "$defs")))
    };
    paths.parent(path).filter(is_map)
}

/// Whether `site` is how a named schema inherits. That heir does not stand for the others.
fn inherits(paths: &PathArena<'_>, edge: PathId) -> bool {
    let list = paths.parent(edge).filter(|&list| paths.key(list) == Some(ChildKey::Name("allOf")));
    let is_named = |schema| paths.key(schema).is_none() || map_around(paths, schema).is_some();
    list.and_then(|list| paths.parent(list)).is_some_and(is_named)
}
