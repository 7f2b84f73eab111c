//! Comparing two containers, which gives a task for each child that differs.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use serde_json::Value;

use super::digest::Digests;
use super::fingerprint::{HORIZON, fingerprint, surely_equal};
use super::options::DiffOptions;
use super::output::{Edit, Step};
use super::pair::Pairer;
use super::profile::Profiles;
use super::rules::{Scope, Scopes};
use super::task::{Job, Task, have_insides};
use crate::node::order::{self, Object};
use crate::node::{Node, sort, tree};

/// Levels that one comparison takes in by recursion, so that a value is read from memory once.
/// Work on elements that turn out to have shifted is wasted, at most this many times.
pub(super) const LOOKAHEAD: usize = 8;

const LONG_ARRAY: usize = 1 << 12;

pub(super) struct Planner<'a> {
    pub options: &'a DiffOptions,
    pub scopes: Scopes<'a>,
    /// Each comparison appends its tasks, in the order of the patch.
    pub tasks: Vec<Task<'a>>,
    pub early: Vec<Task<'a>>,
    /// Set when a child is found unchanged.
    pub keeps: bool,
    /// Counts leaves that were found unchanged, though not all of them.
    pub equal_leaves: usize,
    /// Set when a child is passed over.
    pub ignores: bool,
    pub digests: Digests,
    /// Old and new.
    pub profiles: [Profiles; 2],
    pub pairer: Pairer,
}

impl<'a> Planner<'a> {
    pub fn new(options: &'a DiffOptions, scopes: Scopes<'a>) -> Self {
        Self {
            options,
            scopes,
            tasks: Vec::with_capacity(12),
            early: Vec::with_capacity(12),
            keeps: false,
            equal_leaves: 0,
            ignores: false,
            digests: Digests::default(),
            profiles: Default::default(),
            pairer: Pairer::default(),
        }
    }

    /// Plans the changes inside two arrays or two objects, `ahead` more levels at once.
    #[inline]
    pub fn compare(&mut self, old: &'a Value, new: &'a Value, scope: Scope, ahead: usize) {
        match (old, new) {
            (Value::Object(old), Value::Object(new)) => self.objects(old, new, scope, ahead),
            (Value::Array(old), Value::Array(new)) => self.arrays(old, new, scope, ahead),
            _ => {}
        }
    }

    #[inline(always)]
    pub fn write(&mut self, step: Step<'a>, edit: Edit<'a>) {
        self.tasks.push(Task { step, job: Job::Write(edit) });
    }

    /// Plans at most one task for a child that both sides have. In a free scope there is none if
    /// the values are equal, as far as [`HORIZON`] shows.
    #[inline(always)]
    pub fn child(
        &mut self,
        step: Step<'a>,
        old: &'a Value,
        new: &'a Value,
        scope: Scope,
        ahead: usize,
    ) {
        if scope != Scope::FREE {
            self.child_in_scope(step, old, new, scope);
        } else if have_insides(old, new) {
            self.free_containers(step, old, new, ahead);
        } else if surely_equal(old, new, 0) {
            self.keeps = true;
            self.equal_leaves += 1;
        } else {
            self.write(step, Edit::Replace { old, new });
        }
    }

    /// Plans a child without looking into it yet.
    pub fn postpone(&mut self, step: Step<'a>, old: &'a Value, new: &'a Value, scope: Scope) {
        if have_insides(old, new) {
            self.tasks.push(Task { step, job: Job::Compare { old, new, scope } });
        } else if surely_equal(old, new, 0) {
            self.keeps = true;
        } else {
            self.write(step, Edit::Replace { old, new });
        }
    }

    /// Marks the tops of the two stacks of profiles.
    pub fn profile_bases(&self) -> [usize; 2] {
        [self.profiles[0].len(), self.profiles[1].len()]
    }

    pub fn forget_profiles(&mut self, bases: [usize; 2]) {
        // The patch can use the memory that a long array took.
        if bases == [0, 0] && self.profiles.iter().any(|profiles| profiles.len() > LONG_ARRAY) {
            (self.profiles, self.pairer) = Default::default();
        }
        self.profiles.iter_mut().zip(bases).for_each(|(profiles, base)| profiles.truncate(base));
    }

