//! Comparing drafts that have no deferred nodes. All of it recurses as deep as the shallower one.

use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use super::object::{Object, ObjectKind};
use super::tree::{ArrayKind, Content, Draft};
use crate::node::{Node, NodeKind, NodeMut, sort};
use crate::token::{push_index, push_name};

/// What counts as the same value. The order of a `HashSet` never matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Equality {
    /// That of RFC 6902's `test`: 1 equals 1.0, and members may come in any order.
    Test,
    /// Writing one over the other changes nothing: 1 is not 1.0, and `None` is not `Some(None)`.
    SameValue,
    /// `SameValue`, and a map that has an order has the same one.
    SameOutput,
}

pub(crate) fn equal(a: &Draft<'_>, b: &Draft<'_>, equality: Equality) -> bool {
    match (&a.content, &b.content) {
        (Content::Array(a), Content::Array(b)) => {
            let is_unordered = [a.kind, b.kind].contains(&ArrayKind::UnorderedSet);
            let includes = |all: &[Draft<'_>], part: &[Draft<'_>]| {
                let all = ElementIndex::new(all);
                part.iter().all(|element| all.find(element, equality).is_some())
            };
            let (a, b) = (&a.elements[..], &b.elements[..]);
            a.len() == b.len()
                && if is_unordered {
                    includes(a, b) && includes(b, a)
                } else {
                    a.iter().zip(b).all(|(a, b)| equal(a, b, equality))
                }
        }
        (Content::Object(a), Content::Object(b)) => {
            let mut others = MemberMatcher::new(b);
            // Beside `flatten`, serde may write one field twice.
            let has_repeats = || {
                b.kind == ObjectKind::Flattened && b.iter().all(|(name, _)| a.get(name).is_some())
            };
            (a.len() == b.len() || has_repeats())
                && a.iter()
                    .all(|(name, a)| others.next(name).is_some_and(|b| equal(a, b, equality)))
                && (equality != Equality::SameOutput || others.is_in_order())
        }
        (Content::String(a), Content::String(b)) => a == b,
        (_, Content::Raw(text)) if equality != Equality::Test && a.raw_text().is_some() => {
            a.raw_text() == Some(text)
        }
        _ if a.kind() != b.kind() || a.kind().is_container() => false,
        _ => a.scalar_eq(b) && (equality == Equality::Test || is_written_alike(a, b)),
    }
}

/// Whether two scalars that pass a `test` for each other are also the same in Rust.
fn is_written_alike(a: &Draft<'_>, b: &Draft<'_>) -> bool {
    let float_sign = |number: &Draft<'_>| {
        let number = number.scalar_value();
        number.as_f64().filter(|_| number.is_f64()).map(f64::is_sign_negative)
    };
    match (&a.content, &b.content) {
        (Content::Null { some_depth: a, .. }, Content::Null { some_depth: b, .. }) => a == b,
        (Content::NonFinite(a), Content::NonFinite(b)) => a.to_bits() == b.to_bits(),
        (Content::NonFinite(_), _) | (_, Content::NonFinite(_)) => false,
        (Content::Number(own), Content::Number(other)) if own != other || !own.is_f64() => {
            own == other
        }
        _ => a.kind() != NodeKind::Number || float_sign(a) == float_sign(b),
    }
}

/// Extends `path` to the innermost place where `before`, which differs from `after`, does so.
/// Returns the value that `before` has there.
pub(crate) fn locate_difference<'d, 'a>(
    before: &'d Draft<'a>,
    after: Option<&Draft<'_>>,
    path: &mut String,
) -> &'d Draft<'a> {
    let differs =
        |a: &Draft<'_>, b: Option<&Draft<'_>>| b.is_none_or(|b| !equal(a, b, Equality::SameOutput));
    match (&before.content, after.map(|after| &after.content)) {
        (Content::Array(a), Some(Content::Array(b))) if a.kind != ArrayKind::UnorderedSet => {
            for (index, element) in a.elements.iter().enumerate() {
                if differs(element, b.elements.get(index)) {
                    push_index(path, index);
                    return locate_difference(element, b.elements.get(index), path);
                }
            }
        }
        (Content::Object(a), Some(Content::Object(b))) => {
            let mut others = MemberMatcher::new(b);
            for (name, member) in a.iter() {
                let other = others.next(name);
                if differs(member, other) {
                    push_name(path, name);
                    return locate_difference(member, other, path);
                }
            }
            b.iter()
                .find(|(name, _)| a.get(name).is_none())
                .inspect(|(name, _)| push_name(path, name));
        }
        _ => {}
    }
    before
}

