//! The subtypes of a discriminator: schemas that inherit from its schema through `allOf`.
//!
//! The references point from a subtype to its parent, and nothing refers to the subtype. So when a
//! parent is taken from another document, its subtypes must be searched for and taken along.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use serde_json::Value;

use crate::refs::dialect::role::Role;
use crate::refs::dialect::scope::Scope;
use crate::refs::maps::{AddressMap, AddressSet};
use crate::refs::path::{ChildKey, PathArena, PathId, containers, str_member};
use crate::refs::resolve::lookup::{Resolver, ScopedNode, View};

#[derive(Default)]
pub(crate) struct Subtypes<'r> {
    pub found: Vec<ScopedNode<'r>>,
    /// The maps of named schemas that were searched.
    searched: AddressSet,
    /// The direct subtypes of each schema in those maps, until they move to `found`.
    by_parent: AddressMap<Vec<ScopedNode<'r>>>,
}

/// Whether `schema` has a discriminator that chooses among its subtypes, not from a list.
pub(crate) fn is_discriminator_parent(schema: &Value) -> bool {
    let has = |keyword| schema.get(keyword).is_some();
    has("discriminator") && !has("oneOf") && !has("anyOf")
}

/// The schema whose `allOf` has the value at `path` as an element.
pub(crate) fn inheriting_schema(paths: &PathArena<'_>, path: PathId) -> Option<PathId> {
    paths.parent(paths.parent(path).filter(|&list| paths.name(list) == Some("allOf"))?)
}

/// The map of named schemas that has the value at `path` as an entry. A whole file can be one.
pub(crate) fn enclosing_map(paths: &PathArena<'_>, path: PathId) -> Option<PathId> {
    let map = paths.name(path).and(paths.parent(path))?;
    let is_map =
        matches!(paths.key(map), None | Some(ChildKey::Name("schemas" | "definitions" | "$defs")));
    is_map.then_some(map)
}

impl<'r> Subtypes<'r> {
    /// Finds the subtypes in the same map as `parent`, which is the target of the reference at
    /// `reference`. Returns those that are new.
    pub fn find(
        &mut self,
        view: View<'_, 'r>,
        resolver: &mut Resolver<'r>,
        reference: PathId,
        parent: ScopedNode<'r>,
    ) -> &[ScopedNode<'r>] {
        let (index, paths) = (&view.registry.index, &resolver.paths);
        // A named schema that inherits from the parent does not need the other subtypes.
        let is_named =
            |schema| paths.key(schema).is_none() || enclosing_map(paths, schema).is_some();
        let is_inherited = inheriting_schema(paths, reference).is_some_and(is_named);
        if !is_discriminator_parent(parent.value) || is_inherited {
            return &[];
        }
        let Some(map) = enclosing_map(paths, parent.path) else { return &[] };
        let schemas = paths.value(map);
        if self.searched.insert(schemas) {
            let root = index.document_root(index.resource(parent.scope).document).root.scope;
            let undeclared = Scope { resource: root.resource, ..parent.scope };
            let outer = if root.is_declared { root } else { undeclared };
            let map =
                ScopedNode { value: schemas, path: map, scope: outer.with_role(Role::Subschemas) };
            for (key, value) in containers(schemas) {
                let Some(Value::Array(parents)) = value.get("allOf") else { continue };
                let subtype = map.child(index, &mut resolver.paths, (key, value));
                for element in parents {
                    let Some(uri) = str_member(element, "$ref") else { continue };
                    let Ok(parent) = resolver.lookup(view, Some(subtype.scope), uri) else {
                        continue;
                    };
                    // The result must not depend on which other documents are loaded so far.
                    if !index.crosses_documents(root, parent.scope) {
                        self.by_parent.or_insert(parent.value, Vec::new()).push(subtype);
                    }
                }
            }
        }
        let (start, mut stack) = (self.found.len(), vec![parent]);
        while let Some(schema) = stack.pop() {
            let subtypes = mem::take(self.by_parent.or_insert(schema.value, Vec::new()));
            self.found.extend_from_slice(&subtypes);
            stack.extend_from_slice(&subtypes);
        }
        &self.found[start..]
    }
}
