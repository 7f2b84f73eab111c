//! Removing many members of one object in a single pass.
//!
//! With `preserve_order` each removal shifts the members after it, so a patch that empties a
//! large object would take quadratic time. Removals wait here for as long as no operation
//! could tell.

use alloc::borrow::Cow;
use alloc::collections::BTreeSet;

use serde_json::Value;

use super::journal::Change;
use crate::eval::walk;
use crate::node::order;
use crate::token::raw;

/// Shifting is cheaper than bookkeeping for objects up to this size.
const SMALL_OBJECT: usize = 64;

#[derive(Default)]
pub(super) struct RemovalBatch<'p> {
    parent: &'p str,
    /// Removals in a row from `parent` that were done at once.
    streak: usize,
    waiting: BTreeSet<Cow<'p, str>>,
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
            .is_none_or(|(token, _)| self.waiting.contains(&token.name()))
    }

    /// Takes over the removal of `path`, if that is worth it.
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
            (self.parent, self.streak) = (parent, 0);
        }
        self.streak += 1;
        self.streak > order::FEW_REMOVALS && self.waiting.insert(last.name())
    }

    /// Removes the waiting members.
    pub fn flush(&mut self, doc: &mut Value) -> Option<Change<'p>> {
        if self.waiting.is_empty() {
            return None;
        }
        let Self { parent, waiting, .. } = core::mem::take(self);
        let object = walk::find_mut(doc, parent)?.as_object_mut()?;
        let members = order::extract(object, |name| waiting.contains(name));
        Some(Change::RemovedMembers { parent, members })
    }
}
