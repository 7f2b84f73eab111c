//! Walking two documents together, with a stack of tasks in place of recursion.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use serde_json::Value;

use super::fingerprint::{HORIZON, fingerprint, surely_equal};
use super::matching::{gaps, match_elements};
use super::output::{Edit, Output, Step};
use super::pair::Pairer;
use super::{DiffOptions, moves};
use crate::node::order::{self, Object};
use crate::node::{Node, tree};
use crate::patch::Patch;
use crate::pointer::trie::{Branch, Trie};

/// Levels that are checked for equality before a task is made: enough to skip small values.
const GLANCE: usize = 1;
/// An element that kept nothing is replaced whole, if it would take more changes than this.
const MAX_CHANGES_TO_A_STRANGER: usize = 2;

struct Task<'a> {
    depth: usize,
    step: Step<'a>,
    job: Job<'a>,
}

enum Job<'a> {
    Compare {
        old: &'a Value,
        new: &'a Value,
        ignored: Option<Branch>,
    },
    Write(Edit<'a>),
    /// Runs after an element's changes, with the counts from before them.
    Review {
        old: &'a Value,
        new: &'a Value,
        operations: usize,
        kept: usize,
    },
}

struct Differ<'a> {
    options: &'a DiffOptions,
    tasks: Vec<Task<'a>>,
    /// The depth of the tasks being made.
    depth: usize,
    /// How often something was found unchanged.
    kept: usize,
    pairer: Pairer,
}

pub(super) fn run(old: &Value, new: &Value, options: &DiffOptions) -> Patch {
    let mut differ =
        Differ { options, tasks: Vec::new(), depth: 0, kept: 0, pairer: Pairer::default() };
    let mut output = Output::new(options.guard);
    differ.child(Step::Root, Some(old), Some(new), Some(Trie::ROOT));
    while let Some(Task { depth, step, job }) = differ.tasks.pop() {
        output.go(depth, step);
        match job {
            Job::Write(edit) => output.write(edit),
            Job::Compare { old, new, ignored } => {
                if matches!(step, Step::Element(_)) && !options.positional && ignored.is_none() {
                    let job = Job::Review { old, new, operations: output.len(), kept: differ.kept };
                    differ.tasks.push(Task { depth, step, job });
                }
                differ.depth = depth + 1;
                differ.compare(old, new, ignored);
            }
            Job::Review { old, new, operations, kept } => {
                if kept == differ.kept
                    && output.grew_by_more_than(operations, MAX_CHANGES_TO_A_STRANGER)
                {
                    output.truncate(operations);
                    output.write(Edit::Replace { old, new });
                    // Or each ancestor could do the same, and clone this value again.
                    differ.kept += 1;
                }
            }
        }
    }
    output.finish()
}

impl<'a> Differ<'a> {
    fn push(&mut self, step: Step<'a>, job: Job<'a>) {
        self.tasks.push(Task { depth: self.depth, step, job });
    }

    /// Plans the work for one member or element.
    #[inline]
    fn child(
        &mut self,
        step: Step<'a>,
        old: Option<&'a Value>,
        new: Option<&'a Value>,
        ignored: Option<Branch>,
    ) {
        let job = match (old, new) {
            _ if self.is_ignored(ignored) => return,
            (Some(old), Some(new)) if surely_equal(old, new, GLANCE) => return self.kept += 1,
            (Some(old), Some(new)) if old.kind() == new.kind() && old.kind().is_container() => {
                Job::Compare { old, new, ignored }
            }
            (Some(old), Some(new)) => Job::Write(Edit::Replace { old, new }),
            (Some(old), None) => Job::Write(Edit::Remove(old)),
            (None, Some(new)) => Job::Write(Edit::Add(new)),
            (None, None) => return,
        };
        self.push(step, job);
    }

    fn is_ignored(&self, branch: Option<Branch>) -> bool {
        branch.is_some_and(|branch| self.options.ignored.is_end(branch))
    }

    fn compare(&mut self, old: &'a Value, new: &'a Value, ignored: Option<Branch>) {
        let start = self.tasks.len();
        match (old, new) {
            (Value::Object(old), Value::Object(new)) => self.objects(old, new, ignored),
            (Value::Array(old), Value::Array(new)) => {
                let indexed = ignored.filter(|&branch| self.options.ignored.has_elements(branch));
                if self.options.positional || indexed.is_some() {
                    self.arrays_by_index(old, new, indexed);
                } else {
                    self.aligned_arrays(old, new);
                }
            }
            _ => {}
        }
        self.tasks[start..].reverse();
    }

