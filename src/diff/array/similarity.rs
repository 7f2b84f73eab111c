//! Pairing the elements that have no equal with those that are most like them, in order.
//!
//! This is a banded sequence alignment (Needleman-Wunsch, without gap penalties). The elements of
//! the shorter side are the rows of the table, and a pair scores by the leaves that it shares.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use serde_json::Value;

use crate::diff::hash::{IndexPair, Precision, TreeHasher};
use crate::diff::rules::Scope;
use crate::node::{Node, NodeKind};

/// The most candidates that one element is compared with, which keeps the work linear.
const MAX_CANDIDATES: usize = 128;
/// How far a pair may stray from the diagonal in the first attempt, and in the second.
const NARROW_MARGIN: usize = 1;
const WIDE_MARGIN: usize = 24;
/// Up to this many leaf comparisons, the whole table is filled.
const SMALL_TABLE: usize = 1 << 12;

/// What matching needs to know of one element.
#[derive(Clone)]
pub(super) struct Summary {
    pub hash: u64,
    /// Whether it may be paired with an element that is only similar.
    pub is_pairable: bool,
    kind: NodeKind,
    /// The sum of the hashes of its leaves' paths. It is equal for records that have the same
    /// fields.
    paths: u64,
    /// A range of [`Pairer::leaves`].
    leaves: Range<usize>,
}

impl Summary {
    /// For an element that only its key identifies.
    pub fn keyed(hash: u64) -> Self {
        Self { hash, is_pairable: false, kind: NodeKind::Object, paths: 0, leaves: 0..0 }
    }
}

/// How a cell of the table got its total.
#[derive(Clone, Copy)]
enum Choice {
    Pair,
    SkipRow,
    SkipColumn,
}

/// Pairs similar elements. One serves a whole diff, so that its buffers are reused.
#[derive(Default)]
pub(in crate::diff) struct Pairer {
    /// The leaves of all summaries since [`clear`](Self::clear), each cut to 16 bits of its hash.
    leaves: Vec<u16>,
    /// The set of the current row's leaves. It is empty between rows.
    row_leaves: Option<Box<[bool; 1 << 16]>>,
    pairs: Vec<IndexPair>,
}

impl Pairer {
    /// Forgets the leaves of the summaries so far, which must not be used again.
    pub(super) fn clear(&mut self) {
        self.leaves.clear();
    }

    pub(super) fn summarize<'a>(
        &mut self,
        element: &'a Value,
        scope: Scope,
        hasher: &mut TreeHasher<'a>,
    ) -> Summary {
        let precision = if scope.has_rules() { Precision::Exact } else { Precision::Approximate };
        let hash = hasher.hash(element, scope, precision);
        let (leaves, start) = (&hasher.leaves, self.leaves.len());
        self.leaves.extend(leaves.iter().map(|leaf| leaf.hash as u16));
        let paths = leaves.iter().fold(0, |sum, leaf| leaf.path.wrapping_add(sum));
        let leaves = start..self.leaves.len();
        Summary { hash, is_pairable: true, kind: element.kind(), paths, leaves }
    }

    /// Indices into `old` and `new`, increasing in both.
    pub(super) fn pair(&mut self, old: &[Summary], new: &[Summary]) -> &[IndexPair] {
        if old.len() > new.len() {
            self.pair_rows(new, old);
            self.pairs.iter_mut().for_each(|pair| *pair = (pair.1, pair.0));
        } else {
            self.pair_rows(old, new);
        }
        &self.pairs
    }

    /// Where no band is narrow enough, or there are only scalars, elements are paired by position.
    fn pair_rows(&mut self, rows: &[Summary], columns: &[Summary]) {
        let (height, width) = (rows.len(), columns.len());
        self.pairs.clear();
        self.pairs.extend((0..height).map(|index| (index, index)));
        let has_container = |side: &[Summary]| side.iter().any(|it| it.kind.is_container());
        if width < 2 || !has_container(rows) || !has_container(columns) {
            return;
        }
        let row_leaves = self.row_leaves.get_or_insert_with(|| Box::new([false; 1 << 16]));
        let mut table = Table { rows, columns, leaves: &self.leaves, row_leaves };
        let column_leaves: usize = columns.iter().map(|column| column.leaves.len()).sum();
        let is_small = height.saturating_mul(column_leaves) <= SMALL_TABLE;
        let margin = |wanted: usize| if is_small { height } else { wanted.min(height) };
        let (narrow, wide) = (margin(NARROW_MARGIN), margin(WIDE_MARGIN));
        let fits = |margin| height.min(width - height + 2 * margin) <= MAX_CANDIDATES;
        if fits(narrow) {
            self.pairs = table.best_pairs(narrow);
            if narrow < wide && fits(wide) && !table.are_mostly_similar(&self.pairs) {
                self.pairs = table.best_pairs(wide);
            }
        }
    }
}

