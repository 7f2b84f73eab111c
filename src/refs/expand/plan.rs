//! What becomes of each reference.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use crate::limits::LimitError;
use crate::node::Node;
use crate::refs::graph::{Graph, Site};
use crate::refs::role::{COMPONENTS, Role, Thing};
use crate::refs::{Dialect, Registry};

#[derive(Clone, Copy)]
pub(super) enum Goal {
    Dereference,
    Bundle,
}

pub(super) enum Fate<'r> {
    /// It stays a reference, with this text.
    Kept(String),
    /// It gives way to this value: its target, or a later one if that is a bare reference too.
    Inlined(&'r Value),
}

/// The path of an object in the output to which targets can be added.
pub(super) type Shelf = Vec<&'static str>;

pub(super) struct Plan<'r> {
    pub registry: &'r Registry<'r>,
    pub graph: Graph<'r>,
    /// One for each site.
    pub fates: Vec<Fate<'r>>,
    pub shelved: BTreeMap<Shelf, Vec<(String, &'r Value)>>,
}

impl<'r> Plan<'r> {
    pub fn new(
        registry: &'r Registry<'r>,
        graph: Graph<'r>,
        goal: Goal,
    ) -> Result<Self, LimitError> {
        let mut plan = Self { registry, graph, fates: Vec::new(), shelved: BTreeMap::new() };
        let fates =
            plan.graph.sites.iter().zip(plan.graph.cyclic_targets()).map(|(site, is_cyclic)| {
                let inline = match goal {
                    Goal::Dereference => true,
                    Goal::Bundle => plan.is_external(site) && !plan.can_be_shelved(site),
                };
                if inline && !is_cyclic && !site.spot.is_mapping() {
                    Fate::Inlined(site.target.value)
                } else {
                    Fate::Kept(String::new())
                }
            });
        plan.fates = fates.collect();
        plan.shorten_chains()?;
        Ok(plan)
    }

    pub fn keeps_references(&self) -> bool {
        self.fates.iter().any(|fate| matches!(fate, Fate::Kept(_)))
    }

    pub fn dialect(&self) -> Dialect {
        self.graph.root.place.scope.dialect
    }

    pub fn is_external(&self, site: &Site<'_>) -> bool {
        self.registry.document_of(site.target.place.scope)
            != self.registry.document_of(self.graph.root.place.scope)
    }

    fn can_be_shelved(&self, site: &Site<'_>) -> bool {
        let role = site.target.place.scope.role;
        self.graph.root.value.is_object()
            && (!self.dialect().is_api() || self.standard_shelf(role).is_some())
    }

    /// Where the output's dialect keeps things of this role for reuse.
    pub fn standard_shelf(&self, role: Role) -> Option<Shelf> {
        let Role::One(thing) = role else { return None };
        let is_api = self.graph.root.place.scope.role == Role::One(Thing::Api);
        match (self.dialect(), thing) {
            (Dialect::Plain, _) | (Dialect::OpenApi3_0, Thing::PathItem) => None,
            (Dialect::OpenApi3_0 | Dialect::OpenApi3_1, _) if is_api => COMPONENTS
                .iter()
                .find(|known| known.1 == thing)
                .map(|known| vec!["components", known.0]),
            (Dialect::Swagger2, Thing::Parameter) if is_api => Some(vec!["parameters"]),
            (Dialect::Swagger2, Thing::Response) if is_api => Some(vec!["responses"]),
            (dialect, Thing::Schema) if dialect.applies_siblings() => Some(vec!["$defs"]),
            (_, Thing::Schema) => Some(vec!["definitions"]),
            _ => None,
        }
    }

    /// The site that `value` is and the value that it gives way to, if it is inlined.
    pub fn inlined(&self, value: &Value) -> Option<(usize, &'r Value)> {
        let site = self.graph.site(value)?;
        match self.fates[site] {
            Fate::Inlined(target) => Some((site, target)),
            Fate::Kept(_) => None,
        }
    }

    /// Skips bare references, and bounds the others in a row, so that shaping one site is cheap.
    fn shorten_chains(&mut self) -> Result<(), LimitError> {
        let mut layers: Vec<Option<usize>> = vec![None; self.fates.len()];
        for start in 0..self.fates.len() {
            let first = self.inlined(self.graph.sites[start].spot.value);
            let chain = core::iter::successors(first, |&(_, target)| self.inlined(target));
            let chain: Vec<_> = chain.take_while(|&(site, _)| layers[site].is_none()).collect();
            for (site, target) in chain.into_iter().rev() {
                let mut count = 0;
                if let Some((next, beyond)) = self.inlined(target) {
                    count = layers[next].unwrap_or(0);
                    match target.child_count() {
                        1 => self.fates[site] = Fate::Inlined(beyond),
                        _ => count += 1,
                    }
                }
                LimitError::check_recursion(count)?;
                layers[site] = Some(count);
            }
        }
        Ok(())
    }
}
