//! The patch: a sequence of operations, and the ways to apply it.

use alloc::vec::{self, Vec};
use core::slice;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::apply::{self, Goal};
use super::journal::Change;
use super::{Operation, OperationKind, PatchError};
use crate::edit::EditOptions;
use crate::node::{NodeMut, tree};

/// A JSON Patch (RFC 6902): operations that are applied in order, all or nothing.
///
/// Make one with [`Patch::builder`], with `diff`, or through serde. It serializes, parses and
/// displays as the RFC's JSON form, which `{:#}` indents. The
/// [manual](crate::manual::patches) compares the ways to apply it.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::Patch;
///
/// let patch: Patch = r#"[
///     {"op": "test", "path": "/version", "value": 1},
///     {"op": "add", "path": "/tags/-", "value": "rust"}
/// ]"#.parse()?;
///
/// let mut doc = json!({"version": 1, "tags": []});
/// patch.apply(&mut doc)?;
/// assert_eq!(doc, json!({"version": 1, "tags": ["rust"]}));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Patch {
    pub(super) operations: Vec<Operation>,
}

impl Patch {
    /// A patch without operations.
    pub const fn new() -> Self {
        Self { operations: Vec::new() }
    }

    /// The number of operations.
    pub fn len(&self) -> usize {
        self.operations.len()
    }

    /// Whether there is no operation.
    pub fn is_empty(&self) -> bool {
        self.operations.is_empty()
    }

    /// The operations, in order.
    pub fn as_slice(&self) -> &[Operation] {
        &self.operations
    }

