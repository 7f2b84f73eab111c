//! The decisions from which an output is generated.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use super::dialects::MixedDialects;
use super::ids::{EmbeddedResource, ResourceIds};
use super::inlining::{OutputMode, RefAction, decide};
use super::input::{ExpandError, Input};
use crate::limits::LimitError;
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::Link;
use crate::refs::dialect::rules::{Draft, IdKeywords, SectionPath};
use crate::refs::graph::ResolvedRef;
use crate::refs::graph::scan::is_identifier;
use crate::refs::maps::{Address, AddressSet, StrSet};
use crate::refs::path::{PathArena, PathId};
use crate::refs::resolve::lookup::adds_constraints;

/// Members of the input that are merged over the target of an inlined reference.
type Overlay<'r> = Arc<[(&'r str, &'r Value)]>;

pub(super) struct Plan<'r> {
    pub input: Input<'r>,
    pub dialects: MixedDialects,
    pub ids: ResourceIds<'r>,
    /// The action for each edge.
    pub actions: Vec<RefAction<'r>>,
    /// For each edge whose chain was shortened, the siblings of the references that it skips.
    pub overlays: Vec<Option<Overlay<'r>>>,
    /// The sections that differ from the input, sorted by path.
    pub sections: Vec<SectionChanges<'r>>,
    /// If the root is part of an embedded resource, the output is this reference to it.
    pub root_reference: Option<String>,
    /// The containers that may differ in the output. All others are copied verbatim.
    pub altered: AddressSet,
    /// The containers that have a target or an embedded resource somewhere below them.
    pub target_ancestors: AddressSet,
    has_dynamic_references: bool,
}

/// How a map of definitions differs from the input.
pub(super) struct SectionChanges<'r> {
    pub path: SectionPath,
    pub hoisted: Vec<(String, &'r Value)>,
    /// If the section is pruned, the names of the definitions that stay.
    pub used: Option<StrSet<'static>>,
}

/// Why a value of the input appears at some place in the output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Root,
    /// It is where it was below the root.
    InPlace,
    Hoisted,
    Inlined,
    /// It is where it was in an embedded resource.
    Embedded,
}

impl Origin {
    pub fn of_child(self) -> Self {
        if self == Self::Root { Self::InPlace } else { self }
    }
}

impl<'r> Plan<'r> {
    /// A plan in which the kept references still have the text that they had in the input.
    pub fn new(mut input: Input<'r>, mode: OutputMode) -> Result<Self, ExpandError> {
        let (dialects, ids) = (MixedDialects::new(&mut input)?, ResourceIds::new(&mut input));
        let actions = decide(&input, &dialects, mode)?;
        let (graph, paths) = (&input.graph, input.graph.paths());
        let (mut altered, mut target_ancestors) = Default::default();
        for node in &graph.scanner.visited {
            let has_definitions =
                || ["$defs", "definitions"].iter().any(|it| node.value.get(it).is_some());
            if dialects.self_declaring.contains(node.value)
                || (input.options().named_targets && has_definitions())
            {
                add_ancestors(&mut altered, paths, Some(node.path));
            }
        }
        for &path in &graph.scanner.with_identifiers {
            add_ancestors(&mut altered, paths, Some(path));
        }
        for root in &input.embedder.roots {
            add_ancestors(&mut altered, paths, Some(root.path));
            add_ancestors(&mut target_ancestors, paths, paths.parent(root.path));
        }
        for edge in &graph.edges {
            add_ancestors(&mut altered, paths, Some(edge.node.path));
            let parent = edge.target().and_then(|target| paths.parent(target.path));
            add_ancestors(&mut target_ancestors, paths, parent);
        }

        let is_dynamic = |edge: &ResolvedRef<'_>| edge.link() == Some(Link::Dynamic);
        let mut plan = Self {
            has_dynamic_references: graph.edges.iter().any(is_dynamic),
            overlays: vec![None; actions.len()],
            sections: Vec::new(),
            root_reference: None,
            input,
            dialects,
            ids,
            actions,
            altered,
            target_ancestors,
        };
        plan.shorten_chains()?;
        Ok(plan)
    }

    /// The number of the edge that `value` is, and the value that replaces it, if it is inlined.
    pub fn inlined(&self, value: &Value) -> Option<(usize, &'r Value)> {
        let edge = self.input.graph.edge(value)?;
        let RefAction::Inlined(target) = self.actions[edge] else { return None };
        Some((edge, target))
    }

    /// The text of a kept reference in the output.
    pub fn text(&self, edge: usize) -> &str {
        match &self.actions[edge] {
            RefAction::Kept(Some(text)) => text,
            _ => self.input.graph.edges[edge].written,
        }
    }

