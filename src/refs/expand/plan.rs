//! Everything that is decided about an output before it is made.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use serde_json::Value;

use super::fate::{self, Fate, Goal};
use super::ids::Ids;
use super::input::{Input, Refusal, Shelf};
use super::mix::Mix;
use crate::refs::address::{Address, AddressSet};
use crate::refs::graph::{Graph, Site};
use crate::refs::lookup::Resolver;
use crate::refs::role::{Link, Role};
use crate::refs::scope::Scope;
use crate::refs::trail::{Key, Step, Trail};
use crate::refs::warning::RefWarningKind;

/// Members of the input.
pub(super) type Overlay<'r> = Arc<[(&'r str, &'r Value)]>;

pub(super) struct Plan<'r> {
    pub input: Input<'r>,
    pub mix: Mix,
    pub ids: Ids<'r>,
    /// One for each site.
    pub fates: Vec<Fate<'r>>,
    /// For an inlined site, what the references between it and the value of its fate lay over that.
    pub overlays: Vec<Option<Overlay<'r>>>,
    pub shelved: BTreeMap<Shelf, Vec<(String, &'r Value)>>,
    /// If the root is part of an embedded resource, the output is this reference to it.
    pub root_reference: Option<Arc<str>>,
    /// The containers that may differ in the output. Others are not looked into.
    pub altered: AddressSet,
    /// The containers that have a target or an embedded resource in them.
    pub holders: AddressSet,
    pub has_links: bool,
    pub has_dynamic_references: bool,
}

impl<'r> Plan<'r> {
    pub fn new(mut input: Input<'r>, goal: Goal) -> Result<Self, Refusal> {
        let (mix, ids) = (Mix::new(&mut input)?, Ids::new(&mut input));
        let fates = fate::decide(&input, &mix, goal)?;
        let overlays = alloc::vec![None; fates.len()];
        let has_dynamic_references =
            input.graph.sites.iter().any(|site| site.link() == Some(Link::Dynamic));
        let has_links = input.graph.sites.iter().any(|site| site.link().is_some());
        let (graph, trail) = (&input.graph, &input.graph.resolver.trail);
        let heads = graph.scanner.seen.iter().filter(|spot| mix.is_head(spot.value));
        let sites = graph.sites.iter().map(|site| &site.spot);
        let changed = sites.chain(&input.embedder.roots).chain(heads).map(|spot| spot.step);
        let altered =
            with_ancestors(trail, changed.chain(graph.scanner.identified.iter().copied()));
        let targets =
            graph.sites.iter().filter_map(Site::target).chain(input.embedder.roots.iter().copied());
        let holders = with_ancestors(trail, targets.filter_map(|target| trail.parent(target.step)));
        note_altered_data(&mut input, &altered);
        let (shelved, root_reference) = (BTreeMap::new(), None);
        Ok(Self {
            input,
            mix,
            ids,
            fates,
            overlays,
            shelved,
            root_reference,
            altered,
            holders,
            has_links,
            has_dynamic_references,
        })
    }

    pub fn keeps_references(&self) -> bool {
        !self.ids.embedded.is_empty()
            || !self.input.graph.heirs.found.is_empty()
            || self.fates.iter().any(|fate| matches!(fate, Fate::Kept(_)))
    }

    /// The site that `value` is and the value that it gives way to, if it is inlined.
    pub fn inlined(&self, value: &Value) -> Option<(usize, &'r Value)> {
        let site = self.input.graph.site(value)?;
        match self.fates[site] {
            Fate::Inlined(target) => Some((site, target)),
            Fate::Kept(_) => None,
        }
    }

    /// What a site that is kept says in the output.
    pub fn text(&self, site: usize) -> &str {
        match &self.fates[site] {
            Fate::Kept(Some(text)) => text,
            _ => self.input.graph.sites[site].written,
        }
    }
}

/// The values at `steps`, and all that they are in.
fn with_ancestors(trail: &Trail<'_>, steps: impl Iterator<Item = Step>) -> AddressSet {
    let mut values = AddressSet::with_capacity_and_hasher(steps.size_hint().0, Default::default());
    for step in steps {
        for step in core::iter::successors(Some(step), |&step| trail.parent(step)) {
            if !values.insert(Address::of(trail.value(step))) {
                break;
            }
        }
    }
    values
}

/// A reference can make a schema of what `const` or `enum` holds, which is then rewritten there too.
fn note_altered_data(input: &mut Input<'_>, altered: &AddressSet) {
    let Graph { sites, scanner, resolver: Resolver { trail, .. }, notes, .. } = &mut input.graph;
    let targets = sites
        .iter()
        .filter_map(Site::target)
        .filter(|target| altered.contains(&Address::of(target.value)));
    for target in targets {
        let mut steps = core::iter::successors(Some(target.step), |&step| trail.parent(step));
        let member =
            steps.find_map(|step| Some((step, scanner.scope(trail.value(trail.parent(step)?))?)));
        let is_data = |&(step, parent): &(Step, Scope)| {
            parent.role == Role::SCHEMA
                && matches!(trail.key(step), Some(Key::Name("const" | "enum")))
                && scanner.scope(trail.value(step)).is_none_or(|own| own.role != Role::Values)
        };
        notes.extend(member.filter(is_data).map(|(step, _)| (step, RefWarningKind::OtherMeaning)));
    }
}
