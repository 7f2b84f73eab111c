//! The depth-first walk of both documents, with a stack of tasks in place of recursion.

use serde_json::Value;

use super::options::DiffOptions;
use super::output::{ChildStep, Edit};
use super::plan::{Job, Planner, Task};
use super::replacement::Recorder;
use super::rules::Scopes;
use super::{array, object};
use crate::patch::Patch;

pub(super) fn run(old: &Value, new: &Value, options: &DiffOptions) -> Patch {
    let scopes = Scopes::new(&options.rules);
    let (mut planner, mut recorder) = (Planner::new(options, &scopes), Recorder::new(options));
    planner.compare(ChildStep::ROOT, old, new, scopes.root());
    while let Some(Task { step, job }) = planner.tasks.pop() {
        match job {
            Job::Edit(edit) => recorder.record(step, edit),
            Job::Leave => recorder.leave(),
            Job::Enter { old, new, scope } => {
                let is_element = matches!(step, ChildStep::Element(_)) && !planner.tasks.is_empty();
                planner.tasks.push(Task { step, job: Job::Leave });
                let first_task = planner.tasks.len();
                (planner.has_kept_child, planner.has_ignored_child) = (false, false);
                if let (Value::Object(old), Value::Object(new)) = (old, new) {
                    object::compare(&mut planner, old, new, scope);
                } else if let (Value::Array(old), Value::Array(new)) = (old, new) {
                    array::compare(&mut planner, old, new, scope);
                }
                planner.tasks[first_task..].reverse();

                // With `smallest`, any container may be replaced whole unless it holds an ignored
                // value. Otherwise only an element may, and only if nothing inside it is unchanged.
                let is_aligned = is_element && !options.positional && !scope.contains_ignored;
                let keeps_child = planner.has_kept_child || planner.tasks.len() == first_task;
                let may_replace = options.smallest || is_aligned;
                recorder.enter(step, may_replace.then_some(Edit::Replace { old, new }));
                let must_keep =
                    if options.smallest { planner.has_ignored_child } else { keeps_child };
                if must_keep {
                    recorder.pin_open_containers();
                }
            }
        }
    }
    // The patch can use the memory that long arrays took.
    drop(planner);
    recorder.script.to_patch(options.guard)
}
