//! Comparing two arrays: deciding which old element became which new one.
//!
//! [`compare`] picks one of three methods from the options. By position, element `i` is compared
//! with element `i`. As multisets (`multiset`), elements are paired wherever they stand. The default
//! is to align the arrays:
//!
//! 1. The common prefix and suffix are trimmed, and the other elements are hashed.
//! 2. `lcs` finds a long common subsequence of the hashes. These elements stay as they are.
//! 3. With `detect_moves`, `matching` pairs the leftover equal elements, and `moves` works out the
//!    indices of their `move` operations.
//! 4. In each gap of the subsequence, `similarity` pairs the elements that share the most leaves.
//!    Each pair gets a nested diff. What is still left is removed or added.
//!
//! For a few edits in arrays of the same length, `shortcut` can often prove that these steps would
//! leave every element at its index, and they are skipped.

mod lcs;
mod matching;
mod moves;
mod multiset;
mod shortcut;
pub(super) mod similarity;

use alloc::vec::Vec;
use core::ops::Range;

use matching::{Matching, gaps, hashes, match_elements};
use serde_json::Value;
use similarity::Summary;

use super::hash::{IndexPair, Precision, is_known_equal, mix};
use super::output::{ChildStep, Edit};
use super::plan::Planner;
use super::rules::Scope;

/// Plans the tasks that turn `old` into `new`. `scope` is that of the arrays.
pub(super) fn compare<'a>(
    planner: &mut Planner<'a>,
    old: &'a [Value],
    new: &'a [Value],
    scope: Scope,
) {
    let (options, scopes) = (planner.options, planner.scopes);
    let (is_multiset, own_key) = (scope.is_multiset(), scopes.key(scope));
    if scope.is_indexed || (options.positional && !is_multiset && own_key.is_none()) {
        return compare_by_position(planner, [old, new], scope);
    }
    // No pattern names an index, so all elements have the same scope.
    let scope = scopes.child(scope, ChildStep::Element(0));
    let key = own_key.or(options.key.as_deref());
    let key = key.filter(|key| !scopes.child(scope, ChildStep::Member(key)).is_ignored);
    if is_multiset {
        multiset::compare(planner, [old, new], scope, key);
    } else {
        Aligner { planner, old, new, scope, key }.compare();
    }
}

fn compare_by_position<'a>(planner: &mut Planner<'a>, [old, new]: [&'a [Value]; 2], scope: Scope) {
    let scopes = planner.scopes;
    let scope_at = |index| scopes.child(scope, ChildStep::Element(index));
    for index in 0..old.len().min(new.len()) {
        planner.compare(ChildStep::Element(index), &old[index], &new[index], scope_at(index));
    }
    // An ignored element is left alone only where that puts no other at a wrong index.
    let mut is_compared = |&index: &usize| !planner.skips(scope_at(index));
    let first_removed = (new.len()..old.len()).find(&mut is_compared).unwrap_or(old.len());
    let added_end = (old.len()..new.len()).rfind(&mut is_compared).map_or(0, |last| last + 1);
    for index in (first_removed..old.len()).rev() {
        planner.edit(ChildStep::Element(index), Edit::Remove(&old[index]));
    }
    for (index, element) in new[..added_end].iter().enumerate().skip(old.len()) {
        planner.edit(ChildStep::Element(index), Edit::Add(element));
    }
}

/// Aligns two arrays whose order matters.
struct Aligner<'p, 'a> {
    planner: &'p mut Planner<'a>,
    old: &'a [Value],
    new: &'a [Value],
    /// The scope of every element.
    scope: Scope,
    key: Option<&'a str>,
}

