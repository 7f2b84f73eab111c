//! A pointer under construction, and what its Rust types say about each parent.

use alloc::string::String;

use serde_json::{Map, Value};

use crate::token::{self, raw};

/// What a parent is made as, if it is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParentKind {
    Object,
    Array,
    /// An empty one would not be a value of its type, as for a tuple or an enum.
    NotCreatable,
}

/// The kind of the value that each token is looked up in, a bit for each, so that a path
/// allocates only its text. Beyond 64 tokens, none can be made.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ParentKinds {
    objects: u64,
    arrays: u64,
    len: u32,
    /// The value at the end has a tag among its members, whatever the next step takes it for.
    ends_in_tag: bool,
}

impl ParentKinds {
    #[inline]
    pub fn push(&mut self, kind: ParentKind) {
        let (objects, arrays) =
            ((kind == ParentKind::Object).into(), (kind == ParentKind::Array).into());
        *self = self.then(Self { objects, arrays, len: 1, ends_in_tag: false });
    }

    #[inline]
    pub fn then(self, tail: Self) -> Self {
        let moved =
            |bits: u64| (bits & !u64::from(self.ends_in_tag)).checked_shl(self.len).unwrap_or(0);
        Self {
            objects: self.objects | moved(tail.objects),
            arrays: self.arrays | moved(tail.arrays),
            len: self.len.saturating_add(tail.len),
            ends_in_tag: tail.ends_in_tag || (self.ends_in_tag && tail.len == 0),
        }
    }

    pub fn mark_tag(&mut self) {
        self.ends_in_tag = true;
    }

    /// Whether the last token is a member of an object that need not have it.
    pub fn ends_in_member(self) -> bool {
        self.len
            .checked_sub(1)
            .and_then(|last| self.empty_parent(last))
            .is_some_and(|parent| parent.is_object())
    }

    /// The empty value that the token at `position` is looked up in.
    pub fn empty_parent(self, position: u32) -> Option<Value> {
        match [self.objects, self.arrays].map(|bits| bits.checked_shr(position).unwrap_or(0) & 1) {
            [1, _] => Some(Value::Object(Map::new())),
            [_, 1] => Some(Value::Array([].into())),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Steps {
    pub(crate) text: String,
    pub(crate) parents: ParentKinds,
}

impl Steps {
    #[inline]
    pub(super) fn new() -> Self {
        // Enough for most paths, which then allocate once.
        Self { text: String::with_capacity(56), parents: ParentKinds::default() }
    }

    #[inline]
    pub(super) fn push_name(&mut self, name: &str, parent: ParentKind) {
        token::push_name(&mut self.text, name);
        self.parents.push(parent);
    }

    #[inline]
    pub(super) fn push_escaped(&mut self, token: &'static str, parent: ParentKind) {
        self.text.push('/');
        self.text.push_str(token);
        self.parents.push(parent);
    }

    #[inline]
    pub(super) fn push_index(&mut self, index: usize, parent: ParentKind) {
        token::push_index(&mut self.text, index);
        self.parents.push(parent);
    }

    /// Without types, parents are what `EditOptions::create_parents` would make.
    pub(super) fn push_untyped(&mut self, pointer: &str, appends: bool) {
        let count = raw::count(pointer);
        for (token, number) in raw::tokens(pointer).zip(1..) {
            let in_array = token.index() == Some(0) || (appends && number == count);
            self.parents.push(if in_array { ParentKind::Array } else { ParentKind::Object });
        }
        self.text.push_str(pointer);
    }
}
