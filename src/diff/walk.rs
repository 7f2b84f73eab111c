//! Walking two documents together, with a stack of tasks in place of recursion.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use serde_json::Value;

use super::draft::Draft;
use super::fingerprint::surely_equal;
use super::options::DiffOptions;
use super::output::{Edit, Step};
use super::plan::{LOOKAHEAD, Planner};
use super::prefetch;
use super::rules::{Scope, Scopes};
use super::task::{Job, Task, have_insides};
use crate::patch::Patch;

/// Early tasks beyond this many are prefetched, a window at a time.
const CACHED_TASKS: usize = 1024;
const WINDOW: usize = 128;

struct Walk<'a> {
    planner: Planner<'a>,
    draft: Draft<'a>,
    /// For each open container, how many tasks lie below its own.
    floors: Vec<usize>,
    /// Among the early tasks.
    prefetched: Range<usize>,
}

pub(super) fn run(old: &Value, new: &Value, options: &DiffOptions) -> Patch {
    let (scopes, root) = Scopes::new(&options.rules);
    let planner = Planner::new(options, scopes);
    let mut walk = Walk {
        planner,
        draft: Draft::new(options),
        floors: Vec::with_capacity(8),
        prefetched: 0..0,
    };
    if !walk.planner.passes_over(root) {
        walk.planner.postpone(Step::ROOT, old, new, root);
    }
    while let Some(task) = walk.planner.tasks.pop() {
        walk.perform(task);
        while walk.floors.last() == Some(&walk.planner.tasks.len()) {
            walk.floors.pop();
            walk.draft.leave(walk.floors.len());
        }
    }
    walk.draft.finish()
}

impl<'a> Walk<'a> {
    fn perform(&mut self, task: Task<'a>) {
        let Task { step, job } = task;
        match job {
            Job::Write(edit) => self.draft.write(self.floors.len(), step, edit),
            Job::Compare { old, new, scope } => self.compare(step, old, new, scope),
            Job::Pairs { old, new } => self.pairs(task.indices().start, old, new),
            Job::Resume { old, new, start, end, keeps } => {
                let Planner { tasks, early, .. } = &mut self.planner;
                if early.len() > CACHED_TASKS && !self.prefetched.contains(&start) {
                    self.prefetched =
                        start.saturating_sub(WINDOW / 4)..early.len().min(start + WINDOW);
                    prefetch::tasks(&early[self.prefetched.clone()]);
                }
                let floor = tasks.len();
                tasks.extend(early[start..end].iter().rev());
                self.enter(step, [old, new], Scope::FREE, keeps);
                self.floors.push(floor);
            }
        }
    }

    fn compare(&mut self, step: Step<'a>, old: &'a Value, new: &'a Value, scope: Scope) {
        let floor = self.planner.tasks.len();
        self.planner.keeps = false;
        self.planner.compare(old, new, scope, LOOKAHEAD);
        self.planner.tasks[floor..].reverse();
        self.enter(
            step,
            [old, new],
            scope,
            self.planner.keeps || self.planner.tasks.len() == floor,
        );
        self.floors.push(floor);
    }

    /// Goes as far as the first pair of containers, and leaves a task for the rest.
    fn pairs(&mut self, first: usize, olds: &'a [Value], news: &'a [Value]) {
        self.draft.expect(olds.len());
        for (done, (old, new)) in olds.iter().zip(news).enumerate() {
            let step = Step::Element(first + done);
            if have_insides(old, new) {
                let job = Job::Pairs { old: &olds[done + 1..], new: &news[done + 1..] };
                self.planner.tasks.push(Task { step: Step::Element(first + done + 1), job });
                return self.compare(step, old, new, Scope::FREE);
            } else if !surely_equal(old, new, 0) {
                self.draft.write(self.floors.len(), step, Edit::Replace { old, new });
            } else if !self.planner.options.smallest {
                self.draft.settle();
            }
        }
    }

    /// With `smallest`, any container may be replaced whole that holds no ignored value.
    /// Otherwise only an element that keeps nothing may.
    fn enter(&mut self, step: Step<'a>, [old, new]: [&'a Value; 2], scope: Scope, keeps: bool) {
        let (depth, options) = (self.floors.len(), self.planner.options);
        let ignores = mem::take(&mut self.planner.ignores);
        let must_stay = if options.smallest { ignores } else { keeps };
        let may_be_stranger = || {
            let is_element = depth > 0 && matches!(step, Step::Element(_));
            is_element && !options.positional && !self.planner.scopes.leads_to_ignored(scope)
        };
        if must_stay {
            self.draft.settle();
        } else if options.smallest || may_be_stranger() {
            return self.draft.enter_candidate(depth, step, old, new);
        }
        self.draft.enter(depth, step);
    }
}