impl<'a> Aligner<'_, 'a> {
    fn compare(&mut self) {
        let (old, new) = (self.old, self.new);
        let has_rules = self.scope.has_rules();
        if !has_rules && self.key.is_none() && old.len() == new.len() {
            return self.compare_same_length(0..old.len());
        }
        let mut is_same = |i: usize, j: usize| {
            let mut hash =
                |element| self.planner.hasher.hash(element, self.scope, Precision::Exact);
            if has_rules {
                hash(&old[i]) == hash(&new[j])
            } else {
                is_known_equal(&old[i], &new[j])
            }
        };
        let shorter = old.len().min(new.len());
        let prefix = (0..shorter).take_while(|&i| is_same(i, i)).count();
        let from_end = 1..shorter - prefix + 1;
        let suffix = from_end.take_while(|n| is_same(old.len() - n, new.len() - n)).count();
        let (old_end, new_end) = (old.len() - suffix, new.len() - suffix);

        // Equal hashes prove nothing, so ends that were trimmed by them are still compared.
        if has_rules {
            (0..prefix).for_each(|i| self.compare_pair(i, i));
            self.align(prefix..old_end, prefix..new_end);
            return (0..suffix).for_each(|n| self.compare_pair(old_end + n, new_end + n));
        }
        self.planner.has_kept_child |= prefix + suffix > 0;
        let has_key = |elements: &[Value]| {
            self.key.is_some_and(|key| elements.iter().any(|element| element.get(key).is_some()))
        };
        if old_end == new_end && !has_key(&old[prefix..old_end]) && !has_key(&new[prefix..new_end])
        {
            self.compare_same_length(prefix..old_end);
        } else {
            self.align(prefix..old_end, prefix..new_end);
        }
    }

    /// The usual case, in which most elements are still at their index. Only the others are hashed,
    /// and a subsequence is looked for only if one of them is found at another index.
    fn compare_same_length(&mut self, range: Range<usize>) {
        let (old, new) = (self.old, self.new);
        let changed: Vec<_> =
            range.clone().filter(|&i| !is_known_equal(&old[i], &new[i])).collect();
        if changed.len() < 2 || shortcut::is_unshifted(old, new, &changed) {
            self.planner.has_kept_child |= changed.len() < range.len();
            return changed.into_iter().for_each(|i| self.change_in_place(i));
        }
        self.planner.pairer.clear();
        let old_summaries = self.summarize(old, &changed);
        let new_summaries = self.summarize(new, &changed);
        if lcs::has_common_hash(&hashes(&old_summaries), &hashes(&new_summaries)) {
            let span = changed[0]..changed[changed.len() - 1] + 1;
            self.planner.has_kept_child |= span.len() < range.len();
            return self.align(span.clone(), span);
        }
        self.planner.has_kept_child |= changed.len() < range.len();

        // Within a run of changed elements, some may still have been edited and shifted.
        let mut done = 0;
        for run in changed.chunk_by(|a, b| a + 1 == *b) {
            let summaries = done..done + run.len();
            done = summaries.end;
            let pairs = self
                .planner
                .pairer
                .pair(&old_summaries[summaries.clone()], &new_summaries[summaries]);
            if pairs.len() == run.len() {
                run.iter().for_each(|&i| self.change_in_place(i));
            } else {
                let matching = Matching { kept: pairs.to_vec(), moved: Vec::new() };
                self.plan_matching(run[0], (run.len(), run.len()), &matching);
            }
        }
    }

    /// Matches the elements of two ranges that start at the same index, and plans the result.
    fn align(&mut self, old_range: Range<usize>, new_range: Range<usize>) {
        let mut matching = Matching::default();
        if !old_range.is_empty() && !new_range.is_empty() {
            self.planner.pairer.clear();
            let old = self.summarize(self.old, &Vec::from_iter(old_range.clone()));
            let new = self.summarize(self.new, &Vec::from_iter(new_range.clone()));
            matching = match_elements(
                old,
                new,
                self.planner.options.detect_moves,
                &mut self.planner.pairer,
            );
        }
        self.plan_matching(old_range.start, (old_range.len(), new_range.len()), &matching);
    }

    /// Summarizes the elements at `indices`, or only their keys if they have one.
    fn summarize(&mut self, elements: &'a [Value], indices: &[usize]) -> Vec<Summary> {
        let Planner { hasher, pairer, .. } = &mut *self.planner;
        let summarize = |&i: &usize| match hasher.hash_key(&elements[i], self.scope, self.key) {
            // Without this extra mixing, an element whose key is 1 would match the number 1.
            Some(key_hash) => Summary::keyed(mix(key_hash, u64::MAX)),
            None => pairer.summarize(&elements[i], self.scope, hasher),
        };
        indices.iter().map(summarize).collect()
    }

    /// Plans the moves first, and then the other changes from left to right. The indices of
    /// `matching` count from `start`, and `lens` are the numbers of old and new elements that it covers.
    fn plan_matching(&mut self, start: usize, lens: IndexPair, matching: &Matching) {
        let (old, new) = (&self.old[start..][..lens.0], &self.new[start..][..lens.1]);
        let step = |index| ChildStep::Element(start + index);
        let mut is_moved = alloc::vec![false; old.len()];
        for (&(i, _), (from, to)) in matching.moved.iter().zip(moves::indices(matching, lens)) {
            (is_moved[i], self.planner.has_kept_child) = (true, true);
            if from != to {
                self.planner.edit(step(to), Edit::Move { from: step(from), old: &old[i] });
            }
        }
        let mut arrivals = matching.moved.iter().peekable();
        for (old_gap, new_gap) in gaps(&matching.kept, lens) {
            // Removals go from the back, so that applying them shifts as little as it can.
            let mut index = new_gap.start + old_gap.clone().filter(|&i| !is_moved[i]).count();
            for i in old_gap.clone().rev().filter(|&i| !is_moved[i]) {
                index -= 1;
                self.planner.edit(step(index), Edit::Remove(&old[i]));
            }
            for j in new_gap.clone() {
                match arrivals.next_if(|arrival| arrival.1 == j) {
                    Some((i, _)) => self.compare_pair(start + i, start + j),
                    None => self.planner.edit(step(j), Edit::Add(&new[j])),
                }
            }
            if new_gap.end < new.len() {
                self.compare_pair(start + old_gap.end, start + new_gap.end);
            }
        }
    }

    /// Plans an old element that has reached the index of its new one.
    fn compare_pair(&mut self, i: usize, j: usize) {
        self.planner.compare(ChildStep::Element(j), &self.old[i], &self.new[j], self.scope);
    }

    fn change_in_place(&mut self, i: usize) {
        self.planner.change(ChildStep::Element(i), &self.old[i], &self.new[i], self.scope);
    }
}
