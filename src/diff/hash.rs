//! Hashing a value, and a bounded test for equality.
//!
//! Hashes only decide which elements are matched. Whatever they match is still compared, so a
//! collision can make a patch longer but never wrong. They are the same on every run.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::ptr;

use serde_json::Value;

use super::output::ChildStep;
use super::rules::{Scope, Scopes};
use crate::node::Node;
use crate::node::order::Object;

/// The levels that one recursive pass enters. This bounds the stack. It also bounds how many
/// ancestors of a value can visit it, so a deep document does not take quadratic time.
pub(super) const MAX_LEVELS: usize = 32;

/// Whether the values are equal. It may answer `false` for equal values that nest deeper than
/// [`MAX_LEVELS`]; the walk then descends into them, and finds no change.
#[inline]
pub(super) fn is_known_equal(a: &Value, b: &Value) -> bool {
    equal_within(a, b, MAX_LEVELS)
}

/// Inlined, so that a scalar costs no call.
#[inline(always)]
fn equal_within(a: &Value, b: &Value, levels: usize) -> bool {
    match (a, b) {
        (Value::Array(a), Value::Array(b)) => levels > 0 && equal_arrays(a, b, levels - 1),
        (Value::Object(a), Value::Object(b)) => levels > 0 && equal_objects(a, b, levels - 1),
        (Value::Number(a), Value::Number(b)) => a == b,
        _ => a == b,
    }
}

fn equal_arrays(a: &[Value], b: &[Value], levels: usize) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| equal_within(a, b, levels))
}

fn equal_objects(a: &Object, b: &Object, levels: usize) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|((name, value), (other_name, other))| {
            // Names usually come in the same order, and then need no lookup.
            let other = if name == other_name { Some(other) } else { b.get(name) };
            other.is_some_and(|other| equal_within(value, other, levels))
        })
}

/// Which differences a hash must see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    /// It sees [`MAX_LEVELS`] levels, and a number's bits but not its type, so 0 and 0.0 collide.
    /// That is enough to align an ordered array.
    Approximate,
    /// It sees everything. Keys and unordered arrays need that, since a collision there would
    /// report a reordering as a change.
    Exact,
}

/// A scalar or an empty container inside a hashed value. Similar values share many leaves.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    /// A hash of the member names on the way to it. Indices are left out, so that inserting an
    /// element does not change the leaves after it.
    pub path: u64,
    /// A hash of `path` and the leaf's own content.
    pub hash: u64,
}

/// Computes Merkle hashes that leave out member order, ignored values, and the order of unordered
/// arrays.
pub(super) struct TreeHasher<'a> {
    scopes: &'a Scopes<'a>,
    /// The leaves of the value that was hashed last, down to [`MAX_LEVELS`].
    pub leaves: Vec<Leaf>,
    precision: Precision,
    /// The exact hashes of containers that a pass met at its depth limit, by address and scope.
    deep_hashes: BTreeMap<(usize, usize), usize>,
    /// Such containers that still have to be hashed, each by a pass of its own.
    unhashed: Vec<(&'a Value, Scope)>,
}

impl<'a> TreeHasher<'a> {
    pub fn new(scopes: &'a Scopes<'a>) -> Self {
        let (leaves, deep_hashes, unhashed) = Default::default();
        Self { scopes, leaves, precision: Precision::Exact, deep_hashes, unhashed }
    }

    /// The hash of the member `key` of an array's element, if it has one.
    pub fn hash_key(&mut self, element: &'a Value, scope: Scope, key: Option<&str>) -> Option<u64> {
        let (key, value) = (key?, element.get(key?)?);
        Some(self.hash(value, self.scopes.child(scope, ChildStep::Member(key)), Precision::Exact))
    }

    /// Hashes `value`, and collects its [`leaves`](Self::leaves).
    pub fn hash(&mut self, value: &'a Value, scope: Scope, precision: Precision) -> u64 {
        self.precision = precision;
        // A pass that meets unhashed containers is repeated once they are done. Only the last
        // pass, which is of `value` itself, leaves its leaves behind.
        loop {
            let waiting = self.unhashed.len();
            let (next, scope) = self.unhashed.last().copied().unwrap_or((value, scope));
            self.leaves.clear();
            let hash = self.visit(next, scope, 0, MAX_LEVELS);
            if self.unhashed.len() == waiting {
                if self.unhashed.pop().is_none() {
                    return hash;
                }
                self.deep_hashes.insert(cache_key(next, scope), hash as usize);
            }
        }
    }

