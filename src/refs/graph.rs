//! Every reference that can be reached from a root, with its target.

use alloc::vec;
use alloc::vec::Vec;
use std::collections::HashMap;

use serde_json::Value;

use super::index::{Address, Scope};
use super::lookup::Spot;
use super::scan::Scanner;
use super::{Dialect, RefError, RefErrorKind, Registry};
use crate::node::Node;
use crate::node::tree;

/// An object with a `$ref`, or a discriminator's mapping, that resolves.
pub(super) struct Site<'r> {
    pub spot: Spot<'r>,
    pub target: Spot<'r>,
}

pub(super) struct Graph<'r> {
    pub root: Spot<'r>,
    pub sites: Vec<Site<'r>>,
    /// How many references there are, broken or not.
    pub references: usize,
    /// Sorted by location.
    pub broken: Vec<RefError>,
    site_at: HashMap<Address, usize>,
    scopes: HashMap<Address, Scope>,
}

impl<'r> Graph<'r> {
    pub fn new(registry: &'r Registry<'_>, uri: &str) -> Result<Self, RefError> {
        let root = registry.entry(uri)?;
        let mut scanner = Scanner::default();
        scanner.enqueue(root.place.clone());
        let (mut sites, mut broken) = (Vec::new(), Vec::new());
        while let Some(batch) = scanner.next_batch(registry) {
            for spot in batch {
                let reference = spot.reference().ok_or(RefErrorKind::Null);
                match reference
                    .and_then(|reference| registry.hop(Some(spot.place.scope), reference))
                {
                    Ok(target) => {
                        if !scanner.seen.contains_key(&Address::of(target.value)) {
                            scanner.enqueue(target.place.clone());
                        }
                        sites.push(Site { spot, target });
                    }
                    // It is no `$ref`, and may be a name after all.
                    Err(_) if spot.is_mapping() => {}
                    Err(kind) => broken.push(registry.broken(&spot, kind)),
                }
            }
        }
        let site_at = sites
            .iter()
            .zip(0..)
            .map(|(site, number)| (Address::of(site.spot.value), number))
            .collect();
        let references = sites.iter().filter(|site| !site.spot.is_mapping()).count() + broken.len();
        let mut graph = Self { root, sites, references, broken, site_at, scopes: scanner.seen };
        graph.report_loops(registry);
        graph.broken.sort_by(|a, b| a.location().cmp(&b.location()));
        Ok(graph)
    }

    /// The number of the site that `value` is.
    pub fn site(&self, value: &Value) -> Option<usize> {
        self.site_at.get(&Address::of(value)).copied()
    }

    /// The scope of a container that is not data.
    pub fn scope(&self, value: &Value) -> Option<Scope> {
        self.scopes.get(&Address::of(value)).copied()
    }

    /// The root and every target. All that the graph covers is inside them.
    pub fn starts(&self) -> impl Iterator<Item = &Spot<'r>> {
        [&self.root].into_iter().chain(self.sites.iter().map(|site| &site.target))
    }

    pub fn has_other_dialect_than(&self, dialect: Dialect) -> bool {
        self.scopes.values().any(|scope| scope.dialect != dialect)
    }

    /// Follows each chain until it meets one that was followed before, or itself.
    fn report_loops(&mut self, registry: &Registry<'_>) {
        let mut is_visited = vec![false; self.sites.len()];
        for start in 0..self.sites.len() {
            let (mut chain, mut next) = (Vec::new(), Some(start));
            while let Some(site) = next.filter(|&site| !is_visited[site]) {
                is_visited[site] = true;
                chain.push(site);
                next = self.site(self.sites[site].target.value);
            }
            let Some(first) = chain.iter().position(|&site| Some(site) == next) else { continue };
            let spots = || chain[first..].iter().map(|&site| &self.sites[site].spot);
            let kind =
                RefErrorKind::Loop(spots().map(|spot| registry.location(&spot.place)).collect());
            self.broken.extend(spots().map(|spot| registry.broken(spot, kind.clone())));
        }
    }

    /// For each site, whether its target leads back to itself: it is in a strongly connected
    /// component with other values. This is Gabow's algorithm, with a stack in place of recursion.
    pub fn cyclic_targets(&self) -> Vec<bool> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            /// Its position in `open`.
            Open(usize),
            Alone,
            OnCycle,
        }
        let mut marks = HashMap::new();
        let (mut open, mut boundaries) = (Vec::new(), Vec::new());
        let mut path = Vec::new();
        let mut starts = self.starts().map(|start| start.value);
        let mut next = None;
        loop {
            if let Some(value) = next {
                match marks.get(&Address::of(value)) {
                    Some(&Mark::Open(position)) => {
                        boundaries.truncate(boundaries.partition_point(|&at| at <= position))
                    }
                    Some(Mark::Alone | Mark::OnCycle) => {}
                    None => {
                        marks.insert(Address::of(value), Mark::Open(open.len()));
                        boundaries.push(open.len());
                        path.push((open.len(), self.successors(value)));
                        open.push(Address::of(value));
                    }
                }
            }
            let Some((position, successors)) = path.last_mut() else {
                next = starts.next();
                if next.is_none() {
                    break;
                }
                continue;
            };
            next = successors.next();
            if next.is_none() {
                if boundaries.last() == Some(position) {
                    boundaries.pop();
                    let mark = if open.len() - *position > 1 { Mark::OnCycle } else { Mark::Alone };
                    marks.extend(open.drain(*position..).map(|member| (member, mark)));
                }
                path.pop();
            }
        }
        let marks = self.sites.iter().map(|site| marks.get(&Address::of(site.target.value)));
        marks.map(|mark| mark == Some(&Mark::OnCycle)).collect()
    }

    fn successors(&self, value: &'r Value) -> impl Iterator<Item = &'r Value> + use<'r> {
        let children = tree::children(value).map(|(_, child)| child);
        let target = self.site(value).map(|site| self.sites[site].target.value);
        children.filter(|child| child.child_count() > 0).chain(target)
    }
}
