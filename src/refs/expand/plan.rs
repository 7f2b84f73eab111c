//! Everything that is decided about an output before it is made.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use std::collections::HashSet;

use serde_json::Value;

use super::dialects::Mix;
use super::ids::Ids;
use super::inlining::{Fate, Goal, decide};
use super::input::{Input, Refusal, ShelfPath};
use crate::limits::LimitError;
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::{Link, Role, Sibling};
use crate::refs::dialect::rules::Draft;
use crate::refs::dialect::scope::Scope;
use crate::refs::graph::scan::is_identifier;
use crate::refs::graph::{Graph, Site};
use crate::refs::maps::{Address, AddressSet};
use crate::refs::path::{Key, Step, Trail};
use crate::refs::resolve::lookup::{Resolver, adds_constraints};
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
    pub shelved: BTreeMap<ShelfPath, Vec<(String, &'r Value)>>,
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
        let fates = decide(&input, &mix, goal)?;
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

impl<'r> Plan<'r> {
    pub fn shorten_chains(&mut self) -> Result<(), LimitError> {
        let mut is_done = vec![false; self.fates.len()];
        // What a site adds to an overlay, for the sites that refer to it.
        let mut merged: Vec<Option<Overlay<'r>>> = vec![None; self.fates.len()];
        let (mut chain, mut bytes) = (Vec::new(), 0);
        for start in 0..self.fates.len() {
            let first = self.inlined(self.input.graph.sites[start].spot.value);
            let links = core::iter::successors(first, |&(_, target)| self.inlined(target));
            chain.extend(
                links.take_while(|&(site, _)| !core::mem::replace(&mut is_done[site], true)),
            );
            while let Some((site, target)) = chain.pop() {
                let Some((next, end)) = self.inlined(target) else { continue };
                if merged[next].is_none() && target.child_count() > 1 {
                    if adds_constraints(target, self.input.graph.sites[next].spot.scope) {
                        continue;
                    }
                    let overlay = self.merge(next, target);
                    bytes += size_of_val(&*overlay);
                    self.input.registry.options.check_memory(bytes)?;
                    merged[next] = Some(overlay);
                }
                self.overlays[site] =
                    merged[next].as_ref().or(self.overlays[next].as_ref()).cloned();
                self.fates[site] = Fate::Inlined(end);
            }
        }
        Ok(())
    }

    /// The siblings of `site`, and under them its overlay.
    fn merge(&self, site: usize, value: &'r Value) -> Overlay<'r> {
        let mut members: Vec<_> = self.overlaid(site, value, Origin::Inlined).collect();
        let taken: HashSet<_> = members.iter().map(|member| member.0).collect();
        let under = self.overlays[site].iter().flat_map(|overlay| overlay.iter().copied());
        members.extend(under.filter(|member| !taken.contains(member.0)));
        members.into()
    }
}

/// Why a value of the input is at this place in the output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Root,
    /// It stands where it stood below the root.
    InPlace,
    Shelved,
    Inlined,
    /// It stands where it stood in an embedded resource.
    Embedded,
}

impl Origin {
    pub fn of_child(self) -> Self {
        if self == Self::Root { Self::InPlace } else { self }
    }
}

impl<'p> Plan<'p> {
    /// The siblings of an inlined site that are laid over its target.
    pub fn overlaid(
        &self,
        site: usize,
        value: &'p Value,
        origin: Origin,
    ) -> impl Iterator<Item = (&'p str, &'p Value)> {
        let scope = self.input.graph.sites[site].spot.scope;
        self.own_members(value, origin)
            .filter(move |(name, _)| *name != "$ref" && scope.sibling(name) != Sibling::Ignored)
    }

    pub fn own_members(
        &self,
        value: &'p Value,
        origin: Origin,
    ) -> impl Iterator<Item = (&'p str, &'p Value)> {
        let members =
            value.as_object().into_iter().flatten().map(|(name, member)| (name.as_str(), member));
        members
            .filter(move |(name, _)| !(is_identifier(name) && self.is_stale(value, name, origin)))
    }

    /// Whether a keyword would change the base of the rewritten references, or name two schemas.
    fn is_stale(&self, schema: &Value, keyword: &str, origin: Origin) -> bool {
        let scope =
            self.input.graph.scanner.scope(schema).filter(|scope| scope.role == Role::SCHEMA);
        let Some(scope) = scope.filter(|_| !matches!(origin, Origin::Root | Origin::Embedded))
        else {
            return false;
        };
        if matches!(scope.dialect, Dialect::AsyncApi2 | Dialect::AsyncApi3) {
            // There an `$id` names the generated class, unless it is that of a file.
            return self.input.resource(scope).root.address == Address::of(schema);
        }
        let is_undisturbed = origin == Origin::InPlace && self.input.is_in_root_resource(scope);
        let is_id_of =
            |dialect: Dialect| dialect.identifiers().is_some_and(|own| own.keyword() == keyword);
        match keyword {
            // The meta-schema of 2020-12 refuses the form that this has in 2019-09.
            "$recursiveAnchor" => {
                !is_undisturbed && self.input.graph.root.scope.schemas.rules().draft == Draft::V2020
            }
            _ if !schema[keyword].is_string() => false,
            "$dynamicAnchor" if !self.has_dynamic_references => origin == Origin::Inlined,
            "$schema" if self.mix.states_dialects() => {
                let resource = self.input.resource(scope).root;
                !is_undisturbed
                    && !self.mix.is_head(schema)
                    && resource.address == Address::of(schema)
            }
            "id" if !is_id_of(scope.dialect) && !is_id_of(self.input.graph.root.scope.schemas) => {
                false
            }
            // Beside a `$ref` an id may have been ignored, and inlining would wake it.
            "$id" | "id" => !is_undisturbed || self.inlined(schema).is_some(),
            _ => !is_undisturbed,
        }
    }
}
