//! Among elements that have no equal, pairing those that are most alike.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use serde_json::Value;

use super::align::Link;
use super::fingerprint::fingerprint_with_leaves;
use crate::node::{Node, NodeKind};

/// The most candidates that one element is compared with, which keeps the work linear.
const MAX_CANDIDATES: usize = 128;
/// How far a pair may stray from its place on the first try, and on the second.
const SLACKS: [usize; 2] = [1, 24];
/// Leaf comparisons that are too few to be worth saving.
const SMALL_JOB: usize = 1 << 12;

/// What is known of one array's elements.
#[derive(Default)]
pub(super) struct Profiles {
    pub fingerprints: Vec<u64>,
    shapes: Vec<Shape>,
    leaves: Vec<u16>,
}

#[derive(Clone)]
struct Shape {
    kind: NodeKind,
    names: u64,
    leaves: Range<usize>,
}

impl Profiles {
    pub fn new<'a>(elements: impl Iterator<Item = &'a Value>) -> Self {
        let mut all = Self::default();
        for element in elements {
            let (start, mut names) = (all.leaves.len(), 0_u64);
            all.fingerprints.push(fingerprint_with_leaves(element, &mut |leaf| {
                names = names.wrapping_add(leaf.names);
                all.leaves.push(leaf.hash as u16);
            }));
            all.shapes.push(Shape { kind: element.kind(), names, leaves: start..all.leaves.len() });
        }
        all
    }
}

/// Some of an array's elements, by their index in `profiles`.
#[derive(Clone, Copy)]
pub(super) struct Candidates<'a> {
    pub profiles: &'a Profiles,
    pub indices: &'a [usize],
}

impl Candidates<'_> {
    fn get(&self, at: usize) -> (&Shape, &[u16]) {
        let shape = &self.profiles.shapes[self.indices[at]];
        (shape, &self.profiles.leaves[shape.leaves.clone()])
    }

    fn all(&self) -> impl Iterator<Item = (&Shape, &[u16])> {
        (0..self.indices.len()).map(|at| self.get(at))
    }
}

#[derive(Clone, Copy)]
enum Choice {
    SkipRow,
    SkipColumn,
    Pair { is_alike: bool },
}

/// A flag for each leaf hash, all clear between uses.
#[derive(Default)]
pub(super) struct Pairer {
    present: Option<alloc::boxed::Box<[bool; 1 << 16]>>,
}

impl Pairer {
    /// Links that rise on both sides, as indices into the profiles.
    pub fn pair(&mut self, old: Candidates<'_>, new: Candidates<'_>) -> Vec<Link> {
        let flipped = old.indices.len() > new.indices.len();
        let (rows, columns) = if flipped { (new, old) } else { (old, new) };
        let links = self.pair_rows(rows, columns).into_iter();
        let links = links.map(|(row, column)| (rows.indices[row], columns.indices[column]));
        links.map(|(row, column)| if flipped { (column, row) } else { (row, column) }).collect()
    }

    /// `rows` is the shorter side.
    fn pair_rows(&mut self, rows: Candidates<'_>, columns: Candidates<'_>) -> Vec<Link> {
        let (height, width) = (rows.indices.len(), columns.indices.len());
        let has_container =
            |side: Candidates<'_>| side.all().any(|(shape, _)| shape.kind.is_container());
        let mut links: Vec<_> = (0..height).zip(0..width).collect();
        if width < 2 || !has_container(rows) || !has_container(columns) {
            return links;
        }
        let leaves: usize = columns.all().map(|(_, leaves)| leaves.len()).sum();
        for slack in SLACKS {
            let slack =
                if height.saturating_mul(leaves) <= SMALL_JOB { height } else { slack.min(height) };
            if height.min(width - height + 2 * slack) > MAX_CANDIDATES {
                break;
            }
            let alike;
            (links, alike) = self.best_within(rows, columns, slack);
            if slack == height || alike * 4 >= height * 3 {
                break;
            }
        }
        links
    }

    /// The best pairs in a band around the diagonal, and how many of them are much alike.
    fn best_within(
        &mut self,
        rows: Candidates<'_>,
        columns: Candidates<'_>,
        slack: usize,
    ) -> (Vec<Link>, usize) {
        let (height, width) = (rows.indices.len(), columns.indices.len());
        let band =
            |row: usize| row.saturating_sub(slack)..width.min(row + 1 + width - height + slack);
        let present = self.present.get_or_insert_with(|| alloc::boxed::Box::new([false; 1 << 16]));
        // `best[n]`: the best total with the rows so far and the first `n` columns.
        let mut best = vec![0_u64; width + 1];
        let mut choices = Vec::new();
        for row in 0..height {
            let (shape, leaves) = rows.get(row);
            leaves.iter().for_each(|&leaf| present[usize::from(leaf)] = true);
            let mut diagonal = best[band(row).start];
            for column in band(row) {
                let (other, other_leaves) = columns.get(column);
                let shared =
                    other_leaves.iter().filter(|&&leaf| present[usize::from(leaf)]).count();
                let (shared, total) =
                    (shared.min(leaves.len()), leaves.len().max(other_leaves.len()));
                let paired = diagonal + score(shape, other, shared, total);
                diagonal = best[column + 1];
                let (total, choice) = if paired > diagonal.max(best[column]) {
                    (paired, Choice::Pair { is_alike: shared * 4 >= total * 3 })
                } else if diagonal > best[column] {
                    (diagonal, Choice::SkipRow)
                } else {
                    (best[column], Choice::SkipColumn)
                };
                best[column + 1] = total;
                choices.push(choice);
            }
            leaves.iter().for_each(|&leaf| present[usize::from(leaf)] = false);
        }

        let (mut links, mut alike, mut columns_left) = (Vec::new(), 0, width);
        for row in (0..height).rev() {
            let band = band(row);
            let start = choices.len() - band.len();
            for column in (band.start..band.end.min(columns_left)).rev() {
                match choices[start + column - band.start] {
                    Choice::SkipColumn => columns_left = column,
                    Choice::SkipRow => break,
                    Choice::Pair { is_alike } => {
                        links.push((row, column));
                        (alike, columns_left) = (alike + usize::from(is_alike), column);
                        break;
                    }
                }
            }
            choices.truncate(start);
        }
        links.reverse();
        (links, alike)
    }
}

/// The share of leaves in common over the number that differ, so that one near match outweighs
/// two loose ones. Any pair scores a little: one `replace` beats a `remove` and an `add`.
fn score(a: &Shape, b: &Shape, shared: usize, total: usize) -> u64 {
    if a.kind != b.kind {
        return 1;
    }
    let likeness = ((shared as u64) << 30) / total as u64 / (total - shared).max(1) as u64;
    likeness + 2 + u64::from(a.names == b.names)
}
