//! Removing many members of one object in a single pass.
//!
//! With `preserve_order` each removal shifts the members after it, so a patch that empties a
//! large object would take quadratic time. Removals are therefore collected in a batch, which is
//! carried out before any operation that could notice the delay.

use alloc::collections::BTreeMap;
use alloc::string::String;

use serde_json::Value;

use super::journal::Change;
use crate::eval::walk;
use crate::node::order;
use crate::token::raw;

/// In an object of at most this many members, removing them one by one is faster than a batch.
const SMALL_OBJECT: usize = 64;

#[derive(Default)]
pub(super) struct RemovalBatch<'p> {
    /// The object whose members are being removed.
    parent: &'p str,
    /// How many members of `parent` were removed in a row. The first few are not worth a batch.
    run_len: usize,
    /// The names that wait to be removed. The values are unused: the crate compiles this map type
    /// anyway, and a set would be another.
    waiting: BTreeMap<String, usize>,
}

impl<'p> RemovalBatch<'p> {
    #[inline]
    pub fn is_waiting(&self) -> bool {
        order::KEEPS_ORDER && !self.waiting.is_empty()
    }

    /// Whether an operation on `path` could see that a waiting member is still there.
    pub fn is_visible_from(&self, path: &str) -> bool {
        raw::strip_prefix(path, self.parent)
            .and_then(raw::split_first)
            .is_none_or(|(token, _)| self.waiting.contains_key(&*token.name()))
    }

    /// Adds the removal of `path` to the batch, if that is worth it. Returns whether it did.
    pub fn defer(&mut self, doc: &Value, path: &'p str) -> bool {
        let Some((parent, last)) = raw::split_last(path).filter(|_| order::KEEPS_ORDER) else {
            return false;
        };
        let Some(Value::Object(object)) = walk::find(doc, parent) else { return false };
        if object.len() <= SMALL_OBJECT || !object.contains_key(&*last.name()) {
            return false;
        }
        if parent != self.parent {
            if !self.waiting.is_empty() {
                return false;
            }
            (self.parent, self.run_len) = (parent, 0);
        }
        self.run_len += 1;
        self.run_len > order::FEW_REMOVALS
            && self.waiting.insert(last.name().into_owned(), 0).is_none()
    }

    /// Removes the waiting members.
    pub fn flush(&mut self, doc: &mut Value) -> Option<Change<'p>> {
        if self.waiting.is_empty() {
            return None;
        }
        let Self { parent, waiting, .. } = core::mem::take(self);
        let object = walk::find_mut(doc, parent)?.as_object_mut()?;
        let members = order::extract(object, |name| waiting.contains_key(name));
        Some(Change::RemovedMembers { parent, members })
    }
}
