//! The indices of `move` operations, each of which shifts the elements that it passes.

use alloc::vec;
use alloc::vec::Vec;

use super::align::Link;
use super::matching::{Matching, gaps};

/// The `from` and `path` index of each move, when all are done before any other change.
pub(super) fn indices(matching: &Matching, lens: Link) -> Vec<Link> {
    if matching.moves.is_empty() {
        return Vec::new();
    }
    // Every old and every new place gets a slot in one order; an index counts the full slots.
    let (mut old_slots, mut new_slots) = (Vec::new(), Vec::new());
    for (a, b) in gaps(matching.staying(), lens) {
        old_slots.extend(a.clone().map(|i| i + b.start));
        new_slots.extend(b.clone().map(|j| a.end + j));
        old_slots.push(a.end + b.end);
        new_slots.push(a.end + b.end + 1);
    }
    let mut slots = Slots(vec![0; lens.0 + lens.1 + 1]);
    old_slots[..lens.0].iter().for_each(|&slot| slots.add(slot, 1));
    let moves = matching.moves.iter().map(|&(i, j)| {
        slots.add(old_slots[i], -1);
        slots.add(new_slots[j], 1);
        let passed = usize::from(new_slots[j] < old_slots[i]);
        (slots.full_before(old_slots[i]) - passed, slots.full_before(new_slots[j]))
    });
    moves.collect()
}

/// A Fenwick tree, so that reversing a long array is not quadratic.
struct Slots(Vec<usize>);

impl Slots {
    fn add(&mut self, mut slot: usize, change: isize) {
        while let Some(count) = self.0.get_mut(slot) {
            *count = count.wrapping_add_signed(change);
            slot |= slot + 1;
        }
    }

    fn full_before(&self, mut end: usize) -> usize {
        let mut count = 0;
        while end > 0 {
            count += self.0[end - 1];
            end &= end - 1;
        }
        count
    }
}
