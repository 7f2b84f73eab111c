use alloc::vec::Vec;
use core::mem;

use serde_json::{Value, map};

use crate::node::order::{self, Object};
use crate::node::{NodeMut, tree};

/// An object taken out of the document while it is merged, so that no recursion is needed.
struct Open<'p> {
    name: &'p str,
    object: Object,
    changes: map::Iter<'p>,
}

impl<'p> Open<'p> {
    fn new(name: &'p str, target: &mut Value, patch: &'p Object) -> Self {
        let mut object = target.as_object_mut().map(mem::take).unwrap_or_default();
        target.take().discard();
        let removed = patch.iter().filter(|(_, value)| value.is_null());
        order::remove_all(&mut object, removed.map(|(name, _)| name.as_str()));
        Self { name, object, changes: patch.iter() }
    }
}

/// Merges `patch` into `doc`. It cannot fail: any value is a valid patch for any document.
///
/// Members keep their order, and new ones come last.
pub fn apply(doc: &mut Value, patch: &Value) {
    let Value::Object(patch) = patch else {
        return mem::replace(doc, tree::duplicate(patch)).discard();
    };
    let mut open = alloc::vec![Open::new("", doc, patch)];
    while let Some(current) = open.last_mut() {
        match current.changes.next() {
            Some((_, Value::Null)) => {}
            Some((name, change)) => {
                let target = current.object.entry(name).or_insert(Value::Null);
                match change {
                    Value::Object(nested) => {
                        let child = Open::new(name, target, nested);
                        open.push(child);
                    }
                    value => mem::replace(target, tree::duplicate(value)).discard(),
                }
            }
            None => close(&mut open, doc),
        }
    }
}

fn close(open: &mut Vec<Open<'_>>, doc: &mut Value) {
    let Some(Open { name, object, .. }) = open.pop() else { return };
    if let Some(target) = open.last_mut().map_or(Some(doc), |parent| parent.object.get_mut(name)) {
        *target = Value::Object(object);
    }
}
