//! Recording edits, and replacing a container whole where that is cheaper than its edits.
//!
//! With `smallest`, the cost of an edit is its bytes of compact JSON. Otherwise each edit costs 1,
//! and the walk offers only array elements that have nothing in common with their counterpart.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::ptr;

use serde_json::Value;

use super::options::DiffOptions;
use super::output::{ChildStep, Edit, EditScript, PathLink};
use crate::node::{Node, compact};
use crate::patch::OperationKind;

/// Without `smallest`, an element that keeps nothing is replaced if it takes more edits than this.
const MAX_EDITS_OF_UNRELATED_ELEMENT: usize = 2;

/// A container that the walk has entered and not yet left.
struct OpenContainer<'a> {
    /// Its index in [`EditScript::containers`].
    index: usize,
    /// The bytes of its path in a JSON string, if they are measured.
    path_bytes: usize,
    /// The edit that could take the place of all those inside it.
    replacement: Option<Edit<'a>>,
    edits_before: usize,
    bytes_before: usize,
}

/// Builds the edit script, and tracks what the edits in each open container cost.
pub(super) struct Recorder<'a> {
    options: &'a DiffOptions,
    pub script: EditScript<'a>,
    open: Vec<OpenContainer<'a>>,
    /// This many of the outermost open containers must not be replaced.
    pinned: usize,
    /// The bytes of the edits that were measured so far.
    bytes: usize,
    /// The lengths of measured containers, by address. Containers are measured from the inside out,
    /// so with these each value is read only once. The key is a pair only because the crate
    /// compiles that map type anyway.
    lengths: BTreeMap<(usize, usize), usize>,
}

impl<'a> Recorder<'a> {
    pub fn new(options: &'a DiffOptions) -> Self {
        let (script, lengths) = (EditScript::default(), BTreeMap::new());
        Self { options, script, open: Vec::new(), pinned: 0, bytes: 0, lengths }
    }

    /// Enters the child at `step`. [`leave`](Self::leave) may choose `replacement` for it.
    pub fn enter(&mut self, step: ChildStep<'a>, replacement: Option<Edit<'a>>) {
        let container = OpenContainer {
            index: self.script.containers.len(),
            path_bytes: if self.options.smallest { self.path_bytes(step) } else { 0 },
            replacement,
            edits_before: self.script.edits.len(),
            bytes_before: self.bytes,
        };
        self.script.containers.push(self.link(step));
        self.open.push(container);
    }

    /// Rules out replacing any container that is open now.
    pub fn pin_open_containers(&mut self) {
        self.pinned = self.open.len();
    }

    /// Records an edit of the child at `step`, in the innermost open container.
    pub fn record(&mut self, step: ChildStep<'a>, edit: Edit<'a>) {
        self.script.edits.push((self.link(step), edit));
        if self.options.smallest && self.open.len() > self.pinned {
            self.bytes += self.edit_bytes(step, edit);
        }
    }

    /// Leaves the innermost open container, and replaces it if that is allowed and cheaper.
    pub fn leave(&mut self) {
        let Some(container) = self.open.pop() else { return };
        let is_pinned = self.pinned > self.open.len();
        self.pinned = self.pinned.min(self.open.len());
        let edit_count = self.script.edits.len() - container.edits_before;
        if edit_count == 0 {
            return self.script.containers.truncate(container.index);
        }
        let Some(replacement) = container.replacement.filter(|_| !is_pinned) else { return };
        let step = self.script.containers[container.index].step;
        let is_cheaper = if self.options.smallest {
            self.edit_bytes(step, replacement) < self.bytes - container.bytes_before
        } else {
            edit_count > MAX_EDITS_OF_UNRELATED_ELEMENT
        };
        if is_cheaper {
            self.script.containers.truncate(container.index);
            self.script.edits.truncate(container.edits_before);
            self.bytes = container.bytes_before;
            self.record(step, replacement);
            // One unrelated element is no reason to replace the elements that hold it.
            if !self.options.smallest {
                self.pin_open_containers();
            }
        }
    }

    fn link(&self, step: ChildStep<'a>) -> PathLink<'a> {
        PathLink { parent: self.open.last().map(|parent| parent.index), step }
    }

    /// The bytes between the quotes of the path to the child at `step`.
    fn path_bytes(&self, step: ChildStep<'_>) -> usize {
        let Some(parent) = self.open.last() else { return 0 };
        let mut token = String::new();
        step.push_onto(&mut token);
        parent.path_bytes + compact::string_len(&token) - r#""""#.len()
    }

    /// The bytes that `edit` adds to the patch, with its guard and their commas.
    fn edit_bytes(&mut self, step: ChildStep<'_>, edit: Edit<'_>) -> usize {
        let path = self.path_bytes(step);
        let (bytes, tested) = match edit {
            Edit::Add(new) => (self.operation_bytes(OperationKind::Add, path, Some(new)), None),
            Edit::Remove(old) => {
                (self.operation_bytes(OperationKind::Remove, path, None), Some((path, old)))
            }
            Edit::Replace { old, new } => {
                (self.operation_bytes(OperationKind::Replace, path, Some(new)), Some((path, old)))
            }
            Edit::Move { from, old } => {
                let from = self.path_bytes(from);
                let bytes = self.operation_bytes(OperationKind::Move, path, None);
                (bytes + r#""from":"","#.len() + from, Some((from, old)))
            }
        };
        match tested.filter(|_| self.options.guard) {
            Some((path, old)) => bytes + self.operation_bytes(OperationKind::Test, path, Some(old)),
            None => bytes,
        }
    }

    fn operation_bytes(
        &mut self,
        kind: OperationKind,
        path: usize,
        value: Option<&Value>,
    ) -> usize {
        let bytes = r#"{"op":"","path":""},"#.len() + kind.as_str().len() + path;
        let Some(value) = value else { return bytes };
        let key = |value: &Value| (ptr::from_ref(value).addr(), 0);
        let len = compact::value_len(value, &|inner| self.lengths.get(&key(inner)).copied());
        if value.child_count() > 0 {
            self.lengths.insert(key(value), len);
        }
        bytes + r#","value":"#.len() + len
    }
}
