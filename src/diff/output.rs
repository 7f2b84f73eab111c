//! The edits that the walk finds, and the patch that is made of them.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use crate::node::tree::duplicate;
use crate::patch::{Action, Operation, Patch};
use crate::pointer::Pointer;
use crate::token;

/// One reference token: the name or the index of a child in its container.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ChildStep<'a> {
    Member(&'a str),
    Element(usize),
}

impl ChildStep<'_> {
    /// A placeholder for the root, which has no parent. It is never written.
    pub const ROOT: Self = Self::Element(0);

    /// The bytes that the step takes in a pointer, unless it has an escape or many digits.
    fn usual_len(self) -> usize {
        if let Self::Member(name) = self { "/".len() + name.len() } else { "/123".len() }
    }

    /// Appends the step to the text of a pointer.
    pub fn push_onto(self, pointer: &mut String) {
        match self {
            Self::Member(name) => token::push_name(pointer, name),
            Self::Element(index) => token::push_index(pointer, index),
        }
    }
}

/// An operation that has no path yet, and borrows its values from the two documents.
#[derive(Clone, Copy)]
pub(super) enum Edit<'a> {
    Add(&'a Value),
    Remove(&'a Value),
    Replace {
        old: &'a Value,
        new: &'a Value,
    },
    /// `from` is a step in the same container.
    Move {
        from: ChildStep<'a>,
        old: &'a Value,
    },
}

/// A path, as the last link of a linked list. Text is made only for the edits that are kept.
#[derive(Clone, Copy)]
pub(super) struct PathLink<'a> {
    /// The parent's index in [`EditScript::containers`], or `None` for the root.
    pub parent: Option<usize>,
    pub step: ChildStep<'a>,
}

/// The edits so far, in the order of the patch.
#[derive(Default)]
pub(super) struct EditScript<'a> {
    /// The paths of the containers that hold the edits.
    pub containers: Vec<PathLink<'a>>,
    pub edits: Vec<(PathLink<'a>, Edit<'a>)>,
}

impl<'a> EditScript<'a> {
    /// With `guard`, each operation that has an old value comes after a `test` of it.
    pub fn to_patch(&self, guard: bool) -> Patch {
        let mut operations: Vec<Operation> =
            Vec::with_capacity(self.edits.len() * if guard { 2 } else { 1 });
        let steps = &mut Vec::new();
        for &(link, edit) in &self.edits {
            let path = self.pointer(link, steps);
            let mut guarded = |path: Pointer, old| {
                if guard {
                    operations
                        .push(Action::Test { path: path.clone(), value: duplicate(old) }.into());
                }
                path
            };
            let action = match edit {
                Edit::Add(new) => Action::Add { path: path.into(), value: duplicate(new) },
                Edit::Remove(old) => Action::Remove { path: guarded(path, old) },
                Edit::Replace { old, new } => {
                    Action::Replace { path: guarded(path, old), value: duplicate(new) }
                }
                Edit::Move { from, old } => {
                    let from = self.pointer(PathLink { step: from, ..link }, steps);
                    Action::Move { from: guarded(from, old), path: path.into() }
                }
            };
            operations.push(action.into());
        }
        operations.into()
    }

    /// `steps` is only a buffer.
    fn pointer(&self, mut link: PathLink<'a>, steps: &mut Vec<ChildStep<'a>>) -> Pointer {
        while let Some(parent) = link.parent {
            steps.push(link.step);
            link = self.containers[parent];
        }
        let mut text = String::with_capacity(steps.iter().map(|step| step.usual_len()).sum());
        while let Some(step) = steps.pop() {
            step.push_onto(&mut text);
        }
        Pointer::from_valid(Cow::Owned(text))
    }
}
