//! Among elements that have no equal, pairing those that are most alike.

use alloc::vec::Vec;
use core::array;
use core::ops::Range;

use super::align::Link;
use super::likeness::{LANES, Present, score};
use super::profile::{Profiles, Shape};

/// The most candidates that one element is compared with, which keeps the work linear.
const MAX_CANDIDATES: usize = 128;
/// How far a pair may stray from its place on the first try, and on the second.
const SLACKS: [usize; 2] = [1, 24];
/// Leaf comparisons that are too few to be worth saving.
const SMALL_JOB: usize = 1 << 12;

/// Some of an array's elements.
#[derive(Clone, Copy)]
pub(super) struct Candidates<'a> {
    shapes: &'a [Shape],
    leaves: &'a [u16],
}

impl<'a> Candidates<'a> {
    pub fn new(profiles: &'a Profiles, range: Range<usize>) -> Self {
        Self { shapes: &profiles.shapes[range], leaves: &profiles.leaves }
    }

    /// `shapes` are picked from `profiles`.
    pub fn picked(profiles: &'a Profiles, shapes: &'a [Shape]) -> Self {
        Self { shapes, leaves: &profiles.leaves }
    }

    fn leaves(&self, shape: &Shape) -> &'a [u16] {
        &self.leaves[shape.leaves.clone()]
    }
}

/// Why a cell of the table has its total. With neither, its column is skipped.
const PAIR: u8 = 2;
const SKIP_ROW: u8 = 1;

/// Keeps its buffers, since most jobs are tiny.
#[derive(Default)]
pub(super) struct Pairer {
    present: Option<Present>,
    /// `best[n]`: the best total with the rows so far and the first `n` columns.
    best: Vec<u64>,
    choices: Vec<u8>,
    links: Vec<Link>,
}

impl Pairer {
    /// Links that rise on both sides, as indices into the candidates.
    pub fn pair(&mut self, old: Candidates<'_>, new: Candidates<'_>) -> &[Link] {
        if old.shapes.len() > new.shapes.len() {
            self.pair_rows(new, old);
            self.links.iter_mut().for_each(|link| *link = (link.1, link.0));
        } else {
            self.pair_rows(old, new);
        }
        &self.links
    }

    /// `rows` is the shorter side.
    fn pair_rows(&mut self, rows: Candidates<'_>, columns: Candidates<'_>) {
        let (height, width) = (rows.shapes.len(), columns.shapes.len());
        let has_container =
            |side: Candidates<'_>| side.shapes.iter().any(|shape| shape.kind.is_container());
        self.links.clear();
        self.links.extend((0..height).zip(0..width));
        if width < 2 || !has_container(rows) || !has_container(columns) {
            return;
        }
        let mut present = self.present.take().unwrap_or_default();
        let leaves: usize = columns.shapes.iter().map(|shape| shape.leaves.len()).sum();
        let is_small = height.saturating_mul(leaves) <= SMALL_JOB;
        let [narrow, wide] = SLACKS.map(|slack| if is_small { height } else { slack.min(height) });
        let fits = |slack| height.min(width - height + 2 * slack) <= MAX_CANDIDATES;
        let band = |slack: usize| {
            move |row: usize| row.saturating_sub(slack)..width.min(row + 1 + width - height + slack)
        };
        let mut is_done = false;
        if narrow < wide && fits(wide) {
            // Unless the narrow band holds enough alike pairs, its result would be dropped. Its
            // first rows tell whether that is worth finding out beforehand.
            let mut has_chance = |count: usize| {
                let offers = (0..count).map(|row| (row, band(narrow)(row)));
                are_mostly_alike(rows, columns, count, offers, &mut present)
            };
            if has_chance(height.min(LANES)) || has_chance(height) {
                self.best_within(rows, columns, band(narrow), &mut present);
                let pairs = self.links.iter().map(|&(row, column)| (row, column..column + 1));
                is_done = are_mostly_alike(rows, columns, height, pairs, &mut present);
            }
        }
        if let Some(slack) = [wide, narrow].into_iter().find(|&slack| !is_done && fits(slack)) {
            self.best_within(rows, columns, band(slack), &mut present);
        }
        self.present = Some(present);
    }

    /// Finds the best pairs in a band around the diagonal.
    fn best_within(
        &mut self,
        rows: Candidates<'_>,
        columns: Candidates<'_>,
        band: impl Fn(usize) -> Range<usize>,
        present: &mut Present,
    ) {
        self.fill_table(rows, columns, &band, present);
        self.trace_back(rows.shapes.len(), columns.shapes.len(), &band);
    }

