//! Comparing two arrays as multisets.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::{Ordering, Reverse};

use serde_json::Value;

use super::align::Link;
use super::digest::visit_leaves;
use super::fingerprint::Place;
use super::output::{Edit, Step};
use super::pair::Candidates;
use super::plan::Planner;
use super::profile::Profiles;
use super::rules::Scope;
use crate::node::Node;

/// A leaf that more old elements share says too little about which of them is meant.
const MAX_HOLDERS: usize = 32;
/// How many of the old elements most like it a new element may take, if the best is taken.
const CHOICES: usize = 4;

/// A hash, and the index of the element that has it.
type Mark = (u64, usize);

/// The pairs so far.
struct Partners {
    /// For each old element, the index of its new one.
    of_old: Vec<Option<usize>>,
    /// Whether each old and each new element is still single.
    is_single: [Vec<bool>; 2],
}

impl Partners {
    fn join(&mut self, (i, j): Link) {
        if self.is_single[0][i] && self.is_single[1][j] {
            self.of_old[i] = Some(j);
            (self.is_single[0][i], self.is_single[1][j]) = (false, false);
        }
    }

    /// The sorted marks that `mark` gives to the single elements of each side.
    fn marks(
        &self,
        sides: [&[Value]; 2],
        mut mark: impl FnMut(&Value, &mut dyn FnMut(u64)),
    ) -> [Vec<Mark>; 2] {
        [0, 1].map(|side| {
            let mut marks = Vec::new();
            for (index, element) in sides[side].iter().enumerate() {
                if self.is_single[side][index] {
                    mark(element, &mut |hash| marks.push((hash, index)));
                }
            }
            marks.sort_unstable();
            marks.dedup();
            marks
        })
    }

    /// Joins elements that have the same mark, first with first.
    fn join_equal(&mut self, [old, new]: [Vec<Mark>; 2]) {
        let (mut a, mut b) = (0, 0);
        while let (Some(old), Some(new)) = (old.get(a), new.get(b)) {
            let order = old.0.cmp(&new.0);
            if order == Ordering::Equal {
                self.join((old.1, new.1));
            }
            a += usize::from(order.is_le());
            b += usize::from(order.is_ge());
        }
    }

    /// Joins elements that share rare marks, those that share the most first.
    fn join_alike(&mut self, [old, mut new]: [Vec<Mark>; 2]) {
        new.sort_unstable_by_key(|mark| mark.1);
        let (mut offers, mut votes) = (Vec::new(), Vec::new());
        for marks in new.chunk_by(|a, b| a.1 == b.1) {
            votes.clear();
            for &(hash, _) in marks {
                let from = &old[old.partition_point(|mark| mark.0 < hash)..];
                if from.get(MAX_HOLDERS).is_none_or(|mark| mark.0 != hash) {
                    votes.extend(from.iter().take_while(|mark| mark.0 == hash).map(|mark| mark.1));
                }
            }
            votes.sort_unstable();
            let (start, j) = (offers.len(), marks[0].1);
            let tallies = votes.chunk_by(|a, b| a == b);
            offers
                .extend(tallies.map(|same| (Reverse(same.len()), same[0].abs_diff(j), same[0], j)));
            offers[start..].sort_unstable();
            offers.truncate(start + CHOICES);
        }
        offers.sort_unstable();
        offers.into_iter().for_each(|(_, _, i, j)| self.join((i, j)));
    }
}

impl<'a> Planner<'a> {
    /// Edits elements where they are, then removes, then adds. `scope` is that of the elements.
    pub fn unordered(
        &mut self,
        old: &'a [Value],
        new: &'a [Value],
        scope: Scope,
        key: Option<&str>,
    ) {
        let Partners { of_old, is_single } = self.find_partners([old, new], scope, key);
        for (i, j) in of_old.iter().enumerate().filter_map(|(i, j)| Some((i, (*j)?))) {
            self.likely_equal(Step::Element(i), &old[i], &new[j], scope);
        }
        let mut len = old.len();
        for i in (0..old.len()).rev().filter(|&i| is_single[0][i]) {
            self.write(Step::Element(i), Edit::Remove(&old[i]));
            len -= 1;
        }
        // Any index would do. This one keeps an array that was not reordered in its order.
        for j in (0..new.len()).filter(|&j| is_single[1][j]) {
            self.write(Step::Element(j.min(len)), Edit::Add(&new[j]));
            len += 1;
        }
    }

    /// Pairs the equal elements, then those with equal keys, then the alike, then any without key.
    fn find_partners(&mut self, sides: [&[Value]; 2], scope: Scope, key: Option<&str>) -> Partners {
        let Self { scopes, digests, pairer, .. } = self;
        let mut partners = Partners {
            of_old: vec![None; sides[0].len()],
            is_single: sides.map(|side| vec![true; side.len()]),
        };
        partners.join_equal(
            partners.marks(sides, |element, mark| mark(digests.of(element, scope, scopes))),
        );
        if let Some(key) = key {
            let scope = scopes.below(scope, Step::Member(key));
            partners.join_equal(partners.marks(sides, |element, mark| {
                element.get(key).into_iter().for_each(|id| mark(digests.of(id, scope, scopes)));
            }));
        }
        if partners.is_single.iter().any(|side| !side.contains(&true)) {
            return partners;
        }

        let is_unkeyed = |element: &Value| key.is_none_or(|key| element.get(key).is_none());
        partners.join_alike(partners.marks(sides, |element, mark| {
            if element.kind().is_container() && is_unkeyed(element) {
                visit_leaves(element, scope, scopes, Place::TOP, &mut |leaf| mark(leaf.hash));
            }
        }));

        let [(olds, old), (news, new)] = [0, 1].map(|side| {
            let is_left = |&i: &usize| partners.is_single[side][i] && is_unkeyed(&sides[side][i]);
            let left: Vec<_> = (0..sides[side].len()).filter(is_left).collect();
            let mut profiles = Profiles::default();
            left.iter().for_each(|&i| profiles.push_in(&sides[side][i], scope, scopes, digests));
            (left, profiles)
        });
        let links =
            pairer.pair(Candidates::new(&old, 0..old.len()), Candidates::new(&new, 0..new.len()));
        links.iter().for_each(|&(a, b)| partners.join((olds[a], news[b])));
        partners
    }
}