    pub fn embedded_at(&self, value: &Value) -> Option<&EmbeddedResource<'r>> {
        Some(&self.ids.embedded[self.input.embedder.number(value)?])
    }

    pub fn section_mut(&mut self, path: SectionPath) -> &mut SectionChanges<'r> {
        let position = self.sections.iter().take_while(|section| section.path < path).count();
        if self.sections.get(position).is_none_or(|section| section.path != path) {
            self.sections
                .insert(position, SectionChanges { path, hoisted: Vec::new(), used: None });
        }
        &mut self.sections[position]
    }

    /// Path compression: points each inlined reference straight at the end of its chain, so that
    /// generating it takes constant time however often that is done.
    fn shorten_chains(&mut self) -> Result<(), LimitError> {
        let mut is_done = vec![false; self.actions.len()];
        // For each edge, its own siblings merged over its overlay.
        let mut merged: Vec<Option<Overlay<'r>>> = vec![None; self.actions.len()];
        let (mut chain, mut bytes) = (Vec::new(), 0);
        for start in 0..self.actions.len() {
            let mut value = self.input.graph.edges[start].node.value;
            while let Some((edge, target)) = self.inlined(value).filter(|it| !is_done[it.0]) {
                (is_done[edge], value) = (true, target);
                chain.push((edge, target));
            }
            while let Some((edge, target)) = chain.pop() {
                let Some((next, end)) = self.inlined(target) else { continue };
                if merged[next].is_none() && target.child_count() > 1 {
                    if adds_constraints(target, self.input.graph.edges[next].node.scope) {
                        continue;
                    }
                    let overlay = self.merged_siblings(next, target);
                    bytes += size_of_val(&*overlay);
                    self.input.options().check_memory(bytes)?;
                    merged[next] = Some(overlay);
                }
                self.overlays[edge] =
                    merged[next].as_ref().or(self.overlays[next].as_ref()).cloned();
                self.actions[edge] = RefAction::Inlined(end);
            }
        }
        Ok(())
    }

    fn merged_siblings(&self, edge: usize, object: &'r Value) -> Overlay<'r> {
        let node = self.input.graph.edges[edge].node;
        let (mut members, mut taken) = (Vec::new(), StrSet::default());
        for (name, member) in object.members() {
            let is_kept = name != "$ref" && !self.input.drops_sibling(node, name);
            if is_kept && !self.omits(object, name, Origin::Inlined) && taken.insert(name) {
                members.push((name, member));
            }
        }
        for &(name, member) in self.overlays[edge].as_deref().unwrap_or_default() {
            if !taken.contains(name) {
                members.push((name, member));
            }
        }
        members.into()
    }

    /// Whether the output leaves out the member `keyword` of `schema`. That is so for an identifier
    /// that would change the base URI of the rewritten references or would name two schemas, and
    /// for definitions that nothing can refer to.
    pub fn omits(&self, schema: &Value, keyword: &str, origin: Origin) -> bool {
        // With named targets nothing refers into nested definitions, so a copy needs none.
        let named = self.input.options().named_targets;
        let is_copy = origin == Origin::Inlined || (origin == Origin::Hoisted && named);
        let is_nested = matches!(keyword, "$defs" | "definitions") && is_copy && named;
        let is_intact = matches!(origin, Origin::Root | Origin::Embedded);
        if is_intact || !(is_identifier(keyword) || is_nested) {
            return false;
        }
        let scope = self.input.graph.scanner.scope(schema);
        let Some(scope) = scope.filter(|scope| scope.is_schema()) else { return false };
        let is_resource_root = self.input.resource(scope).root.address == Address::of(schema);
        if is_nested {
            return true;
        } else if scope.api().is_some_and(|api| api.has_class_ids) {
            // The `$id` at the root of a file identifies the file, and not a class.
            return is_resource_root;
        }
        let output = self.input.graph.root.scope.schemas;
        let is_moved = origin != Origin::InPlace || !self.input.shares_root_resource(scope);
        let has_id = |dialect: Dialect| dialect.identifiers() == Some(IdKeywords::Id);
        match keyword {
            // The meta-schema of 2020-12 refuses the boolean that this is in 2019-09.
            "$recursiveAnchor" => is_moved && output.rules().draft == Draft::V2020,
            _ if !schema[keyword].is_string() => false,
            "$dynamicAnchor" if !self.has_dynamic_references => is_copy,
            "$schema" if self.dialects.self_declaring.len() > 0 => {
                is_moved && is_resource_root && !self.dialects.self_declaring.contains(schema)
            }
            "id" if !has_id(scope.dialect) && !has_id(output) => false,
            // An id beside a `$ref` may have been ignored, and inlining would give it an effect.
            "$id" | "id" => is_moved || self.inlined(schema).is_some(),
            _ => is_moved,
        }
    }
}

/// Adds the value at `path`, and each container around it.
fn add_ancestors(values: &mut AddressSet, paths: &PathArena<'_>, mut path: Option<PathId>) {
    while let Some(new) = path.filter(|&path| values.insert(paths.value(path))) {
        path = paths.parent(new);
    }
}
