//! The rules of the RFC 6902 operations, shared by single edits and patches. Paths are the text of
//! valid pointers.

use serde_json::Value;

use super::place::{self, ChildPosition, Placed, Refused, Write};
use super::{EditError, EditErrorKind, EditOptions};
use crate::eval::walk;
use crate::limits::{Limit, LimitError, Limits};
use crate::node::NodeMut;
use crate::node::tree::{self, Extent};
use crate::token::raw;

/// An `add`, a `replace` or a `set`, within the depth limit.
pub(crate) fn write<'p, N: NodeMut>(
    doc: &mut N,
    path: &'p str,
    value: N,
    write: Write,
    options: &EditOptions,
) -> Result<Placed<'p, N>, EditError> {
    if let Err(error) = place::check_depth(path, tree::extent(&value).height, &options.limits) {
        return Err(Refused { value, error: EditError::over_limit(path, error) }.into());
    }
    Ok(place::put(doc, path, value, write, options)?)
}

/// The removed value and its position, or `None` if it was missing and that is allowed.
pub(crate) fn remove<N: NodeMut>(
    doc: &mut N,
    path: &str,
    options: &EditOptions,
) -> Result<Option<(ChildPosition, N)>, EditError> {
    if path.is_empty() {
        return Err(EditError::new(path, EditErrorKind::RemoveRoot));
    }
    match place::take(doc, path) {
        None if !options.ignore_missing => Err(EditError::at_path(walk::explain(doc, path))),
        taken => Ok(taken),
    }
}

/// RFC 6902 `move`. Returns the position that the value left and what writing it did, or `None` if
/// `from` and `path` are the same.
pub(crate) fn move_value<'p, N: NodeMut>(
    doc: &mut N,
    from: &str,
    path: &'p str,
    options: &EditOptions,
) -> Result<Option<(ChildPosition, Placed<'p, N>)>, EditError> {
    let source = walk::get(doc, from).map_err(EditError::at_from)?;
    if from == path {
        return Ok(None);
    }
    if raw::is_proper_prefix(from, path) {
        return Err(EditError::new(path, EditErrorKind::MoveIntoItself));
    }
    // Only a move to a deeper place can add nesting, so no other has to measure the value.
    if raw::count(path) > raw::count(from) {
        place::check_depth(path, tree::extent(source).height, &options.limits)
            .map_err(|error| EditError::over_limit(path, error))?;
    }
    let Some((position, value)) = place::take(doc, from) else {
        return Err(EditError::at_from(walk::explain(doc, from)));
    };
    match place::put(doc, path, value, Write::Add, options) {
        Ok(placed) => Ok(Some((position, placed))),
        Err(Refused { value, error }) => {
            place::put_back(doc, from, position, value);
            Err(error)
        }
    }
}

/// Counts the copies of one patch against [`Limit::CopyBytes`].
pub(crate) struct CopyBudget<'a> {
    limits: &'a Limits,
    /// The memory that the copies would take in a `Value`.
    value_bytes: usize,
    /// What they cost besides in another kind of tree. It is bounded separately, so that a patch
    /// with ordinary overhead fails at the same operation on every tree.
    overhead_bytes: usize,
}

impl<'a> CopyBudget<'a> {
    pub fn new(options: &'a EditOptions) -> Self {
        Self { limits: &options.limits, value_bytes: 0, overhead_bytes: 0 }
    }

    /// Counts one more copy, before it is made.
    pub fn spend(&mut self, value_bytes: usize, overhead_bytes: usize) -> Result<(), LimitError> {
        self.value_bytes = self.value_bytes.saturating_add(value_bytes);
        self.overhead_bytes = self.overhead_bytes.saturating_add(overhead_bytes);
        self.limits.check(Limit::CopyBytes, self.value_bytes.max(self.overhead_bytes))
    }

    /// Counts and makes a clone of `node`, whose size is `extent`.
    pub fn make<N: NodeMut + Clone>(&mut self, node: &N, extent: Extent) -> Result<N, LimitError> {
        self.spend(extent.bytes, 0)?;
        Ok(tree::duplicate_of_height(node, extent.height))
    }
}

/// RFC 6902 `copy`. `duplicate` gets the source and its size, and makes the copy or refuses to.
pub(crate) fn copy<'p, N: NodeMut>(
    doc: &mut N,
    from: &str,
    path: &'p str,
    options: &EditOptions,
    duplicate: impl FnOnce(&N, Extent) -> Result<N, LimitError>,
) -> Result<Placed<'p, N>, EditError> {
    let source = walk::get(doc, from).map_err(EditError::at_from)?;
    let extent = tree::extent(source);
    let over_limit = |error| EditError::over_limit(path, error);
    place::check_depth(path, extent.height, &options.limits).map_err(over_limit)?;
    let value = duplicate(source, extent).map_err(over_limit)?;
    Ok(place::put(doc, path, value, Write::Add, options)?)
}

pub(crate) fn passes_test<N: NodeMut>(actual: &N, expected: &N) -> bool {
    tree::equal(actual, expected, N::scalar_eq)
}

/// A patch's `test` of `actual`, which is at `path`.
pub(crate) fn test(path: &str, actual: &Value, expected: &Value) -> Result<(), EditError> {
    if passes_test(actual, expected) {
        Ok(())
    } else {
        Err(EditError::test_failed(path, expected, actual))
    }
}
