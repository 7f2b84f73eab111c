//! A pointer under construction, and what the Rust types say about the values along it.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde_json::{Map, Value};

pub use super::condition::Tagging;
use super::condition::{Condition, RoundTrip, Selector};
use super::encoded::Encoded;
use super::types::field_info::FieldInfo;
use crate::token::{self, raw};

/// The kind of value that a token is looked up in. It decides whether the builder may create that
/// value when it is missing, and whether a merge patch can name the token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParentKind {
    Object,
    Array,
    /// An object that would not be a value of its type if it were empty, such as an enum.
    TaggedObject,
    /// An array whose length is fixed by its type.
    Tuple,
    /// Untyped JSON, where a number may be an index or a name. It is created as an object.
    ArrayOrObject,
}

/// The [`ParentKind`] of each token, in bit sets so that a path allocates only its text. After the
/// first 64 tokens, every parent counts as a `Tuple`. That is the safe choice, since the builder
/// never creates a tuple and a merge patch never enters one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ParentKinds {
    created_as_object: u64,
    created_as_array: u64,
    known_objects: u64,
    len: u32,
}

impl ParentKinds {
    #[inline]
    fn push(&mut self, kind: ParentKind) {
        use ParentKind::{Array, ArrayOrObject, Object, TaggedObject};
        self.append(Self {
            created_as_object: matches!(kind, Object | ArrayOrObject).into(),
            created_as_array: matches!(kind, Array).into(),
            known_objects: matches!(kind, Object | TaggedObject).into(),
            len: 1,
        });
    }

    #[inline]
    fn append(&mut self, tail: Self) {
        let shifted = |bits: u64| bits.checked_shl(self.len).unwrap_or(0);
        self.created_as_object |= shifted(tail.created_as_object);
        self.created_as_array |= shifted(tail.created_as_array);
        self.known_objects |= shifted(tail.known_objects);
        self.len = self.len.saturating_add(tail.len);
    }

    /// The kind of value that the token at `position` is looked up in.
    pub fn get(self, position: u32) -> ParentKind {
        let has = |bits: u64| bits.checked_shr(position).unwrap_or(0) & 1 == 1;
        match (has(self.known_objects), has(self.created_as_object)) {
            (true, true) => ParentKind::Object,
            (true, false) => ParentKind::TaggedObject,
            (false, true) => ParentKind::ArrayOrObject,
            (false, false) if has(self.created_as_array) => ParentKind::Array,
            (false, false) => ParentKind::Tuple,
        }
    }

    /// The kind of value that the last token is looked up in.
    pub fn last(self) -> Option<ParentKind> {
        Some(self.get(self.len.checked_sub(1)?))
    }
}

impl ParentKind {
    /// The kind of parent for a token inside a `Value`. No type says what it is, so it is judged by
    /// the token.
    pub(crate) fn of_untyped(token: &str) -> Self {
        let fits_an_array = token::is_array_dash(token) || token::parse_index(token).is_some();
        if fits_an_array { Self::ArrayOrObject } else { Self::Object }
    }

    /// An empty value of this kind, if that is a valid value of the Rust type.
    pub(crate) fn empty_value(self) -> Option<Value> {
        match self {
            Self::Object | Self::ArrayOrObject => Some(Value::Object(Map::new())),
            Self::Array => Some(Value::Array(Vec::new())),
            Self::TaggedObject | Self::Tuple => None,
        }
    }

    pub(crate) fn is_object(self) -> bool {
        matches!(self, Self::Object | Self::TaggedObject)
    }
}

/// What the Rust types say about the values along a pointer.
#[derive(Clone, Debug, Default)]
pub(crate) struct PathInfo {
    pub parents: ParentKinds,
    /// Each condition, with the number of tokens that lead to the value which it is about.
    pub conditions: Vec<(u32, Condition)>,
    /// The value at the end.
    pub target: FieldInfo,
    /// Whether the value at the end shares its object with other members, as under `flatten`.
    pub is_flattened: bool,
}

impl PathInfo {
    /// The selectors, each with the position of its placeholder among the tokens.
    pub fn selectors(&self) -> impl Iterator<Item = (u32, &Selector)> {
        self.conditions.iter().filter_map(|(position, condition)| match condition {
            Condition::Selector(selector) => Some((*position, selector)),
            Condition::Variant(_) => None,
        })
    }

    pub fn push_condition(&mut self, condition: Condition) {
        self.insert_condition(0, condition);
    }

    /// Adds a condition on the value that is `depth` tokens below the end of the path.
    fn insert_condition(&mut self, depth: u32, mut condition: Condition) {
        if let Condition::Variant(variant) = &mut condition {
            variant.is_flattened |= self.is_flattened && depth == 0;
        }
        self.conditions.push((self.parents.len.saturating_add(depth), condition));
    }

    /// Continues with `tail`, which starts where this path ends.
    pub fn append(&mut self, tail: Self) {
        for (depth, condition) in tail.conditions {
            self.insert_condition(depth, condition);
        }
        if tail.parents.len > 0 {
            (self.target, self.is_flattened) = (tail.target, tail.is_flattened);
        } else {
            self.target = self.target.wrapping(tail.target);
            self.is_flattened |= tail.is_flattened;
        }
        self.parents.append(tail.parents);
    }
}

/// The steps of a path so far.
#[derive(Clone, Debug)]
pub struct Steps {
    pub(crate) text: String,
    pub(crate) info: PathInfo,
}

impl Steps {
    #[inline]
    pub(super) fn new() -> Self {
        // This is enough for most paths, which then allocate once.
        Self { text: String::with_capacity(56), info: PathInfo::default() }
    }

    #[inline]
    pub(super) fn push_name(&mut self, name: &str, parent: ParentKind) {
        token::push_name(&mut self.text, name);
        self.enter(parent);
    }

    #[inline]
    pub(super) fn push_escaped(&mut self, token: &'static str, parent: ParentKind) {
        self.text.push('/');
        self.text.push_str(token);
        self.enter(parent);
    }

    #[inline]
    pub(super) fn push_index(&mut self, index: usize, parent: ParentKind) {
        token::push_index(&mut self.text, index);
        self.enter(parent);
    }

    /// Without types, parents are created as `EditOptions::create_parents` would create them.
    pub(super) fn push_untyped(&mut self, pointer: &str, appends: bool) {
        let count = raw::count(pointer);
        for (token, number) in raw::tokens(pointer).zip(1..) {
            self.enter(match token.index() {
                _ if appends && number == count => ParentKind::Array,
                Some(0) => ParentKind::Array,
                _ => ParentKind::of_untyped(token.text),
            });
        }
        self.text.push_str(pointer);
    }

    /// The selector that has these steps on its left side, and `value` on its right.
    pub(super) fn into_selector(
        self,
        value: serde_json::Result<Encoded>,
        round_trip: Option<RoundTrip>,
    ) -> Selector {
        let mut variants = Vec::new();
        for (position, condition) in &self.info.conditions {
            if let Condition::Variant(variant) = condition {
                variants.push((first_tokens(&self.text, *position).into(), *variant));
            }
        }
        let value = value.map_err(|cause| cause.to_string());
        Selector { key: self.text, value, variants, round_trip }
    }

    #[inline]
    fn enter(&mut self, parent: ParentKind) {
        self.info.parents.push(parent);
        self.info.target = self.info.target.child();
        self.info.is_flattened = false;
    }
}

/// The start of `pointer` that has `count` tokens, or all of it.
pub(crate) fn first_tokens(pointer: &str, count: u32) -> &str {
    &pointer[..raw::tokens(pointer).take(count as usize).map(|token| 1 + token.text.len()).sum()]
}
