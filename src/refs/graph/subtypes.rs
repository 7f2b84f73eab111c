//! The subtypes of a discriminator: schemas that inherit from its schema through `allOf`.
//!
//! The references point from a subtype to its parent, and nothing refers to the subtype. So when a
//! parent is taken from another document, its subtypes must be searched for and taken along.

use alloc::vec;
use alloc::vec::Vec;
use core::{iter, mem};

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
    /// For each target that was examined, whether one of its [`parts`] has a discriminator.
    is_parent: AddressMap<Option<bool>>,
    /// The direct subtypes of each schema in those maps, until they move to `found`.
    by_parent: AddressMap<Vec<ScopedNode<'r>>>,
}

/// Whether `schema` has a discriminator that chooses among its subtypes, not from a list.
pub(crate) fn is_discriminator_parent(schema: &Value) -> bool {
    let has = |keyword| schema.get(keyword).is_some();
    has("discriminator") && !has("oneOf") && !has("anyOf")
}

/// The schema whose `allOf` has the value at `path` as an element.
fn inheriting_schema(paths: &PathArena<'_>, path: PathId) -> Option<PathId> {
    paths.parent(paths.parent(path).filter(|&list| paths.name(list) == Some("allOf"))?)
}

/// `schema` and the elements of its `allOf`, at any depth. No reference is followed.
fn parts(schema: &Value) -> impl Iterator<Item = &Value> {
    let mut stack = vec![schema];
    iter::from_fn(move || {
        let part = stack.pop()?;
        containers(&part["allOf"]).for_each(|(_, element)| stack.push(element));
        Some(part)
    })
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
        let has_discriminator = || parts(parent.value).any(is_discriminator_parent);
        let is_parent = self.is_parent.or_insert(parent.value, None);
        // A named schema that inherits from the parent does not need the other subtypes.
        let is_named =
            |schema| paths.key(schema).is_none() || enclosing_map(paths, schema).is_some();
        let outer = |&path: &_| inheriting_schema(paths, path);
        if !*is_parent.get_or_insert_with(has_discriminator)
            || iter::successors(outer(&reference), outer).any(is_named)
        {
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
                let subtype = map.child(index, &mut resolver.paths, (key, value));
                for part in parts(value) {
                    let Some(uri) = str_member(part, "$ref") else { continue };
                    let found = resolver.lookup(view, Some(subtype.scope), uri);
                    let Ok(parent) = found else { continue };
                    // The result must not depend on which other documents are loaded so far.
                    if !index.crosses_documents(root, parent.scope) {
                        self.by_parent.or_insert(parent.value, Vec::new()).push(subtype);
                    }
                }
            }
        }
        let (start, mut stack) = (self.found.len(), vec![parent.value]);
        while let Some(schema) = stack.pop() {
            for subtype in mem::take(self.by_parent.or_insert(schema, Vec::new())) {
                self.found.push(subtype);
                stack.push(subtype.value);
            }
        }
        &self.found[start..]
    }
}
