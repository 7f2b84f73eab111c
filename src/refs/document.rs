//! A registered document, owned or borrowed.

use alloc::boxed::Box;
use alloc::sync::Arc;

use serde_json::Value;

use crate::node::NodeMut;

pub(super) struct Document<'a> {
    pub uri: Arc<str>,
    pub root: Root<'a>,
}

pub(super) enum Root<'a> {
    Owned(Owned),
    Borrowed(&'a Value),
}

/// Boxed, because values are known by their address.
pub(super) struct Owned(Box<Value>);

impl Root<'_> {
    pub fn owned(doc: Value) -> Self {
        Self::Owned(Owned(Box::new(doc)))
    }
}

/// A document that is refused for its depth must still be dropped.
impl Drop for Owned {
    fn drop(&mut self) {
        self.0.take().discard();
    }
}

impl Document<'_> {
    pub fn root(&self) -> &Value {
        match &self.root {
            Root::Owned(root) => &root.0,
            Root::Borrowed(root) => root,
        }
    }
}
