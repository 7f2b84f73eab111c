//! Making a `PatchObject` from two records.

use alloc::vec::Vec;

use serde_json::{Value, map};

use super::{PatchObject, PatchObjectError, PatchObjectErrorKind, PatchObjectOptions};
use crate::node::order::Object;
use crate::node::tree;
use crate::pointer::Pointer;

impl PatchObject {
    /// The patch that turns the record `old` into `new`, where no property has a default.
    ///
    /// Arrays are replaced whole, and so is a nested object in which a member becomes `null`.
    ///
    /// # Errors
    ///
    /// A record is not an object, or a top-level property becomes `null`, which would remove it.
    /// [`diff_with`](Self::diff_with) allows that where `null` is the property's default.
    pub fn diff(old: &Value, new: &Value) -> Result<Self, PatchObjectError> {
        Self::diff_with(old, new, &PatchObjectOptions::new())
    }

    /// [`diff`](Self::diff) for a server that applies the patch with these defaults.
    ///
    /// # Errors
    ///
    /// A record is not an object, or `null` would not give a top-level property its new state.
    pub fn diff_with(
        old: &Value,
        new: &Value,
        options: &PatchObjectOptions<'_>,
    ) -> Result<Self, PatchObjectError> {
        let (Value::Object(old), Value::Object(new)) = (old, new) else {
            return Err(PatchObjectError::new("", PatchObjectErrorKind::NotAnObject));
        };
        let mut differ =
            Differ { patch: Self::new(), path: Pointer::root(), open: Vec::new(), options };
        differ.enter(old, new)?;
        while let Some((old, members)) = differ.open.last_mut() {
            let Some((name, value)) = members.next() else {
                differ.open.pop();
                differ.path.pop();
                continue;
            };
            let before = old.get(name);
            differ.path.push(name);
            match (before, value) {
                (Some(Value::Object(old)), Value::Object(new))
                    if differ.enter(old, new).is_ok() =>
                {
                    continue;
                }
                (Some(before), _) if tree::equal(before, value, Value::eq) => {}
                _ => differ.patch.insert(&differ.path, tree::duplicate(value))?,
            }
            differ.path.pop();
        }
        Ok(differ.patch)
    }
}

/// Walks the two records with a stack of its own, so that deep input cannot overflow the call stack.
struct Differ<'a> {
    patch: PatchObject,
    path: Pointer,
    /// Each old object on the path, with the new members that are still to compare.
    open: Vec<(&'a Object, map::Iter<'a>)>,
    options: &'a PatchObjectOptions<'a>,
}

impl<'a> Differ<'a> {
    /// Starts on the objects at `path`, unless `null` cannot express the change of some property.
    fn enter(&mut self, old: &'a Object, new: &'a Object) -> Result<(), PatchObjectError> {
        let removed = || old.keys().filter(|&name| !new.contains_key(name));
        let nulled = new
            .iter()
            .filter(|&(name, value)| value.is_null() && old.get(name) != Some(&Value::Null));
        let wanted = removed()
            .map(|name| (name, None))
            .chain(nulled.map(|(name, _)| (name, Some(Value::Null))));
        for (name, state) in wanted {
            let property = &self.path / name;
            if self.options.default_of(&property) != state {
                let key = &property.as_str()[1..];
                return Err(PatchObjectError::new(key, PatchObjectErrorKind::Inexpressible));
            }
        }
        for name in removed() {
            self.patch.insert(&self.path / name, Value::Null)?;
        }
        self.open.push((old, new.iter()));
        Ok(())
    }
}
