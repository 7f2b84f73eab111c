//! The indices of `move` operations. Each move shifts the elements that it passes, so the indices
//! of one depend on all the moves before it.

use alloc::vec;
use alloc::vec::Vec;

use super::matching::{Matching, gaps};
use crate::diff::hash::IndexPair;

/// The `from` and `path` index of each move, when all are done before any other change.
///
/// Every old and every new position gets a slot in one common order. A move empties one slot and
/// fills another, and an element's index is the number of full slots before its own.
pub(super) fn indices(matching: &Matching, lens: IndexPair) -> Vec<IndexPair> {
    if matching.moved.is_empty() {
        return Vec::new();
    }
    let (mut old_slots, mut new_slots) = (Vec::new(), Vec::new());
    for (old_gap, new_gap) in gaps(&matching.kept, lens) {
        old_slots.extend(old_gap.start + new_gap.start..old_gap.end + new_gap.start);
        new_slots.extend(old_gap.end + new_gap.start..old_gap.end + new_gap.end);
        old_slots.push(old_gap.end + new_gap.end);
        new_slots.push(old_gap.end + new_gap.end + 1);
    }
    let mut full = FenwickTree(vec![0; lens.0 + lens.1 + 1]);
    for &slot in &old_slots[..lens.0] {
        full.add(slot, 1);
    }
    let mut indices = Vec::with_capacity(matching.moved.len());
    for &(i, j) in &matching.moved {
        let from = full.sum_before(old_slots[i]);
        full.add(old_slots[i], -1);
        full.add(new_slots[j], 1);
        indices.push((from, full.sum_before(new_slots[j])));
    }
    indices
}

/// Prefix sums with updates in logarithmic time, so that reversing a long array is not quadratic.
struct FenwickTree(Vec<usize>);

impl FenwickTree {
    fn add(&mut self, mut slot: usize, change: isize) {
        while let Some(count) = self.0.get_mut(slot) {
            *count = count.wrapping_add_signed(change);
            slot |= slot + 1;
        }
    }

    fn sum_before(&self, mut end: usize) -> usize {
        let mut sum = 0;
        while end > 0 {
            sum += self.0[end - 1];
            end &= end - 1;
        }
        sum
    }
}
