//! Sorting that is compiled once.
//!
//! Each call of a slice's `sort` methods with a new element type or closure adds 1,500 to 2,500
//! lines of LLVM IR to the crate. Code that sorts anything but plain integers calls these
//! functions, which all share one instantiation.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// The indices `0..len`, in the order that `compare` gives. Equal items keep their order.
pub(crate) fn sorted_indices(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..len).collect();
    indices.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    indices
}

/// A stable sort, like `slice::sort_by`.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.is_sorted_by(|a, b| compare(a, b).is_le()) {
        return;
    }
    let mut sources = sorted_indices(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Applies the permutation one cycle at a time. A finished position is its own source.
    for start in 0..items.len() {
        let mut position = start;
        loop {
            let source = core::mem::replace(&mut sources[position], position);
            if source == start {
                break;
            }
            items.swap(position, source);
            position = source;
        }
    }
}
