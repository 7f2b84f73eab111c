//! What becomes of each reference.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use super::dialects::Mix;
use super::input::{Input, Refusal};
use crate::refs::dialect::role::Role;
use crate::refs::error::RefErrorKind;
use crate::refs::graph::Site;
use crate::refs::graph::embed::is_copied;
use crate::refs::maps::{Address, AddressSet};
use crate::refs::path::Key;
use crate::refs::resolve::lookup::Spot;
use crate::refs::warning::RefWarningKind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Dereference,
    Bundle,
}

pub(super) enum Fate<'r> {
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
    mix: &Mix,
    goal: Goal,
) -> Result<Vec<Fate<'r>>, Refusal> {
    let (graph, index) = (&input.graph, &input.registry.index);
    let inlinings: Vec<_> =
        graph.sites.iter().map(|site| inlining(input, mix, site, goal)).collect();
    let is_cyclic = if inlinings.iter().all(|&inlining| inlining == Inlining::Never) {
        vec![false; inlinings.len()]
    } else {
        graph.cyclic_targets(|_| true)
    };
    let copies = || (0..inlinings.len()).filter(|&site| inlinings[site] == Inlining::Always);
    // Any other reference on a cycle stays, and so breaks it.
    if copies().any(|site| is_cyclic[site]) {
        let is_endless = graph.cyclic_targets(|site| is_copied(site, index));
        if let Some(site) = copies().find(|&site| is_endless[site]) {
            return Err(input.refuse(&graph.sites[site], RefErrorKind::Endless));
        }
    }
    let mut cleared = AddressSet::default();
    copies().try_for_each(|site| check_copy(input, &graph.sites[site], &mut cleared))?;

    let fates = graph.sites.iter().zip(inlinings).zip(is_cyclic).map(
        |((site, inlining), is_cyclic)| match (inlining, is_cyclic, site.target()) {
            (Inlining::Always, _, Some(target)) | (Inlining::OffCycles, false, Some(target)) => {
                Fate::Inlined(target.value)
            }
            _ => Fate::Kept(None),
        },
    );
    Ok(fates.collect())
}

fn inlining(input: &Input<'_>, mix: &Mix, site: &Site<'_>, goal: Goal) -> Inlining {
    let Some(target) = site.target() else { return Inlining::Never };
    if is_copied(site, &input.registry.index) {
        return Inlining::Always;
    }
    let is_wished = goal == Goal::Dereference
        || (input.is_external(target.scope) && !can_be_shelved(input, target));
    let stays = !is_wished
        || matches!(site.role(), Role::Link(_) | Role::Pinned(_))
        || input.embedded(site.spot.scope).or(input.embedded(target.scope)).is_some()
        || input.is_alternative(site)
        || mix.keeps(site, input);
    if stays { Inlining::Never } else { Inlining::OffCycles }
}

fn can_be_shelved(input: &Input<'_>, target: Spot<'_>) -> bool {
    let role = target.scope.role;
    input.graph.root.value.is_object()
        && input.dialect().api().is_none_or(|api| {
            input.shelf(role).is_some()
                && api.listed_at_root.iter().all(|&thing| Role::One(thing) != role)
        })
}

/// Schemas and references mean what their resource makes them mean, so no copy of them may enter
/// or leave one that is embedded.
fn check_copy(input: &Input<'_>, site: &Site<'_>, cleared: &mut AddressSet) -> Result<(), Refusal> {
    let Some(target) = site.target() else { return Ok(()) };
    if input.embedded(site.spot.scope) == input.embedded(target.scope) {
        return Ok(());
    }
    let refusal = || input.refuse(site, RefErrorKind::NotEmbeddable(input.location(target.step)));
    let own = site.spot.scope.dialect.rules();
    let mut pending = vec![target.value];
    while let Some(value) = pending.pop() {
        if !cleared.insert(Address::of(value)) {
            continue;
        }
        let schema = input.graph.scanner.scope(value).filter(|scope| scope.role == Role::SCHEMA);
        if schema.is_some_and(|scope| scope.dialect.rules().misfit(value, own).is_some()) {
            return Err(refusal());
        }
        match input.graph.site(value).map(|inner| &input.graph.sites[inner]) {
            Some(inner) if is_copied(inner, &input.registry.index) => {
                pending.extend(inner.target().map(|target| target.value))
            }
            Some(_) => return Err(refusal()),
            None => {}
        }
        pending.extend(Key::children(value).map(|(_, child)| child));
    }
    Ok(())
}
