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
    /// The caller works on it.
    Inserted,
    /// It is there for references to find, and gives way to an inserted copy.
    Registered,
}

impl AddedAs {
    pub fn is_inserted(self) -> bool {
        self == Self::Inserted
    }
}

/// Shared, because values are known by their address.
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

/// A document that is refused for its depth must still be dropped.
impl Drop for Owned {
    fn drop(&mut self) {
        self.0.take().discard();
    }
}

/// Second handles on documents, from which values can be borrowed while the registry grows.
pub(crate) struct RootHandles<'a> {
    slots: Box<[OnceCell<DocumentRoot<'a>>]>,
    more: OnceCell<Box<Self>>,
}

impl<'a> RootHandles<'a> {
    pub fn new(capacity: usize) -> Self {
        Self {
            slots: (0..capacity.max(1)).map(|_| OnceCell::new()).collect(),
            more: OnceCell::new(),
        }
    }

    /// The value of `root`, which is that of the document with this number.
    pub fn pin(&self, number: usize, root: &DocumentRoot<'a>) -> &Value {
        let len = self.slots.len();
        match self.slots.get(number) {
            Some(slot) => slot.get_or_init(|| root.clone()).value(),
            None => self.more.get_or_init(|| Box::new(Self::new(2 * len))).pin(number - len, root),
        }
    }
}
