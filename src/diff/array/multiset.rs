//! Comparing two arrays as multisets, where order plays no part but repetition does.
//!
//! Elements are paired in four rounds, each among those that are still unpaired: the equal ones,
//! those with equal keys, those that share rare leaves, and last any without a key, in order.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use serde_json::Value;

use crate::diff::hash::{HashedItem, IndexPair, Precision, TreeHasher, match_equal_hashes};
use crate::diff::output::{ChildStep, Edit};
use crate::diff::plan::Planner;
use crate::diff::rules::Scope;
use crate::node::{Node, sort};

/// A leaf that more old elements share than this says too little about which of them is meant.
const MAX_ELEMENTS_PER_LEAF: usize = 32;
/// How many old elements a new one may fall back on, where its best match is already taken.
const CANDIDATES_PER_ELEMENT: usize = 4;

const OLD: usize = 0;
const NEW: usize = 1;

/// Edits the paired elements where they are, then removes, then adds. `scope` is that of the
/// elements.
pub(super) fn compare<'a>(
    planner: &mut Planner<'a>,
    arrays: [&'a [Value]; 2],
    scope: Scope,
    key: Option<&'a str>,
) {
    let [old, new] = arrays;
    let partners = [vec![None; old.len()], vec![None; new.len()]];
    let mut matcher = MultisetMatcher { planner, arrays, scope, key, partners };
    matcher.pair_by_hash(&|hasher, element| Some(hasher.hash(element, scope, Precision::Exact)));
    matcher.pair_by_hash(&|hasher, element| hasher.hash_key(element, scope, key));
    if matcher.partners.iter().all(|side| side.contains(&None)) {
        matcher.pair_by_rare_leaves();
        matcher.pair_in_order();
    }

    let (removed, added) = (matcher.unpaired(OLD), matcher.unpaired(NEW));
    for (i, partner) in matcher.partners[OLD].iter().enumerate() {
        if let Some(j) = *partner {
            matcher.planner.compare(ChildStep::Element(i), &old[i], &new[j], scope);
        }
    }
    for &i in removed.iter().rev() {
        planner.edit(ChildStep::Element(i), Edit::Remove(&old[i]));
    }
    // Any index would do. This one keeps the order of an array that was not reordered.
    for (&j, len) in added.iter().zip(old.len() - removed.len()..) {
        planner.edit(ChildStep::Element(j.min(len)), Edit::Add(&new[j]));
    }
}

struct MultisetMatcher<'p, 'a> {
    planner: &'p mut Planner<'a>,
    /// The [`OLD`] and the [`NEW`] array.
    arrays: [&'a [Value]; 2],
    scope: Scope,
    key: Option<&'a str>,
    /// For each element of either array, the index of its partner in the other.
    partners: [Vec<Option<usize>>; 2],
}

impl<'a> MultisetMatcher<'_, 'a> {
    /// Pairs two elements, unless one of them has a partner already.
    fn pair(&mut self, (i, j): IndexPair) {
        if self.partners[OLD][i].is_none() && self.partners[NEW][j].is_none() {
            (self.partners[OLD][i], self.partners[NEW][j]) = (Some(j), Some(i));
        }
    }

    fn unpaired(&self, side: usize) -> Vec<usize> {
        (0..self.arrays[side].len()).filter(|&index| self.partners[side][index].is_none()).collect()
    }

    fn unpaired_without_key(&self, side: usize) -> Vec<usize> {
        let mut indices = self.unpaired(side);
        indices.retain(|&index| {
            self.key.is_none_or(|key| self.arrays[side][index].get(key).is_none())
        });
        indices
    }

    fn pair_by_hash(&mut self, hash: &dyn Fn(&mut TreeHasher<'a>, &'a Value) -> Option<u64>) {
        let mut hashed = |side: usize| {
            let mut items = Vec::new();
            for index in self.unpaired(side) {
                if let Some(hash) = hash(&mut self.planner.hasher, &self.arrays[side][index]) {
                    items.push((hash, index));
                }
            }
            items
        };
        for pair in match_equal_hashes(hashed(OLD), hashed(NEW)) {
            self.pair(pair);
        }
    }

    /// Looks up each new element's leaves in an inverted index of the old elements' leaves. The
    /// candidates that share the most are then paired first, and of those the nearest.
    fn pair_by_rare_leaves(&mut self) {
        let mut index: Vec<HashedItem> = Vec::new();
        for i in self.unpaired_without_key(OLD) {
            index.extend(self.distinct_leaves(&self.arrays[OLD][i]).iter().map(|&leaf| (leaf, i)));
        }
        index.sort_unstable();

        let (mut candidates, mut votes) = (Vec::new(), Vec::new());
        for j in self.unpaired_without_key(NEW) {
            votes.clear();
            for leaf in self.distinct_leaves(&self.arrays[NEW][j]) {
                let rest = &index[index.partition_point(|entry| entry.0 < leaf)..];
                if rest.get(MAX_ELEMENTS_PER_LEAF).is_none_or(|entry| entry.0 != leaf) {
                    let holders = rest.iter().take_while(|entry| entry.0 == leaf);
                    holders.for_each(|entry| votes.push(entry.1 as u64));
                }
            }
            votes.sort_unstable();
            let start = candidates.len();
            for same in votes.chunk_by(|a, b| a == b) {
                let i = same[0] as usize;
                candidates.push((Reverse(same.len()), i.abs_diff(j), (i, j)));
            }
            sort::sort_by(&mut candidates[start..], Ord::cmp);
            candidates.truncate(start + CANDIDATES_PER_ELEMENT);
        }
        sort::sort_by(&mut candidates, Ord::cmp);
        for (_, _, pair) in candidates {
            self.pair(pair);
        }
    }

    /// The hashes of a container's leaves, each once. A scalar has none that could be shared.
    fn distinct_leaves(&mut self, element: &'a Value) -> Vec<u64> {
        if !element.kind().is_container() {
            return Vec::new();
        }
        self.planner.hasher.hash(element, self.scope, Precision::Approximate);
        let mut leaves: Vec<_> = self.planner.hasher.leaves.iter().map(|leaf| leaf.hash).collect();
        leaves.sort_unstable();
        leaves.dedup();
        leaves
    }

    fn pair_in_order(&mut self) {
        let (old, new) = (self.unpaired_without_key(OLD), self.unpaired_without_key(NEW));
        let Planner { hasher, pairer, .. } = &mut *self.planner;
        pairer.clear();
        let mut summarize = |side: usize, indices: &[usize]| -> Vec<_> {
            let elements = indices.iter().map(|&index| &self.arrays[side][index]);
            elements.map(|element| pairer.summarize(element, self.scope, hasher)).collect()
        };
        let (old_summaries, new_summaries) = (summarize(OLD, &old), summarize(NEW, &new));
        for (i, j) in pairer.pair(&old_summaries, &new_summaries).to_vec() {
            self.pair((old[i], new[j]));
        }
    }
}
