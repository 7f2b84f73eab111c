//! Following a pointer through a tree. The loop returns an `Option`, and a caller that wants an
//! error walks again to build it, so a successful walk pays nothing for errors.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::suggest::joined_member;
use super::{EvalError, Found};
use crate::node::{Node, NodeKind, NodeMut};
use crate::token::raw::{self, RawToken};

#[inline]
pub(crate) fn step<'a, N: Node + ?Sized>(node: &'a N, token: RawToken<'_>) -> Option<&'a N> {
    match node.kind() {
        NodeKind::Object => token.with_name(|name| node.member(name)),
        NodeKind::Array => node.element(token.index()?),
        _ => None,
    }
}

/// A token that is decoded once, to be applied to many nodes.
pub(crate) struct DecodedToken<'t> {
    name: Cow<'t, str>,
    index: Option<usize>,
}

impl<'t> DecodedToken<'t> {
    pub fn new(token: RawToken<'t>) -> Self {
        Self { name: token.name(), index: token.index() }
    }

    #[inline]
    pub fn name(&self) -> &str {
        &self.name
    }

    #[inline]
    pub fn step<'a, N: Node + ?Sized>(&self, node: &'a N) -> Option<&'a N> {
        match node.kind() {
            NodeKind::Object => node.member(self.name()),
            NodeKind::Array => node.element(self.index?),
            _ => None,
        }
    }
}

#[inline(always)]
pub(crate) fn step_mut<'a, N: NodeMut>(node: &'a mut N, token: RawToken<'_>) -> Option<&'a mut N> {
    match node.kind() {
        NodeKind::Object => token.with_name(|name| node.member_mut(name)),
        NodeKind::Array => node.element_mut(token.index()?),
        _ => None,
    }
}

/// The last node that `pointer` reaches, and the part of `pointer` that is left there.
pub(crate) fn reach<'a, 'p, N: Node + ?Sized>(
    mut node: &'a N,
    mut pointer: &'p str,
) -> (&'a N, &'p str) {
    while let Some((token, rest)) = raw::split_first_inlined(pointer) {
        let Some(child) = step(node, token) else { break };
        (node, pointer) = (child, rest);
    }
    (node, pointer)
}

#[inline]
pub(crate) fn find<'a, N: Node + ?Sized>(root: &'a N, pointer: &str) -> Option<&'a N> {
    let (node, rest) = reach(root, pointer);
    rest.is_empty().then_some(node)
}

pub(crate) fn find_mut<'a, N: NodeMut>(
    mut node: &'a mut N,
    mut pointer: &str,
) -> Option<&'a mut N> {
    while let Some((token, rest)) = raw::split_first_inlined(pointer) {
        (node, pointer) = (step_mut(node, token)?, rest);
    }
    Some(node)
}

#[inline]
pub(crate) fn get<'a, N: Node + ?Sized>(root: &'a N, pointer: &str) -> Result<&'a N, EvalError> {
    get_rest(root, pointer, pointer)
}

/// Walks `rest`, which is the tail of `pointer` that starts at `node`.
#[inline]
pub(crate) fn get_rest<'a, N: Node + ?Sized>(
    node: &'a N,
    pointer: &str,
    rest: &str,
) -> Result<&'a N, EvalError> {
    match reach(node, rest) {
        (node, "") => Ok(node),
        _ => Err(explain_rest(node, pointer, rest)),
    }
}

/// Why `pointer` names nothing in `root`.
#[cold]
pub(crate) fn explain<N: Node + ?Sized>(root: &N, pointer: &str) -> EvalError {
    explain_rest(root, pointer, pointer)
}

#[cold]
fn explain_rest<N: Node + ?Sized>(mut node: &N, pointer: &str, mut rest: &str) -> EvalError {
    // Members on the way whose name has a `/` that the pointer may have failed to escape.
    let mut joined = Vec::new();
    while let Some((token, after)) = raw::split_first(rest) {
        let Some(child) = step(node, token) else { break };
        if node.kind() == NodeKind::Object {
            joined.extend(joined_member(node, rest).map(|name| (rest, name)));
        }
        (node, rest) = (child, after);
    }
    let mut error = stopped_at(node, pointer, rest);
    joined.iter().rev().for_each(|(rest, name)| error.suggest_joined(rest, Some(name)));
    error
}

/// The error for a walk that could not take the first step of `rest` from `node`.
#[cold]
pub(crate) fn stopped_at<N: Node + ?Sized>(node: &N, pointer: &str, rest: &str) -> EvalError {
    EvalError::new(pointer, rest, Found::at(node, rest))
}
