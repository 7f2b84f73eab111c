//! Comparing two objects, member by member.

use alloc::vec::Vec;

use serde_json::Value;

use super::hash::{Precision, match_equal_hashes};
use super::output::{ChildStep, Edit};
use super::plan::{Job, Planner};
use super::rules::Scope;
use crate::node::order::Object;
use crate::node::{sort, tree};

/// Plans a task for each member that differs, sorted by name.
pub(super) fn compare<'a>(
    planner: &mut Planner<'a>,
    old: &'a Object,
    new: &'a Object,
    scope: Scope,
) {
    let first_task = planner.tasks.len();
    // Names usually come in the same order on both sides, and then need no lookup.
    let mut unvisited = new.iter().peekable();
    let mut shared_count = 0;
    for (name, old_value) in old {
        let in_step = unvisited.next_if(|(new_name, _)| *new_name == name);
        let step = ChildStep::Member(name);
        let scope = planner.scopes.child(scope, step);
        if let Some(new_value) = in_step.map(|(_, value)| value).or_else(|| new.get(name)) {
            shared_count += 1;
            planner.compare(step, old_value, new_value, scope);
        } else if !planner.skips(scope) {
            planner.edit(step, Edit::Remove(old_value));
        }
    }
    let has_new_names = shared_count < new.len();
    if has_new_names {
        for (name, value) in unvisited {
            let scope = planner.scopes.child(scope, ChildStep::Member(name));
            if !old.contains_key(name) && !planner.skips(scope) {
                planner.edit(ChildStep::Member(name), Edit::Add(value));
            }
        }
    }
    sort::sort_by(&mut planner.tasks[first_task..], |a, b| a.step.cmp(&b.step));
    if has_new_names && planner.options.detect_moves {
        find_renames(planner, first_task);
    }
}

/// Turns a removal and an addition of equal values, among the tasks from `first_task` on, into a
/// `move` in the place of the addition.
fn find_renames(planner: &mut Planner<'_>, first_task: usize) {
    let mut tasks: Vec<_> = planner.tasks.drain(first_task..).map(Some).collect();
    let (mut removals, mut additions) = (Vec::new(), Vec::new());
    for (index, task) in tasks.iter().flatten().enumerate() {
        let (list, value) = match task.job {
            Job::Edit(Edit::Remove(old)) => (&mut removals, old),
            Job::Edit(Edit::Add(new)) => (&mut additions, new),
            _ => continue,
        };
        list.push((planner.hasher.hash(value, Scope::default(), Precision::Approximate), index));
    }
    for (removed, added) in match_equal_hashes(removals, additions) {
        let (Some(removal), Some(addition)) = (tasks[removed], &mut tasks[added]) else { continue };
        if let (Job::Edit(Edit::Remove(old)), Job::Edit(Edit::Add(new))) =
            (removal.job, addition.job)
        {
            if tree::equal(old, new, Value::eq) {
                addition.job = Job::Edit(Edit::Move { from: removal.step, old });
                tasks[removed] = None;
                planner.has_kept_child = true;
            }
        }
    }
    planner.tasks.extend(tasks.into_iter().flatten());
}
