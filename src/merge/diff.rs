use alloc::vec::Vec;
use core::mem;

use serde_json::{Value, map};

use crate::message::Shown;
use crate::node::order::Object;
use crate::node::{NodeMut, tree};
use crate::pointer::Pointer;

/// The new document has a `null` member that the old one lacks. In a merge patch, `null` removes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a merge patch cannot set {} to null, because null means remove; use a JSON Patch", Shown(pointer.as_str()))]
pub struct DiffError {
    pointer: Pointer,
}

impl DiffError {
    /// The member that would have to become `null`.
    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }
}

/// Two objects that are being compared, and their merge patch so far.
struct ObjectDiff<'a> {
    name: &'a str,
    /// `None` if the old value is missing or is not an object.
    old: Option<&'a Object>,
    members: map::Iter<'a>,
    patch: Object,
}

impl<'a> ObjectDiff<'a> {
    fn new(name: &'a str, old: Option<&'a Value>, new: &'a Object) -> Self {
        let old = old.and_then(Value::as_object);
        let mut patch = Object::new();
        for removed in
            old.into_iter().flat_map(Object::keys).filter(|&name| !new.contains_key(name))
        {
            patch.insert(removed.clone(), Value::Null);
        }
        Self { name, old, members: new.iter(), patch }
    }
}

/// The smallest merge patch that turns `old` into a value `==` to `new`.
///
/// # Errors
///
/// A member outside any array would have to become `null`, which the format cannot express.
pub fn diff(old: &Value, new: &Value) -> Result<Value, DiffError> {
    let Value::Object(members) = new else { return Ok(tree::duplicate(new)) };
    let mut ancestors = Vec::new();
    let mut current = ObjectDiff::new("", Some(old), members);
    loop {
        let Some((name, value)) = current.members.next() else {
            let Some(parent) = ancestors.pop() else { return Ok(Value::Object(current.patch)) };
            let child = mem::replace(&mut current, parent);
            if child.old.is_none() || !child.patch.is_empty() {
                current.patch.insert(child.name.into(), Value::Object(child.patch));
            }
            continue;
        };
        let before = current.old.and_then(|old| old.get(name));
        match value {
            Value::Object(nested) => {
                ancestors.push(mem::replace(&mut current, ObjectDiff::new(name, before, nested)))
            }
            _ if before.is_some_and(|before| tree::equal(before, value, Value::eq)) => {}
            Value::Null => {
                ancestors.push(current);
                let pointer =
                    ancestors[1..].iter().map(|open| open.name).chain([name.as_str()]).collect();
                ancestors.into_iter().for_each(|open| Value::Object(open.patch).discard());
                return Err(DiffError { pointer });
            }
            _ => drop(current.patch.insert(name.clone(), tree::duplicate(value))),
        }
    }
}
