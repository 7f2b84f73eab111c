//! An approximation of the longest common subsequence (LCS) of two lists of hashes, in close to
//! linear time.
//!
//! Myers' algorithm, from `similar`, takes quadratic time on lists that differ much, so it only ever
//! sees a sliding window. Where that gives a poor result, the lists are first cut at anchors, as in
//! patience diff. `similar` was chosen over `imara-diff`, which took 25 times as long on 100,000
//! random bits.

use alloc::vec::Vec;

use similar::DiffOp;
use similar::algorithms::{Capture, Compact, Replace, myers};

use crate::diff::hash::{HashedItem, IndexPair, match_equal_hashes, mix};
use crate::node::sort;

/// The elements of each side that Myers' algorithm sees at once.
const WINDOW: usize = 512;
/// An anchor is a run of this many elements that occurs exactly once on each side.
const ANCHOR_LEN: usize = 64;

/// The index pairs of a common subsequence, increasing in both lists.
pub(super) fn common_subsequence(old: &[u64], new: &[u64]) -> Vec<IndexPair> {
    // Leaving out what only one side has loses nothing, and makes most inputs trivial.
    let (old_indices, old) = common_items(old, new);
    let (new_indices, new) = common_items(new, &old);
    let mut pairs = Vec::new();
    align_in_windows(&old, &new, (0, 0), &mut pairs);
    // A window cannot see across a long insertion.
    if old.len().min(new.len()) - pairs.len() > WINDOW / 8 {
        let anchored = align_between_anchors(&old, &new);
        if anchored.len() > pairs.len() {
            pairs = anchored;
        }
    }
    for pair in &mut pairs {
        *pair = (old_indices[pair.0], new_indices[pair.1]);
    }
    pairs
}

pub(super) fn has_common_hash(old: &[u64], new: &[u64]) -> bool {
    !common_items(old, new).0.is_empty()
}

/// The indices and values of the `items` that are also among `others`.
fn common_items(items: &[u64], others: &[u64]) -> (Vec<usize>, Vec<u64>) {
    let mut others = others.to_vec();
    others.sort_unstable();
    others.dedup();
    let (mut indices, mut common) = (Vec::new(), Vec::new());
    for (index, item) in items.iter().enumerate() {
        if others.binary_search(item).is_ok() {
            indices.push(index);
            common.push(*item);
        }
    }
    (indices, common)
}

/// Aligns a window, keeps the first half of the result, and moves on from there. The lists start
/// at `offset` in the ones that `pairs` is about.
fn align_in_windows(old: &[u64], new: &[u64], offset: IndexPair, pairs: &mut Vec<IndexPair>) {
    let (mut i, mut j) = (0, 0);
    while i < old.len() && j < new.len() {
        if old[i] == new[j] {
            pairs.push((offset.0 + i, offset.1 + j));
            (i, j) = (i + 1, j + 1);
            continue;
        }
        let (a, b) = (&old[i..old.len().min(i + WINDOW)], &new[j..new.len().min(j + WINDOW)]);
        let is_last = i + a.len() == old.len() && j + b.len() == new.len();
        let mut advance = (a.len().div_ceil(2), b.len().div_ceil(2));
        for op in myers_diff(a, b) {
            let DiffOp::Equal { old_index, new_index, len } = op else { continue };
            for (x, y) in (old_index..old_index + len).zip(new_index..) {
                if is_last || x + y < WINDOW {
                    pairs.push((offset.0 + i + x, offset.1 + j + y));
                    advance = (x + 1, y + 1);
                }
            }
        }
        if is_last {
            return;
        }
        (i, j) = (i + advance.0, j + advance.1);
    }
}

/// `similar::capture_diff_slices` does the same, but would compile all of that crate's algorithms.
fn myers_diff(old: &[u64], new: &[u64]) -> Vec<DiffOp> {
    let mut hook = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = myers::diff(&mut hook, old, 0..old.len(), new, 0..new.len());
    hook.into_inner().into_inner().into_ops()
}

fn align_between_anchors(old: &[u64], new: &[u64]) -> Vec<IndexPair> {
    let mut anchors = match_equal_hashes(unique_runs(old), unique_runs(new));
    sort::sort_by(&mut anchors, Ord::cmp);
    let mut pairs = Vec::new();
    if !anchors.is_empty() {
        let mut ends = longest_increasing_subsequence(&anchors);
        ends.push((old.len(), new.len()));
        let mut start = (0, 0);
        for end in ends {
            align_in_windows(&old[start.0..end.0], &new[start.1..end.1], start, &mut pairs);
            start = end;
        }
    }
    pairs
}

/// The rolling (Rabin-Karp) hash and the start of each run of [`ANCHOR_LEN`] that occurs only once.
fn unique_runs(items: &[u64]) -> Vec<HashedItem> {
    const BASE: u64 = 0x100_0000_01b3;
    const OLDEST_WEIGHT: u64 = BASE.wrapping_pow(ANCHOR_LEN as u32);
    let mut hash = 0_u64;
    let mut runs = Vec::with_capacity(items.len());
    for (last, &item) in items.iter().enumerate() {
        hash = hash.wrapping_mul(BASE).wrapping_add(mix(item, 0));
        if let Some(oldest) = last.checked_sub(ANCHOR_LEN) {
            hash = hash.wrapping_sub(mix(items[oldest], 0).wrapping_mul(OLDEST_WEIGHT));
        }
        if let Some(start) = (last + 1).checked_sub(ANCHOR_LEN) {
            runs.push((hash, start));
        }
    }
    runs.sort_unstable();
    runs.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == 1).map(|same| same[0]).collect()
}

/// The most pairs whose new indices increase, out of `pairs` sorted by old index. This is patience
/// sorting: `tails[n]` is the last pair of the best subsequence so far that has `n + 1` pairs.
fn longest_increasing_subsequence(pairs: &[IndexPair]) -> Vec<IndexPair> {
    let mut tails: Vec<usize> = Vec::new();
    let mut predecessors = Vec::with_capacity(pairs.len());
    for (index, pair) in pairs.iter().enumerate() {
        let len = tails.partition_point(|&tail| pairs[tail].1 < pair.1);
        predecessors.push(len.checked_sub(1).map(|shorter| tails[shorter]));
        match tails.get_mut(len) {
            Some(tail) => *tail = index,
            None => tails.push(index),
        }
    }
    let (mut subsequence, mut next) = (Vec::new(), tails.last().copied());
    while let Some(index) = next {
        subsequence.push(pairs[index]);
        next = predecessors[index];
    }
    subsequence.reverse();
    subsequence
}
