//! The path by which each value was reached, stored as a tree of parent links.
//!
//! A JSON Pointer is built only on request. If each value stored its own, a long member name would
//! be copied once for every value below it.

use alloc::string::String;
use alloc::vec::Vec;
use core::{iter, ptr};

use serde_json::Value;

use crate::node::Node;
use crate::pointer::Pointer;
use crate::token;

/// The name or index under which a container holds a child.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChildKey<'r> {
    Name(&'r str),
    Index(usize),
}

pub(crate) type Child<'r> = (ChildKey<'r>, &'r Value);

impl<'r> ChildKey<'r> {
    pub fn name(self) -> Option<&'r str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }
}

pub(crate) fn pointer_of(keys: &[ChildKey<'_>]) -> Pointer {
    let mut text = String::new();
    for key in keys {
        match *key {
            ChildKey::Name(name) => token::push_name(&mut text, name),
            ChildKey::Index(index) => token::push_index(&mut text, index),
        }
    }
    Pointer::from_valid(text.into())
}

/// The URI fragment of the definition `name` in the map at `section`.
pub(crate) fn fragment_in(section: &[&str], name: &str) -> String {
    pointer_of(&keys_in(section, name)).to_uri_fragment()
}

pub(crate) fn keys_in<'k>(section: &[&'k str], name: &'k str) -> Vec<ChildKey<'k>> {
    let mut keys: Vec<_> = section.iter().map(|&name| ChildKey::Name(name)).collect();
    keys.push(ChildKey::Name(name));
    keys
}

/// The members or elements of `value`.
pub(crate) fn children(value: &Value) -> impl Iterator<Item = Child<'_>> {
    let mut members = value.as_object().map(|members| members.iter());
    let mut elements = value.as_array().map_or(&[][..], Vec::as_slice).iter().enumerate();
    iter::from_fn(move || match &mut members {
        Some(members) => members.next().map(|(name, child)| (ChildKey::Name(name), child)),
        None => elements.next().map(|(index, child)| (ChildKey::Index(index), child)),
    })
}

/// The children of `value` that have children themselves.
pub(crate) fn containers(value: &Value) -> impl Iterator<Item = Child<'_>> {
    children(value).filter(|(_, child)| child.child_count() > 0)
}

/// The member `name` of `value`, with the document's own copy of that name.
pub(crate) fn find_member<'v>(value: &'v Value, name: &str) -> Option<Child<'v>> {
    let (name, child) = value.as_object()?.get_key_value(name)?;
    Some((ChildKey::Name(name), child))
}

/// The member `name` of `value`, if it is a string.
pub(crate) fn str_member<'v>(value: &'v Value, name: &str) -> Option<&'v str> {
    value.as_object()?.get(name)?.as_str()
}

/// A path in a [`PathArena`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PathId(pub usize);

struct PathEntry<'r> {
    value: &'r Value,
    /// The parent's [`PathId`] or, at a root, the number of the document.
    parent: usize,
    /// It is `None` at a root.
    key: Option<ChildKey<'r>>,
    /// The approximate length of the pointer.
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct PathArena<'r>(Vec<PathEntry<'r>>);

impl<'r> PathArena<'r> {
    pub fn push_root(&mut self, document: usize, root: &'r Value) -> PathId {
        self.0.push(PathEntry { value: root, parent: document, key: None, bytes: 0 });
        PathId(self.0.len() - 1)
    }

    pub fn push(&mut self, parent: PathId, key: ChildKey<'r>, value: &'r Value) -> PathId {
        let bytes = self.bytes(parent) + 1 + key.name().map_or(1, str::len);
        self.0.push(PathEntry { value, parent: parent.0, key: Some(key), bytes });
        PathId(self.0.len() - 1)
    }

    /// Extends `parent` by its member `name`, if it has one.
    pub fn push_member(&mut self, parent: PathId, name: &str) -> Option<PathId> {
        let (key, child) = find_member(self.value(parent), name)?;
        Some(self.push(parent, key, child))
    }

    pub fn value(&self, path: PathId) -> &'r Value {
        self.0[path.0].value
    }

    pub fn key(&self, path: PathId) -> Option<ChildKey<'r>> {
        self.0[path.0].key
    }

    /// The last key of `path`, if it is a member's name.
    pub fn name(&self, path: PathId) -> Option<&'r str> {
        self.key(path)?.name()
    }

    pub fn parent(&self, path: PathId) -> Option<PathId> {
        self.key(path).map(|_| PathId(self.0[path.0].parent))
    }

    pub fn bytes(&self, path: PathId) -> usize {
        self.0[path.0].bytes
    }

    /// `path` itself, then its parent, and so on up to the document's root.
    pub fn ancestors(&self, path: PathId) -> impl Iterator<Item = PathId> {
        iter::successors(Some(path), |&path| self.parent(path))
    }

    pub fn document(&self, path: PathId) -> usize {
        self.ancestors(path).last().map_or(0, |root| self.0[root.0].parent)
    }

    /// The keys that lead to `path` from the value `top`, or else from its document's root.
    pub fn keys(&self, top: Option<&Value>, path: PathId) -> Vec<ChildKey<'r>> {
        let mut keys = Vec::new();
        for path in self.ancestors(path) {
            let is_top = top.is_some_and(|top| ptr::eq(top, self.value(path)));
            let Some(key) = self.key(path).filter(|_| !is_top) else { break };
            keys.push(key);
        }
        keys.reverse();
        keys
    }

    pub fn pointer(&self, path: PathId) -> Pointer {
        pointer_of(&self.keys(None, path))
    }
}
