//! Cheap evidence that values are equal or alike.
//!
//! Nothing here looks further down than [`HORIZON`]. That bounds the recursion, and the number of
//! ancestors that can visit a value, so depth cannot make a diff quadratic. Hashes only steer the
//! alignment: whatever they match is still compared, so a collision costs length, not correctness.

use core::hash::{Hash, Hasher};

use serde_json::Value;

use super::output::Step;
use crate::node::order::{self, Object};
use crate::node::{Node, NodeKind};

pub(super) const HORIZON: usize = 32;

/// Whether the values are equal and nest no more than `levels` deep.
#[inline(always)]
pub(super) fn surely_equal(a: &Value, b: &Value, levels: usize) -> bool {
    match (a, b) {
        (Value::Null, Value::Null) => true,
        (Value::Bool(a), Value::Bool(b)) => a == b,
        (Value::Number(a), Value::Number(b)) => a == b,
        (Value::String(a), Value::String(b)) => a == b,
        (Value::Array(a), Value::Array(b)) => levels > 0 && equal_arrays(a, b, levels - 1),
        (Value::Object(a), Value::Object(b)) => levels > 0 && equal_objects(a, b, levels - 1),
        _ => false,
    }
}

fn equal_arrays(a: &[Value], b: &[Value], levels: usize) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| surely_equal(a, b, levels))
}

fn equal_objects(a: &Object, b: &Object, levels: usize) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|((name, value), (beside, other))| {
            if name == beside {
                surely_equal(value, other, levels)
            } else {
                order::KEEPS_ORDER
                    && b.get(name).is_some_and(|other| surely_equal(value, other, levels))
            }
        })
}

/// A hash that equal values share, the same on every run.
pub(super) fn fingerprint(value: &Value) -> u64 {
    sum_of_leaves(value, Place::TOP, &mut |_| {})
}

/// A scalar or an empty container, hashed with the member names above it but without the
/// indices, so that an insertion nearby leaves it unchanged.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub names: u64,
    pub hash: u64,
}

impl Leaf {
    #[inline(always)]
    pub fn new(names: u64, kind: NodeKind, content: u64) -> Self {
        Self { names, hash: mix(names.wrapping_add(kind as u64).rotate_left(29), content) }
    }
}

/// Where a value lies in the one that is being hashed.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub names: u64,
    indices: u64,
    /// How many more may be entered.
    pub levels: usize,
}

impl Place {
    pub const TOP: Self = Self { names: 0, indices: 0, levels: HORIZON };

    /// The place of a child. There must be a level left.
    #[inline(always)]
    pub fn below(self, step: Step<'_>) -> Self {
        let (names, indices) = match step {
            Step::Member(name) => (hash_bytes(self.names, name.as_bytes()), self.indices),
            Step::Element(index) => (mix(self.names, 1), mix(self.indices, index as u64 + 1)),
        };
        Self { names, indices, levels: self.levels - 1 }
    }
}

/// Visits each leaf, and gives the [`fingerprint`]: a sum, so that member order plays no part.
#[inline(always)]
pub(super) fn sum_of_leaves(value: &Value, place: Place, visit: &mut impl FnMut(Leaf)) -> u64 {
    let Place { names, indices, levels } = place;
    match value {
        Value::Array(elements) if levels > 0 && !elements.is_empty() => {
            return sum_of_elements(elements, names, indices, levels, visit);
        }
        Value::Object(members) if levels > 0 && !members.is_empty() => {
            return sum_of_members(members, names, indices, levels, visit);
        }
        _ => {}
    }
    let content = match value {
        Value::Number(number) => {
            let mut hasher = Mixer(0);
            number.hash(&mut hasher);
            hasher.0
        }
        Value::String(text) => hash_bytes(1, text.as_bytes()),
        Value::Bool(flag) => u64::from(*flag),
        other => other.child_count() as u64,
    };
    let leaf = Leaf::new(names, value.kind(), content);
    visit(leaf);
    mix(leaf.hash, indices)
}

// These two take a place in parts, which then stay in registers.
fn sum_of_elements(
    elements: &[Value],
    names: u64,
    indices: u64,
    levels: usize,
    visit: &mut impl FnMut(Leaf),
) -> u64 {
    let (place, mut sum) = (Place { names, indices, levels }, 0_u64);
    for (index, element) in elements.iter().enumerate() {
        sum = sum.wrapping_add(sum_of_leaves(element, place.below(Step::Element(index)), visit));
    }
    sum
}

fn sum_of_members(
    members: &Object,
    names: u64,
    indices: u64,
    levels: usize,
    visit: &mut impl FnMut(Leaf),
) -> u64 {
    let (place, mut sum) = (Place { names, indices, levels }, 0_u64);
    for (name, member) in members {
        sum = sum.wrapping_add(sum_of_leaves(member, place.below(Step::Member(name)), visit));
    }
    sum
}

/// Folds a 128-bit product. The constant is 2^64 over the golden ratio.
#[inline]
pub(super) fn mix(state: u64, word: u64) -> u64 {
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(state ^ word ^ SPREAD.rotate_left(32)) * u128::from(SPREAD);
    (product >> 64) as u64 ^ product as u64
}

#[inline]
pub(super) fn hash_bytes(seed: u64, bytes: &[u8]) -> u64 {
    let mut state = seed.wrapping_add((bytes.len() as u64) << 48);
    let mut rest = bytes;
    while let Some((&word, after @ [_, ..])) = rest.split_first_chunk() {
        (state, rest) = (mix(state, u64::from_le_bytes(word)), after);
    }
    let tail = match (bytes.last_chunk(), bytes.first_chunk().zip(bytes.last_chunk())) {
        (Some(&word), _) => u64::from_le_bytes(word),
        // The same as the fold below, in two loads that overlap.
        (None, Some((&first, &last))) => {
            let first = (2 << 32) | u64::from(u32::from_be_bytes(first));
            (first << (8 * (bytes.len() - 4))) | u64::from(u32::from_be_bytes(last))
        }
        (None, None) => bytes.iter().fold(2, |word, &byte| (word << 8) | u64::from(byte)),
    };
    mix(state, tail)
}

struct Mixer(u64);

impl Hasher for Mixer {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0 = hash_bytes(self.0, bytes);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = mix(self.0, word);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
