//! Matching the elements of two ordered arrays: first the equal ones, then the similar ones.

use alloc::vec::Vec;
use core::ops::Range;

use super::lcs::common_subsequence;
use super::similarity::{Pairer, Summary};
use crate::diff::hash::{IndexPair, match_equal_hashes};

/// Which old element became which new one. The elements that it leaves out are removed or added.
#[derive(Default)]
pub(super) struct Matching {
    /// The elements that keep their order. The pairs increase in both indices.
    pub kept: Vec<IndexPair>,
    /// The elements that change places, in the order of their new indices.
    pub moved: Vec<IndexPair>,
}

/// The unmatched old and new indices before each pair, and those after the last. The ends of a gap
/// are the indices of the pair that follows it.
pub(super) fn gaps(
    pairs: &[IndexPair],
    lens: IndexPair,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    (0..pairs.len() + 1).map(move |n| {
        let start = if n == 0 { (0, 0) } else { (pairs[n - 1].0 + 1, pairs[n - 1].1 + 1) };
        let end = pairs.get(n).unwrap_or(&lens);
        (start.0..end.0, start.1..end.1)
    })
}

pub(super) fn hashes(summaries: &[Summary]) -> Vec<u64> {
    summaries.iter().map(|summary| summary.hash).collect()
}

pub(super) fn match_elements(
    mut old: Vec<Summary>,
    mut new: Vec<Summary>,
    detect_moves: bool,
    pairer: &mut Pairer,
) -> Matching {
    let lens = (old.len(), new.len());
    let equal = equal_elements(&hashes(&old), &hashes(&new), detect_moves);
    let mut matching = Matching::default();
    if detect_moves {
        let (mut leaving, mut arriving) = (Vec::new(), Vec::new());
        for (old_gap, new_gap) in gaps(&equal, lens) {
            old_gap.for_each(|i| leaving.push((old[i].hash, i)));
            new_gap.for_each(|j| arriving.push((new[j].hash, j)));
        }
        matching.moved = match_equal_hashes(leaving, arriving);
        for &(i, j) in &matching.moved {
            (old[i].is_pairable, new[j].is_pairable) = (false, false);
        }
    }
    for (old_gap, new_gap) in gaps(&equal, lens) {
        let next_equal = (old_gap.end, new_gap.end);
        if !old_gap.is_empty() && !new_gap.is_empty() {
            let (old_indices, old) = pairable(&old, old_gap);
            let (new_indices, new) = pairable(&new, new_gap);
            for &(i, j) in pairer.pair(&old, &new) {
                matching.kept.push((old_indices[i], new_indices[j]));
            }
        }
        if next_equal != lens {
            matching.kept.push(next_equal);
        }
    }
    matching
}

/// The equal elements that stay in order: a common subsequence, or else those that kept their
/// index, if that takes fewer operations. A longer subsequence is not always better, because it
/// pays a `remove` and an `add` for what one `replace` could do.
fn equal_elements(old: &[u64], new: &[u64], detect_moves: bool) -> Vec<IndexPair> {
    let subsequence = common_subsequence(old, new);
    if old.len() != new.len() {
        return subsequence;
    }
    let len = old.len();
    let in_place: Vec<_> = (0..len).filter(|&i| old[i] == new[i]).map(|i| (i, i)).collect();
    let operations = if detect_moves {
        len - subsequence.len()
    } else {
        gaps(&subsequence, (len, len)).map(|(a, b)| a.len().max(b.len())).sum()
    };
    if len - in_place.len() < operations { in_place } else { subsequence }
}

/// The indices and summaries of the elements in `gap` that may be paired by similarity.
fn pairable(summaries: &[Summary], gap: Range<usize>) -> (Vec<usize>, Vec<Summary>) {
    let indices: Vec<_> = gap.filter(|&i| summaries[i].is_pairable).collect();
    let picked = indices.iter().map(|&i| summaries[i].clone()).collect();
    (indices, picked)
}