    fn objects(&mut self, old: &'a Object, new: &'a Object, ignored: Option<Branch>) {
        let trie = &self.options.ignored;
        let below = |name| ignored.and_then(|branch| trie.member(branch, name));
        let start = self.tasks.len();
        // Names usually stand in the same order, and then need no lookup.
        let mut beside = new.iter().peekable();
        let mut shared = 0;
        for (name, value) in old {
            let other = beside
                .next_if(|other| other.0 == name)
                .map(|other| other.1)
                .or_else(|| new.get(name));
            shared += usize::from(other.is_some());
            self.child(Step::Member(name), Some(value), other, below(name));
        }
        let has_new_names = shared < new.len();
        if has_new_names {
            for (name, value) in beside.filter(|(name, _)| !old.contains_key(*name)) {
                self.child(Step::Member(name), None, Some(value), below(name));
            }
        }
        if has_new_names || order::KEEPS_ORDER {
            self.tasks[start..].sort_unstable_by_key(|task| task.step);
        }
        if has_new_names && self.options.detect_moves {
            self.find_renames(start);
        }
    }

    /// Joins each removal among the tasks from `start` with an addition of an equal value.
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
        self.kept += renamed.len();
        self.tasks.extend(tasks.into_iter().filter(|task| !renamed.contains(&task.step)));
    }

    fn arrays_by_index(&mut self, old: &'a [Value], new: &'a [Value], ignored: Option<Branch>) {
        let trie = &self.options.ignored;
        let below = |index| ignored.and_then(|branch| trie.element(branch, index));
        for (index, (old, new)) in old.iter().zip(new).enumerate() {
            self.child(Step::Element(index), Some(old), Some(new), below(index));
        }
        // An ignored element is left alone only where that shifts no other.
        let matters = |index: &usize| !self.is_ignored(below(*index));
        let removed = (new.len()..old.len()).find(matters).map_or(0..0, |first| first..old.len());
        let added = (old.len()..new.len()).rfind(matters).map_or(0..0, |last| old.len()..last + 1);
        for index in removed.rev().chain(added) {
            self.child(Step::Element(index), old.get(index), new.get(index), None);
        }
    }

    fn aligned_arrays(&mut self, old: &'a [Value], new: &'a [Value]) {
        let is_equal = |(a, b): &(&Value, &Value)| surely_equal(a, b, HORIZON);
        let offset = old.iter().zip(new).take_while(is_equal).count();
        let (old, new) = (&old[offset..], &new[offset..]);
        let suffix = old.iter().rev().zip(new.iter().rev()).take_while(is_equal).count();
        let (old, new) = (&old[..old.len() - suffix], &new[..new.len() - suffix]);
        let matching = match_elements(old, new, self.options, &mut self.pairer);
        self.kept += offset + suffix + matching.moves.len();

        let at = |index| Step::Element(offset + index);
        let lens = (old.len(), new.len());
        let (mut has_left, mut sources) = (BTreeSet::new(), BTreeMap::new());
        for (&(i, j), (from, to)) in matching.moves.iter().zip(moves::indices(&matching, lens)) {
            has_left.insert(i);
            sources.insert(j, &old[i]);
            if from != to {
                self.push(at(to), Job::Write(Edit::Move { from: at(from), old: &old[i] }));
            }
        }
        let mut stays = matching.stays.iter();
        for (gone, come) in gaps(stays.clone().map(|stay| stay.link), lens) {
            let removed = || gone.clone().filter(|i| !has_left.contains(i));
            // From the back, so that applying them shifts as little as it can.
            for (place, i) in (0..removed().count()).rev().zip(removed().rev()) {
                self.child(at(come.start + place), Some(&old[i]), None, None);
            }
            for j in come {
                self.child(at(j), sources.get(&j).copied(), Some(&new[j]), None);
            }
            match stays.next() {
                Some(stay) if stay.is_known_equal => self.kept += 1,
                Some(stay) => self.child(
                    at(stay.link.1),
                    Some(&old[stay.link.0]),
                    Some(&new[stay.link.1]),
                    None,
                ),
                None => {}
            }
        }
    }
}
