//! What is known of the elements that are to be matched.

use alloc::vec::Vec;
use core::ops::Range;

use serde_json::Value;

use super::digest::{Digests, visit_leaves};
use super::fingerprint::{Leaf, Place, sum_of_leaves};
use super::output::Edit;
use super::rules::{Scope, Scopes};
use super::task::{Job, Task};
use crate::node::{Node, NodeKind};

/// Beyond this many, searching for the leaves that went takes longer than hashing the new value.
const MAX_SWAPPED_LEAVES: usize = 32;

/// A stack: the elements of a nested array lie above those of the arrays around it.
#[derive(Default)]
pub(super) struct Profiles {
    pub fingerprints: Vec<u64>,
    pub shapes: Vec<Shape>,
    pub leaves: Vec<u16>,
}

#[derive(Clone)]
pub(super) struct Shape {
    pub kind: NodeKind,
    pub names: u64,
    pub leaves: Range<usize>,
}

impl Shape {
    pub fn is_like(&self, other: &Self) -> bool {
        (self.kind, self.names, self.leaves.len()) == (other.kind, other.names, other.leaves.len())
    }
}

impl Profiles {
    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub fn truncate(&mut self, len: usize) {
        if let Some(first) = self.shapes.get(len) {
            self.leaves.truncate(first.leaves.start);
            self.fingerprints.truncate(len);
            self.shapes.truncate(len);
        }
    }

    #[inline(always)]
    pub fn push(&mut self, value: &Value) {
        let mut recorder = Recorder::new(&mut self.leaves);
        let fingerprint = sum_of_leaves(value, Place::TOP, &mut |leaf| recorder.record(leaf));
        self.shapes.push(recorder.finish(value.kind()));
        self.fingerprints.push(fingerprint);
    }

    /// Pushes what `job` makes of the last value in `old`. That gives the same as
    /// [`push`](Self::push) of the new value, `new`, but hashes only what differs.
    pub fn push_edited(&mut self, old: &Self, new: &Value, job: Job<'_>, early: &[Task<'_>]) {
        let (Job::Resume { .. }, Some(shape), Some(&fingerprint)) =
            (job, old.shapes.last(), old.fingerprints.last())
        else {
            return self.push(new);
        };
        let mut recorder = Recorder::new(&mut self.leaves);
        recorder.leaves.extend_from_slice(&old.leaves[shape.leaves.clone()]);
        recorder.names = shape.names;
        let (swaps_left, last_found) = (MAX_SWAPPED_LEAVES, recorder.start);
        let mut editor = Editor { recorder, fingerprint, swaps_left, last_found, early };
        if editor.apply(job, Place::TOP).is_some() {
            self.fingerprints.push(editor.fingerprint);
            self.shapes.push(editor.recorder.finish(shape.kind));
        } else {
            let start = editor.recorder.start;
            self.leaves.truncate(start);
            self.push(new);
        }
    }

    /// Pushes `value` as the rules see it.
    pub fn push_in(
        &mut self,
        value: &Value,
        scope: Scope,
        scopes: &mut Scopes<'_>,
        digests: &mut Digests,
    ) {
        if scope == Scope::FREE {
            return self.push(value);
        }
        let mut recorder = Recorder::new(&mut self.leaves);
        visit_leaves(value, scope, scopes, Place::TOP, &mut |leaf| recorder.record(leaf));
        self.shapes.push(recorder.finish(value.kind()));
        self.fingerprints.push(digests.of(value, scope, scopes));
    }
}

struct Recorder<'p> {
    leaves: &'p mut Vec<u16>,
    start: usize,
    names: u64,
}

impl<'p> Recorder<'p> {
    fn new(leaves: &'p mut Vec<u16>) -> Self {
        Self { start: leaves.len(), leaves, names: 0 }
    }

    #[inline]
    fn record(&mut self, leaf: Leaf) {
        self.names = self.names.wrapping_add(leaf.names);
        self.leaves.push(leaf.hash as u16);
    }

    fn finish(self, kind: NodeKind) -> Shape {
        Shape { kind, names: self.names, leaves: self.start..self.leaves.len() }
    }
}

/// Turns a copy of an old value's profile into that of the new value.
struct Editor<'p, 'a> {
    recorder: Recorder<'p>,
    fingerprint: u64,
    swaps_left: usize,
    last_found: usize,
    early: &'p [Task<'a>],
}

impl Editor<'_, '_> {
    /// Gives up if a child comes or goes, or if too much differs. Recurses only as far as the
    /// planner looked ahead.
    fn apply(&mut self, job: Job<'_>, place: Place) -> Option<()> {
        match job {
            Job::Resume { start, end, .. } => self.early[start..end]
                .iter()
                .try_for_each(|task| self.apply(task.job, place.below(task.step))),
            Job::Write(Edit::Replace { old, new }) | Job::Compare { old, new, .. } => {
                let mut is_done = true;
                let gone =
                    sum_of_leaves(old, place, &mut |leaf| is_done &= self.erase(leaf).is_some());
                let come = sum_of_leaves(new, place, &mut |leaf| self.recorder.record(leaf));
                self.fingerprint = self.fingerprint.wrapping_sub(gone).wrapping_add(come);
                is_done.then_some(())
            }
            Job::Write(_) | Job::Pairs { .. } => None,
        }
    }

    fn erase(&mut self, leaf: Leaf) -> Option<()> {
        self.swaps_left = self.swaps_left.checked_sub(1)?;
        let Recorder { leaves, start, names } = &mut self.recorder;
        // Edits come in the order of their leaves, as a rule.
        let find = |from: usize| {
            Some(from + leaves[from..].iter().position(|&other| other == leaf.hash as u16)?)
        };
        self.last_found = find(self.last_found).or_else(|| find(*start))?;
        leaves.swap_remove(self.last_found);
        *names = names.wrapping_sub(leaf.names);
        Some(())
    }
}
