//! The patch being written, and the path that the walk is at.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use crate::node::tree::duplicate;
use crate::patch::{Action, Operation, Patch};
use crate::pointer::Pointer;
use crate::token;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step<'a> {
    Root,
    Member(&'a str),
    Element(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Edit<'a> {
    Add(&'a Value),
    Remove(&'a Value),
    Replace {
        old: &'a Value,
        new: &'a Value,
    },
    /// From a sibling.
    Move {
        from: Step<'a>,
        old: &'a Value,
    },
}

#[derive(Default)]
pub(super) struct Output<'a> {
    guard: bool,
    operations: Vec<Operation>,
    steps: Vec<Step<'a>>,
    /// The text of the first steps, and where each ends. Only a change pays for writing it.
    text: String,
    ends: Vec<usize>,
}

impl<'a> Output<'a> {
    pub fn new(guard: bool) -> Self {
        Self { guard, ..Self::default() }
    }

    /// Goes back to the first `depth` steps, and then takes `step`.
    #[inline]
    pub fn go(&mut self, depth: usize, step: Step<'a>) {
        self.steps.truncate(depth);
        self.ends.truncate(depth);
        self.steps.push(step);
    }

    pub fn len(&self) -> usize {
        self.operations.len()
    }

    /// Whether more than `changes` changes were written since the patch had `len` operations.
    pub fn grew_by_more_than(&self, len: usize, changes: usize) -> bool {
        let is_change = |operation: &&Operation| !matches!(operation.action(), Action::Test { .. });
        self.operations[len..].iter().filter(is_change).nth(changes).is_some()
    }

    pub fn truncate(&mut self, len: usize) {
        drop(self.operations.drain(len..).collect::<Patch>());
    }

    /// Writes `edit` at the current path.
    pub fn write(&mut self, edit: Edit<'a>) {
        let path = self.path();
        let action = match edit {
            Edit::Add(new) => Action::Add { path: path.into(), value: duplicate(new) },
            Edit::Remove(old) => Action::Remove { path: self.guarded(path, old) },
            Edit::Replace { old, new } => {
                Action::Replace { path: self.guarded(path, old), value: duplicate(new) }
            }
            Edit::Move { from, old } => {
                self.go(self.steps.len() - 1, from);
                let from = self.path();
                Action::Move { from: self.guarded(from, old), path: path.into() }
            }
        };
        self.operations.push(action.into());
    }

    pub fn finish(self) -> Patch {
        self.operations.into_iter().collect()
    }

    fn guarded(&mut self, path: Pointer, old: &Value) -> Pointer {
        if self.guard {
            self.operations.push(Action::Test { path: path.clone(), value: duplicate(old) }.into());
        }
        path
    }

    fn path(&mut self) -> Pointer {
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
        for step in &self.steps[self.ends.len()..] {
            match *step {
                Step::Root => {}
                Step::Member(name) => token::push_name(&mut self.text, name),
                Step::Element(index) => token::push_index(&mut self.text, index),
            }
            self.ends.push(self.text.len());
        }
        Pointer::from_valid(Cow::Owned(self.text.clone()))
    }
}