/// No pair scores more than this.
pub(super) const MAX_SCORE: u64 = (1 << 30) + 3;

/// The fraction of leaves that are shared, divided by the number that are not, so that one close
/// match outweighs two loose ones. It is a fixed-point number with 30 fractional bits.
pub(super) fn similarity(shared: u64, total: u64) -> u64 {
    (shared << 30) / total.saturating_mul((total - shared).max(1))
}

/// One alignment problem. There are at least as many columns as rows.
struct Table<'p> {
    rows: &'p [Summary],
    columns: &'p [Summary],
    leaves: &'p [u16],
    row_leaves: &'p mut [bool; 1 << 16],
}

impl Table<'_> {
    /// The pairs with the highest total score, among those within `margin` of the diagonal.
    fn best_pairs(&mut self, margin: usize) -> Vec<IndexPair> {
        let (height, width) = (self.rows.len(), self.columns.len());
        let band =
            |row: usize| row.saturating_sub(margin)..width.min(row + 1 + width - height + margin);
        // `best[n]` is the best total with the rows so far and the first `n` columns.
        let mut best = alloc::vec![0; width + 1];
        let mut choices = Vec::with_capacity((0..height).map(|row| band(row).len()).sum());
        for (index, row) in self.rows.iter().enumerate() {
            self.mark_leaves(row, true);
            let (mut diagonal, mut left) = (best[band(index).start], best[band(index).start]);
            for column in band(index) {
                let (above, paired) =
                    (best[column + 1], diagonal + self.score(row, &self.columns[column]));
                let skip = if above > left { Choice::SkipRow } else { Choice::SkipColumn };
                choices.push(if paired > above.max(left) { Choice::Pair } else { skip });
                (diagonal, left) = (above, paired.max(above).max(left));
                best[column + 1] = left;
            }
            self.mark_leaves(row, false);
        }

        // The traceback, from the last cell to the first.
        let (mut pairs, mut row_start, mut columns_left) = (Vec::new(), choices.len(), width);
        for row in (0..height).rev() {
            let band = band(row);
            row_start -= band.len();
            for column in (band.start..band.end.min(columns_left)).rev() {
                match choices[row_start + column - band.start] {
                    Choice::SkipColumn => columns_left = column,
                    Choice::SkipRow => break,
                    Choice::Pair => {
                        pairs.push((row, column));
                        columns_left = column;
                        break;
                    }
                }
            }
        }
        pairs.reverse();
        pairs
    }

    /// Whether three quarters of the rows are in a pair that shares three quarters of its leaves.
    fn are_mostly_similar(&mut self, pairs: &[IndexPair]) -> bool {
        let mut similar_count = 0;
        for &(row, column) in pairs {
            let (row, column) = (&self.rows[row], &self.columns[column]);
            self.mark_leaves(row, true);
            let (shared, total) = self.overlap(row, column);
            self.mark_leaves(row, false);
            similar_count += usize::from(shared * 4 >= total * 3);
        }
        similar_count * 4 >= self.rows.len() * 3
    }

    /// Any pair scores a little, since one `replace` beats a `remove` and an `add`. The same kind,
    /// and then the same fields, break ties.
    fn score(&self, row: &Summary, column: &Summary) -> u64 {
        if row.kind != column.kind {
            return 1;
        }
        let (shared, total) = self.overlap(row, column);
        similarity(shared, total) + 2 + u64::from(row.paths == column.paths)
    }

    /// How many leaves `column` shares with `row`, whose leaves are marked, and out of how many.
    fn overlap(&self, row: &Summary, column: &Summary) -> (u64, u64) {
        let leaves = &self.leaves[column.leaves.clone()];
        let shared = leaves.iter().filter(|&&leaf| self.row_leaves[usize::from(leaf)]).count();
        (shared.min(row.leaves.len()) as u64, row.leaves.len().max(leaves.len()) as u64)
    }

    fn mark_leaves(&mut self, row: &Summary, is_present: bool) {
        for &leaf in &self.leaves[row.leaves.clone()] {
            self.row_leaves[usize::from(leaf)] = is_present;
        }
    }
}
