//! What an editing command asks for, whatever the document's format is.

use serde_json::Value;
use typed_json_pointer::document::{
    ChangeOptions, Document, DocumentErrorKind, PatchSource, ValueSource, Warning,
};
use typed_json_pointer::jmap::PatchObjectErrorKind;
use typed_json_pointer::{AnyPointer, EditError, Limit, Limits, Patch};

use crate::arguments::Reading;
use crate::failure::{Failure, Outcome};
use crate::input::{Source, readable_depth};

pub enum Change {
    /// One operation, which a message need not number.
    Single(Patch),
    Set(AnyPointer, Value),
    Patch(ChangeFile<Patch>),
    Merge(ChangeFile<Value>),
    PatchObject {
        patch: ChangeFile<Value>,
        into_arrays: bool,
    },
}

/// A patch or an overlay. YAML and TOML stay documents, so that their values keep their spelling.
pub enum ChangeFile<T> {
    Json(T),
    Document(Document),
}

impl<T> ChangeFile<T> {
    fn read(
        source: &Source,
        limits: &Limits,
        read_json: impl FnOnce() -> Outcome<T>,
    ) -> Outcome<Self> {
        if source.is_one_json_value(Reading::default()) {
            return read_json().map(Self::Json);
        }
        source.patch_document(limits).map(Self::Document)
    }
}

impl ChangeFile<Patch> {
    pub fn read_patch(source: &Source, limits: &Limits) -> Outcome<Self> {
        // The patch and the operation are two levels of their own.
        let limits = limits.with(Limit::Depth, readable_depth(limits) + 2);
        Self::read(source, &limits, || source.json_patch())
    }

    fn as_source(&self) -> PatchSource<'_> {
        match self {
            Self::Json(patch) => patch.into(),
            Self::Document(patch) => patch.into(),
        }
    }
}

impl ChangeFile<Value> {
    pub fn read_value(source: &Source, limits: &Limits) -> Outcome<Self> {
        Self::read(source, limits, || source.json(Reading::default()))
    }

    fn as_source(&self) -> ValueSource<'_> {
        match self {
            Self::Json(value) => value.into(),
            Self::Document(value) => value.into(),
        }
    }
}

impl Change {
    pub fn apply(&self, document: &mut Document, options: &ChangeOptions) -> Outcome<Vec<Warning>> {
        let outcome = match self {
            Self::Single(patch) => document.apply_with(patch, options),
            Self::Set(path, value) => document.set_with(path, value, options),
            Self::Patch(patch) => document.apply_with(patch.as_source(), options),
            Self::Merge(overlay) => document.merge_with(overlay.as_source(), options),
            Self::PatchObject { patch, into_arrays } => {
                document.apply_patch_object(patch.as_source(), *into_arrays, options)
            }
        };
        outcome.map_err(|error| match (self, error.kind()) {
            (Self::Single(_), DocumentErrorKind::Patch(cause)) => {
                EditError::from(cause.clone()).into()
            }
            (_, DocumentErrorKind::PatchObject(cause))
                if matches!(cause.kind(), PatchObjectErrorKind::InsideArray) =>
            {
                Failure::failed(format_args!("{error}; --into-arrays allows replacing there"))
            }
            _ => error.into(),
        })
    }
}
