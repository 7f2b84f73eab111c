//! Running the six operations of RFC 6902, on any tree.
//!
//! [`Runner::apply`] is the only place that says what each operation does. It has two drivers.
//! [`run_atomically`] patches a `Value` in place, and keeps an undo log to roll a failure back.
//! [`run_on_draft`] patches a temporary tree that the caller throws away after a failure, and so
//! needs no log.

use alloc::boxed::Box;
use alloc::vec::Vec;

use serde_json::Value;

use super::batch::RemovalBatch;
use super::journal::{Change, Moved};
use super::{Action, Operation, PatchError};
use crate::edit::ops::CopyBudget;
use crate::edit::place::Write;
use crate::edit::{EditError, EditOptions, ops};
use crate::eval::walk;
use crate::node::{NodeMut, tree};

/// A tree that the operations of a patch can run on. It may borrow from the patch for `'p`.
pub(crate) trait PatchTarget<'p>: NodeMut {
    /// Makes a node for the `value` of an `add` or a `replace`.
    fn from_value(value: &'p Value) -> Self;

    /// Runs a `test` on this node, which is at `path`. The comparison itself is [`ops::test`].
    fn test(&self, path: &str, expected: &Value) -> Result<(), EditError>;

    /// Makes the node that a `copy` inserts. `height` is this node's nesting depth.
    fn duplicate(&self, height: usize) -> Self;

    /// The bytes that a copy of this node costs in this tree but would not cost in a `Value`, such
    /// as the white space of JSON text. They count towards [`Limit::CopyBytes`](crate::Limit).
    fn overhead_bytes(&self) -> usize {
        0
    }
}

impl PatchTarget<'_> for Value {
    #[inline]
    fn from_value(value: &Value) -> Self {
        tree::duplicate(value)
    }

    fn test(&self, path: &str, expected: &Value) -> Result<(), EditError> {
        ops::test(path, self, expected)
    }

    fn duplicate(&self, height: usize) -> Self {
        tree::duplicate_of_height(self, height)
    }
}

/// Applies the operations of one patch, one at a time, and counts their copies together.
pub(crate) struct Runner<'o> {
    options: &'o EditOptions,
    copies: CopyBudget<'o>,
}

impl<'o> Runner<'o> {
    pub fn new(options: &'o EditOptions) -> Self {
        Self { options, copies: CopyBudget::new(options) }
    }

    /// Applies one operation, and returns what it changed, if anything. After an error, `doc` is
    /// as it was before this operation.
    ///
    /// An `add` or a `replace` inserts `owned`, if it is given, in place of the action's `value`.
    #[inline]
    pub fn apply<'p, N: PatchTarget<'p>>(
        &mut self,
        doc: &mut N,
        action: &'p Action,
        owned: Option<N>,
    ) -> Result<Option<Change<'p, N>>, EditError> {
        let options = self.options;
        let (path, value, write) = match action {
            Action::Add { path, value } => (path.as_str(), value, Write::Add),
            Action::Replace { path, value } => (path.as_str(), value, Write::Replace),
            Action::Remove { path } => {
                let path = path.as_str();
                let removed = ops::remove(doc, path, options)?;
                return Ok(removed.map(|(position, old)| Change::Removed { path, position, old }));
            }
            Action::Move { from, path } => {
                let (from, target) = (from.as_str(), path.as_str());
                let moved = ops::move_value(doc, from, target, options)?;
                return Ok(moved.map(|(position, placed)| {
                    Change::Moved(Box::new(Moved {
                        from,
                        position,
                        target,
                        placed,
                        snapshot: None,
                    }))
                }));
            }
            Action::Copy { from, path } => {
                let placed =
                    ops::copy(doc, from.as_str(), path.as_str(), options, |source, size| {
                        self.copies.spend(size.bytes, source.overhead_bytes())?;
                        Ok(source.duplicate(size.height))
                    })?;
                return Ok(Some(Change::Wrote(placed)));
            }
            Action::Test { path, value } => {
                let actual = walk::get(doc, path.as_str()).map_err(EditError::at_path)?;
                return actual.test(path.as_str(), value).map(|()| None);
            }
        };
        let value = owned.unwrap_or_else(|| N::from_value(value));
        Ok(Some(Change::Wrote(ops::write(doc, path, value, write, options)?)))
    }
}

/// Applies `operations` to a draft, and passes each change to `on_change`, which should end with
/// [`Change::commit`]. After an error the draft holds the earlier changes, and must be discarded.
pub(crate) fn run_on_draft<'p, N: PatchTarget<'p>>(
    draft: &mut N,
    operations: &'p [Operation],
    options: &EditOptions,
    mut on_change: impl FnMut(Change<'p, N>),
) -> Result<(), PatchError> {
    let mut runner = Runner::new(options);
    for (index, operation) in operations.iter().enumerate() {
        match runner.apply(draft, &operation.action, None) {
            Ok(Some(change)) => on_change(change),
            Ok(None) => {}
            Err(error) => return Err(PatchError::new(index, operation.kind(), error)),
        }
    }
    Ok(())
}

/// What the caller does with the undo log of a patch that succeeds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Commit,
    Invert,
}

/// Applies all of `operations` to `doc` or none of them, and returns the undo log.
///
/// `owned_values` is empty, or has for each operation the value that was taken out of it.
pub(super) fn run_atomically<'p>(
    doc: &mut Value,
    operations: &'p [Operation],
    owned_values: &mut [Option<Value>],
    options: &EditOptions,
    goal: Goal,
) -> Result<Vec<Change<'p>>, PatchError> {
    let mut log = Vec::with_capacity(operations.len());
    let (mut runner, mut batch) = (Runner::new(options), RemovalBatch::default());
    for (index, operation) in operations.iter().enumerate() {
        let paths = || {
            operation.source().map(|from| from.as_str()).into_iter().chain([operation.path_text()])
        };
        if batch.is_waiting() && paths().any(|path| batch.is_visible_from(path)) {
            log.extend(batch.flush(doc));
        }
        if matches!(&operation.action, Action::Remove { path } if batch.defer(doc, path.as_str())) {
            continue;
        }
        let owned = owned_values.get_mut(index).and_then(Option::take);
        let error = match runner.apply(doc, &operation.action, owned) {
            Ok(None) => continue,
            Ok(Some(mut change)) => {
                let prepared = match (&mut change, goal) {
                    (Change::Moved(moved), Goal::Invert) => {
                        moved.prepare_inverse(doc, &mut runner.copies)
                    }
                    _ => Ok(()),
                };
                log.push(change);
                let Err(error) = prepared else { continue };
                EditError::over_limit(operation.path_text(), error)
            }
            Err(error) => error,
        };
        log.into_iter().rev().for_each(|change| change.revert(doc));
        return Err(PatchError::new(index, operation.kind(), error));
    }
    log.extend(batch.flush(doc));
    Ok(log)
}
