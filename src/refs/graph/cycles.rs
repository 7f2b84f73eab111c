//! Cycles in the reference graph.
//!
//! A *loop* consists of references alone, never reaches a value, and is an error. A *cycle* passes
//! through a container, as in a recursive schema, and only prevents inlining.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use serde_json::Value;

use super::{Graph, ResolvedRef};
use crate::refs::maps::AddressMap;
use crate::refs::path::containers;
use crate::refs::resolve::lookup::{PendingRef, Unresolved};

/// Records each reference on a loop as broken. Each chain is followed until it meets one that was
/// followed before, or itself.
#[inline(never)]
pub(super) fn report_loops(graph: &mut Graph<'_>) {
    let (mut is_visited, mut chain) = (vec![false; graph.edges.len()], Vec::new());
    for start in 0..graph.edges.len() {
        chain.clear();
        let mut next = graph.edges[start].link().is_none().then_some(start);
        while let Some(edge) = next.filter(|&edge| !mem::replace(&mut is_visited[edge], true)) {
            chain.push(edge);
            let target = graph.edges[edge].target().filter(|target| target.value.is_object());
            next = target.and_then(|target| graph.edge(target.value));
        }
        let Some(first) = chain.iter().position(|&edge| Some(edge) == next) else { continue };
        let paths = chain[first..].iter().map(|&edge| graph.edges[edge].node.path);
        let cause = Unresolved::Loop(Vec::from_iter(paths).into());
        for &edge in &chain[first..] {
            let ResolvedRef { node, written, .. } = graph.edges[edge];
            graph.broken.push((PendingRef { node, written: Some(written) }, cause.clone()));
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Component {
    /// The value's component is not complete yet. The value is at this position in `open`.
    Open(usize),
    Single,
    Cyclic,
}

/// For each edge, whether its target is on a cycle. The successors of a value are the containers in
/// it and, if it is a `$ref` for which `is_followed` holds, its target.
///
/// This is Gabow's path-based algorithm for strongly connected components, with an explicit stack
/// in place of recursion.
pub(crate) fn cyclic_targets(graph: &Graph<'_>, is_followed: &dyn Fn(usize) -> bool) -> Vec<bool> {
    let mut components = AddressMap::default();
    // The values whose component is incomplete, and the position at which each such component starts.
    let (mut open, mut starts) = (Vec::<&Value>::new(), Vec::new());
    // The depth-first path: each value's position in `open`, and its remaining successors.
    let mut stack = Vec::new();
    let mut is_cyclic = Vec::with_capacity(graph.edges.len());
    for edge in &graph.edges {
        let first = edge.target().map(|target| target.value);
        let mut next = first;
        loop {
            match next.map(|value| (value, components.get(value).copied())) {
                Some((_, Some(Component::Open(position)))) => {
                    while starts.last() > Some(&position) {
                        starts.pop();
                    }
                }
                Some((value, None)) => {
                    let target =
                        graph.target(value).filter(|_| graph.edge(value).is_some_and(is_followed));
                    components.or_insert(value, Component::Open(open.len()));
                    starts.push(open.len());
                    stack.push((open.len(), containers(value), target.map(|target| target.value)));
                    open.push(value);
                }
                _ => {}
            }
            let Some((position, children, target)) = stack.last_mut() else { break };
            next = children.next().map(|(_, child)| child).or_else(|| target.take());
            if next.is_none() {
                if starts.last() == Some(position) {
                    starts.pop();
                    let is_single = open.len() == *position + 1;
                    let component = if is_single { Component::Single } else { Component::Cyclic };
                    for &member in &open[*position..] {
                        *components.or_insert(member, component) = component;
                    }
                    open.truncate(*position);
                }
                stack.pop();
            }
        }
        is_cyclic.push(first.and_then(|value| components.get(value)) == Some(&Component::Cyclic));
    }
    is_cyclic
}
