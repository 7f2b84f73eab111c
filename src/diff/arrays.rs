//! Comparing two arrays whose order matters.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use serde_json::Value;

use super::fingerprint::{HORIZON, mix, surely_equal};
use super::matching::{Matching, Side, Stay, match_elements};
use super::moves;
use super::output::{Edit, Step};
use super::plan::Planner;
use super::rules::{Order, Scope};
use super::task::{Job, Slices, Task};

/// Beyond this many tasks, elements that go by index wait, so that each is written while cached.
const TASKS_AT_ONCE: usize = 64;

impl<'a> Planner<'a> {
    #[inline]
    pub fn arrays(&mut self, old: &'a [Value], new: &'a [Value], scope: Scope, ahead: usize) {
        let is_plain =
            scope == Scope::FREE && !self.options.positional && self.options.key.is_none();
        if is_plain && old.len() == new.len() {
            self.in_place(Slices { old, new, offset: 0 }, ahead);
        } else {
            self.arrays_by_rule(old, new, scope, ahead);
        }
    }

    fn arrays_by_rule(&mut self, old: &'a [Value], new: &'a [Value], scope: Scope, ahead: usize) {
        let (order, own_key) = (self.scopes.order(scope), self.scopes.key(scope));
        if order == Order::Indexed
            || (self.options.positional && order == Order::Usual && own_key.is_none())
        {
            return self.by_index(old, new, scope, ahead);
        }
        // No rule names an index, so all elements have one scope.
        let scope = self.scopes.below(scope, Step::Element(0));
        let key = own_key.or(self.options.key.as_deref()).filter(|key| {
            let scope = self.scopes.below(scope, Step::Member(key));
            !self.scopes.is_ignored(scope)
        });
        if order == Order::Unordered {
            return self.unordered(old, new, scope, key);
        }
        let slices = self.trim(old, new, scope);
        let Slices { old, new, .. } = slices;
        let key = key.filter(|key| old.iter().chain(new).any(|element| element.get(key).is_some()));
        if old.len() == new.len() && key.is_none() && scope == Scope::FREE {
            self.in_place(slices, ahead);
        } else {
            self.aligned(slices, scope, key);
        }
    }

    fn by_index(&mut self, old: &'a [Value], new: &'a [Value], scope: Scope, ahead: usize) {
        let (shared, planned) = (old.len().min(new.len()), self.tasks.len() + self.early.len());
        for index in 0..shared {
            let step = Step::Element(index);
            if scope == Scope::FREE && self.tasks.len() + self.early.len() > planned + TASKS_AT_ONCE
            {
                let job = Job::Pairs { old: &old[index..shared], new: &new[index..shared] };
                self.tasks.push(Task { step, job });
                break;
            }
            let scope = self.scopes.below(scope, step);
            self.child(step, &old[index], &new[index], scope, ahead);
        }
        // An ignored element is left alone only where that shifts no other.
        let mut matters = |&index: &usize| {
            let scope = self.scopes.below(scope, Step::Element(index));
            !self.passes_over(scope)
        };
        let first_removed = (new.len()..old.len()).find(&mut matters).unwrap_or(old.len());
        let added_end = (old.len()..new.len()).rfind(&mut matters).map_or(0, |last| last + 1);
        for index in (first_removed..old.len()).rev() {
            self.write(Step::Element(index), Edit::Remove(&old[index]));
        }
        for (index, element) in new[..added_end].iter().enumerate().skip(old.len()) {
            self.write(Step::Element(index), Edit::Add(element));
        }
    }

