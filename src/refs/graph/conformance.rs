//! Warnings about references that resolve, but break a rule of their specification.

use alloc::vec::Vec;

use serde_json::Value;

use super::{Graph, ResolvedRef};
use crate::node::Node;
use crate::refs::dialect::json_schema;
use crate::refs::dialect::role::{Kind, Role, is_annotation};
use crate::refs::dialect::rules::{Api, Draft};
use crate::refs::maps::StrSet;
use crate::refs::path::str_member;
use crate::refs::registry::index::Index;
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::warning::RefWarningKind;

#[inline(never)]
pub(super) fn check_conformance(index: &Index, graph: &mut Graph<'_>) {
    for number in 0..graph.edges.len() {
        let node = graph.edges[number].node;
        let Some(target) = graph.edges[number].target() else { continue };
        if let Some(expected) = wrong_type(graph, node, target.value) {
            graph.warn(node.path, "$ref", RefWarningKind::WrongType { expected });
        }
        let (role, merged) = (node.scope.role, node.scope.api().map_or(&[][..], |api| api.merged));
        let is_merged = role.is_collection() || merged.iter().any(|&kind| role == Role::One(kind));
        for (name, value) in node.value.members() {
            // In a map, `title` or `description` is the name of an entry like any other.
            let is_entry = !matches!(role, Role::One(_));
            let matters = is_merged && name != "$ref" && (is_entry || !is_annotation(name));
            if matters && graph.target_member(node.value, name).is_some_and(|it| it != value) {
                graph.warn(node.path, name, RefWarningKind::ConflictingSibling);
            }
        }
    }
    let Some(api) = graph.root.scope.api() else { return };
    check_versions(index, graph, api);
    for &(holder, member, named) in if graph.is_api() { api.name_references } else { &[] } {
        check_names(graph, holder, member, named);
    }
}

/// What `target` should be for the reference at `node`, if its JSON type is another.
#[inline(never)]
fn wrong_type(graph: &Graph<'_>, node: ScopedNode<'_>, target: &Value) -> Option<&'static str> {
    let name = graph.paths().name(node.path).unwrap_or_default();
    let has_boolean_schemas = node.scope.dialect.rules().draft > Draft::V4;
    let (fits, expected) = match node.scope.role.of_target() {
        // The target is a reference itself, and is checked in its turn.
        _ if graph.edge(target).is_some() => return None,
        Role::SCHEMA if target.is_boolean() => (has_boolean_schemas, "an object"),
        Role::SCHEMA => (target.is_object(), "a schema"),
        Role::Literal => (!target.is_object(), "a plain value"),
        // Some dialects have a string for this.
        Role::One(Kind::Discriminator) => return None,
        // The maps of these can have extensions among their entries.
        Role::One(Kind::PathItem | Kind::Response | Kind::Binding) if name.starts_with("x-") => {
            return None;
        }
        Role::One(_) | Role::Mappings => (target.is_object(), "an object"),
        Role::Text => (target.is_string(), "a string"),
        Role::ManyRefOnly(_) => (target.is_array(), "a list"),
        role @ (Role::Many(_) | Role::Subschemas | Role::Alternatives | Role::Values) => {
            let parent = graph.parent(node.path).map(|parent| parent.scope.role);
            let is_list = match (parent, role, node.scope.api()) {
                (Some(Role::SCHEMA), ..) => json_schema::is_list(name),
                (Some(Role::One(kind)), Role::Many(_), Some(api)) => (api.is_list)(kind, name),
                _ => !target.is_object(),
            };
            if is_list { (target.is_array(), "a list") } else { (target.is_object(), "a map") }
        }
        _ => return None,
    };
    (!fits).then_some(expected)
}

/// Warns about each imported object whose document declares a version that the output does not
/// accept, or that has a field of another version.
#[inline(never)]
fn check_versions(index: &Index, graph: &mut Graph<'_>, output: &Api) {
    use Kind::{CodeSample, ExternalDocs, Other, Schema, Tag, WithPageUrl};
    for number in 0..graph.scanner.visited.len() {
        let ScopedNode { value, path, scope } = graph.scanner.visited[number];
        let api = scope.api().filter(|_| index.crosses_documents(graph.root.scope, scope));
        let (Role::One(kind) | Role::Many(kind), Some(api)) = (scope.role, api) else { continue };
        // A schema is judged by its keywords alone, and the others are the same in every version.
        let is_portable =
            matches!(kind, Schema | Other | WithPageUrl | CodeSample | ExternalDocs | Tag);
        if is_portable || output.accepts(api) {
            let is_foreign = |name| (output.is_other_version)(kind, name, value);
            let field =
                value.members().find(|it| scope.role == Role::One(kind) && is_foreign(it.0));
            if let Some((name, _)) = field {
                graph.warn(path, name, RefWarningKind::OtherVersion);
            }
        } else if graph.parent(path).is_none() {
            // One warning covers all that is nested in the object.
            graph.warnings.push((path, RefWarningKind::OtherVersion));
        }
    }
}

/// Warns about each name in the `member` of a `holder` that no object of the kind `named` has. An
/// operation is named by its `operationId`, and any other object by its key in the root's map.
#[inline(never)]
fn check_names(graph: &mut Graph<'_>, holder: Kind, member: &str, named: Kind) {
    // An object that stays remote may have the name, unless it is only a schema.
    let is_remote = |it: &ResolvedRef<'_>| it.target().is_none() && it.link().is_none();
    if graph.edges.iter().any(|it| is_remote(it) && it.role() != Role::SCHEMA) {
        return;
    }
    let (mut names, mut uses) = (StrSet::default(), Vec::new());
    for node in &graph.scanner.visited {
        if node.scope.role == Role::One(holder) {
            // A component counts only where it is used, as it may be meant for other APIs.
            let outer = graph.parent(node.path).and_then(|map| graph.parent(map.path));
            if outer.is_none_or(|outer| outer.scope.role != Role::One(Kind::Components)) {
                let holder = graph.chain(node.value).find(|it| it.get(member).is_some());
                uses.push(holder.and_then(|it| graph.scanner.node(it)).unwrap_or(*node));
            }
        } else if node.scope.role == Role::One(named) {
            names.insert(str_member(node.value, "operationId").unwrap_or_default());
        }
    }
    if let Some(map) = graph.chain(graph.root.value).find_map(|root| root.get(member)) {
        for map in graph.chain(map) {
            for (name, _) in map.members() {
                names.insert(name);
            }
        }
    }
    for ScopedNode { value, path, .. } in uses {
        let value = graph.chain(&value[member]).last().unwrap_or(value);
        for name in value.as_array().map_or(core::slice::from_ref(value), Vec::as_slice) {
            if let Some(name) = name.as_str().filter(|name| !names.contains(name)) {
                graph.warn(path, member, RefWarningKind::NamesNothing(name.into()));
            }
        }
    }
}
