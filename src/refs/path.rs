//! How each value was reached. A pointer is spelled out only when someone asks for it, because a
//! long name would otherwise be copied for everything below it.

use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use super::maps::Address;
use crate::pointer::Pointer;
use crate::token;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChildKey<'r> {
    Name(&'r str),
    Index(usize),
}

impl<'r> ChildKey<'r> {
    /// The children of `value` that have children themselves.
    pub fn containers(value: &'r Value) -> impl Iterator<Item = (Self, &'r Value)> {
        Self::children(value).filter(|(_, child)| has_children(child))
    }

    pub fn children(value: &'r Value) -> impl Iterator<Item = (Self, &'r Value)> {
        let mut members = value.as_object().map(|members| members.iter());
        let mut elements = value.as_array().map_or(&[][..], Vec::as_slice).iter().enumerate();
        core::iter::from_fn(move || match &mut members {
            Some(members) => members.next().map(|(name, child)| (Self::Name(name), child)),
            None => elements.next().map(|(index, child)| (Self::Index(index), child)),
        })
    }

    pub fn name(self) -> Option<&'r str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    pub fn pointer(keys: impl IntoIterator<Item = Self>) -> Pointer {
        let mut text = String::new();
        keys.into_iter().for_each(|key| match key {
            Self::Name(name) => token::push_name(&mut text, name),
            Self::Index(index) => token::push_index(&mut text, index),
        });
        Pointer::from_valid(text.into())
    }
}

#[inline]
pub(crate) fn has_children(value: &Value) -> bool {
    match value {
        Value::Object(members) => !members.is_empty(),
        Value::Array(elements) => !elements.is_empty(),
        _ => false,
    }
}

/// A value in a [`Trail`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PathId(usize);

struct Entry<'r> {
    value: &'r Value,
    /// The document's number at a root, and the parent's step below it.
    up: usize,
    key: Option<ChildKey<'r>>,
    /// About the length of the pointer.
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct PathArena<'r>(Vec<Entry<'r>>);

impl<'r> PathArena<'r> {
    pub fn start(&mut self, document: usize, root: &'r Value) -> PathId {
        self.0.push(Entry { value: root, up: document, key: None, bytes: 0 });
        PathId(self.0.len() - 1)
    }

    #[inline]
    pub fn push(&mut self, parent: PathId, key: ChildKey<'r>, value: &'r Value) -> PathId {
        let bytes = self.bytes(parent) + 1 + key.name().map_or(1, str::len);
        self.0.push(Entry { value, up: parent.0, key: Some(key), bytes });
        PathId(self.0.len() - 1)
    }

    /// Takes back `step`, which is not kept anywhere, if no other was taken since.
    pub fn undo(&mut self, path: PathId) {
        if path.0 + 1 == self.0.len() {
            self.0.pop();
        }
    }

    pub fn value(&self, path: PathId) -> &'r Value {
        self.0[path.0].value
    }

    pub fn key(&self, path: PathId) -> Option<ChildKey<'r>> {
        self.0[path.0].key
    }

    pub fn parent(&self, path: PathId) -> Option<PathId> {
        self.key(path).map(|_| PathId(self.0[path.0].up))
    }

    pub fn bytes(&self, path: PathId) -> usize {
        self.0[path.0].bytes
    }

    fn ancestors(&self, path: PathId) -> impl Iterator<Item = &Entry<'r>> {
        core::iter::successors(Some(path), |&path| self.parent(path)).map(|path| &self.0[path.0])
    }

    pub fn document(&self, path: PathId) -> usize {
        self.ancestors(path).last().map_or(0, |root| root.up)
    }

    /// The keys that lead to `step` from the value `top`, or else from its document's root.
    pub fn keys(&self, top: Option<Address>, path: PathId) -> Vec<ChildKey<'r>> {
        let below = self.ancestors(path).take_while(|entry| Some(Address::of(entry.value)) != top);
        let mut keys: Vec<_> = below.filter_map(|entry| entry.key).collect();
        keys.reverse();
        keys
    }

    pub fn pointer(&self, path: PathId) -> Pointer {
        ChildKey::pointer(self.keys(None, path))
    }
}