    /// `path` is a hash of the names above `value`. Inlined, so that a leaf costs no call.
    #[inline(always)]
    fn visit(&mut self, value: &'a Value, scope: Scope, path: u64, levels: usize) -> u64 {
        // `extra` is what an exact hash sees of a leaf beyond its `content`.
        let (content, extra) = match value {
            Value::Array(_) | Value::Object(_) if value.child_count() == 0 => (0, 0),
            Value::Array(_) | Value::Object(_) if levels == 0 => {
                let count = if scope.contains_ignored { 0 } else { value.child_count() };
                (count as u64, self.deep_hash(value, scope))
            }
            Value::Array(_) | Value::Object(_) => {
                let leaf_count = self.leaves.len();
                let sum = self.sum_children(value, scope, path, levels - 1);
                if self.leaves.len() > leaf_count {
                    return mix(mix(sum, 2), value.kind() as u64);
                }
                // All its children are ignored, so it counts as empty.
                (0, 0)
            }
            Value::Number(number) => {
                let mut hasher = NumberHasher(0);
                number.hash(&mut hasher);
                (hasher.finish(), u64::from(number.is_u64()) + 2 * u64::from(number.is_i64()))
            }
            Value::String(text) => (hash_bytes(1, text.as_bytes()), 0),
            Value::Bool(flag) => (u64::from(*flag), 0),
            Value::Null => (0, 0),
        };
        let hash = mix(path.wrapping_add(value.kind() as u64).rotate_left(29), content);
        self.leaves.push(Leaf { path, hash });
        if self.precision == Precision::Exact { mix(hash, extra) } else { hash }
    }

    /// Adds up the children's hashes, so that their order counts only where it is mixed in.
    fn sum_children(
        &mut self,
        container: &'a Value,
        scope: Scope,
        path: u64,
        levels: usize,
    ) -> u64 {
        let (mut sum, is_ordered) = (0_u64, !scope.is_multiset());
        if let Value::Array(elements) = container {
            for (index, element) in elements.iter().enumerate() {
                let scope = self.scopes.child(scope, ChildStep::Element(index));
                if !scope.is_ignored {
                    let hash = self.visit(element, scope, mix(path, 1), levels);
                    sum = sum.wrapping_add(mix(hash, if is_ordered { index as u64 } else { 0 }));
                }
            }
        } else if let Value::Object(members) = container {
            for (name, member) in members {
                let scope = self.scopes.child(scope, ChildStep::Member(name));
                if !scope.is_ignored {
                    let path = hash_bytes(path, name.as_bytes());
                    sum = sum.wrapping_add(self.visit(member, scope, path, levels));
                }
            }
        }
        sum
    }

    /// What a container at the depth limit adds to the hash of its own leaf.
    fn deep_hash(&mut self, container: &'a Value, scope: Scope) -> u64 {
        if self.precision == Precision::Approximate {
            return 0;
        }
        let known = self.deep_hashes.get(&cache_key(container, scope));
        if known.is_none() {
            self.unhashed.push((container, scope));
        }
        known.map_or(0, |&hash| hash as u64)
    }
}

fn cache_key(container: &Value, scope: Scope) -> (usize, usize) {
    (ptr::from_ref(container).addr(), scope.id as usize)
}

/// Combines two words by a folded multiply, as wyhash does. The constant is 2^64 divided by the
/// golden ratio.
#[inline]
pub(super) fn mix(state: u64, word: u64) -> u64 {
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(state ^ word ^ MULTIPLIER.rotate_left(32)) * u128::from(MULTIPLIER);
    (product >> 64) as u64 ^ product as u64
}

/// Mixes in eight bytes at a time. The last word may overlap the one before it.
#[inline]
fn hash_bytes(seed: u64, bytes: &[u8]) -> u64 {
    let mut state = seed.wrapping_add((bytes.len() as u64) << 48);
    let mut rest = bytes;
    while let Some((&word, after @ [_, ..])) = rest.split_first_chunk() {
        (state, rest) = (mix(state, u64::from_le_bytes(word)), after);
    }
    let last_word = match (bytes.last_chunk(), bytes.first_chunk().zip(bytes.last_chunk())) {
        (Some(&word), _) => u64::from_le_bytes(word),
        // For four to seven bytes, two overlapping loads give the same as the fold below.
        (None, Some((&first, &last))) => {
            let first = (2 << 32) | u64::from(u32::from_be_bytes(first));
            (first << (8 * (bytes.len() - 4))) | u64::from(u32::from_be_bytes(last))
        }
        (None, None) => bytes.iter().fold(2, |word, &byte| (word << 8) | u64::from(byte)),
    };
    mix(state, last_word)
}

/// A `Number` shows its bits, or with `arbitrary_precision` its digits, only to a `Hasher`.
struct NumberHasher(u64);

impl Hasher for NumberHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = hash_bytes(self.0, bytes);
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = mix(self.0, word);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// The hash of an item, and the item's index in its list.
pub(super) type HashedItem = (u64, usize);

/// The index of an old item, and that of the new item that it is matched with.
pub(super) type IndexPair = (usize, usize);

/// Matches items that have the same hash, by a sort-merge join. Where a hash repeats, its first old
/// item gets its first new item, and so on. The pairs are in the order of their new items.
pub(super) fn match_equal_hashes(
    mut old: Vec<HashedItem>,
    mut new: Vec<HashedItem>,
) -> Vec<IndexPair> {
    old.sort_unstable();
    new.sort_unstable();
    // Each pair is stored with its new index first, as a `HashedItem`. Sorting any other tuple type
    // would compile the sort a second time.
    let mut pairs: Vec<HashedItem> = Vec::new();
    let (mut i, mut j) = (0, 0);
    while let (Some(old), Some(new)) = (old.get(i), new.get(j)) {
        if old.0 == new.0 {
            pairs.push((new.1 as u64, old.1));
        }
        i += usize::from(old.0 <= new.0);
        j += usize::from(old.0 >= new.0);
    }
    pairs.sort_unstable();
    pairs.iter().map(|&(new, old)| (old, new as usize)).collect()
}
