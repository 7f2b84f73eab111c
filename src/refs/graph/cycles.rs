//! References that lead back to themselves.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use super::{Graph, Site};
use crate::refs::maps::{Address, AddressMap};
use crate::refs::path::Key;
use crate::refs::resolve::lookup::{Mention, Miss};

impl<'r> Graph<'r> {
    /// Follows each chain until it meets one that was followed before, or itself.
    pub fn break_loops(&mut self) {
        let mut is_visited = vec![false; self.sites.len()];
        let mut chain = Vec::new();
        for start in 0..self.sites.len() {
            chain.clear();
            let mut next = Some(start).filter(|&site| self.sites[site].link().is_none());
            while let Some(site) = next.filter(|&site| !is_visited[site]) {
                is_visited[site] = true;
                chain.push(site);
                let target = self.sites[site].target().filter(|target| target.value.is_object());
                next = target.and_then(|target| self.site(target.value));
            }
            let Some(first) = chain.iter().position(|&site| Some(site) == next) else { continue };
            let sites = || chain[first..].iter().map(|&site| &self.sites[site]);
            let steps: Arc<[_]> = sites().map(|site| site.spot.step).collect();
            self.broken.extend(sites().map(|site| {
                (
                    Mention { spot: site.spot, written: Some(site.written) },
                    Miss::Loop(Arc::clone(&steps)),
                )
            }));
        }
    }

    /// For each site, whether its target leads back to itself by the `$ref`s that are `followed`:
    /// it is in a strongly connected component with other values. This is Gabow's algorithm, with
    /// a stack in place of recursion.
    pub fn cyclic_targets(&self, followed: impl Fn(&Site<'_>) -> bool) -> Vec<bool> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            /// Its position in `open`.
            Open(usize),
            Alone,
            OnCycle,
        }
        let successors = |value: &'r Value| {
            let site = self.site(value).map(|site| &self.sites[site]);
            let target =
                site.filter(|site| site.link().is_none() && followed(site)).and_then(Site::target);
            Key::containers(value).map(|(_, child)| child).chain(target.map(|target| target.value))
        };
        let mut marks = AddressMap::default();
        let (mut open, mut boundaries) = (Vec::new(), Vec::new());
        let mut path = Vec::new();
        let mut starts = self.sites.iter().filter_map(Site::target).map(|start| start.value);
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
                        path.push((open.len(), successors(value)));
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
        let mark = |site: &Site<'_>| marks.get(&Address::of(site.target()?.value)).copied();
        self.sites.iter().map(|site| mark(site) == Some(Mark::OnCycle)).collect()
    }
}
