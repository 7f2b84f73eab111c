//! The one walker. It returns `Option`, so that a walk pays for an error only when it wants one.

use super::{EvalError, Found};
use crate::token::raw::{self, RawToken};
use crate::{Node, NodeKind, NodeMut};

#[inline]
pub(crate) fn step<'a, N: Node + ?Sized>(node: &'a N, token: RawToken<'_>) -> Option<&'a N> {
    match node.kind() {
        NodeKind::Object => node.member(&token.name()),
        NodeKind::Array => node.element(token.index()?),
        _ => None,
    }
}

#[inline]
pub(crate) fn step_mut<'a, N: NodeMut>(node: &'a mut N, token: RawToken<'_>) -> Option<&'a mut N> {
    match node.kind() {
        NodeKind::Object => node.member_mut(&token.name()),
        NodeKind::Array => node.element_mut(token.index()?),
        _ => None,
    }
}

/// The last node that `pointer` reaches, and the part of `pointer` that is left there.
#[inline]
pub(crate) fn reach<'a, 'p, N: Node + ?Sized>(
    mut node: &'a N,
    mut pointer: &'p str,
) -> (&'a N, &'p str) {
    while let Some((token, rest)) = raw::split_first(pointer) {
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

#[inline]
pub(crate) fn find_mut<'a, N: NodeMut>(root: &'a mut N, pointer: &str) -> Option<&'a mut N> {
    raw::tokens(pointer).try_fold(root, step_mut)
}

#[inline]
pub(crate) fn get<'a, N: Node + ?Sized>(root: &'a N, pointer: &str) -> Result<&'a N, EvalError> {
    match reach(root, pointer) {
        (node, "") => Ok(node),
        (node, rest) => Err(stopped_at(node, pointer, rest)),
    }
}

/// Why `pointer` names nothing in `root`.
#[cold]
pub(crate) fn explain<N: Node + ?Sized>(root: &N, pointer: &str) -> EvalError {
    let (node, rest) = reach(root, pointer);
    stopped_at(node, pointer, rest)
}

/// The error for a walk that could not take the first step of `rest` from `node`.
#[cold]
pub(crate) fn stopped_at<N: Node + ?Sized>(node: &N, pointer: &str, rest: &str) -> EvalError {
    EvalError::new(pointer, rest, Found::at(node, rest))
}
