//! Cheap evidence that values are equal or alike.
//!
//! Nothing here looks further down than [`HORIZON`]. That bounds the recursion, and the number of
//! ancestors that can visit a value, so depth cannot make a diff quadratic. Hashes only steer the
//! alignment: whatever they match is still compared, so a collision costs length, not correctness.

use core::hash::{Hash, Hasher};

use serde_json::Value;

use crate::node::Node;
use crate::node::order::{self, Object};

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
    sum_of_leaves(value, 0, 0, HORIZON, &mut |_| {})
}

/// A scalar or an empty container, hashed with the member names above it but without the
/// indices, so that an insertion nearby leaves it unchanged.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub names: u64,
    pub hash: u64,
}

/// The [`fingerprint`], and each leaf on the way.
pub(super) fn fingerprint_with_leaves(value: &Value, visit: &mut impl FnMut(Leaf)) -> u64 {
    sum_of_leaves(value, 0, 0, HORIZON, visit)
}

/// A sum does not depend on member order.
#[inline(always)]
fn sum_of_leaves(
    value: &Value,
    names: u64,
    indices: u64,
    levels: usize,
    visit: &mut impl FnMut(Leaf),
) -> u64 {
    if levels > 0 && value.child_count() > 0 {
        return sum_of_children(value, names, indices, levels - 1, visit);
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
    let hash = mix(names.wrapping_add(value.kind() as u64).rotate_left(29), content);
    visit(Leaf { names, hash });
    mix(hash, indices)
}

fn sum_of_children(
    value: &Value,
    names: u64,
    indices: u64,
    levels: usize,
    visit: &mut impl FnMut(Leaf),
) -> u64 {
    match value {
        Value::Array(elements) => {
            let names = mix(names, 1);
            elements.iter().zip(1..).fold(0, |sum, (element, place)| {
                sum.wrapping_add(sum_of_leaves(element, names, mix(indices, place), levels, visit))
            })
        }
        Value::Object(members) => members.iter().fold(0, |sum, (name, member)| {
            sum.wrapping_add(sum_of_leaves(
                member,
                hash_bytes(names, name.as_bytes()),
                indices,
                levels,
                visit,
            ))
        }),
        _ => 0,
    }
}

/// Folds a 128-bit product. The constant is 2^64 over the golden ratio.
#[inline]
pub(super) fn mix(state: u64, word: u64) -> u64 {
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(state ^ word ^ SPREAD.rotate_left(32)) * u128::from(SPREAD);
    (product >> 64) as u64 ^ product as u64
}

#[inline]
fn hash_bytes(seed: u64, bytes: &[u8]) -> u64 {
    let mut state = seed.wrapping_add((bytes.len() as u64) << 48);
    let mut rest = bytes;
    while let Some((&word, after @ [_, ..])) = rest.split_first_chunk() {
        (state, rest) = (mix(state, u64::from_le_bytes(word)), after);
    }
    let tail = match bytes.last_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => bytes.iter().fold(2, |word, &byte| word << 8 | u64::from(byte)),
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
