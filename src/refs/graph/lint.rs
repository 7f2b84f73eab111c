//! The checks that need the whole graph. Their warnings hold for `check` and for every output.

use alloc::vec;
use alloc::vec::Vec;
use core::ptr;

use serde_json::Value;

use super::conformance::check_conformance;
use super::cycles::report_loops;
use super::{Graph, ResolvedRef};
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::{Link, Role};
use crate::refs::maps::{AddressMap, StrSet};
use crate::refs::path::containers;
use crate::refs::registry::Registry;
use crate::refs::resolve::link::{LinkResolver, Target, is_uri, schema_fragment};
use crate::refs::resolve::lookup::{ScopedNode, View};
use crate::refs::warning::RefWarningKind;

/// Adds the loops and the warnings of a graph that is fully explored. The checks are not inlined,
/// because one large function takes much longer to optimize than several small ones.
pub(crate) fn lint<'r>(view: View<'_, 'r>, graph: &mut Graph<'r>) {
    report_loops(graph);
    check_declarations(view, graph);
    check_links(view, graph);
    check_shared_schemas(graph);
    check_conformance(&view.registry.index, graph);
    for (path, written) in graph.scanner.example_references(&mut graph.resolver.paths) {
        graph.warn(path, "$ref", RefWarningKind::RefInExample(written.into()));
    }
}

/// Warns about unknown versions and invalid identifiers in the resources that were reached.
#[inline(never)]
fn check_declarations<'r>(view: View<'_, 'r>, graph: &mut Graph<'r>) {
    let Registry { options, documents, index, .. } = view.registry;
    let mut is_reached = vec![false; index.resources.len()];
    for node in &graph.scanner.visited {
        is_reached[node.scope.resource] = true;
    }
    for (number, resource) in index.resources.iter().enumerate() {
        let is_forced =
            options.dialect.is_some() && documents[resource.document].added_as.is_inserted();
        if is_reached[number] && !is_forced {
            let root = graph.resolver.root_of(view, number);
            if let Some((keyword, version)) = Dialect::unknown_version(root.value) {
                graph.warn(root.path, keyword, RefWarningKind::UnknownVersion(version));
            }
        }
    }
    for (object, keyword, cause) in &index.invalid_ids {
        if is_reached[object.scope.resource] {
            let path = graph.resolver.node(view, *object).path;
            graph.warn(path, keyword, RefWarningKind::InvalidId(cause.clone()));
        }
    }
}

/// Warns about each missing file, once about each remote document, and about each name in a
/// discriminator's mapping that means one schema in its own document and another in the entry.
#[inline(never)]
fn check_links<'r>(view: View<'_, 'r>, graph: &mut Graph<'r>) {
    let (mut remote, mut is_ambiguous) = (StrSet::default(), AddressMap::default());
    for number in 0..graph.edges.len() {
        let ResolvedRef { node, written, target } = graph.edges[number].clone();
        match (target, graph.edges[number].link()) {
            (Target::Outside(uri), Some(Link::File)) if view.registry.is_missing(&uri) => {
                graph.warnings.push((node.path, RefWarningKind::FileNotFound(uri)));
            }
            (Target::Outside(_), Some(Link::File | Link::Page | Link::Operation)) => {}
            (Target::Outside(uri), _) if remote.insert(uri.clone()) => {
                graph.warn(node.path, "$ref", RefWarningKind::External(uri));
            }
            (Target::Inside(own), Some(Link::Mapping)) if !is_uri(written) => {
                let mut links =
                    LinkResolver { view, resolver: &mut graph.resolver, root: graph.root };
                let Ok(other) = links.in_entry(node.scope, &schema_fragment(written)) else {
                    continue;
                };
                let end = |node: ScopedNode<'r>| graph.target(node.value).unwrap_or(node).value;
                let differs = |value: &Value| !ptr::eq(end(other), value) && end(other) != value;
                // The comparison is cached, because the schemas can be large.
                let compare = || differs(own.value) && differs(end(own));
                if *is_ambiguous.or_insert(own.value, None).get_or_insert_with(compare) {
                    graph.warnings.push((node.path, RefWarningKind::AmbiguousName(written.into())));
                }
            }
            _ => {}
        }
    }
}

/// A schema that declares no dialect can be reached by references from two. An output has it in
/// only one of them, so this warns about each keyword on which they differ.
#[inline(never)]
fn check_shared_schemas(graph: &mut Graph<'_>) {
    let is_undeclared = |it: &ScopedNode<'_>| !it.scope.is_declared && it.scope.is_schema();
    let targets: Vec<_> = graph.targets().filter(is_undeclared).collect();
    // For each value, one bit for each dialect in which it has been compared.
    let mut compared = AddressMap::<u32>::default();
    if targets.iter().all(|target| target.scope.dialect == graph.root.scope.schemas) {
        return;
    }
    for target in targets {
        let (other, mut stack) = (target.scope.dialect, vec![target.value]);
        while let Some(value) = stack.pop() {
            let Some(ScopedNode { path, scope, .. }) = graph.scanner.node(value) else { continue };
            let (bits, bit) = (compared.or_insert(value, 0), 1 << other as u32);
            if scope.is_declared || scope.dialect == other || *bits & bit != 0 {
                continue;
            }
            *bits |= bit;
            let keyword = disputed_keyword(value, scope.dialect, other);
            if let (Some(keyword), Role::SCHEMA) = (keyword, scope.role) {
                graph.warn(path, keyword, RefWarningKind::TwoDialects);
            }
            containers(value).for_each(|(_, child)| stack.push(child));
            if let Some(target) = graph.target(value) {
                stack.push(target.value);
            }
        }
    }
}

/// The first keyword of `schema` whose effect depends on which of two dialects it has.
fn disputed_keyword(schema: &Value, one: Dialect, other: Dialect) -> Option<&str> {
    one.rules().incompatible_keyword(schema, other.rules()).or_else(|| {
        schema.get("$ref").filter(|_| one.applies_siblings() != other.applies_siblings())?;
        Some(schema.members().find(|(name, _)| validates(name))?.0)
    })
}
