//! The edits that the walk finds, and the patch that is made of them.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use crate::node::tree::duplicate;
use crate::patch::{Action, Operation, Patch};
use crate::pointer::Pointer;
use crate::token;

/// The way from a container to one of its children.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step<'a> {
    Member(&'a str),
    Element(usize),
}

impl Step<'_> {
    /// A placeholder for the root, which has no parent. It is never written.
    pub const ROOT: Self = Self::Element(0);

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
        from: Step<'a>,
        old: &'a Value,
    },
}

/// A path, as the last link of a linked list. Text is made only for the edits that are kept.
#[derive(Clone, Copy)]
pub(super) struct PathLink<'a> {
    /// The parent's index in [`EditScript::containers`], or `None` for the root.
    pub parent: Option<usize>,
    pub step: Step<'a>,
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
        let mut paths = PathWriter { containers: &self.containers, ..PathWriter::default() };
        for &(link, edit) in &self.edits {
            let path = paths.pointer(link);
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
                    let from = paths.pointer(PathLink { step: from, ..link });
                    Action::Move { from: guarded(from, old), path: path.into() }
                }
            };
            operations.push(action.into());
        }
        operations.into()
    }
}

/// Turns links into pointers. It reuses the text that a path shares with the one before.
#[derive(Default)]
struct PathWriter<'s, 'a> {
    containers: &'s [PathLink<'a>],
    text: String,
    /// The containers whose steps are in `text`, each with the length of its own path.
    written: Vec<(usize, usize)>,
    /// The containers whose steps have to be added, the innermost first.
    unwritten: Vec<usize>,
}

impl<'a> PathWriter<'_, 'a> {
    fn pointer(&mut self, link: PathLink<'a>) -> Pointer {
        let Some(mut ancestor) = link.parent else { return Pointer::root() };
        // A parent has a lower index than its children, and the root has 0.
        while ancestor > 0 {
            match self.written.last() {
                Some(&(last, _)) if last == ancestor => break,
                Some(&(last, _)) if last > ancestor => drop(self.written.pop()),
                _ => {
                    self.unwritten.push(ancestor);
                    ancestor = self.containers[ancestor].parent.unwrap_or(0);
                }
            }
        }
        if ancestor == 0 {
            self.written.clear();
        }
        self.text.truncate(self.written.last().map_or(0, |&(_, len)| len));
        while let Some(container) = self.unwritten.pop() {
            self.containers[container].step.push_onto(&mut self.text);
            self.written.push((container, self.text.len()));
        }
        link.step.push_onto(&mut self.text);
        Pointer::from_valid(Cow::Owned(self.text.clone()))
    }
}