    fn fill_table(
        &mut self,
        rows: Candidates<'_>,
        columns: Candidates<'_>,
        band: impl Fn(usize) -> Range<usize>,
        present: &mut Present,
    ) {
        let (height, width) = (rows.shapes.len(), columns.shapes.len());
        self.best.clear();
        self.best.resize(width + 1, 0);
        self.choices.clear();
        self.choices.reserve((0..height).map(|row| band(row).len()).sum());
        let first = &rows.shapes[0];
        let is_uniform =
            || rows.shapes.iter().chain(columns.shapes).all(|shape| shape.is_like(first));
        if height >= 4 * LANES && first.leaves.len() < 256 && is_uniform() {
            return self.fill_uniform(rows, columns, band, present);
        }
        for (row, shape) in rows.shapes.iter().enumerate() {
            let leaves = rows.leaves(shape);
            present.set(leaves, 1);
            let scores = columns.shapes[band(row)].iter().map(|other| {
                let (shared, total) = present.overlap(leaves.len(), columns.leaves(other));
                score(shape, other, shared, total)
            });
            self.fill_row(band(row), scores);
            present.clear(leaves);
        }
    }

    /// Among records of one shape, a score depends on the shared leaves alone, and those can be
    /// counted for several rows at once.
    fn fill_uniform(
        &mut self,
        rows: Candidates<'_>,
        columns: Candidates<'_>,
        band: impl Fn(usize) -> Range<usize>,
        present: &mut Present,
    ) {
        let (first, mut counts) = (&rows.shapes[0], Vec::new());
        let len = first.leaves.len();
        let scores: [u64; 256] = array::from_fn(|shared| score(first, first, shared.min(len), len));
        for (block, top) in rows.shapes.chunks(LANES).zip((0..).step_by(LANES)) {
            let span = band(top).start..band(top + block.len() - 1).end;
            block
                .iter()
                .zip(0..)
                .for_each(|(shape, lane)| present.set(rows.leaves(shape), 1 << lane));
            counts.clear();
            let others = columns.shapes[span.clone()].iter();
            counts.extend(others.map(|other| present.count_by_lane(columns.leaves(other))));
            block.iter().for_each(|shape| present.clear(rows.leaves(shape)));
            for lane in 0..block.len().min(LANES) {
                let band = band(top + lane);
                let counts = counts[band.start - span.start..band.end - span.start].iter();
                self.fill_row(band, counts.map(|shared| scores[usize::from(shared[lane])]));
            }
        }
    }

    /// No branch depends on the totals: among unrelated elements it could not be predicted.
    #[inline]
    fn fill_row(&mut self, band: Range<usize>, scores: impl Iterator<Item = u64>) {
        let start = self.choices.len();
        self.choices.resize(start + band.len(), 0);
        let (mut diagonal, mut left) = (self.best[band.start], self.best[band.start]);
        let cells =
            self.best[band.start + 1..band.end + 1].iter_mut().zip(&mut self.choices[start..]);
        for ((best, choice), score) in cells.zip(scores) {
            let (above, paired) = (*best, diagonal + score);
            let skipped = above.max(left);
            *choice = u8::from(paired > skipped) * PAIR + u8::from(above > left) * SKIP_ROW;
            (diagonal, left) = (above, paired.max(skipped));
            *best = left;
        }
    }

    fn trace_back(&mut self, height: usize, width: usize, band: impl Fn(usize) -> Range<usize>) {
        self.links.clear();
        let (mut start, mut columns_left) = (self.choices.len(), width);
        for row in (0..height).rev() {
            let band = band(row);
            start -= band.len();
            for column in (band.start..band.end.min(columns_left)).rev() {
                let choice = self.choices[start + column - band.start];
                if choice == SKIP_ROW {
                    break;
                }
                columns_left = column;
                if choice >= PAIR {
                    self.links.push((row, column));
                    break;
                }
            }
        }
        self.links.reverse();
    }
}

/// Whether three quarters of `count` rows share three quarters of their leaves with a column that
/// is offered to them.
fn are_mostly_alike(
    rows: Candidates<'_>,
    columns: Candidates<'_>,
    count: usize,
    offers: impl ExactSizeIterator<Item = (usize, Range<usize>)>,
    present: &mut Present,
) -> bool {
    let spare = offers.len().checked_sub((count * 3).div_ceil(4));
    let mut unlike = offers.filter(|(row, offered)| {
        let leaves = rows.leaves(&rows.shapes[*row]);
        present.set(leaves, 1);
        let is_alike = columns.shapes[offered.clone()].iter().any(|other| {
            let (shared, total) = present.overlap(leaves.len(), columns.leaves(other));
            shared * 4 >= total * 3
        });
        present.clear(leaves);
        !is_alike
    });
    spare.is_some_and(|spare| unlike.nth(spare).is_none())
}
