//! References that lead back to themselves.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use super::{Graph, ResolvedRef};
use crate::refs::maps::{Address, AddressMap};
use crate::refs::path::ChildKey;
use crate::refs::resolve::lookup::{PendingRef, Unresolved};

impl<'r> Graph<'r> {
    /// Follows each chain until it meets one that was followed before, or itself.
    pub fn break_loops(&mut self) {
        let mut is_visited = vec![false; self.edges.len()];
        let mut chain = Vec::new();
        for start in 0..self.edges.len() {
            chain.clear();
            let mut next = Some(start).filter(|&edge| self.edges[edge].link().is_none());
            while let Some(edge) = next.filter(|&edge| !is_visited[edge]) {
                is_visited[edge] = true;
                chain.push(edge);
                let target = self.edges[edge].target().filter(|target| target.value.is_object());
                next = target.and_then(|target| self.edge(target.value));
            }
            let Some(first) = chain.iter().position(|&edge| Some(edge) == next) else { continue };
            let edges = || chain[first..].iter().map(|&edge| &self.edges[edge]);
            let path_ids: Arc<[_]> = edges().map(|edge| edge.node.path).collect();
            self.broken.extend(edges().map(|edge| {
                (
                    PendingRef { node: edge.node, written: Some(edge.written) },
                    Unresolved::Loop(Arc::clone(&path_ids)),
                )
            }));
        }
    }

    /// For each site, whether its target leads back to itself by the `$ref`s that are `followed`:
    /// it is in a strongly connected component with other values. This is Gabow's algorithm, with
    /// a stack in place of recursion.
    pub fn cyclic_targets(&self, followed: impl Fn(&ResolvedRef<'_>) -> bool) -> Vec<bool> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            /// Its position in `open`.
            Open(usize),
            Alone,
            OnCycle,
        }
        let successors = |value: &'r Value| {
            let edge = self.edge(value).map(|edge| &self.edges[edge]);
            let target = edge
                .filter(|edge| edge.link().is_none() && followed(edge))
                .and_then(ResolvedRef::target);
            ChildKey::containers(value)
                .map(|(_, child)| child)
                .chain(target.map(|target| target.value))
        };
        let mut marks = AddressMap::default();
        let (mut open, mut boundaries) = (Vec::new(), Vec::new());
        let mut stack = Vec::new();
        let mut starts = self.edges.iter().filter_map(ResolvedRef::target).map(|start| start.value);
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
                        stack.push((open.len(), successors(value)));
                        open.push(Address::of(value));
                    }
                }
            }
            let Some((position, successors)) = stack.last_mut() else {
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
                stack.pop();
            }
        }
        let mark = |edge: &ResolvedRef<'_>| marks.get(&Address::of(edge.target()?.value)).copied();
        self.edges.iter().map(|edge| mark(edge) == Some(Mark::OnCycle)).collect()
    }
}
