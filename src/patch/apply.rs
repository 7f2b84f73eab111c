//! Running operations in order, all or nothing.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use serde_json::Value;

use super::journal::{Change, Moved};
use super::sweep::Sweep;
use super::{Action, Operation, PatchError};
use crate::edit::ops::Copies;
use crate::edit::place::{Placed, Write};
use crate::edit::{EditError, EditOptions, ops};
use crate::eval::walk;
use crate::node::{Node, NodeMut, tree};

/// What the log of a patch that succeeds is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Commit,
    Invert,
}

/// Applies each operation. One that comes with a value uses that instead of a clone of its own.
pub(super) fn run<'p>(
    doc: &mut Value,
    operations: impl ExactSizeIterator<Item = (&'p Operation, Option<Value>)>,
    options: &EditOptions,
    goal: Goal,
) -> Result<Vec<Change<'p>>, PatchError> {
    let mut log = Vec::with_capacity(operations.len());
    let mut run = Run { doc, options, goal, copies: Copies::new(options), sweep: Sweep::default() };
    for (index, (operation, owned)) in operations.enumerate() {
        let paths = || {
            operation.source().map(|from| from.as_str()).into_iter().chain([operation.path_text()])
        };
        if run.sweep.is_waiting() && paths().any(|path| run.sweep.is_visible_from(path)) {
            log.extend(run.sweep.flush(run.doc));
        }
        // The commonest operation skips the general path, whose moves cost as much as the walk.
        if let Action::Replace { path, value } = &operation.action {
            let is_scalar = !owned.as_ref().unwrap_or(value).kind().is_container();
            if let Some(target) =
                is_scalar.then(|| walk::find_mut(run.doc, path.as_str())).flatten()
            {
                let old = mem::replace(target, owned.unwrap_or_else(|| value.clone()));
                log.push(Change::Wrote(Placed::Over { path: path.as_str(), old }));
                continue;
            }
        }
        match run.step(&operation.action, owned) {
            Ok(change) => log.extend(change),
            Err(edit) => {
                log.into_iter().rev().for_each(|change| change.revert(run.doc));
                return Err(PatchError::new(index, operation.kind(), edit));
            }
        }
    }
    log.extend(run.sweep.flush(run.doc));
    Ok(log)
}

struct Run<'a, 'p> {
    doc: &'a mut Value,
    options: &'a EditOptions,
    goal: Goal,
    copies: Copies<'a>,
    sweep: Sweep<'p>,
}

impl<'p> Run<'_, 'p> {
    #[inline]
    fn step(
        &mut self,
        action: &'p Action,
        owned: Option<Value>,
    ) -> Result<Option<Change<'p>>, EditError> {
        let (path, value, write) = match action {
            Action::Add { path, value } => (path.as_str(), value, Write::Add),
            Action::Replace { path, value } => (path.as_str(), value, Write::Replace),
            Action::Remove { path } => return self.remove(path.as_str()),
            Action::Move { from, path } => return self.move_value(from.as_str(), path.as_str()),
            Action::Copy { from, path } => {
                let placed = ops::copy(
                    self.doc,
                    from.as_str(),
                    path.as_str(),
                    self.options,
                    &mut self.copies,
                )?;
                return Ok(Some(Change::Wrote(placed)));
            }
            Action::Test { path, value } => {
                let outcome = self.test(path.as_str(), owned.as_ref().unwrap_or(value));
                owned.unwrap_or_default().discard();
                return outcome.map(|()| None);
            }
        };
        let value = owned.unwrap_or_else(|| tree::duplicate(value));
        Ok(Some(Change::Wrote(ops::write(self.doc, path, value, write, self.options)?)))
    }

    fn remove(&mut self, path: &'p str) -> Result<Option<Change<'p>>, EditError> {
        if self.sweep.defer(self.doc, path) {
            return Ok(None);
        }
        let removed = ops::remove(self.doc, path, self.options)?;
        Ok(removed.map(|(position, old)| Change::Removed { path, position, old }))
    }

    fn move_value(
        &mut self,
        from: &'p str,
        target: &'p str,
    ) -> Result<Option<Change<'p>>, EditError> {
        let Some((position, placed)) = ops::move_value(self.doc, from, target, self.options)?
        else {
            return Ok(None);
        };
        let mut moved = Box::new(Moved { from, position, target, placed, snapshot: None });
        if self.goal == Goal::Invert {
            if let Err(error) = moved.prepare_inverse(self.doc, &mut self.copies) {
                Change::Moved(moved).revert(self.doc);
                return Err(EditError::over_limit(target, error));
            }
        }
        Ok(Some(Change::Moved(moved)))
    }

    fn test(&self, path: &str, expected: &Value) -> Result<(), EditError> {
        ops::test(path, walk::get(self.doc, path).map_err(EditError::at_path)?, expected)
    }
}
