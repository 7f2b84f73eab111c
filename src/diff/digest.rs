//! Hashes of values as the rules see them: without what is ignored, and without the order of
//! unordered arrays.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::{mem, ptr};

use serde_json::Value;

use super::fingerprint::{Leaf, Place, fingerprint, hash_bytes, mix, sum_of_leaves};
use super::output::Step;
use super::rules::{Order, Scope, Scopes};
use crate::node::{Node, tree};

/// A digest is remembered once it took this many steps, so asking at every level stays linear.
const WORTH_REMEMBERING: usize = 64;

/// Unlike a fingerprint, a digest sees every level. It has to, or a reordering of deep elements
/// would be reported as a change.
#[derive(Default)]
pub(super) struct Digests(BTreeMap<(*const Value, Scope), u64>);

/// A container whose children are being summed.
struct Open<'v, I> {
    value: &'v Value,
    scope: Scope,
    /// What its place adds to its digest, in its parent's sum.
    salt: u64,
    children: I,
    is_unordered: bool,
    sum: u64,
    steps: usize,
}

impl<I> Open<'_, I> {
    fn add(&mut self, digest: u64, salt: u64, steps: usize) {
        self.sum = self.sum.wrapping_add(mix(mix(salt, 2), digest));
        self.steps += steps;
    }
}

impl Digests {
    pub fn of<'v>(&mut self, value: &'v Value, scope: Scope, scopes: &mut Scopes<'_>) -> u64 {
        if let Some(digest) = self.at_hand(value, scope) {
            return digest;
        }
        let open = |value: &'v Value, scope, salt, scopes: &Scopes<'_>| {
            let is_unordered = scopes.order(scope) == Order::Unordered;
            Open { value, scope, salt, children: children(value), is_unordered, sum: 0, steps: 1 }
        };
        let (mut current, mut ancestors) = (open(value, scope, 0, scopes), Vec::new());
        loop {
            let Some((step, child)) = current.children.next() else {
                let digest = mix(mix(current.value.kind() as u64, 3), current.sum);
                if current.steps >= WORTH_REMEMBERING {
                    self.0.insert((ptr::from_ref(current.value), current.scope), digest);
                    current.steps = 1;
                }
                let Some(parent) = ancestors.pop() else { return digest };
                let done = mem::replace(&mut current, parent);
                current.add(digest, done.salt, done.steps);
                continue;
            };
            let scope = scopes.below(current.scope, step);
            if scopes.is_ignored(scope) {
                current.steps += 1;
                continue;
            }
            let salt = match step {
                Step::Member(name) => hash_bytes(0, name.as_bytes()),
                Step::Element(_) if current.is_unordered => 0,
                Step::Element(index) => index as u64,
            };
            match self.at_hand(child, scope) {
                Some(digest) => current.add(digest, salt, 1),
                None => {
                    ancestors.push(mem::replace(&mut current, open(child, scope, salt, scopes)))
                }
            }
        }
    }

    fn at_hand(&self, value: &Value, scope: Scope) -> Option<u64> {
        match value {
            Value::Array(_) | Value::Object(_) => {
                self.0.get(&(ptr::from_ref(value), scope)).copied()
            }
            // A fingerprint has only a number's bits, which 0 shares with 0.0, and -1 with 2^64 - 1.
            Value::Number(number) if !number.is_u64() => {
                Some(mix(fingerprint(value), 1 + u64::from(number.is_i64())))
            }
            _ => Some(fingerprint(value)),
        }
    }
}

/// Visits the leaves that are not ignored. There is at least one.
pub(super) fn visit_leaves(
    value: &Value,
    scope: Scope,
    scopes: &mut Scopes<'_>,
    place: Place,
    visit: &mut impl FnMut(Leaf),
) {
    if !scopes.leads_to_ignored(scope) || value.child_count() == 0 {
        sum_of_leaves(value, place, visit);
        return;
    }
    let mut is_leaf = true;
    for (step, child) in children(value).take_while(|_| place.levels > 0) {
        let scope = scopes.below(scope, step);
        if !scopes.is_ignored(scope) {
            visit_leaves(child, scope, scopes, place.below(step), visit);
            is_leaf = false;
        }
    }
    if is_leaf {
        visit(Leaf::new(place.names, value.kind(), 0));
    }
}

fn children(value: &Value) -> impl Iterator<Item = (Step<'_>, &Value)> {
    tree::children(value).enumerate().map(|(index, (name, child))| {
        (if value.is_array() { Step::Element(index) } else { Step::Member(name) }, child)
    })
}
