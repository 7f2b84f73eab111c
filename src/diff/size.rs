//! The bytes that operations take as compact JSON.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::ptr;

use serde_json::Value;

use super::output::{Edit, Step};
use crate::node::{Node, compact};
use crate::patch::OperationKind;

#[derive(Default)]
pub(super) struct Sizes {
    guard: bool,
    /// The bytes of the current path at each depth.
    paths: Vec<u64>,
    /// Containers are measured from the inside out, so with these each value is read once.
    measured: BTreeMap<*const Value, usize>,
    token: String,
}

impl Sizes {
    pub fn new(guard: bool) -> Self {
        Self { guard, ..Self::default() }
    }

    /// Goes back to the first `depth` steps, and then takes `step`.
    pub fn go(&mut self, depth: usize, step: Step<'_>) {
        self.paths.truncate(depth);
        let path = self.path_at(depth, step);
        self.paths.push(path);
    }

    /// The bytes of `edit` at `depth` of the current path, with its guard and their commas.
    pub fn of(&mut self, depth: usize, edit: Edit<'_>) -> u64 {
        let path = self.paths[depth];
        let (bytes, tested) = match edit {
            Edit::Add(new) => (self.with_value(OperationKind::Add, path, new), None),
            Edit::Remove(old) => (bare(OperationKind::Remove, path), Some((path, old))),
            Edit::Replace { old, new } => {
                (self.with_value(OperationKind::Replace, path, new), Some((path, old)))
            }
            Edit::Move { from, old } => {
                let from = self.path_at(depth, from);
                (bare(OperationKind::Move, path) + len(r#""from":"","#) + from, Some((from, old)))
            }
        };
        let tested = tested.filter(|_| self.guard);
        bytes + tested.map_or(0, |(path, old)| self.with_value(OperationKind::Test, path, old))
    }

    fn path_at(&mut self, depth: usize, step: Step<'_>) -> u64 {
        let Some(parent) = depth.checked_sub(1) else { return 0 };
        self.token.clear();
        step.write(&mut self.token);
        self.paths[parent] + compact::string_len(&self.token) as u64 - 2
    }

    fn with_value(&mut self, kind: OperationKind, path: u64, value: &Value) -> u64 {
        bare(kind, path) + len(r#","value":"#) + self.value(value)
    }

    fn value(&mut self, root: &Value) -> u64 {
        let bytes =
            compact::value_len(root, &|value| self.measured.get(&ptr::from_ref(value)).copied());
        if root.child_count() > 0 {
            self.measured.insert(ptr::from_ref(root), bytes);
        }
        bytes as u64
    }
}

fn bare(kind: OperationKind, path: u64) -> u64 {
    len(r#"{"op":"","path":""},"#) + len(kind.as_str()) + path
}

fn len(text: &str) -> u64 {
    text.len() as u64
}
