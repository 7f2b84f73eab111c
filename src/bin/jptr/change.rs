//! What an editing command asks for, whatever the document's format is.

use std::borrow::Cow;

use serde_json::Value;
use typed_json_pointer::jmap::{PatchObject, PatchObjectErrorKind, PatchObjectOptions};
use typed_json_pointer::{AnyPointer, EditOptions, Limits, Patch, PatchBuilder, Pointer, merge};

use crate::failure::{Failure, Outcome};

pub enum Edit {
    Add(AnyPointer, Value),
    Set(AnyPointer, Value),
    Replace(Pointer, Value),
    Remove(Pointer),
    Patch(Patch),
    Merge(Value),
    Properties { patch: PatchObject, into_arrays: bool },
}

pub struct Change {
    pub edit: Edit,
    pub create_parents: bool,
    pub ignore_missing: bool,
    pub limits: Limits,
}

impl Change {
    pub fn new(edit: Edit, limits: Limits) -> Self {
        Self { edit, create_parents: false, ignore_missing: false, limits }
    }

    pub fn options(&self) -> EditOptions {
        EditOptions::new()
            .create_parents(self.create_parents)
            .ignore_missing(self.ignore_missing)
            .limits(self.limits)
    }

    pub fn apply(&self, doc: &mut Value) -> Outcome {
        let options = &self.options();
        match &self.edit {
            Edit::Add(path, value) => drop(path.add_with(doc, value.clone(), options)?),
            Edit::Set(path, value) => drop(path.set_with(doc, value.clone(), options)?),
            Edit::Replace(path, value) => drop(path.replace_with(doc, value.clone(), options)?),
            Edit::Remove(path) => drop(path.remove_with(doc, options)?),
            Edit::Patch(patch) => patch.apply_with(doc, options)?,
            Edit::Merge(patch) => merge::apply(doc, patch),
            Edit::Properties { patch, into_arrays: _into_arrays } => {
                let options = PatchObjectOptions::new().limits(self.limits);
                patch.apply_with(doc, &options).map_err(|error| match error.kind() {
                    PatchObjectErrorKind::Limit(limit) => Failure::failed(&error).over(Some(limit)),
                    PatchObjectErrorKind::InsideArray if !_into_arrays => Failure::failed(
                        format_args!("{error}; --into-arrays allows replacing there"),
                    ),
                    _ => Failure::failed(error),
                })?;
            }
        }
        Ok(())
    }

    /// The operations that do to `doc` what [`apply`](Self::apply) does, if that succeeds.
    pub fn operations(&self, doc: &Value) -> Cow<'_, Patch> {
        let patch = Patch::builder();
        let patch = match &self.edit {
            Edit::Patch(patch) => return Cow::Borrowed(patch),
            Edit::Add(path, value) => patch.add(path.clone(), value.clone()),
            Edit::Set(path, value) => written(patch, path.clone().into_member(), value, doc),
            Edit::Replace(path, value) => patch.replace(path.clone(), value.clone()),
            Edit::Remove(path) => patch.remove(path.clone()),
            Edit::Merge(changes) => merged(patch, &mut Pointer::root(), Some(doc), changes),
            Edit::Properties { patch: properties, .. } => {
                properties.as_map().iter().fold(patch, |patch, (key, value)| {
                    match format!("/{key}").parse().map(AnyPointer::into_member) {
                        Ok(path) if !value.is_null() => written(patch, path, value, doc),
                        Ok(path) if path.find(doc).is_some() => patch.remove(path),
                        _ => patch,
                    }
                })
            }
        };
        Cow::Owned(patch.build())
    }

    /// Each path whose missing parents are to be created.
    pub fn created_paths(&self) -> Vec<AnyPointer> {
        use typed_json_pointer::OperationKind::{Add, Copy, Move};
        match &self.edit {
            _ if !self.create_parents => Vec::new(),
            Edit::Add(path, _) | Edit::Set(path, _) => vec![path.clone()],
            Edit::Patch(patch) => {
                let creating =
                    patch.iter().filter(|operation| matches!(operation.kind(), Add | Move | Copy));
                creating.map(|operation| operation.path()).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Overwrites what is at `path`, and adds otherwise.
fn written(patch: PatchBuilder, path: Pointer, value: &Value, doc: &Value) -> PatchBuilder {
    if path.find(doc).is_some() {
        patch.replace(path, value.clone())
    } else {
        patch.add(path, value.clone())
    }
}

fn merged(
    mut patch: PatchBuilder,
    path: &mut Pointer,
    target: Option<&Value>,
    change: &Value,
) -> PatchBuilder {
    let (Some(Value::Object(members)), Value::Object(changes)) = (target, change) else {
        let mut value = Value::Null;
        merge::apply(&mut value, change);
        return patch.add(path.clone(), value);
    };
    for (name, change) in changes {
        path.push(name.as_str());
        patch = match (members.get(name), change) {
            (None, Value::Null) => patch,
            (Some(_), Value::Null) => patch.remove(path.clone()),
            (target, change) => merged(patch, path, target, change),
        };
        path.pop();
    }
    patch
}
