use alloc::vec::Vec;
use core::mem;

use serde_json::{Value, map};

use crate::node::order::{self, Object};
use crate::node::{Node, NodeMut, tree};

/// From this many changes, and one for every few members, a sorted object is rebuilt in one pass:
/// that costs less than a search for each.
const MANY_CHANGES: usize = 64;
const MEMBERS_PER_CHANGE: usize = 4;

/// An object taken out of the document while it is merged, so that no recursion is needed.
struct Open<'p> {
    name: &'p str,
    object: Object,
    changes: Option<map::Iter<'p>>,
    /// Whether the changes that are not objects have been made.
    is_rebuilt: bool,
}

impl<'p> Open<'p> {
    fn new(name: &'p str, target: &mut Value, patch: &'p Object) -> Self {
        let mut object = target.as_object_mut().map(mem::take).unwrap_or_default();
        target.take().discard();
        // Plain new members need neither a search nor a comparison.
        let is_plain = |value: &Value| value.child_count() == 0 && !value.is_null();
        if object.is_empty() && patch.values().all(is_plain) {
            return Self { name, object: patch.clone(), changes: None, is_rebuilt: true };
        }
        let is_rebuilt = !order::KEEPS_ORDER
            && patch.len() >= MANY_CHANGES.max(object.len() / MEMBERS_PER_CHANGE);
        if is_rebuilt {
            object = rebuild(object, patch);
        } else {
            let removed = patch.iter().filter(|(_, value)| value.is_null());
            order::remove_all(&mut object, removed.map(|(name, _)| name.as_str()));
        }
        Self { name, object, changes: Some(patch.iter()), is_rebuilt }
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
        match current.changes.as_mut().and_then(Iterator::next) {
            Some((_, Value::Null)) => {}
            Some((name, Value::Object(nested))) => {
                let child = match current.object.get_mut(name) {
                    Some(target) => Open::new(name, target, nested),
                    None => Open::new(name, &mut Value::Null, nested),
                };
                open.push(child);
            }
            Some(_) if current.is_rebuilt => {}
            Some((name, value)) => {
                let displaced = current.object.insert(name.clone(), tree::duplicate(value));
                displaced.into_iter().for_each(Value::discard);
            }
            None => close(&mut open, doc),
        }
    }
}

/// Makes the changes that are not objects. Both objects are sorted by name.
fn rebuild(object: Object, patch: &Object) -> Object {
    let mut members = Vec::new();
    let mut old = object.into_iter().peekable();
    for (name, change) in patch.iter().filter(|(_, change)| !change.is_object()) {
        members.extend(core::iter::from_fn(|| old.next_if(|member| member.0 < *name)));
        let own_name = old.next_if(|member| member.0 == *name).map(|(name, value)| {
            value.discard();
            name
        });
        if !change.is_null() {
            members.push((own_name.unwrap_or_else(|| name.clone()), tree::duplicate(change)));
        }
    }
    members.extend(old);
    members.into_iter().collect()
}

fn close(open: &mut Vec<Open<'_>>, doc: &mut Value) {
    let Some(Open { name, object, .. }) = open.pop() else { return };
    let Some(parent) = open.last_mut() else { return *doc = Value::Object(object) };
    match parent.object.get_mut(name) {
        Some(target) => *target = Value::Object(object),
        None => drop(parent.object.insert(name.into(), Value::Object(object))),
    }
}
