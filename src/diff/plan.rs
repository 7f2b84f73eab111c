//! The tasks that comparing two containers gives, and the state that such comparisons share.

use alloc::vec::Vec;

use serde_json::Value;

use super::array::similarity::Pairer;
use super::hash::{TreeHasher, is_known_equal};
use super::options::DiffOptions;
use super::output::{ChildStep, Edit};
use super::rules::{Scope, Scopes};
use crate::node::tree;

/// What remains to be done for the child at `step`.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub step: ChildStep<'a>,
    pub job: Job<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Job<'a> {
    Edit(Edit<'a>),
    /// Compares two arrays or two objects, which gives tasks for their children.
    Enter {
        old: &'a Value,
        new: &'a Value,
        scope: Scope,
    },
    /// Follows the tasks of a container's children.
    Leave,
}

/// Collects the tasks that `object` and `array` plan, and holds what their comparisons share.
pub(super) struct Planner<'a> {
    pub options: &'a DiffOptions,
    pub scopes: &'a Scopes<'a>,
    pub hasher: TreeHasher<'a>,
    pub pairer: Pairer,
    /// The walk's stack. A comparison appends its tasks in the order of the patch, and the walk
    /// then reverses them.
    pub tasks: Vec<Task<'a>>,
    /// Whether the current comparison has found a child that is unchanged, or only moved.
    pub has_kept_child: bool,
    /// Whether the current comparison has skipped a child that is ignored.
    pub has_ignored_child: bool,
}

impl<'a> Planner<'a> {
    pub fn new(options: &'a DiffOptions, scopes: &'a Scopes<'a>) -> Self {
        let (hasher, pairer, tasks) = (TreeHasher::new(scopes), Pairer::default(), Vec::new());
        let (has_kept_child, has_ignored_child) = (false, false);
        Self { options, scopes, hasher, pairer, tasks, has_kept_child, has_ignored_child }
    }

    pub fn edit(&mut self, step: ChildStep<'a>, edit: Edit<'a>) {
        self.tasks.push(Task { step, job: Job::Edit(edit) });
    }

    /// Plans a child that both documents have. It gets no task if it is ignored or unchanged.
    pub fn compare(&mut self, step: ChildStep<'a>, old: &'a Value, new: &'a Value, scope: Scope) {
        if self.skips(scope) {
            return;
        }
        if scope.is_replaced_whole {
            if tree::equal(old, new, Value::eq) {
                self.has_kept_child = true;
            } else {
                self.edit(step, Edit::Replace { old, new });
            }
            return;
        }
        // The walk has to meet an ignored value even where it is unchanged, or `smallest` could
        // overwrite it by replacing an ancestor.
        let must_enter = scope.contains_ignored && are_like_containers(old, new);
        if !must_enter && is_known_equal(old, new) {
            self.has_kept_child = true;
        } else {
            self.change(step, old, new, scope);
        }
    }

    /// Plans a child that is not known to be unchanged, and that no rule skips or replaces whole.
    pub fn change(&mut self, step: ChildStep<'a>, old: &'a Value, new: &'a Value, scope: Scope) {
        let job = if are_like_containers(old, new) {
            Job::Enter { old, new, scope }
        } else {
            Job::Edit(Edit::Replace { old, new })
        };
        self.tasks.push(Task { step, job });
    }

    /// Whether a child with this scope is ignored. If so, that is noted.
    pub fn skips(&mut self, scope: Scope) -> bool {
        self.has_ignored_child |= scope.is_ignored;
        scope.is_ignored
    }
}

fn are_like_containers(old: &Value, new: &Value) -> bool {
    matches!((old, new), (Value::Array(_), Value::Array(_)) | (Value::Object(_), Value::Object(_)))
}
