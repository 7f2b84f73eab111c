//! The usual case: two arrays have one length, and nothing in them has shifted.
//!
//! Elements are compared by index on that guess, and those that changed are hashed to check it
//! while they are in the cache. The result is the same as if the check came first.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use serde_json::Value;

use super::fingerprint::{HORIZON, surely_equal};
use super::likeness::stay_paired;
use super::matching::Matching;
use super::output::{Edit, Step};
use super::pair::Candidates;
use super::plan::Planner;
use super::prefetch;
use super::rules::Scope;
use super::shared::any_shared;
use super::task::{Job, Slices, Task};
use crate::node::Node;

/// Up to this many changed elements are compared with each other directly.
const FEW_CHANGED: usize = 8;

/// Elements are no longer looked into once there is more than one task for this many leaves, after
/// [`TASKS_ON_TRUST`]: so many changes suggest that they have shifted.
const LEAVES_PER_TASK: usize = 3;
const TASKS_ON_TRUST: usize = 64;

impl<'a> Planner<'a> {
    #[inline]
    pub fn in_place(&mut self, slices: Slices<'a>, ahead: usize) {
        let (start, early, kept_before) = (self.tasks.len(), self.early.len(), self.keeps);
        prefetch::objects(slices.old, slices.new);
        let mut pairs = slices.old.iter().zip(slices.new).zip(slices.offset..);
        // The leaves that each of the first changed elements kept.
        let mut kept = [0; FEW_CHANGED + 1];
        while let Some(slot) = kept.get_mut(self.tasks.len() - start) {
            let Some(((old, new), index)) = pairs.next() else {
                if self.tasks.len() < start + 2 || self.cannot_have_shifted(slices, start, &kept) {
                    return;
                }
                break;
            };
            let before = self.equal_leaves;
            self.child(Step::Element(index), old, new, Scope::FREE, ahead);
            *slot = self.equal_leaves - before;
        }
        let bases = self.profile_bases();
        let end = slices.offset + slices.old.len();
        let rest = pairs.next().map_or(end, |(_, index)| index)..end;
        self.guess(slices, rest, start, early, ahead);

        let [old, new] = [0, 1].map(|side| &self.profiles[side].fingerprints[bases[side]..]);
        if !any_shared(old, new) {
            self.pair_neighbours(slices, start, bases);
            return self.forget_profiles(bases);
        }
        let changed = span(&self.tasks[start..]);
        let is_unbroken = changed.len() == old.len();
        self.keeps = kept_before || changed.len() < slices.old.len();
        self.tasks.truncate(start);
        self.early.truncate(early);
        if is_unbroken {
            let matching = self.match_profiled(bases, [(); 2].map(|()| vec![true; changed.len()]));
            self.rearrange(slices.part(changed), &matching, Scope::FREE);
        } else {
            self.forget_profiles(bases);
            self.aligned(slices.part(changed), Scope::FREE, None);
        }
    }

    /// Whether the check is bound to pass for the few tasks from `start`, which saves hashing.
    #[inline(never)]
    fn cannot_have_shifted(&self, slices: Slices<'a>, start: usize, kept: &[usize]) -> bool {
        let (tasks, mut kept) = (&self.tasks[start..], kept.iter().copied());
        let are_close = tasks.chunk_by(are_adjacent).all(|run| {
            let changes = run.iter().map(|task| self.replaced_leaves(task.job));
            if run.len() == 1 { kept.next().is_some() } else { stay_paired(changes.zip(&mut kept)) }
        });
        let indices = || tasks.iter().map(|task| task.indices().start - slices.offset);
        are_close
            && indices().all(|i| {
                indices().all(|j| i == j || !surely_equal(&slices.old[i], &slices.new[j], HORIZON))
            })
    }

    /// How many leaves `job` replaces by leaves, if it does nothing else.
    fn replaced_leaves(&self, job: Job<'a>) -> Option<usize> {
        match job {
            Job::Write(Edit::Replace { old, new })
                if old.child_count() + new.child_count() == 0 =>
            {
                Some(1)
            }
            Job::Resume { start, end, .. } => {
                self.early[start..end].iter().map(|task| self.replaced_leaves(task.job)).sum()
            }
            _ => None,
        }
    }

