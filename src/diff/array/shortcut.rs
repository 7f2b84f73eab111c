//! Proving, without hashing, that a few edited elements have not shifted.
//!
//! Without this, each level of nested arrays hashes its changed elements again. For 1,000 changed
//! leaves in citm_catalog.json, that took a fifth more instructions, and the diff was then only
//! level with `json_patch::diff`, or behind it on a busy machine.

use serde_json::Value;

use super::similarity::{MAX_SCORE, similarity};
use crate::diff::hash::{MAX_LEVELS, is_known_equal};
use crate::node::Node;

/// The most changed elements that are compared with each other directly.
const MAX_CHANGED: usize = 8;

/// Whether aligning the arrays is bound to pair each of the `changed` elements with the one at its
/// own index. `false` only means that there is no proof.
pub(super) fn is_unshifted(old: &[Value], new: &[Value], changed: &[usize]) -> bool {
    let is_elsewhere =
        |&i: &usize| changed.iter().any(|&j| i != j && is_known_equal(&old[i], &new[j]));
    let shortfall = |&i: &usize| {
        let mut count = LeafCount::default();
        let has_same_shape = count.add(&old[i], &new[i], MAX_LEVELS);
        MAX_SCORE - if has_same_shape { similarity(count.equal, count.total) } else { 0 }
    };
    // Any other pairing of a run has at least one pair fewer, so its score is at least `MAX_SCORE`
    // below a perfect one. Pairing by index wins if it falls short of a perfect score by less than
    // that.
    let outscores_others =
        |run: &[usize]| run.len() == 1 || run.iter().map(shortfall).sum::<u64>() < MAX_SCORE;
    changed.len() <= MAX_CHANGED
        && changed.chunk_by(|a, b| a + 1 == *b).all(outscores_others)
        && !changed.iter().any(is_elsewhere)
}

#[derive(Default)]
struct LeafCount {
    equal: u64,
    total: u64,
}

impl LeafCount {
    /// Compares the leaves of two values side by side. Returns whether they have the same shape.
    fn add(&mut self, old: &Value, new: &Value, levels: usize) -> bool {
        match (old, new) {
            _ if old.child_count() != new.child_count() || levels == 0 => false,
            _ if old.child_count() == 0 => {
                self.equal += u64::from(is_known_equal(old, new));
                self.total += 1;
                true
            }
            (Value::Array(old), Value::Array(new)) => {
                old.iter().zip(new).all(|(old, new)| self.add(old, new, levels - 1))
            }
            (Value::Object(old), Value::Object(new)) => {
                old.iter().zip(new).all(|(a, b)| a.0 == b.0 && self.add(a.1, b.1, levels - 1))
            }
            _ => false,
        }
    }
}