    /// Leaves out the common ends.
    fn trim(&mut self, old: &'a [Value], new: &'a [Value], scope: Scope) -> Slices<'a> {
        // Under a rule, ends that seem equal must still be compared, so `aligned` trims them.
        if scope != Scope::FREE {
            return Slices { old, new, offset: 0 };
        }
        let (offset, suffix) = common_ends(old, new, |a, b| surely_equal(a, b, HORIZON));
        self.keeps |= offset + suffix > 0;
        Slices {
            old: &old[offset..old.len() - suffix],
            new: &new[offset..new.len() - suffix],
            offset,
        }
    }

    pub fn aligned(&mut self, slices: Slices<'a>, scope: Scope, key: Option<&str>) {
        let Slices { old, new, offset } = slices;
        let (prefix, suffix) = match scope {
            Scope::FREE => (0, 0),
            _ => common_ends(old, new, |a, b| {
                let [a, b] = [a, b].map(|end| self.digests.of(end, scope, &mut self.scopes));
                a == b
            }),
        };
        let ends = (old.len() - suffix, new.len() - suffix);
        let middle = Slices {
            old: &old[prefix..ends.0],
            new: &new[prefix..ends.1],
            offset: offset + prefix,
        };
        let mut matching = Matching::default();
        if (middle.old.len(), middle.new.len()) == (1, 1) && key.is_none() {
            matching.stay((0, 0), false);
        } else if !middle.old.is_empty() && !middle.new.is_empty() {
            let bases = self.profile_bases();
            let is_free = [(0, middle.old), (1, middle.new)]
                .map(|(side, all)| self.profile(side, all, scope, key));
            matching = self.match_profiled(bases, is_free);
        }
        for index in 0..prefix {
            self.likely_equal(Step::Element(offset + index), &old[index], &new[index], scope);
        }
        self.rearrange(middle, &matching, scope);
        for (i, j) in (ends.0..old.len()).zip(ends.1..) {
            self.likely_equal(Step::Element(offset + j), &old[i], &new[j], scope);
        }
    }

    /// Profiles each element, and tells whether it lacks the key. If not, that alone identifies it.
    fn profile(
        &mut self,
        side: usize,
        elements: &[Value],
        scope: Scope,
        key: Option<&str>,
    ) -> Vec<bool> {
        let key_scope = key.map_or(scope, |key| self.scopes.below(scope, Step::Member(key)));
        let Self { profiles, scopes, digests, .. } = self;
        let profiles = &mut profiles[side];
        let profile = |element: &Value| {
            let Some(id) = key.and_then(|key| element.get(key)) else {
                profiles.push_in(element, scope, scopes, digests);
                return true;
            };
            profiles.push_in(id, key_scope, scopes, digests);
            // Mixed, or the key 1 would match the element 1.
            let identity = mix(digests.of(id, key_scope, scopes), u64::MAX);
            profiles.fingerprints.last_mut().into_iter().for_each(|print| *print = identity);
            false
        };
        elements.iter().map(profile).collect()
    }

    /// Matches the elements that were profiled since `bases`, and forgets their profiles.
    pub fn match_profiled(&mut self, bases: [usize; 2], [old, new]: [Vec<bool>; 2]) -> Matching {
        let sides = [(0, old), (1, new)].map(|(side, is_free)| Side {
            profiles: &self.profiles[side],
            start: bases[side],
            is_free,
        });
        let matching = match_elements(sides, self.options.detect_moves, &mut self.pairer);
        self.forget_profiles(bases);
        matching
    }

    /// Plans two elements that were matched by a hash, which proves nothing.
    pub fn likely_equal(&mut self, step: Step<'a>, old: &'a Value, new: &'a Value, scope: Scope) {
        // An ignored value must be met even where it is unchanged, so that nothing overwrites it.
        if !self.scopes.leads_to_ignored(scope) && surely_equal(old, new, HORIZON) {
            self.keeps = true;
        } else {
            self.postpone(step, old, new, scope);
        }
    }

    pub fn rearrange(&mut self, slices: Slices<'a>, matching: &Matching, scope: Scope) {
        let Slices { old, new, offset } = slices;
        let at = |index| Step::Element(offset + index);
        let lens = (old.len(), new.len());
        self.keeps |= !matching.moves.is_empty();
        let (mut has_left, mut sources) = (BTreeSet::new(), BTreeMap::new());
        for (&(i, j), (from, to)) in matching.moves.iter().zip(moves::indices(matching, lens)) {
            has_left.insert(i);
            sources.insert(j, &old[i]);
            if from != to {
                self.write(at(to), Edit::Move { from: at(from), old: &old[i] });
            }
        }
        let mut from = (0, 0);
        for stay in matching.stays.iter().copied().chain([Stay::at_end(lens)]) {
            let (i, j) = stay.first;
            let removed = || (from.0..i).filter(|i| !has_left.contains(i));
            // From the back, so that applying them shifts as little as it can.
            for (place, i) in (0..removed().count()).rev().zip(removed().rev()) {
                self.write(at(from.1 + place), Edit::Remove(&old[i]));
            }
            for (j, element) in (from.1..j).zip(&new[from.1..]) {
                match sources.get(&j) {
                    Some(moved) => self.likely_equal(at(j), moved, element, scope),
                    None => self.write(at(j), Edit::Add(element)),
                }
            }
            from = (i + stay.len, j + stay.len);
            let (old, new) = (&old[i..from.0], &new[j..from.1]);
            if stay.len > 1 && !stay.has_equal_fingerprints && scope == Scope::FREE {
                self.tasks.push(Task { step: at(j), job: Job::Pairs { old, new } });
                continue;
            }
            for ((old, new), j) in old.iter().zip(new).zip(j..) {
                if stay.has_equal_fingerprints {
                    self.likely_equal(at(j), old, new, scope);
                } else {
                    self.postpone(at(j), old, new, scope);
                }
            }
        }
    }
}

/// The lengths of the common prefix, and of the common suffix of the rest.
fn common_ends(
    old: &[Value],
    new: &[Value],
    mut is_equal: impl FnMut(&Value, &Value) -> bool,
) -> (usize, usize) {
    let prefix = old.iter().zip(new).take_while(|(a, b)| is_equal(a, b)).count();
    let rests = old[prefix..].iter().rev().zip(new[prefix..].iter().rev());
    (prefix, rests.take_while(|(a, b)| is_equal(a, b)).count())
}
