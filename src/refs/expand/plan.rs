//! Everything that is decided about an output before it is made.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use std::collections::HashSet;

use serde_json::Value;

use super::dialects::MixedDialects;
use super::ids::Ids;
use super::inlining::{OutputMode, RefAction, decide};
use super::input::{ExpandError, Input, SectionPath};
use crate::limits::LimitError;
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::{Link, Role, Sibling};
use crate::refs::dialect::rules::Draft;
use crate::refs::dialect::scope::Scope;
use crate::refs::graph::scan::is_identifier;
use crate::refs::graph::{Graph, ResolvedRef};
use crate::refs::maps::{Address, AddressSet};
use crate::refs::path::{ChildKey, PathArena, PathId};
use crate::refs::resolve::lookup::{Resolver, adds_constraints};
use crate::refs::warning::RefWarningKind;

/// Members of the input.
pub(super) type Overlay<'r> = Arc<[(&'r str, &'r Value)]>;

pub(super) struct Plan<'r> {
    pub input: Input<'r>,
    pub dialects: MixedDialects,
    pub ids: Ids<'r>,
    /// One for each site.
    pub actions: Vec<RefAction<'r>>,
    /// For an inlined site, what the references between it and the value of its fate lay over that.
    pub overlays: Vec<Option<Overlay<'r>>>,
    pub hoisted: BTreeMap<SectionPath, Vec<(String, &'r Value)>>,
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
    pub fn new(mut input: Input<'r>, mode: OutputMode) -> Result<Self, ExpandError> {
        let (dialects, ids) = (MixedDialects::new(&mut input)?, Ids::new(&mut input));
        let actions = decide(&input, &dialects, mode)?;
        let overlays = alloc::vec![None; actions.len()];
        let has_dynamic_references =
            input.graph.edges.iter().any(|edge| edge.link() == Some(Link::Dynamic));
        let has_links = input.graph.edges.iter().any(|edge| edge.link().is_some());
        let (graph, paths) = (&input.graph, &input.graph.resolver.paths);
        let heads = graph.scanner.seen.iter().filter(|node| dialects.is_head(node.value));
        let edges = graph.edges.iter().map(|edge| &edge.node);
        let changed = edges.chain(&input.embedder.roots).chain(heads).map(|node| node.path);
        let altered =
            with_ancestors(paths, changed.chain(graph.scanner.identified.iter().copied()));
        let targets = graph
            .edges
            .iter()
            .filter_map(ResolvedRef::target)
            .chain(input.embedder.roots.iter().copied());
        let holders = with_ancestors(paths, targets.filter_map(|target| paths.parent(target.path)));
        note_altered_data(&mut input, &altered);
        let (hoisted, root_reference) = (BTreeMap::new(), None);
        Ok(Self {
            input,
            dialects,
            ids,
            actions,
            overlays,
            hoisted,
            root_reference,
            altered,
            holders,
            has_links,
            has_dynamic_references,
        })
    }

    pub fn keeps_references(&self) -> bool {
        !self.ids.embedded.is_empty()
            || !self.input.graph.subtypes.found.is_empty()
            || self.actions.iter().any(|action| matches!(action, RefAction::Kept(_)))
    }

    /// The site that `value` is and the value that it gives way to, if it is inlined.
    pub fn inlined(&self, value: &Value) -> Option<(usize, &'r Value)> {
        let edge = self.input.graph.edge(value)?;
        match self.actions[edge] {
            RefAction::Inlined(target) => Some((edge, target)),
            RefAction::Kept(_) => None,
        }
    }

    /// What a site that is kept says in the output.
    pub fn text(&self, edge: usize) -> &str {
        match &self.actions[edge] {
            RefAction::Kept(Some(text)) => text,
            _ => self.input.graph.edges[edge].written,
        }
    }
}

/// The values at `steps`, and all that they are in.
fn with_ancestors(paths: &PathArena<'_>, path_ids: impl Iterator<Item = PathId>) -> AddressSet {
    let mut values =
        AddressSet::with_capacity_and_hasher(path_ids.size_hint().0, Default::default());
    for path in path_ids {
        for path in core::iter::successors(Some(path), |&path| paths.parent(path)) {
            if !values.insert(Address::of(paths.value(path))) {
                break;
            }
        }
    }
    values
}

/// A reference can make a schema of what `const` or `enum` holds, which is then rewritten there too.
fn note_altered_data(input: &mut Input<'_>, altered: &AddressSet) {
    let Graph { edges, scanner, resolver: Resolver { paths, .. }, warnings, .. } = &mut input.graph;
    let targets = edges
        .iter()
        .filter_map(ResolvedRef::target)
        .filter(|target| altered.contains(&Address::of(target.value)));
    for target in targets {
        let mut path_ids = core::iter::successors(Some(target.path), |&path| paths.parent(path));
        let member = path_ids
            .find_map(|path| Some((path, scanner.scope(paths.value(paths.parent(path)?))?)));
        let is_data = |&(path, parent): &(PathId, Scope)| {
            parent.role == Role::SCHEMA
                && matches!(paths.key(path), Some(ChildKey::Name("const" | "enum")))
                && scanner.scope(paths.value(path)).is_none_or(|own| own.role != Role::Values)
        };
        warnings
            .extend(member.filter(is_data).map(|(path, _)| (path, RefWarningKind::OtherMeaning)));
    }
}

impl<'r> Plan<'r> {
    pub fn shorten_chains(&mut self) -> Result<(), LimitError> {
        let mut is_done = vec![false; self.actions.len()];
        // What a site adds to an overlay, for the sites that refer to it.
        let mut merged: Vec<Option<Overlay<'r>>> = vec![None; self.actions.len()];
        let (mut chain, mut bytes) = (Vec::new(), 0);
        for start in 0..self.actions.len() {
            let first = self.inlined(self.input.graph.edges[start].node.value);
            let links = core::iter::successors(first, |&(_, target)| self.inlined(target));
            chain.extend(
                links.take_while(|&(edge, _)| !core::mem::replace(&mut is_done[edge], true)),
            );
            while let Some((edge, target)) = chain.pop() {
                let Some((next, end)) = self.inlined(target) else { continue };
                if merged[next].is_none() && target.child_count() > 1 {
                    if adds_constraints(target, self.input.graph.edges[next].node.scope) {
                        continue;
                    }
                    let overlay = self.merge(next, target);
                    bytes += size_of_val(&*overlay);
                    self.input.registry.options.check_memory(bytes)?;
                    merged[next] = Some(overlay);
                }
                self.overlays[edge] =
                    merged[next].as_ref().or(self.overlays[next].as_ref()).cloned();
                self.actions[edge] = RefAction::Inlined(end);
            }
        }
        Ok(())
    }

    /// The siblings of `site`, and under them its overlay.
    fn merge(&self, edge: usize, value: &'r Value) -> Overlay<'r> {
        let mut members: Vec<_> = self.overlaid(edge, value, Origin::Inlined).collect();
        let taken: HashSet<_> = members.iter().map(|member| member.0).collect();
        let under = self.overlays[edge].iter().flat_map(|overlay| overlay.iter().copied());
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
    Hoisted,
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
        edge: usize,
        value: &'p Value,
        origin: Origin,
    ) -> impl Iterator<Item = (&'p str, &'p Value)> {
        let scope = self.input.graph.edges[edge].node.scope;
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
            "$schema" if self.dialects.states_dialects() => {
                let resource = self.input.resource(scope).root;
                !is_undisturbed
                    && !self.dialects.is_head(schema)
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
