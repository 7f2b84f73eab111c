//! Deciding which old element of an array became which new one.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use core::ops::Range;

use super::align::{Link, align};
use super::pair::{Candidates, Pairer};
use super::profile::Profiles;

/// Elements that stay in order, and elements that change places. The rest come or go.
#[derive(Default)]
pub(super) struct Matching {
    pub stays: Vec<Stay>,
    pub moves: Vec<Link>,
}

impl Matching {
    #[inline]
    pub fn stay(&mut self, link: Link, has_equal_fingerprints: bool) {
        match self.stays.last_mut() {
            Some(last)
                if (last.first.0 + last.len, last.first.1 + last.len) == link
                    && last.has_equal_fingerprints == has_equal_fingerprints =>
            {
                last.len += 1;
            }
            _ => self.stays.push(Stay { first: link, len: 1, has_equal_fingerprints }),
        }
    }

    pub fn staying(&self) -> impl Iterator<Item = Link> {
        self.stays.iter().flat_map(|stay| (stay.first.0..).zip(stay.first.1..).take(stay.len))
    }
}

/// Links that follow one another on both sides.
#[derive(Clone, Copy)]
pub(super) struct Stay {
    pub first: Link,
    pub len: usize,
    pub has_equal_fingerprints: bool,
}

impl Stay {
    pub fn at_end(lens: Link) -> Self {
        Self { first: lens, len: 0, has_equal_fingerprints: false }
    }
}

/// The elements of one array.
pub(super) struct Side<'p> {
    pub profiles: &'p Profiles,
    /// Where in `profiles` they begin.
    pub start: usize,
    /// Whether each may be paired with one that is merely alike.
    pub is_free: Vec<bool>,
}

/// The old and the new indices before each link, and after the last.
pub(super) fn gaps(
    links: impl Iterator<Item = Link>,
    lens: Link,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    links.chain([lens]).scan((0, 0), |from, to| {
        let gap = (from.0..to.0, from.1..to.1);
        *from = (to.0 + 1, to.1 + 1);
        Some(gap)
    })
}

pub(super) fn match_elements(
    [mut old, mut new]: [Side<'_>; 2],
    detect_moves: bool,
    pairer: &mut Pairer,
) -> Matching {
    let [old_prints, new_prints] =
        [&old, &new].map(|side| &side.profiles.fingerprints[side.start..]);
    let lens = (old_prints.len(), new_prints.len());
    let mut links = align(old_prints, new_prints);
    if lens.0 == lens.1 {
        // A subsequence counts a changed element twice, though one `replace` does it.
        let in_place: Vec<_> =
            (0..lens.0).filter(|&i| old_prints[i] == new_prints[i]).map(|i| (i, i)).collect();
        let cost = |links: &[Link]| {
            gaps(links.iter().copied(), lens).map(|(a, b)| a.len().max(b.len())).sum::<usize>()
        };
        let aligned = if detect_moves { lens.0 - links.len() } else { cost(&links) };
        if cost(&in_place) < aligned {
            links = in_place;
        }
    }

    let moves = if detect_moves { find_moves(&links, old_prints, new_prints) } else { Vec::new() };
    for &(i, j) in &moves {
        (old.is_free[i], new.is_free[j]) = (false, false);
    }
    let mut matching = Matching { stays: Vec::new(), moves };
    for (a, b) in gaps(links.iter().copied(), lens) {
        let link = (a.end, b.end);
        if !a.is_empty() && !b.is_empty() {
            pair_free([&old, &new], [a, b], pairer, |link| matching.stay(link, false));
        }
        if link != lens {
            matching.stay(link, true);
        }
    }
    matching
}

/// Pairs the free elements of two ranges, in order.
fn pair_free(
    [old, new]: [&Side<'_>; 2],
    [a, b]: [Range<usize>; 2],
    pairer: &mut Pairer,
    mut found: impl FnMut(Link),
) {
    if !old.is_free[a.clone()].contains(&false) && !new.is_free[b.clone()].contains(&false) {
        let [olds, news] = [(old, &a), (new, &b)].map(|(side, range)| {
            Candidates::new(side.profiles, side.start + range.start..side.start + range.end)
        });
        return pairer.pair(olds, news).iter().for_each(|(i, j)| found((a.start + i, b.start + j)));
    }
    let [(a, olds), (b, news)] = [(old, a), (new, b)].map(|(side, range)| {
        let free = range.filter(|&i| side.is_free[i]);
        free.map(|i| (i, side.profiles.shapes[side.start + i].clone()))
            .collect::<(Vec<_>, Vec<_>)>()
    });
    let links = pairer
        .pair(Candidates::picked(old.profiles, &olds), Candidates::picked(new.profiles, &news));
    links.iter().for_each(|&(i, j)| found((a[i], b[j])));
}

/// Links between equal elements that the alignment left over, by new index.
fn find_moves(links: &[Link], old: &[u64], new: &[u64]) -> Vec<Link> {
    let gaps = || gaps(links.iter().copied(), (old.len(), new.len()));
    let mut leaving: BTreeMap<u64, VecDeque<usize>> = BTreeMap::new();
    for i in gaps().flat_map(|gap| gap.0) {
        leaving.entry(old[i]).or_default().push_back(i);
    }
    gaps()
        .flat_map(|gap| gap.1)
        .filter_map(|j| Some((leaving.get_mut(&new[j])?.pop_front()?, j)))
        .collect()
}
