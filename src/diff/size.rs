//! The bytes that operations take as compact JSON.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ptr;

use serde_json::Value;

use super::output::{Edit, Step};
use crate::node::Node;
use crate::patch::OperationKind;

#[derive(Default)]
pub(super) struct Sizes {
    guard: bool,
    /// The bytes of the current path at each depth.
    paths: Vec<u64>,
    /// Containers are measured from the inside out, so with these each value is read once.
    measured: BTreeMap<*const Value, u64>,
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
        self.paths[parent] + escaped_len(&self.token)
    }

    fn with_value(&mut self, kind: OperationKind, path: u64, value: &Value) -> u64 {
        bare(kind, path) + len(r#","value":"#) + self.value(value)
    }

    fn value(&mut self, root: &Value) -> u64 {
        if root.child_count() == 0 {
            return leaf_len(root);
        }
        let (mut bytes, mut pending) = (0, vec![root]);
        while let Some(value) = pending.pop() {
            if value.child_count() == 0 {
                bytes += leaf_len(value);
            } else if let Some(measured) = self.measured.get(&ptr::from_ref(value)) {
                bytes += measured;
            } else {
                // The opening bracket, and a comma or the closing bracket after each child.
                bytes += 1 + value.child_count() as u64;
                pending.extend(value.as_array().into_iter().flatten());
                for (name, member) in value.members() {
                    bytes += len(r#""":"#) + escaped_len(name);
                    pending.push(member);
                }
            }
        }
        self.measured.insert(ptr::from_ref(root), bytes);
        bytes
    }
}

fn bare(kind: OperationKind, path: u64) -> u64 {
    len(r#"{"op":"","path":""},"#) + len(kind.as_str()) + path
}

fn len(text: &str) -> u64 {
    text.len() as u64
}

fn leaf_len(leaf: &Value) -> u64 {
    match leaf {
        Value::Null | Value::Bool(true) => 4,
        Value::Bool(false) => 5,
        Value::String(text) => 2 + escaped_len(text),
        Value::Array(_) | Value::Object(_) => 2,
        Value::Number(number) => {
            let mut counter = Counter(0);
            // Counting cannot fail.
            let _ = write!(counter, "{number}");
            counter.0
        }
    }
}

/// The bytes between the quotes of `text` as a JSON string.
fn escaped_len(text: &str) -> u64 {
    let bytes = text.bytes().map(|byte| match byte {
        b'"' | b'\\' | b'\x08' | b'\x0c' | b'\n' | b'\r' | b'\t' => 2,
        ..b' ' => 6,
        _ => 1,
    });
    bytes.sum()
}

struct Counter(u64);

impl Write for Counter {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 += len(text);
        Ok(())
    }
}
