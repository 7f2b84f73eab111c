//! One call of the builder with its types erased, and the RFC 6902 operations that it stands for.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use serde_json::Value;

use super::error::{BuildError, BuildErrorKind};
use crate::patch::{Action, Operation, OperationKind, Patch};
use crate::pointer::{AnyPointer, Pointer};
use crate::token::{self, raw};
use crate::typed::error::{TypedError, TypedErrorKind};
use crate::typed::path::encoded::Encoded;
use crate::typed::path::steps::{ParentKind, PathInfo, first_tokens};

/// The place that a typed path names.
#[derive(Clone, Debug)]
pub(super) struct EditPlace {
    /// Until the selectors are resolved, it has a placeholder token for each.
    pub pointer: AnyPointer,
    pub info: PathInfo,
    /// Whether a value always has to be here, as in a tuple. See `Place::IS_FIXED`.
    pub is_fixed: bool,
}

impl EditPlace {
    /// Replaces the pointer by one in which each selector has become an index.
    pub fn set_pointer(&mut self, resolved: String) {
        if resolved != self.pointer.as_str() {
            self.pointer = AnyPointer::from_valid(resolved.into());
        }
    }

    fn take_pointer(&mut self) -> AnyPointer {
        mem::replace(&mut self.pointer, Pointer::root().into())
    }

    /// The pointer up to its first selector.
    pub fn known_prefix(&self) -> Pointer {
        let count = self.info.selectors().next().map_or(u32::MAX, |(position, _)| position);
        Pointer::copied(first_tokens(self.pointer.as_str(), count))
    }

    /// Whether the place has to hold `null` to be empty, so that `remove` would be wrong.
    fn empties_to_null(&self) -> bool {
        self.is_fixed || !self.info.target.removal_gives_none()
    }
}

/// One call of a method such as `add` or `move_to`, without its Rust types.
#[derive(Clone, Debug)]
pub(super) struct Edit {
    /// How many edits come before this one.
    pub index: usize,
    /// What the caller asked for. The operation may be another; see `effective_kind`.
    pub kind: OperationKind,
    pub source: Option<Box<EditPlace>>,
    pub target: EditPlace,
    /// `null` for the operations that have no value.
    pub value: Encoded,
    pub description: Option<String>,
}

impl Edit {
    /// The operation that has the effect which the caller asked for.
    pub fn effective_kind(&self) -> OperationKind {
        let in_plain_object = self.target.info.parents.last() == Some(ParentKind::Object);
        match self.kind {
            OperationKind::Add if self.target.is_fixed && !in_plain_object => {
                OperationKind::Replace
            }
            OperationKind::Remove if self.target.empties_to_null() => OperationKind::Replace,
            kind => kind,
        }
    }

    /// Appends the edit as an operation of the given kind. Its selectors must have been resolved.
    ///
    /// It takes the pointers and the value out of the edit, which is too large to move cheaply.
    #[inline]
    pub fn push_operations(&mut self, kind: OperationKind, patch: &mut Vec<Operation>) {
        let emptied = self.source.as_deref().and_then(|source| self.source_to_set_to_null(source));
        let (path, value) = (self.target.take_pointer(), self.value.json.take());
        let mut from =
            || self.source.take().map_or_else(Pointer::root, |it| it.pointer.into_member());
        let operation = Operation::from(match kind {
            OperationKind::Add => Action::Add { path, value },
            OperationKind::Remove => Action::Remove { path: path.into_member() },
            OperationKind::Replace => Action::Replace { path: path.into_member(), value },
            OperationKind::Move => Action::Move { from: from(), path },
            OperationKind::Copy => Action::Copy { from: from(), path },
            OperationKind::Test => Action::Test { path: path.into_member(), value },
        });
        patch.push(match self.description.take() {
            Some(description) => operation.with_description(description),
            None => operation,
        });
        if let Some(path) = emptied {
            patch.push(Action::Add { path: path.into(), value: Value::Null }.into());
        }
    }

    /// For a move out of a field that must then hold `null`: where that field is after the move.
    fn source_to_set_to_null(&self, source: &EditPlace) -> Option<Pointer> {
        if self.kind != OperationKind::Move || !source.empties_to_null() {
            return None;
        }
        let (from, target) = (source.pointer.as_str(), self.target.pointer.as_str());
        if self.target.info.parents.last() == Some(ParentKind::Array) {
            return Some(after_insertion(from, target).unwrap_or_else(|| Pointer::copied(from)));
        }
        // If the move overwrites a value that holds the field, the field is gone.
        raw::strip_prefix(from, target).is_none().then(|| Pointer::copied(from))
    }

    /// Most edits have neither a condition nor a second path, and can skip the search for selectors.
    #[inline]
    pub fn may_have_selector(&self) -> bool {
        self.source.is_some() || !self.target.info.conditions.is_empty()
    }

    fn places(&self) -> impl Iterator<Item = &EditPlace> {
        self.source.as_deref().into_iter().chain([&self.target])
    }

    /// If a selector's value has no JSON form, where that is and why.
    pub fn invalid_selector(&self) -> Option<(Pointer, String)> {
        self.places().find_map(|place| {
            let mut selectors = place.info.selectors();
            let cause = selectors.find_map(|(_, selector)| selector.value.as_ref().err())?;
            Some((place.known_prefix(), cause.clone()))
        })
    }

    #[cold]
    fn refuse_selectors(&self) -> Result<(), TypedError> {
        for place in self.places() {
            if let Some((_, selector)) = place.info.selectors().next() {
                let reason = format!(
                    "the index of {selector} depends on the document; use `build_against` in place of `build`"
                );
                return Err(self.error(
                    place.known_prefix(),
                    BuildErrorKind::NeedsDocument,
                    reason,
                ));
            }
        }
        Ok(())
    }

    #[cold]
    pub fn error(&self, at: Pointer, kind: BuildErrorKind, reason: String) -> TypedError {
        BuildError { index: self.index, call: self.kind.as_str(), pointer: at, kind, reason }.into()
    }
}

/// Where the value at `pointer` is once an element is inserted at `inserted`, if that shifts it.
fn after_insertion(pointer: &str, inserted: &str) -> Option<Pointer> {
    let (array, position) = raw::split_last(inserted)?;
    let (element, rest) = raw::split_first(raw::strip_prefix(pointer, array)?)?;
    let (index, position) = (element.index()?, position.index()?);
    let mut shifted = String::from(array);
    token::push_index(&mut shifted, index.checked_add(1).filter(|_| position <= index)?);
    Some(Pointer::from_valid((shifted + rest).into()))
}

/// The patch for `edits`, none of which may have a selector.
pub(super) fn without_document(mut edits: Vec<Edit>) -> Result<Patch, TypedError> {
    let mut patch = Vec::with_capacity(edits.len());
    for edit in &mut edits {
        if edit.may_have_selector() {
            edit.refuse_selectors()?;
        }
        let kind = edit.effective_kind();
        edit.push_operations(kind, &mut patch);
    }
    Ok(patch.into())
}

impl From<BuildError> for TypedError {
    fn from(error: BuildError) -> Self {
        let pointer = error.pointer.clone();
        Self::new(pointer.as_str(), TypedErrorKind::Build(error))
    }
}
