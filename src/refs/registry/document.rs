//! A registered document, owned or borrowed.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::cell::OnceCell;

use serde_json::Value;

use crate::node::NodeMut;

#[derive(Clone)]
pub(crate) struct Document<'a> {
    pub uri: Arc<str>,
    pub root: DocumentRoot<'a>,
    pub added_as: AddedAs,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AddedAs {
    /// It is an entry, to which [`RefOptions::dialect`](crate::refs::RefOptions::dialect) applies.
    Inserted,
    /// It is only there for references to find. An inserted copy takes precedence over it.
    Registered,
}

impl AddedAs {
    pub fn is_inserted(self) -> bool {
        self == Self::Inserted
    }
}

/// Clones of a registry share the root, because values are identified by their addresses.
#[derive(Clone)]
pub(crate) enum DocumentRoot<'a> {
    Owned(Arc<Owned>),
    Borrowed(&'a Value),
}

pub(crate) struct Owned(Value);

impl DocumentRoot<'_> {
    pub fn owned(doc: Value) -> Self {
        Self::Owned(Arc::new(Owned(doc)))
    }

    pub fn value(&self) -> &Value {
        match self {
            Self::Owned(root) => &root.0,
            Self::Borrowed(root) => root,
        }
    }
}

/// Drops without recursion, because a document that is refused for its depth must be dropped too.
impl Drop for Owned {
    fn drop(&mut self) {
        self.0.take().discard();
    }
}

/// An append-only list of shared handles on document roots. Values can stay borrowed from it while
/// the registry is borrowed mutably to add more documents.
pub(crate) struct RootHandles<'a> {
    slots: Box<[OnceCell<DocumentRoot<'a>>]>,
    more: OnceCell<Box<Self>>,
}

impl<'a> RootHandles<'a> {
    pub fn new(capacity: usize) -> Self {
        let slots = (0..capacity.max(1)).map(|_| OnceCell::new()).collect();
        Self { slots, more: OnceCell::new() }
    }

    /// Keeps a handle on `root`, which belongs to the document with this number, and borrows from
    /// it.
    pub fn root(&self, number: usize, root: &DocumentRoot<'a>) -> &Value {
        let len = self.slots.len();
        match self.slots.get(number) {
            Some(slot) => slot.get_or_init(|| root.clone()).value(),
            None => self.more.get_or_init(|| Box::new(Self::new(2 * len))).root(number - len, root),
        }
    }
}
