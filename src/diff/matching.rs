//! Deciding which old element of an array became which new one.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use serde_json::Value;

use super::DiffOptions;
use super::align::{Link, align, shared_with};
use super::fingerprint::{HORIZON, mix, surely_equal};
use super::pair::{Candidates, Pairer, Profiles};

/// Elements that stay in order, and elements that change places. The rest come or go.
#[derive(Default)]
pub(super) struct Matching {
    pub stays: Vec<Stay>,
    pub moves: Vec<Link>,
}

#[derive(Clone, Copy)]
pub(super) struct Stay {
    pub link: Link,
    pub is_known_equal: bool,
}

impl Stay {
    fn to_compare(link: Link) -> Self {
        Self { link, is_known_equal: false }
    }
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
    old: &[Value],
    new: &[Value],
    options: &DiffOptions,
    pairer: &mut Pairer,
) -> Matching {
    if old.is_empty() || new.is_empty() {
        return Matching::default();
    }
    let key = options
        .key
        .as_deref()
        .filter(|&key| old.iter().chain(new).any(|element| element.get(key).is_some()));
    if old.len() == new.len() && key.is_none() {
        if let Some(stays) = match_in_place(old, new, pairer) {
            return Matching { stays, moves: Vec::new() };
        }
    }

    let [old_profiles, new_profiles] = [old, new].map(|side| profile(side, key));
    let [old_prints, new_prints] = [&old_profiles.fingerprints, &new_profiles.fingerprints];
    let mut links = align(old_prints, new_prints);
    let lens = (old.len(), new.len());
    if old.len() == new.len() {
        // A subsequence counts a changed element twice, though one `replace` does it.
        let in_place: Vec<_> =
            (0..old.len()).filter(|&i| old_prints[i] == new_prints[i]).map(|i| (i, i)).collect();
        let cost = |links: &[Link]| {
            gaps(links.iter().copied(), lens).map(|(a, b)| a.len().max(b.len())).sum::<usize>()
        };
        let aligned = if options.detect_moves { old.len() - links.len() } else { cost(&links) };
        if cost(&in_place) < aligned {
            links = in_place;
        }
    }

    let moves =
        if options.detect_moves { find_moves(&links, old_prints, new_prints) } else { Vec::new() };
    let is_unkeyed = |element: &Value| key.is_none_or(|key| element.get(key).is_none());
    let [mut old_free, mut new_free] =
        [old, new].map(|side| side.iter().map(is_unkeyed).collect::<Vec<_>>());
    for &(i, j) in &moves {
        (old_free[i], new_free[j]) = (false, false);
    }
    let mut stays = Vec::with_capacity(links.len());
    for (a, b) in gaps(links.iter().copied(), lens) {
        let link = (a.end, b.end);
        if !a.is_empty() && !b.is_empty() {
            let a: Vec<_> = a.filter(|&i| old_free[i]).collect();
            let b: Vec<_> = b.filter(|&j| new_free[j]).collect();
            let pairs = pairer.pair(
                Candidates { profiles: &old_profiles, indices: &a },
                Candidates { profiles: &new_profiles, indices: &b },
            );
            stays.extend(pairs.into_iter().map(Stay::to_compare));
        }
        if link != lens {
            stays.push(Stay {
                link,
                is_known_equal: surely_equal(&old[link.0], &new[link.1], HORIZON),
            });
        }
    }
    Matching { stays, moves }
}

/// An element that has the key is known by that alone.
fn profile(elements: &[Value], key: Option<&str>) -> Profiles {
    let id = |element| Value::get(element, key?);
    let mut profiles = Profiles::new(elements.iter().map(|element| id(element).unwrap_or(element)));
    for (print, element) in profiles.fingerprints.iter_mut().zip(elements) {
        // Or the key 1 would match the element 1.
        if id(element).is_some() {
            *print = mix(*print, 1);
        }
    }
    profiles
}

/// The usual case: the lengths are equal and no changed element has an equal elsewhere, so no
/// alignment could keep more, and only the changed elements need hashing.
fn match_in_place(old: &[Value], new: &[Value], pairer: &mut Pairer) -> Option<Vec<Stay>> {
    if old.len() == 1 {
        return Some(vec![Stay::to_compare((0, 0))]);
    }
    let unchanged = |i: usize| Stay { link: (i, i), is_known_equal: true };
    let changed: Vec<_> =
        (0..old.len()).filter(|&i| !surely_equal(&old[i], &new[i], HORIZON)).collect();
    let [old_profiles, new_profiles] =
        [old, new].map(|side| Profiles::new(changed.iter().map(|&i| &side[i])));
    if !shared_with(&old_profiles.fingerprints, &new_profiles.fingerprints).0.is_empty() {
        return None;
    }
    let mut stays = Vec::with_capacity(old.len());
    let mut done = 0;
    let numbers: Vec<_> = (0..changed.len()).collect();
    for run in numbers.chunk_by(|&a, &b| changed[a] + 1 == changed[b]) {
        stays.extend((done..changed[run[0]]).map(unchanged));
        done = changed[run[0]] + run.len();
        let pairs = pairer.pair(
            Candidates { profiles: &old_profiles, indices: run },
            Candidates { profiles: &new_profiles, indices: run },
        );
        stays.extend(pairs.into_iter().map(|(a, b)| Stay::to_compare((changed[a], changed[b]))));
    }
    stays.extend((done..old.len()).map(unchanged));
    Some(stays)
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
