//! A long common subsequence of two lists of fingerprints, in close to linear time.
//!
//! `similar` was chosen over `imara-diff`, which took 25 times as long on 100,000 random bits.
//! It still grows faster than its input there, so it only ever sees a window.

use alloc::vec::Vec;

use similar::{Algorithm, DiffOp};

use super::fingerprint::mix;
use super::shared::shared_with;

/// Indices of an old and a new element that belong together.
pub(super) type Link = (usize, usize);

/// Elements of each side that Myers' algorithm sees at once.
const WINDOW: usize = 512;
/// The length of a run that, found once on each side, counts as the same place.
const RUN: usize = 64;

/// Links that rise on both sides.
pub(super) fn align(old: &[u64], new: &[u64]) -> Vec<Link> {
    // Leaving out what only one side has is exact, and shrinks most inputs to a trivial one.
    let (old_places, old_shared) = shared_with(old, new);
    let (new_places, new_shared) = shared_with(new, &old_shared);
    let mut links = Vec::new();
    slide(&old_shared, &new_shared, (0, 0), &mut links);
    // A window cannot see across a long insertion, so a poor result gets a second opinion.
    if old_shared.len().min(new_shared.len()) - links.len() > WINDOW / 8 {
        let anchored = between_anchors(&old_shared, &new_shared);
        if anchored.len() > links.len() {
            links = anchored;
        }
    }
    links.iter_mut().for_each(|link| *link = (old_places[link.0], new_places[link.1]));
    links
}

/// Aligns a window, keeps the first half of the result, and moves on.
fn slide(old: &[u64], new: &[u64], origin: Link, links: &mut Vec<Link>) {
    let (mut i, mut j) = (0, 0);
    while i < old.len() && j < new.len() {
        if old[i] == new[j] {
            links.push((origin.0 + i, origin.1 + j));
            (i, j) = (i + 1, j + 1);
            continue;
        }
        let (a, b) = (&old[i..old.len().min(i + WINDOW)], &new[j..new.len().min(j + WINDOW)]);
        let is_last = i + a.len() == old.len() && j + b.len() == new.len();
        let mut advance = (a.len().div_ceil(2), b.len().div_ceil(2));
        for (x, y) in myers(a, b).take_while(|(x, y)| is_last || x + y < WINDOW) {
            links.push((origin.0 + i + x, origin.1 + j + y));
            advance = (x + 1, y + 1);
        }
        if is_last {
            return;
        }
        (i, j) = (i + advance.0, j + advance.1);
    }
}

fn myers(old: &[u64], new: &[u64]) -> impl Iterator<Item = Link> {
    similar::capture_diff_slices(Algorithm::Myers, old, new).into_iter().flat_map(|op| {
        let len = if let DiffOp::Equal { len, .. } = op { len } else { 0 };
        op.old_range().zip(op.new_range()).take(len)
    })
}

fn between_anchors(old: &[u64], new: &[u64]) -> Vec<Link> {
    let new_runs = unique_runs(new);
    let mut anchors: Vec<Link> = unique_runs(old)
        .into_iter()
        .filter_map(|(run, i)| {
            Some((i, new_runs[new_runs.binary_search_by_key(&run, |found| found.0).ok()?].1))
        })
        .collect();
    anchors.sort_unstable();
    let mut links = Vec::new();
    if !anchors.is_empty() {
        let mut from = (0, 0);
        for to in longest_rising(&anchors).into_iter().chain([(old.len(), new.len())]) {
            slide(&old[from.0..to.0], &new[from.1..to.1], from, &mut links);
            from = to;
        }
    }
    links
}

/// The hash and start of each run that occurs once, by hash.
fn unique_runs(items: &[u64]) -> Vec<(u64, usize)> {
    const BASE: u64 = 0x100_0000_01b3;
    const LEAVING: u64 = BASE.wrapping_pow(RUN as u32);
    let mut hash = 0_u64;
    let mut runs = Vec::with_capacity(items.len());
    for (end, &item) in items.iter().enumerate() {
        let left = end.checked_sub(RUN).map_or(0, |index| mix(items[index], 0));
        hash = hash
            .wrapping_mul(BASE)
            .wrapping_add(mix(item, 0))
            .wrapping_sub(left.wrapping_mul(LEAVING));
        runs.extend((end + 1).checked_sub(RUN).map(|start| (hash, start)));
    }
    runs.sort_unstable();
    runs.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() == 1).map(|same| same[0]).collect()
}

/// The most links that rise on both sides, out of links sorted by old index.
fn longest_rising(links: &[Link]) -> Vec<Link> {
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(links.len());
    for (index, link) in links.iter().enumerate() {
        let len = ends.partition_point(|&end| links[end].1 < link.1);
        previous.push(len.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(len) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let backwards = core::iter::successors(ends.last().copied(), |&index| previous[index]);
    let mut rising: Vec<_> = backwards.map(|index| links[index]).collect();
    rising.reverse();
    rising
}
