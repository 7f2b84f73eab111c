//! How alike two elements are, by the leaves that they share.

use alloc::boxed::Box;

use super::profile::Shape;

/// How many elements can be set in [`Present`] at once.
pub(super) const LANES: usize = 8;

/// For each leaf hash, a bit for each element that has it. All are clear between uses.
pub(super) struct Present(Box<[u8; 1 << 16]>);

impl Default for Present {
    fn default() -> Self {
        Self(Box::new([0; 1 << 16]))
    }
}

impl Present {
    pub fn set(&mut self, leaves: &[u16], lane_bit: u8) {
        leaves.iter().for_each(|&leaf| self.0[usize::from(leaf)] |= lane_bit);
    }

    pub fn clear(&mut self, leaves: &[u16]) {
        leaves.iter().for_each(|&leaf| self.0[usize::from(leaf)] = 0);
    }

    /// With one element of `len` leaves in the first lane: how many of `others` it shares, and
    /// out of how many.
    #[inline]
    pub fn overlap(&self, len: usize, others: &[u16]) -> (usize, usize) {
        let shared: usize = others.iter().map(|&leaf| usize::from(self.0[usize::from(leaf)])).sum();
        (shared.min(len), len.max(others.len()))
    }

    /// How many of `others`, which are fewer than 256, the element in each lane has.
    #[inline]
    pub fn count_by_lane(&self, others: &[u16]) -> [u8; LANES] {
        let lanes =
            others.iter().map(|&leaf| BITS_AS_BYTES[usize::from(self.0[usize::from(leaf)])]);
        lanes.sum::<u64>().to_le_bytes()
    }
}

static BITS_AS_BYTES: [u64; 256] = {
    let (mut table, mut bits) = ([0; 256], 1);
    while bits < 256 {
        table[bits] = (table[bits / 2] << 8) | (bits % 2) as u64;
        bits += 1;
    }
    table
};

/// Any pair scores a little: one `replace` beats a `remove` and an `add`.
#[inline]
pub(super) fn score(a: &Shape, b: &Shape, shared: usize, total: usize) -> u64 {
    if a.kind != b.kind { 1 } else { likeness(shared, total) + 2 + u64::from(a.names == b.names) }
}

/// The share of leaves in common over the number that differ, so that one near match outweighs
/// two loose ones.
#[inline]
fn likeness(shared: usize, total: usize) -> u64 {
    ((shared as u64) << 30) / (total as u64).saturating_mul((total - shared).max(1) as u64)
}

/// Whether a run of pairs outscores any other pairing of its elements, by the leaves that each
/// replaces and at least keeps. Any other has a pair fewer, and no pair scores above `PERFECT`.
pub(super) fn stay_paired(pairs: impl Iterator<Item = (Option<usize>, usize)>) -> bool {
    const PERFECT: u64 = (1 << 30) + 3;
    let shortfalls = pairs.map(|(replaced, kept)| {
        PERFECT - replaced.map_or(0, |replaced| likeness(kept, kept + replaced))
    });
    shortfalls.sum::<u64>() < PERFECT
}
