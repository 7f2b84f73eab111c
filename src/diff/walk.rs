//! The depth-first walk of both documents, with a stack of tasks in place of recursion.

use serde_json::Value;

use super::array::{self, Pairer};
use super::object;
use super::options::DiffOptions;
use super::output::{Edit, Step};
use super::plan::{Job, Planner, Task};
use super::replacement::Recorder;
use super::rules::{Scope, Scopes};
use crate::patch::Patch;

struct Walk<'a> {
    planner: Planner<'a>,
    pairer: Pairer,
    recorder: Recorder<'a>,
}

pub(super) fn run(old: &Value, new: &Value, options: &DiffOptions) -> Patch {
    let (scopes, root_scope) = Scopes::new(&options.rules);
    let planner = Planner::new(options, scopes);
    let mut walk = Walk { planner, pairer: Pairer::default(), recorder: Recorder::new(options) };
    walk.planner.compare(Step::ROOT, old, new, root_scope);
    while let Some(Task { step, job }) = walk.planner.tasks.pop() {
        match job {
            Job::Edit(edit) => walk.recorder.record(step, edit),
            Job::Enter { old, new, scope } => walk.enter(step, old, new, scope),
            Job::Leave => walk.recorder.leave(),
        }
    }
    let script = walk.recorder.script;
    drop((walk.planner, walk.pairer));
    script.to_patch(options.guard)
}

impl<'a> Walk<'a> {
    /// Plans the children of two containers, and decides whether one `replace` may stand for them.
    fn enter(&mut self, step: Step<'a>, old: &'a Value, new: &'a Value, scope: Scope) {
        let Self { planner, pairer, recorder } = self;
        let is_root = planner.tasks.is_empty();
        planner.tasks.push(Task { step, job: Job::Leave });
        let first_task = planner.tasks.len();
        (planner.has_kept_child, planner.has_ignored_child) = (false, false);
        match (old, new) {
            (Value::Object(old), Value::Object(new)) => object::compare(planner, old, new, scope),
            (Value::Array(old), Value::Array(new)) => {
                array::compare(planner, pairer, old, new, scope)
            }
            _ => {}
        }
        planner.tasks[first_task..].reverse();

        // With `smallest`, any container may be replaced unless it holds an ignored value.
        // Otherwise only an array element may, and only if nothing inside it is unchanged.
        let (may_replace, must_keep) = if planner.options.smallest {
            (true, planner.has_ignored_child)
        } else {
            let is_element = !is_root && matches!(step, Step::Element(_));
            (
                is_element
                    && !planner.options.positional
                    && !planner.scopes[scope].contains_ignored,
                planner.has_kept_child || planner.tasks.len() == first_task,
            )
        };
        recorder.enter(step, may_replace.then_some(Edit::Replace { old, new }));
        if must_keep {
            recorder.pin_open_containers();
        }
    }
}
