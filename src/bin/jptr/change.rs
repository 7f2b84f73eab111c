//! What an editing command asks for, whatever the document's format is.

use std::borrow::Cow;
use std::io::Write;

use serde_json::Value;
use typed_json_pointer::jmap::{PatchObject, PatchObjectErrorKind, PatchObjectOptions};
use typed_json_pointer::text::{TextError, TextOptions};
use typed_json_pointer::{
    AnyPointer, EditError, EditOptions, Limits, OperationKind, Patch, PatchBuilder, PatchError,
    Pointer, merge,
};

use crate::failure::{Failure, Outcome};
use crate::formats::format::Format;

pub enum Edit {
    /// One operation, which a message need not number.
    Single(Patch),
    Set(AnyPointer, Value),
    Patch(Patch),
    Merge(Value),
    Properties {
        patch: PatchObject,
        into_arrays: bool,
    },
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
            Edit::Single(patch) | Edit::Patch(patch) => {
                patch.apply_with(doc, options).map_err(|error| self.failure(error))?
            }
            Edit::Set(path, value) => drop(path.set_with(doc, value.clone(), options)?),
            Edit::Merge(patch) => merge::apply_with(doc, patch, options)?,
            Edit::Properties { patch, into_arrays } => {
                let options =
                    PatchObjectOptions::new().into_arrays(*into_arrays).limits(self.limits);
                patch.apply_with(doc, &options).map_err(|error| match error.kind() {
                    PatchObjectErrorKind::Limit(limit) => Failure::failed(&error).over(Some(limit)),
                    PatchObjectErrorKind::InsideArray if !into_arrays => Failure::failed(
                        format_args!("{error}; --into-arrays allows replacing there"),
                    ),
                    _ => Failure::failed(error.report()),
                })?;
            }
        }
        Ok(())
    }

    /// Writes `json` with the change to `out`. A `PatchObject` must have passed [`apply`](Self::apply).
    pub fn apply_to_text(
        &self,
        json: &str,
        format: Format,
        out: &mut dyn Write,
    ) -> Result<(), TextError> {
        let options = &TextOptions::new().comments(format == Format::Jsonc).edit(self.options());
        match &self.edit {
            Edit::Merge(patch) => merge::apply_str_to(json, patch, out, options),
            Edit::Set(path, value) => {
                let (may_add, path) =
                    (self.create_parents || !path.is_nav(), path.clone().into_member());
                let exists = !may_add || path.span_in(&format.plain_json(json)).is_ok();
                written(Patch::builder(), path, value, exists)
                    .build()
                    .apply_str_to(json, out, options)
            }
            Edit::Single(patch) | Edit::Patch(patch) => patch.apply_str_to(json, out, options),
            Edit::Properties { .. } => {
                let doc = serde_json::from_str(&format.plain_json(json)).unwrap_or_default();
                self.operations(&doc).apply_str_to(json, out, options)
            }
        }
    }

    pub fn failure(&self, error: PatchError) -> Failure {
        if let Edit::Patch(_) = self.edit { error.into() } else { EditError::from(error).into() }
    }

    /// The operations that do to `doc` what [`apply`](Self::apply) does, if that succeeds.
    pub fn operations(&self, doc: &Value) -> Cow<'_, Patch> {
        let patch = Patch::builder();
        let overwritten = |patch, path: Pointer, value| {
            let exists = path.find(doc).is_some();
            written(patch, path, value, exists)
        };
        let patch = match &self.edit {
            Edit::Single(patch) | Edit::Patch(patch) => return Cow::Borrowed(patch),
            Edit::Set(path, value) => overwritten(patch, path.clone().into_member(), value),
            Edit::Merge(changes) => merged(patch, &mut Pointer::root(), Some(doc), changes),
            Edit::Properties { patch: properties, .. } => {
                properties.as_map().iter().fold(patch, |patch, (key, value)| {
                    match format!("/{key}").parse().map(AnyPointer::into_member) {
                        Ok(path) if !value.is_null() => overwritten(patch, path, value),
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
        use OperationKind::{Add, Copy, Move};
        match &self.edit {
            _ if !self.create_parents => Vec::new(),
            Edit::Set(path, _) => vec![path.clone()],
            Edit::Single(patch) | Edit::Patch(patch) => {
                let creating =
                    patch.iter().filter(|operation| matches!(operation.kind(), Add | Move | Copy));
                creating.map(|operation| operation.path()).collect()
            }
            _ => Vec::new(),
        }
    }
}

fn written(patch: PatchBuilder, path: Pointer, value: &Value, exists: bool) -> PatchBuilder {
    if exists { patch.replace(path, value.clone()) } else { patch.add(path, value.clone()) }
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