    /// Profiles the elements of the tasks from `start`, then compares the `rest` and profiles each
    /// that has changed.
    #[inline(never)]
    fn guess(
        &mut self,
        slices: Slices<'a>,
        rest: Range<usize>,
        start: usize,
        early: usize,
        ahead: usize,
    ) {
        let leaves = self.profiles[0].leaves.len();
        for task in start..self.tasks.len() {
            let Slices { old, new, .. } = slices.part(self.tasks[task].indices());
            self.profile_pair(&old[0], &new[0], task);
        }
        let (end, rest) = (rest.end, slices.part(rest));
        for ((old, new), index) in rest.old.iter().zip(rest.new).zip(rest.offset..) {
            let task = self.tasks.len();
            self.child(Step::Element(index), old, new, Scope::FREE, ahead);
            if self.tasks.len() > task {
                self.profile_pair(old, new, task);
                let earned = (self.profiles[0].leaves.len() - leaves) / LEAVES_PER_TASK;
                if (task - start) + (self.early.len() - early) > TASKS_ON_TRUST + earned {
                    return self.guess_from_outside(slices.part(index + 1..end));
                }
            }
        }
    }

    fn guess_from_outside(&mut self, slices: Slices<'a>) {
        let mut first = 0;
        while first < slices.old.len() {
            let [olds, news] = &mut self.profiles;
            let pairs = slices.old[first..].iter().zip(&slices.new[first..]);
            let mut end = first;
            for (old, new) in pairs.take_while(|(old, new)| !surely_equal(old, new, HORIZON)) {
                olds.push(old);
                news.push(new);
                end += 1;
            }
            if first < end {
                let job = Job::Pairs { old: &slices.old[first..end], new: &slices.new[first..end] };
                self.tasks.push(Task { step: Step::Element(slices.offset + first), job });
            }
            self.keeps |= end < slices.old.len();
            first = end + 1;
        }
    }

    #[inline(never)]
    fn profile_pair(&mut self, old: &Value, new: &Value, task: usize) {
        let [olds, news] = &mut self.profiles;
        olds.push(old);
        news.push_edited(olds, new, self.tasks[task].job, &self.early);
    }

    /// Plans a run of changed elements anew, if they are more like their neighbours. The tasks
    /// from `start` and the profiles from `bases` are those of the changed elements.
    #[inline(never)]
    fn pair_neighbours(&mut self, slices: Slices<'a>, start: usize, bases: [usize; 2]) {
        let (mut shifted, mut tasks, mut elements) = (Vec::new(), 0..0, 0..0);
        for run in self.tasks[start..].chunk_by(are_adjacent) {
            tasks = tasks.end..tasks.end + run.len();
            elements = elements.end..elements.end + span(run).len();
            if elements.len() == 1 {
                continue;
            }
            let [old, new] = [0, 1].map(|side| {
                let base = bases[side];
                Candidates::new(&self.profiles[side], base + elements.start..base + elements.end)
            });
            let links = self.pairer.pair(old, new);
            if links.len() < elements.len() {
                let mut matching = Matching::default();
                links.iter().for_each(|&link| matching.stay(link, false));
                shifted.push((tasks.clone(), matching));
            }
        }
        if shifted.is_empty() {
            return;
        }
        let (guessed, mut done) = (self.tasks.split_off(start), 0);
        for (run, matching) in shifted {
            self.tasks.extend_from_slice(&guessed[done..run.start]);
            done = run.end;
            self.rearrange(slices.part(span(&guessed[run])), &matching, Scope::FREE);
        }
        self.tasks.extend_from_slice(&guessed[done..]);
    }
}

fn are_adjacent(a: &Task<'_>, b: &Task<'_>) -> bool {
    a.indices().end == b.indices().start
}

/// The indices from the first task to the last.
fn span(tasks: &[Task<'_>]) -> Range<usize> {
    tasks[0].indices().start..tasks[tasks.len() - 1].indices().end
}
