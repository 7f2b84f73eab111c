//! Changes to a Rust value that have been checked, and can no longer fail.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

/// A change to one value, of the type that it was planned for.
pub(super) type Edit = Box<dyn FnOnce(&mut dyn Any)>;

/// Swaps two values of one type.
pub(super) type Swap = fn(&mut dyn Any, &mut dyn Any);

pub(super) fn assign(mut new: Box<dyn Any>, swap: Swap) -> Edit {
    Box::new(move |old| swap(old, &mut *new))
}

/// The changes to the elements of one collection. An element that stays is moved, never rebuilt.
///
/// Elements are known by number: first the old ones by their index, then the added ones.
pub(super) struct Rearrangement {
    old_len: usize,
    edits: Vec<(usize, Edit)>,
    added: Vec<Box<dyn Any>>,
    /// The elements of the result.
    order: Vec<usize>,
}

impl Rearrangement {
    pub(super) fn new(old_len: usize) -> Self {
        Self {
            old_len,
            edits: Vec::new(),
            added: Vec::new(),
            order: Vec::with_capacity(old_len + 1),
        }
    }

    /// Makes the old element at `index` the next one of the result.
    pub(super) fn keep(&mut self, index: usize, edit: Option<Edit>) {
        self.order.push(index);
        self.edits.extend(edit.map(|edit| (index, edit)));
    }

    pub(super) fn add(&mut self, element: Box<dyn Any>) {
        self.order.push(self.old_len + self.added.len());
        self.added.push(element);
    }

    /// For a set, which keeps the first of two equal elements: that should be the old one.
    pub(super) fn put_old_elements_first(&mut self) {
        self.order.retain(|&number| number < self.old_len);
        self.order.extend(self.old_len..self.old_len + self.added.len());
    }

    /// For an array, which cannot grow: each added element overwrites one that is dropped.
    pub(super) fn reuse_dropped_slots(&mut self, swap: Swap) {
        let mut is_free = alloc::vec![true; self.old_len];
        self.order.iter().filter(|&&old| old < self.old_len).for_each(|&old| is_free[old] = false);
        let free = (0..self.old_len).filter(|&slot| is_free[slot]);
        let new_numbers = self.order.iter_mut().filter(|number| **number >= self.old_len);
        for ((number, slot), element) in new_numbers.zip(free).zip(self.added.drain(..)) {
            *number = slot;
            self.edits.push((slot, assign(element, swap)));
        }
    }

    /// Whether every old element stays where it is, and as it is.
    pub(super) fn only_appends(&self) -> bool {
        self.edits.is_empty() && self.order.iter().copied().eq(0..self.old_len + self.added.len())
    }

    /// Takes the added elements.
    pub(super) fn take_added<T: Any>(&mut self) -> impl Iterator<Item = T> {
        self.added.drain(..).filter_map(|added| Some(*added.downcast().ok()?))
    }

    pub(super) fn apply<T: Any>(mut self, elements: &mut Vec<T>) {
        let len = self.order.len();
        elements.extend(self.take_added());
        self.apply_to_slice(elements);
        elements.truncate(len);
    }

    /// Edits the elements, and brings those of the result to the front, in order.
    pub(super) fn apply_to_slice<T: Any>(self, elements: &mut [T]) {
        for (index, edit) in self.edits {
            edit(&mut elements[index]);
        }
        for (a, b) in swaps(&self.order, elements.len()) {
            elements.swap(a, b);
        }
    }
}

/// The swaps that bring the elements numbered in `order` to the front of `len` elements.
fn swaps(order: &[usize], len: usize) -> Vec<(usize, usize)> {
    if order.iter().enumerate().all(|(position, &number)| position == number) {
        return Vec::new();
    }
    let (mut number_at, mut position_of) = (Vec::from_iter(0..len), Vec::from_iter(0..len));
    let swap = |(target, &number): (usize, &usize)| {
        let (source, displaced) = (position_of[number], number_at[target]);
        number_at.swap(source, target);
        (position_of[number], position_of[displaced]) = (target, source);
        (source, target)
    };
    order.iter().enumerate().map(swap).collect()
}