    /// Iterates over the operations.
    pub fn iter(&self) -> slice::Iter<'_, Operation> {
        self.operations.iter()
    }

    /// Appends an [`Operation`] or an [`Action`](super::Action).
    pub fn push(&mut self, operation: impl Into<Operation>) {
        self.operations.push(operation.into());
    }

    /// Keeps only the operations for which `keep` is true, in order.
    pub fn retain(&mut self, keep: impl FnMut(&Operation) -> bool) {
        self.operations.retain(keep);
    }

    /// The same patch as another crate's type, by way of the RFC's form.
    ///
    /// ```
    /// # use typed_json_pointer::{Patch, pointer};
    /// let patch = Patch::builder().remove(pointer!("/draft")).build();
    /// let theirs: json_patch::Patch = patch.convert()?; // of any version
    /// assert_eq!(theirs.len(), 1);
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `P` does not deserialize from a JSON Patch.
    pub fn convert<P: DeserializeOwned>(&self) -> Result<P, serde_json::Error> {
        serde_json::from_value(serde_json::to_value(self)?)
    }

    /// Applies every operation, or none. An undo log keeps the values that are overwritten or
    /// removed, so the cost depends on the size of the patch and not of the document.
    ///
    /// # Errors
    ///
    /// An operation fails. `doc` is then exactly as it was, member order included.
    pub fn apply(&self, doc: &mut Value) -> Result<(), PatchError> {
        self.apply_with(doc, &EditOptions::new())
    }

    /// [`apply`](Self::apply) with options.
    ///
    /// # Errors
    ///
    /// As `apply`, except for what the options allow.
    pub fn apply_with(&self, doc: &mut Value, options: &EditOptions) -> Result<(), PatchError> {
        self.apply_observed(doc, options, |_| {})
    }

    /// Like [`apply`](Self::apply), but moves the patch's values into `doc` instead of cloning
    /// them.
    ///
    /// # Errors
    ///
    /// As `apply`.
    pub fn apply_owned(self, doc: &mut Value) -> Result<(), PatchError> {
        self.apply_owned_with(doc, &EditOptions::new())
    }

    /// [`apply_owned`](Self::apply_owned) with options.
    ///
    /// # Errors
    ///
    /// As `apply`, except for what the options allow.
    pub fn apply_owned_with(
        mut self,
        doc: &mut Value,
        options: &EditOptions,
    ) -> Result<(), PatchError> {
        // A `test` inserts nothing, and needs its value where it is.
        let take = |operation: &mut Operation| match operation.kind() {
            OperationKind::Test => None,
            _ => operation.take_value(),
        };
        let mut values: Vec<_> = self.operations.iter_mut().map(take).collect();
        let log = apply::run_atomically(doc, &self.operations, &mut values, options, Goal::Commit);
        values.into_iter().flatten().for_each(Value::discard);
        log?.into_iter().for_each(Change::commit);
        Ok(())
    }

    /// Leaves `doc` alone and returns a patched copy.
    ///
    /// # Errors
    ///
    /// An operation fails.
    pub fn apply_to_copy(&self, doc: &Value) -> Result<Value, PatchError> {
        self.apply_to_copy_with(doc, &EditOptions::new())
    }

    /// [`apply_to_copy`](Self::apply_to_copy) with options.
    ///
    /// # Errors
    ///
    /// As `apply_to_copy`, except for what the options allow.
    pub fn apply_to_copy_with(
        &self,
        doc: &Value,
        options: &EditOptions,
    ) -> Result<Value, PatchError> {
        let mut copy = tree::duplicate(doc);
        if let Err(error) = self.apply_with(&mut copy, options) {
            copy.discard();
            return Err(error);
        }
        Ok(copy)
    }

    /// Like [`apply`](Self::apply), and returns the patch that undoes it.
    ///
    /// The inverse restores an equal document. RFC 6902 cannot say where a member goes, so with
    /// `preserve_order` a restored member comes last.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::{Patch, pointer}};
    /// let mut doc = json!({"tags": ["a"]});
    /// let undo = Patch::builder().add(pointer!("/tags/-"), "b").build().apply_and_invert(&mut doc)?;
    /// assert_eq!(undo.to_string(), r#"[{"op":"remove","path":"/tags/1"}]"#);
    /// # Ok::<(), typed_json_pointer::PatchError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As `apply`. Where a `move` cannot be undone by a move, the inverse holds a copy of the
    /// value, which counts towards [`Limit::CopyBytes`](crate::Limit::CopyBytes).
    pub fn apply_and_invert(&self, doc: &mut Value) -> Result<Self, PatchError> {
        self.apply_and_invert_with(doc, &EditOptions::new())
    }

    /// [`apply_and_invert`](Self::apply_and_invert) with options. The inverse needs no leniency.
    ///
    /// # Errors
    ///
    /// As `apply`, except for what the options allow.
    pub fn apply_and_invert_with(
        &self,
        doc: &mut Value,
        options: &EditOptions,
    ) -> Result<Self, PatchError> {
        let mut inverse = Self::new();
        for change in self.run(doc, options, Goal::Invert)?.into_iter().rev() {
            change.invert(&mut inverse.operations);
        }
        Ok(inverse)
    }

    /// Applies the patch, and passes each change to `observe` before it is committed.
    pub(crate) fn apply_observed<'p>(
        &'p self,
        doc: &mut Value,
        options: &EditOptions,
        mut observe: impl FnMut(&Change<'p>),
    ) -> Result<(), PatchError> {
        for change in self.run(doc, options, Goal::Commit)? {
            observe(&change);
            change.commit();
        }
        Ok(())
    }

    fn run(
        &self,
        doc: &mut Value,
        options: &EditOptions,
        goal: Goal,
    ) -> Result<Vec<Change<'_>>, PatchError> {
        apply::run_atomically(doc, &self.operations, &mut [], options, goal)
    }
}

impl<O: Into<Operation>> Extend<O> for Patch {
    fn extend<I: IntoIterator<Item = O>>(&mut self, operations: I) {
        self.operations.extend(operations.into_iter().map(Into::into));
    }
}

impl<O: Into<Operation>> FromIterator<O> for Patch {
    fn from_iter<I: IntoIterator<Item = O>>(operations: I) -> Self {
        Self { operations: operations.into_iter().map(Into::into).collect() }
    }
}

impl<O: Into<Operation>> From<Vec<O>> for Patch {
    fn from(operations: Vec<O>) -> Self {
        operations.into_iter().collect()
    }
}

impl From<Patch> for Vec<Operation> {
    fn from(patch: Patch) -> Self {
        patch.operations
    }
}

impl IntoIterator for Patch {
    type Item = Operation;
    type IntoIter = vec::IntoIter<Operation>;

    fn into_iter(self) -> Self::IntoIter {
        self.operations.into_iter()
    }
}

impl<'a> IntoIterator for &'a Patch {
    type Item = &'a Operation;
    type IntoIter = slice::Iter<'a, Operation>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
