//! Inserting one value into a tree and removing one. Each returns what is needed to undo it.

use alloc::vec::Vec;
use core::mem;

use super::{EditError, EditOptions};
use crate::eval::walk;
use crate::limits::{Limit, LimitError, Limits};
use crate::node::{NodeKind, NodeMut};
use crate::token::{self, raw};

/// How a write treats a target that exists, and one that does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Write {
    /// Inserts before an element, and overwrites or adds a member.
    Add,
    /// Overwrites, or appends at a final `-`.
    Set,
    /// Only overwrites.
    Replace,
}

/// What a write did.
pub(crate) enum Placed<'p, N> {
    /// It overwrote `old`.
    Over { path: &'p str, old: N },
    /// It inserted a value. `path` ends at the outermost new value, which may be a parent that was
    /// created. If that is an element, `index` is its index.
    New { path: &'p str, index: Option<usize> },
}

impl<N: NodeMut> Placed<'_, N> {
    /// The value that was overwritten, if any.
    pub fn into_displaced(self) -> Option<N> {
        match self {
            Self::Over { old, .. } => Some(old),
            Self::New { .. } => None,
        }
    }
}

/// Where a value stood in its parent.
#[derive(Clone, Copy)]
pub(crate) enum ChildPosition {
    Member(usize),
    Element(usize),
}

/// A refused write, with the value that it was given.
pub(crate) struct Refused<N> {
    pub value: N,
    pub error: EditError,
}

impl<N: NodeMut> From<Refused<N>> for EditError {
    fn from(refused: Refused<N>) -> Self {
        refused.value.discard();
        refused.error
    }
}

/// Checks that a value with `height` levels of containers fits the depth limit at `path`. A scalar
/// adds no nesting, so it may be written at any depth.
#[inline]
pub(crate) fn check_depth(path: &str, height: usize, limits: &Limits) -> Result<(), LimitError> {
    if height == 0 { Ok(()) } else { limits.check(Limit::Depth, raw::count(path) + height) }
}

/// Writes `value`, whose own depth the caller has checked, at `path`.
pub(crate) fn put<'p, N: NodeMut>(
    doc: &mut N,
    path: &'p str,
    mut value: N,
    write: Write,
    options: &EditOptions,
) -> Result<Placed<'p, N>, Refused<N>> {
    if write != Write::Add || path.is_empty() {
        if let Some(target) = walk::find_mut(doc, path) {
            return Ok(Placed::Over { path, old: mem::replace(target, value) });
        }
    }
    let create = options.create_parents && write != Write::Replace;
    if write == Write::Add || (write == Write::Set && token::ends_in_dash(path)) {
        value = match add(doc, path, value) {
            Ok(placed) => return Ok(placed),
            Err(value) => value,
        };
    }
    if create {
        return create_path(doc, path, value, options);
    }
    Err(Refused { value, error: EditError::at_path(walk::explain(doc, path)) })
}

/// RFC 6902 `add` below the root. Gives the value back if there is no place for it.
fn add<'p, N: NodeMut>(doc: &mut N, path: &'p str, value: N) -> Result<Placed<'p, N>, N> {
    let Some((parent, last)) = raw::split_last(path) else { return Err(value) };
    let Some(parent) = walk::find_mut(doc, parent) else { return Err(value) };
    let len = parent.child_count();
    let position = match parent.kind() {
        NodeKind::Object => match walk::step_mut(parent, last) {
            Some(member) => return Ok(Placed::Over { path, old: mem::replace(member, value) }),
            None => Some(len),
        },
        NodeKind::Array if last.is_dash() => Some(len),
        NodeKind::Array => last.index().filter(|&index| index <= len),
        _ => None,
    };
    let Some(position) = position else { return Err(value) };
    insert_child(parent, position, last, value);
    Ok(Placed::New { path, index: (parent.kind() == NodeKind::Array).then_some(position) })
}

fn insert_child<N: NodeMut>(parent: &mut N, position: usize, token: raw::RawToken<'_>, value: N) {
    match parent.kind() {
        NodeKind::Object => parent.insert_member(position, &token.name(), value),
        _ => parent.insert_element(position, value),
    }
}

/// Wraps `value` in the parents that `path` lacks and attaches them in one step.
#[cold]
fn create_path<'p, N: NodeMut>(
    doc: &mut N,
    path: &'p str,
    value: N,
    options: &EditOptions,
) -> Result<Placed<'p, N>, Refused<N>> {
    let (reached, missing) = walk::reach(doc, path);
    let attachable = raw::split_first(missing).filter(|(token, _)| match reached.kind() {
        NodeKind::Array => token.index() == Some(reached.child_count()),
        kind => kind == NodeKind::Object,
    });
    let Some((_, below)) = attachable else {
        return Err(Refused { value, error: EditError::at_path(walk::explain(doc, path)) });
    };
    if let Err(error) = options.limits.check(Limit::Depth, raw::count(path)) {
        return Err(Refused { value, error: EditError::over_limit(path, error) });
    }
    let tokens: Vec<_> = raw::tokens(below).collect();
    let wrapped = tokens.into_iter().rev().enumerate().fold(value, |child, (level, token)| {
        let in_array = token.index() == Some(0) || (level == 0 && token.is_dash());
        let mut parent = if in_array { N::empty_array() } else { N::empty_object() };
        insert_child(&mut parent, 0, token, child);
        parent
    });
    add(doc, raw::before(path, below), wrapped)
        .map_err(|value| Refused { value, error: EditError::at_path(walk::explain(doc, path)) })
}

/// Removes the value at `path`, which is not the root, and returns its position with it.
pub(crate) fn take<N: NodeMut>(doc: &mut N, path: &str) -> Option<(ChildPosition, N)> {
    let (parent, last) = raw::split_last(path)?;
    let parent = walk::find_mut(doc, parent)?;
    match parent.kind() {
        NodeKind::Object => {
            let (position, value) = parent.remove_member(&last.name())?;
            Some((ChildPosition::Member(position), value))
        }
        NodeKind::Array => {
            let index = last.index().filter(|&index| index < parent.child_count())?;
            Some((ChildPosition::Element(index), parent.remove_element(index)?))
        }
        _ => None,
    }
}

/// Reverses [`take`].
pub(crate) fn put_back<N: NodeMut>(doc: &mut N, path: &str, position: ChildPosition, value: N) {
    let (ChildPosition::Member(position) | ChildPosition::Element(position)) = position;
    if let Some((parent, last)) = raw::split_last(path) {
        if let Some(parent) = walk::find_mut(doc, parent) {
            insert_child(parent, position, last, value);
        }
    }
}

/// Reverses [`put`], and returns what it had written, with any parents that it made.
pub(crate) fn take_back<N: NodeMut>(doc: &mut N, placed: Placed<'_, N>) -> Option<N> {
    match placed {
        Placed::Over { path, old } => Some(mem::replace(walk::find_mut(doc, path)?, old)),
        Placed::New { path, index: None } => Some(take(doc, path)?.1),
        Placed::New { path, index: Some(index) } => {
            walk::find_mut(doc, raw::split_last(path)?.0)?.remove_element(index)
        }
    }
}