    /// Whether a child with this scope is to be passed over.
    #[inline]
    pub fn passes_over(&mut self, scope: Scope) -> bool {
        let is_ignored = self.scopes.is_ignored(scope);
        self.ignores |= is_ignored;
        is_ignored
    }

    fn child_in_scope(&mut self, step: Step<'a>, old: &'a Value, new: &'a Value, scope: Scope) {
        if !self.passes_over(scope) {
            self.postpone(step, old, new, scope);
        }
    }

    fn free_containers(&mut self, step: Step<'a>, old: &'a Value, new: &'a Value, ahead: usize) {
        if old.child_count() + new.child_count() == 0 {
            self.keeps = true;
            self.equal_leaves += 1;
            return;
        }
        let Some(ahead) = ahead.checked_sub(1) else {
            if surely_equal(old, new, HORIZON) {
                self.keeps = true;
            } else {
                self.postpone(step, old, new, Scope::FREE);
            }
            return;
        };
        let (first, kept_before) = (self.tasks.len(), mem::take(&mut self.keeps));
        self.compare(old, new, Scope::FREE, ahead);
        if self.tasks.len() == first {
            self.keeps = true;
            return;
        }
        let start = self.early.len();
        self.early.extend_from_slice(&self.tasks[first..]);
        self.tasks.truncate(first);
        let job = Job::Resume { old, new, start, end: self.early.len(), keeps: self.keeps };
        self.tasks.push(Task { step, job });
        self.keeps = kept_before;
    }

    fn objects(&mut self, old: &'a Object, new: &'a Object, scope: Scope, ahead: usize) {
        let start = self.tasks.len();
        // Names usually stand in the same order, and then need no lookup.
        let mut beside = new.iter();
        let (mut next, mut shared) = (beside.next(), 0);
        for (name, value) in old {
            let other = match next {
                Some((next_name, other)) if next_name == name => {
                    next = beside.next();
                    Some(other)
                }
                _ => new.get(name),
            };
            let step = Step::Member(name);
            let scope = self.scopes.below(scope, step);
            if let Some(other) = other {
                shared += 1;
                self.child(step, value, other, scope, ahead);
            } else if !self.passes_over(scope) {
                self.write(step, Edit::Remove(value));
            }
        }
        let has_new_names = shared < new.len();
        if has_new_names {
            let rest = next.into_iter().chain(beside);
            self.add_members(rest.filter(|(name, _)| !old.contains_key(*name)), scope);
        }
        if has_new_names || order::KEEPS_ORDER {
            sort::sort_by(&mut self.tasks[start..], |a, b| a.step.cmp(&b.step));
        }
        if has_new_names && self.options.detect_moves {
            self.find_renames(start);
        }
    }

    #[inline(never)]
    fn add_members(
        &mut self,
        members: impl Iterator<Item = (&'a String, &'a Value)>,
        scope: Scope,
    ) {
        for (name, value) in members {
            let scope = self.scopes.below(scope, Step::Member(name));
            if !self.passes_over(scope) {
                self.write(Step::Member(name), Edit::Add(value));
            }
        }
    }

    /// Joins each removal among the tasks from `start` with an addition of an equal value.
    #[inline(never)]
    fn find_renames(&mut self, start: usize) {
        let mut tasks = self.tasks.split_off(start);
        let mut removals: BTreeMap<u64, Vec<_>> = BTreeMap::new();
        for task in tasks.iter().rev() {
            if let Job::Write(Edit::Remove(old)) = task.job {
                removals.entry(fingerprint(old)).or_default().push((task.step, old));
            }
        }
        let mut renamed = BTreeSet::new();
        for task in &mut tasks {
            let Job::Write(Edit::Add(new)) = task.job else { continue };
            let removal = removals.get_mut(&fingerprint(new)).and_then(Vec::pop);
            if let Some((from, old)) = removal.filter(|(_, old)| tree::equal(*old, new, Value::eq))
            {
                task.job = Job::Write(Edit::Move { from, old });
                renamed.insert(from);
            }
        }
        self.keeps |= !renamed.is_empty();
        self.tasks.extend(tasks.into_iter().filter(|task| !renamed.contains(&task.step)));
    }
}
