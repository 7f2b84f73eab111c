//! The references that a discriminator's inheritance depends on.
//!
//! A subtype inherits by a `$ref` in its `allOf`, and an instance selects it by its name. Inlining
//! would turn the parent or the subtype into an anonymous copy that is not part of the hierarchy.

use alloc::vec;
use alloc::vec::Vec;

use super::Graph;
use super::subtypes::{enclosing_map, inheriting_schema, is_discriminator_parent};
use crate::refs::dialect::role::Role;
use crate::refs::maps::{AddressMap, AddressSet};
use crate::refs::path::PathId;
use crate::refs::registry::index::Index;

pub(crate) struct Inheritance {
    /// The discriminators' schemas, their direct and indirect subtypes, and the `$ref`s to those.
    pub schemas: AddressSet,
    /// For each edge, whether it must stay a reference.
    pub is_needed: Vec<bool>,
    /// The schemas of other documents that an instance can select by name.
    pub selectable: Vec<PathId>,
}

impl Inheritance {
    /// Searches backwards along `$ref` and `allOf` from each schema with a discriminator.
    pub fn new(graph: &Graph<'_>, index: &Index) -> Self {
        let (mut schemas, mut is_needed) = (AddressSet::default(), vec![false; graph.edges.len()]);
        let (paths, mut selectable) = (graph.paths(), Vec::new());
        // Each schema, and whether it is a parent or an alias of one, as opposed to a subtype.
        let mut stack = Vec::new();
        for node in &graph.scanner.visited {
            if node.scope.is_schema() && is_discriminator_parent(node.value) {
                stack.push((node.path, true));
            }
        }
        let mut incoming = AddressMap::default();
        for (number, edge) in graph.edges.iter().enumerate().take_while(|_| !stack.is_empty()) {
            if let (Role::SCHEMA, Some(target)) = (edge.role(), edge.target()) {
                incoming.or_insert(target.value, Vec::new()).push((number, target.scope));
            }
        }
        while let Some((path, is_parent)) = stack.pop() {
            let value = paths.value(path);
            if !schemas.insert(value) {
                continue;
            }
            let is_parent = is_parent || is_discriminator_parent(value);
            if let Some(subtype) = inheriting_schema(paths, path) {
                // A discriminator in an inline member of `allOf` belongs to the schema around it.
                stack.push((subtype, is_parent && graph.edge(value).is_none()));
            }
            for &(number, target) in incoming.get(value).map_or(&[][..], Vec::as_slice) {
                let source = graph.edges[number].node;
                // A subtype of the entry keeps its name there even if its uses are inlined.
                let is_external = index.crosses_documents(graph.root.scope, target);
                is_needed[number] = (graph.root.scope.dialect.is_api()
                    || source.scope.dialect.is_api())
                    && (is_parent
                        || is_external
                        || inheriting_schema(paths, source.path).is_some());
                if is_needed[number] && is_external && enclosing_map(paths, path).is_some() {
                    selectable.push(path);
                }
                stack.push((source.path, is_parent));
            }
        }
        Self { schemas, is_needed, selectable }
    }
}