/// Finds the members of one object by the names of another's, which mostly come in the same order.
/// That needs no index, and pairs repeated names by position.
pub(crate) struct MemberMatcher<'d, 'a> {
    object: &'d Object<Draft<'a>>,
    expected: usize,
    went_back: bool,
}

impl<'d, 'a> MemberMatcher<'d, 'a> {
    pub fn new(object: &'d Object<Draft<'a>>) -> Self {
        Self { object, expected: 0, went_back: false }
    }

    pub fn next(&mut self, name: &str) -> Option<&'d Draft<'a>> {
        Some(self.next_with_position(name)?.1)
    }

    pub fn next_with_position(&mut self, name: &str) -> Option<(usize, &'d Draft<'a>)> {
        let members = self.object.members();
        let position = match members.get(self.expected) {
            Some(member) if member.name == name && member.value.is_some() => self.expected,
            _ => self.object.position(name)?,
        };
        self.went_back |= position < self.expected;
        self.expected = position + 1;
        Some((position, members[position].value.as_ref()?))
    }

    /// Whether the names so far came in this object's order, or it has none.
    pub fn is_in_order(&self) -> bool {
        !self.went_back || self.object.kind != ObjectKind::OrderedMap
    }
}

/// The elements of an array, sorted by hash, so that an equal one is found by a binary search.
pub(crate) struct ElementIndex<'d, 'a> {
    elements: &'d [Draft<'a>],
    hashes: Vec<u64>,
    by_hash: Vec<usize>,
}

impl<'d, 'a> ElementIndex<'d, 'a> {
    pub fn new(elements: &'d [Draft<'a>]) -> Self {
        let hashes = Vec::from_iter(elements.iter().map(hash));
        let by_hash = sort::sorted_indices(hashes.len(), &|a, b| hashes[a].cmp(&hashes[b]));
        Self { elements, hashes, by_hash }
    }

    /// The position of the first element that equals `wanted`.
    pub fn find(&self, wanted: &Draft<'_>, equality: Equality) -> Option<usize> {
        let wanted_hash = hash(wanted);
        let start = self.by_hash.partition_point(|&index| self.hashes[index] < wanted_hash);
        let candidates = self.by_hash[start..].iter().copied();
        candidates
            .take_while(|&index| self.hashes[index] == wanted_hash)
            .find(|&index| equal(&self.elements[index], wanted, equality))
    }
}

/// A hash that equal values share under every [`Equality`]. Members are summed, so their order
/// does not count, and so are the elements of an unordered set.
///
/// `diff::hash` cannot serve here: it hashes a `Value`, and needs the feature `diff`.
fn hash(node: &Draft<'_>) -> u64 {
    // FNV-1a, with a final shift so that sums of similar hashes do not collide.
    fn of_bytes(seed: u64, bytes: &[u8]) -> u64 {
        let step = |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let hash = bytes.iter().fold(seed ^ 0xcbf2_9ce4_8422_2325, step);
        (hash ^ (hash >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    }
    match &node.content {
        Content::String(text) => of_bytes(0, text.as_bytes()),
        Content::Array(array) if array.kind == ArrayKind::UnorderedSet => {
            array.elements.iter().map(hash).fold(0, u64::wrapping_add)
        }
        Content::Array(array) => array
            .elements
            .iter()
            .fold(1, |all, element| of_bytes(all, &hash(element).to_le_bytes())),
        Content::Object(object) => {
            let members = object.iter().map(|(name, value)| of_bytes(hash(value), name.as_bytes()));
            members.fold(0, u64::wrapping_add)
        }
        _ => match node.scalar_value() {
            Value::String(text) => of_bytes(0, text.as_bytes()),
            Value::Bool(flag) => u64::from(flag) + 1,
            // A whole float has the hash of its integer, because `test` takes them for equal.
            Value::Number(number) => {
                let float = number.as_f64().unwrap_or_default();
                let whole = (float == (float as i128) as f64).then_some(float as i128);
                let bits = number.as_i128().or(whole).unwrap_or(float.to_bits().into());
                of_bytes(0, &bits.to_le_bytes())
            }
            _ => 0,
        },
    }
}
