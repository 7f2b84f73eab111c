//! Which fingerprints two lists have in common.
//!
//! Fingerprints are spread evenly, so their top bits serve as an index. A search of all of them
//! would miss the cache at every step.

use alloc::vec;
use alloc::vec::Vec;

/// Lists this short are compared item by item.
const FEW: usize = 16;

pub(super) fn any_shared(items: &[u64], others: &[u64]) -> bool {
    if others.len() <= FEW {
        return items.iter().any(|item| others.contains(item));
    }
    let sieve = Sieve::new(others.iter().copied());
    let mut likely: Vec<_> = items.iter().copied().filter(|&item| sieve.may_have(item)).collect();
    likely.sort_unstable();
    let sieve = Sieve::new(likely.iter().copied());
    others.iter().any(|&other| sieve.may_have(other) && likely.binary_search(&other).is_ok())
}

/// The indices and values of the items that `others` also has.
pub(super) fn shared_with(items: &[u64], others: &[u64]) -> (Vec<usize>, Vec<u64>) {
    let items = items.iter().copied().enumerate();
    if others.len() <= FEW {
        return items.filter(|(_, item)| others.contains(item)).unzip();
    }
    // Where little is shared, the sieves leave little to sort.
    let sieve = Sieve::new(others.iter().copied());
    let likely: Vec<_> = items.filter(|&(_, item)| sieve.may_have(item)).collect();
    let sieve = Sieve::new(likely.iter().map(|&(_, item)| item));
    let mut others: Vec<_> = others.iter().copied().filter(|&item| sieve.may_have(item)).collect();
    others.sort_unstable();
    others.dedup();

    let bucket = |item| scaled(item, others.len());
    let mut starts = vec![0; others.len() + 2];
    others.iter().for_each(|&other| starts[bucket(other) + 1] += 1);
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    let is_shared = |item: u64| {
        others[starts[bucket(item)]..starts[bucket(item) + 1]].binary_search(&item).is_ok()
    };
    likely.into_iter().filter(|&(_, item)| is_shared(item)).unzip()
}

/// A number below `len`, or 0, that rises with `item`.
fn scaled(item: u64, len: usize) -> usize {
    ((u128::from(item) * len as u128) >> 64) as usize
}

/// A set of about 16 bits an item, which errs only by having too much.
struct Sieve(Vec<u64>);

impl Sieve {
    fn new(items: impl ExactSizeIterator<Item = u64>) -> Self {
        let len = items.len() / 4 + 1;
        let mut words = vec![0; len];
        items.for_each(|item| words[scaled(item, len)] |= Self::bits(item));
        Self(words)
    }

    fn may_have(&self, item: u64) -> bool {
        Self::bits(item) & !self.0[scaled(item, self.0.len())] == 0
    }

    fn bits(item: u64) -> u64 {
        (1 << (item % 64)) | (1 << (item / 64 % 64))
    }
}
