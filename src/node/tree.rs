//! Measuring, comparing and cloning whole trees. Unlike a derived `Clone` or `PartialEq`, none of
//! this overflows the stack on a deep tree.

use alloc::vec::Vec;

use super::{Node, NodeKind, NodeMut};
use crate::limits::MAX_RECURSION;

/// The approximate memory of one value in `serde_json`, and of an object's first allocation.
pub(crate) const VALUE_BYTES: usize = 64;
const OBJECT_BYTES: usize = 640;

/// Each child with its name, which is empty for an element.
pub(crate) fn children<N: Node>(node: &N) -> impl Iterator<Item = (&str, &N)> {
    let (mut members, mut index) = (node.members().fuse(), 0);
    core::iter::from_fn(move || {
        index += 1;
        members.next().or_else(|| Some(("", node.element(index - 1)?)))
    })
}

/// The depth and the memory of a value.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// Levels of containers: 0 for a scalar.
    pub height: usize,
    /// An estimate of its memory. The length of its text would be far too low: `{"a":0}` takes 100
    /// times that.
    pub bytes: usize,
}

#[inline]
pub(crate) fn extent<N: NodeMut>(node: &N) -> Extent {
    if node.kind().is_container() {
        container_extent(node)
    } else {
        Extent { height: 0, bytes: VALUE_BYTES + node.scalar_bytes() }
    }
}

fn container_extent<N: NodeMut>(root: &N) -> Extent {
    let mut extent = Extent { height: 0, bytes: VALUE_BYTES };
    let mut pending = Vec::new();
    let mut next = Some((root, 1));
    while let Some((node, level)) = next {
        extent.height = extent.height.max(level);
        if node.kind() == NodeKind::Object && node.child_count() > 0 {
            extent.bytes += OBJECT_BYTES;
        }
        for (name, child) in children(node) {
            extent.bytes += VALUE_BYTES + name.len() + child.scalar_bytes();
            if child.kind().is_container() {
                pending.push((child, level + 1));
            }
        }
        next = pending.pop();
    }
    extent
}

/// Equality with member order ignored and scalars compared by `scalar_eq`.
pub(crate) fn equal<N: Node>(a: &N, b: &N, scalar_eq: impl Fn(&N, &N) -> bool) -> bool {
    let mut pending = Vec::new();
    let mut next = Some((a, b));
    while let Some((a, b)) = next {
        let alike = a.kind() == b.kind() && a.child_count() == b.child_count();
        if !alike || !(a.kind().is_container() || scalar_eq(a, b)) {
            return false;
        }
        for (index, (name, child)) in children(a).enumerate() {
            match b.member(name).or_else(|| b.element(index)) {
                Some(other) => pending.push((child, other)),
                None => return false,
            }
        }
        next = pending.pop();
    }
    true
}

/// A clone at any depth.
pub(crate) fn duplicate<N: NodeMut + Clone>(node: &N) -> N {
    duplicate_of_height(node, extent(node).height)
}

/// [`duplicate`], for a caller that has already measured the node.
pub(crate) fn duplicate_of_height<N: NodeMut + Clone>(node: &N, height: usize) -> N {
    if height <= MAX_RECURSION { node.clone() } else { convert(node, N::clone) }
}

/// Builds the same arrays and objects in another type of tree, with `scalar` for each other node.
pub(crate) fn convert<'a, N: Node, M: NodeMut>(root: &'a N, scalar: impl Fn(&'a N) -> M) -> M {
    if !root.kind().is_container() {
        return scalar(root);
    }
    let open = |name, node| {
        let copy = match N::kind(node) {
            NodeKind::Object => M::empty_object(),
            NodeKind::Array => M::empty_array(),
            _ => scalar(node),
        };
        (name, children(node), copy)
    };
    let mut ancestors = Vec::new();
    let mut current = open("", root);
    loop {
        if let Some((name, child)) = current.1.next() {
            ancestors.push(core::mem::replace(&mut current, open(name, child)));
            continue;
        }
        let (name, _, copy) = current;
        let Some(parent) = ancestors.pop() else { return copy };
        current = parent;
        let parent = &mut current.2;
        match parent.kind() {
            NodeKind::Object => parent.insert_member(parent.child_count(), name, copy),
            _ => parent.insert_element(parent.child_count(), copy),
        }
    }
}
