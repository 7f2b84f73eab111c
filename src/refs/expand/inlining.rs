//! What becomes of each reference.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use super::dialects::MixedDialects;
use super::input::{ExpandError, Input};
use crate::refs::dialect::role::Role;
use crate::refs::error::RefErrorKind;
use crate::refs::graph::ResolvedRef;
use crate::refs::graph::embed::is_copied;
use crate::refs::maps::{Address, AddressSet};
use crate::refs::path::ChildKey;
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::warning::RefWarningKind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OutputMode {
    Dereference,
    Bundle,
}

pub(super) enum RefAction<'r> {
    /// It stays a reference, with this text or else as it was written.
    Kept(Option<Arc<str>>),
    /// It gives way to this value.
    Inlined(&'r Value),
}

/// A kept site's new text, if it has one, and what is wrong with it.
pub(super) type Rewritten = (Option<Arc<str>>, Option<RefWarningKind>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inlining {
    Never,
    OffCycles,
    Always,
}

/// One fate for each site.
pub(super) fn decide<'r>(
    input: &Input<'r>,
    dialects: &MixedDialects,
    mode: OutputMode,
) -> Result<Vec<RefAction<'r>>, ExpandError> {
    let (graph, index) = (&input.graph, &input.registry.index);
    let inlinings: Vec<_> =
        graph.edges.iter().map(|edge| inlining(input, dialects, edge, mode)).collect();
    let is_cyclic = if inlinings.iter().all(|&inlining| inlining == Inlining::Never) {
        vec![false; inlinings.len()]
    } else {
        graph.cyclic_targets(|_| true)
    };
    let copies = || (0..inlinings.len()).filter(|&edge| inlinings[edge] == Inlining::Always);
    // Any other reference on a cycle stays, and so breaks it.
    if copies().any(|edge| is_cyclic[edge]) {
        let is_endless = graph.cyclic_targets(|edge| is_copied(edge, index));
        if let Some(edge) = copies().find(|&edge| is_endless[edge]) {
            return Err(input.refuse(&graph.edges[edge], RefErrorKind::Endless));
        }
    }
    let mut cleared = AddressSet::default();
    copies().try_for_each(|edge| check_copy(input, &graph.edges[edge], &mut cleared))?;

    let actions = graph.edges.iter().zip(inlinings).zip(is_cyclic).map(
        |((edge, inlining), is_cyclic)| match (inlining, is_cyclic, edge.target()) {
            (Inlining::Always, _, Some(target)) | (Inlining::OffCycles, false, Some(target)) => {
                RefAction::Inlined(target.value)
            }
            _ => RefAction::Kept(None),
        },
    );
    Ok(actions.collect())
}

fn inlining(
    input: &Input<'_>,
    dialects: &MixedDialects,
    edge: &ResolvedRef<'_>,
    mode: OutputMode,
) -> Inlining {
    let Some(target) = edge.target() else { return Inlining::Never };
    if is_copied(edge, &input.registry.index) {
        return Inlining::Always;
    }
    let is_wished = mode == OutputMode::Dereference
        || (input.is_external(target.scope) && !can_be_hoisted(input, target));
    let stays = !is_wished
        || matches!(edge.role(), Role::Link(_) | Role::RefOnly(_))
        || input.embedded(edge.node.scope).or(input.embedded(target.scope)).is_some()
        || input.is_alternative(edge)
        || dialects.keeps(edge, input);
    if stays { Inlining::Never } else { Inlining::OffCycles }
}

fn can_be_hoisted(input: &Input<'_>, target: ScopedNode<'_>) -> bool {
    let role = target.scope.role;
    input.graph.root.value.is_object()
        && input.dialect().api().is_none_or(|api| {
            input.section(role).is_some()
                && api.listed_at_root.iter().all(|&kind| Role::One(kind) != role)
        })
}

/// Schemas and references mean what their resource makes them mean, so no copy of them may enter
/// or leave one that is embedded.
fn check_copy(
    input: &Input<'_>,
    edge: &ResolvedRef<'_>,
    cleared: &mut AddressSet,
) -> Result<(), ExpandError> {
    let Some(target) = edge.target() else { return Ok(()) };
    if input.embedded(edge.node.scope) == input.embedded(target.scope) {
        return Ok(());
    }
    let refusal = || input.refuse(edge, RefErrorKind::NotEmbeddable(input.location(target.path)));
    let own = edge.node.scope.dialect.rules();
    let mut pending = vec![target.value];
    while let Some(value) = pending.pop() {
        if !cleared.insert(Address::of(value)) {
            continue;
        }
        let schema = input.graph.scanner.scope(value).filter(|scope| scope.role == Role::SCHEMA);
        if schema
            .is_some_and(|scope| scope.dialect.rules().incompatible_keyword(value, own).is_some())
        {
            return Err(refusal());
        }
        match input.graph.edge(value).map(|inner| &input.graph.edges[inner]) {
            Some(inner) if is_copied(inner, &input.registry.index) => {
                pending.extend(inner.target().map(|target| target.value))
            }
            Some(_) => return Err(refusal()),
            None => {}
        }
        pending.extend(ChildKey::children(value).map(|(_, child)| child));
    }
    Ok(())
}
