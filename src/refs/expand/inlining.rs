//! Deciding for each reference whether it is inlined or kept.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use super::dialects::MixedDialects;
use super::input::{ExpandError, Input};
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::{Kind, Role};
use crate::refs::error::RefErrorKind;
use crate::refs::graph::ResolvedRef;
use crate::refs::graph::cycles::cyclic_targets;
use crate::refs::graph::embed::is_always_inlined;
use crate::refs::maps::AddressSet;
use crate::refs::path::children;
use crate::refs::resolve::lookup::ScopedNode;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OutputMode {
    Dereference,
    Bundle,
}

pub(super) enum RefAction<'r> {
    /// It stays a reference, with this text or else as it was written.
    Kept(Option<Arc<str>>),
    /// It is replaced by this value.
    Inlined(&'r Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inlining {
    Never,
    UnlessCyclic,
    Always,
}

/// The action for each edge of the graph.
pub(super) fn decide<'r>(
    input: &Input<'r>,
    dialects: &MixedDialects,
    mode: OutputMode,
) -> Result<Vec<RefAction<'r>>, ExpandError> {
    let graph = &input.graph;
    let mut inlinings: Vec<_> =
        (0..graph.edges.len()).map(|edge| inlining(input, dialects, edge, mode)).collect();
    inline_forbidden_references(input, &mut inlinings);
    // The search for cycles is skipped if no decision depends on it.
    let cyclic = |needed_by, is_followed: &dyn Fn(usize) -> bool| {
        if inlinings.contains(&needed_by) { cyclic_targets(graph, is_followed) } else { Vec::new() }
    };
    let is_cyclic = cyclic(Inlining::UnlessCyclic, &|_| true);
    // Any other reference on a cycle is kept, and so ends the expansion.
    let is_endless = cyclic(Inlining::Always, &|edge| inlinings[edge] == Inlining::Always);

    let (mut actions, mut checked) = (Vec::new(), AddressSet::default());
    for (number, edge) in graph.edges.iter().enumerate() {
        actions.push(match (inlinings[number], edge.target()) {
            (Inlining::Always, _) if is_endless[number] => {
                return Err(input.error_at(edge, RefErrorKind::Endless));
            }
            (Inlining::Always, Some(target)) => {
                check_copy(input, edge, target, &mut checked)?;
                RefAction::Inlined(target.value)
            }
            (Inlining::UnlessCyclic, Some(target)) if !is_cyclic[number] => {
                RefAction::Inlined(target.value)
            }
            _ => RefAction::Kept(None),
        });
    }
    Ok(actions)
}

fn inlining(input: &Input<'_>, mixed: &MixedDialects, number: usize, mode: OutputMode) -> Inlining {
    let edge = &input.graph.edges[number];
    let Some(target) = edge.target() else { return Inlining::Never };
    if is_always_inlined(edge, &input.registry.index) {
        return Inlining::Always;
    }
    let must_move = input.is_external(target.scope) || input.options().named_targets;
    let is_wanted =
        mode == OutputMode::Dereference || (must_move && !can_be_hoisted(input, target.scope.role));
    let is_kept = !is_wanted
        || matches!(edge.role(), Role::Link(_) | Role::RefOnly(_))
        || input.embedded(edge.node.scope).or(input.embedded(target.scope)).is_some()
        || input.is_alternative(edge)
        || input.inheritance.is_needed[number]
        || mixed.forbids_inlining(input, edge);
    if is_kept { Inlining::Never } else { Inlining::UnlessCyclic }
}

/// Whether the output has a section for targets with this role.
fn can_be_hoisted(input: &Input<'_>, role: Role) -> bool {
    let (has_section, named) = (input.section(role).is_some(), input.options().named_targets);
    input.graph.root.value.is_object()
        && match (role, input.dialect().api()) {
            (Role::One(Kind::PathItem), _) if named => false,
            (Role::One(kind), Some(api)) => has_section && !api.listed_at_root.contains(&kind),
            (_, Some(_)) => false,
            (_, None) => has_section || !named || input.dialect() == Dialect::Plain,
        }
}

/// Inlines each `$ref` that is in a position where the output's dialect allows none, such as the
/// `items` of a Swagger 2 parameter. The same goes for those that the copy would put there.
fn inline_forbidden_references(input: &Input<'_>, inlinings: &mut [Inlining]) {
    let (graph, Some(api)) = (&input.graph, input.dialect().api()) else { return };
    let mut visited = AddressSet::default();
    for node in &graph.scanner.visited {
        let name = graph.paths().name(node.path);
        let parent = graph.parent(node.path);
        let mut next =
            parent.filter(|it| !(api.allows_reference)(it.scope.role, name)).map(|_| node.value);
        while let Some(value) = next.filter(|value| visited.insert(value)) {
            next = value.get("items");
            if let (Some(edge), Some(target)) = (graph.edge(value), graph.target(value)) {
                (inlinings[edge], next) = (Inlining::Always, Some(target.value));
            }
        }
    }
}

/// The meaning of a schema or a reference depends on its resource. So this refuses a copy that
/// would carry either into or out of an embedded resource.
fn check_copy(
    input: &Input<'_>,
    edge: &ResolvedRef<'_>,
    target: ScopedNode<'_>,
    checked: &mut AddressSet,
) -> Result<(), ExpandError> {
    if input.embedded(edge.node.scope) == input.embedded(target.scope) {
        return Ok(());
    }
    let (graph, own) = (&input.graph, edge.node.scope.dialect);
    let mut stack = vec![target.value];
    while let Some(value) = stack.pop() {
        if !checked.insert(value) {
            continue;
        }
        let conflicts = graph.scanner.scope(value).is_some_and(|scope| scope.conflicts(value, own));
        let stays_reference =
            |inner| !is_always_inlined(&graph.edges[inner], &input.registry.index);
        if conflicts || graph.edge(value).is_some_and(stays_reference) {
            return Err(input.not_embeddable(edge, target));
        } else if let Some(inner) = graph.target(value) {
            stack.push(inner.value);
        }
        children(value).for_each(|(_, child)| stack.push(child));
    }
    Ok(())
}
