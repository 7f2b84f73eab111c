//! The references that a discriminator's inheritance depends on.
//!
//! A subtype inherits by a `$ref` in its `allOf`, and an instance selects it by its name. Inlining
//! would turn the parent or the subtype into an anonymous copy that is not part of the hierarchy.

use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use super::Graph;
use super::subtypes::{enclosing_map, is_discriminator_parent};
use crate::refs::dialect::role::Role;
use crate::refs::maps::AddressMap;
use crate::refs::path::PathId;
use crate::refs::registry::index::Index;

pub(crate) struct Inheritance<'r> {
    /// The discriminators' schemas, their direct and indirect subtypes, and the `$ref`s and `allOf`
    /// lists between those. Each has the values that refer to it or inherit by containing it.
    pub dependents: AddressMap<Vec<&'r Value>>,
    /// For each edge, whether it must stay a reference.
    pub is_needed: Vec<bool>,
    /// The schemas of other documents that an instance can select by name.
    pub selectable: Vec<PathId>,
}

impl<'r> Inheritance<'r> {
    /// Searches backwards along `$ref` and `allOf` from each schema with a discriminator.
    pub fn new(graph: &Graph<'r>, index: &Index) -> Self {
        let (mut dependents, mut incoming) = (AddressMap::default(), AddressMap::default());
        let (mut is_needed, mut selectable) = (vec![false; graph.edges.len()], Vec::new());
        // Each schema, and whether it is a parent or an alias of one, as opposed to a subtype.
        let (paths, mut stack) = (graph.paths(), Vec::new());
        for node in &graph.scanner.visited {
            if node.scope.is_schema() && is_discriminator_parent(node.value) {
                stack.push((node.path, true));
            }
        }
        let is_all_of = |path| paths.name(path) == Some("allOf");
        for (number, edge) in graph.edges.iter().enumerate().take_while(|_| !stack.is_empty()) {
            let counts = edge.role() == Role::SCHEMA || is_all_of(edge.node.path);
            if let (true, Some(target)) = (counts, edge.target()) {
                incoming.or_insert(target.value, Vec::new()).push((number, target.scope));
            }
        }
        // The list that has the value at `path`, if it is an `allOf` or one refers to it.
        let list_of = |path| {
            let list = paths.parent(path).filter(|&list| paths.value(list).is_array())?;
            (is_all_of(list) || incoming.contains(paths.value(list))).then_some(list)
        };
        while let Some((path, is_parent)) = stack.pop() {
            let value = paths.value(path);
            if dependents.contains(value) {
                continue;
            }
            let (is_parent, start) = (is_parent || is_discriminator_parent(value), stack.len());
            if let Some(outer) = if is_all_of(path) { paths.parent(path) } else { list_of(path) } {
                // A discriminator in an inline member of `allOf` belongs to the schema around it.
                stack.push((outer, is_parent && graph.edge(value).is_none()));
            }
            for &(number, target) in incoming.get(value).map_or(&[][..], Vec::as_slice) {
                let source = graph.edges[number].node;
                // A subtype of the entry keeps its name there even if its uses are inlined.
                let is_external = index.crosses_documents(graph.root.scope, target);
                is_needed[number] = (graph.root.scope.dialect.is_api()
                    || source.scope.dialect.is_api())
                    && (is_parent || is_external || list_of(source.path).is_some());
                if is_needed[number] && is_external && enclosing_map(paths, path).is_some() {
                    selectable.push(path);
                }
                stack.push((source.path, is_parent));
            }
            let own = dependents.or_insert(value, Vec::new());
            stack[start..].iter().for_each(|&(path, _)| own.push(paths.value(path)));
        }
        Self { dependents, is_needed, selectable }
    }
}
