//! Merging a patch into a `Value`: the algorithm of RFC 7396, with a stack in place of recursion.

use alloc::vec::Vec;
use core::mem;

use serde_json::{Value, map};

use crate::node::order::{self, Object};
use crate::node::{NodeMut, tree};

/// An object that is taken out of the document while the patch's members are merged into it.
struct OpenObject<'p> {
    /// Its name in its parent.
    name: &'p str,
    object: Object,
    changes: map::Iter<'p>,
}

impl<'p> OpenObject<'p> {
    /// Takes the object out of `target`, or starts an empty one, and makes the removals at once.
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
    let mut open = alloc::vec![OpenObject::new("", doc, patch)];
    while let Some(current) = open.last_mut() {
        match current.changes.next() {
            Some((_, Value::Null)) => {}
            Some((name, Value::Object(nested))) => {
                let child = match current.object.get_mut(name) {
                    Some(target) => OpenObject::new(name, target, nested),
                    None => OpenObject::new(name, &mut Value::Null, nested),
                };
                open.push(child);
            }
            Some((name, value)) => {
                let displaced = current.object.insert(name.clone(), tree::duplicate(value));
                displaced.into_iter().for_each(Value::discard);
            }
            None => close(&mut open, doc),
        }
    }
}

/// Puts the innermost open object back into its parent, or into `doc`.
fn close(open: &mut Vec<OpenObject<'_>>, doc: &mut Value) {
    let Some(OpenObject { name, object, .. }) = open.pop() else { return };
    let Some(parent) = open.last_mut() else { return *doc = Value::Object(object) };
    match parent.object.get_mut(name) {
        Some(target) => *target = Value::Object(object),
        None => drop(parent.object.insert(name.into(), Value::Object(object))),
    }
}
