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
    Member(&'a str),
    Element(usize),
}

impl Step<'_> {
    /// Stands for the step to the root, at depth 0, which no path spells.
    pub const ROOT: Self = Self::Element(0);

    #[inline]
    pub fn write(self, path: &mut String) {
        match self {
            Self::Member(name) => token::push_name(path, name),
            Self::Element(index) => token::push_index(path, index),
        }
    }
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
        // Growing from nothing would be a tenth of a small diff.
        Self {
            guard,
            operations: Vec::new(),
            steps: Vec::with_capacity(8),
            text: String::with_capacity(64),
            ends: Vec::with_capacity(8),
        }
    }

    /// Goes back to the first `depth` steps, and then takes `step`.
    #[inline]
    pub fn go(&mut self, depth: usize, step: Step<'a>) {
        let last = self.steps.get(depth).zip(self.ends.get(depth)).filter(|_| depth > 0);
        let written = match (last, step) {
            // Nine times in ten, the next index differs only in its last digit.
            (Some((&Step::Element(last), &end)), Step::Element(index))
                if last / 10 == index / 10 =>
            {
                self.text.truncate(end - 1);
                self.text.push(char::from(b'0' + (index % 10) as u8));
                depth + 1
            }
            _ => depth,
        };
        self.ends.truncate(written);
        self.steps.truncate(depth);
        self.steps.push(step);
    }

    pub fn reserve(&mut self, operations: usize) {
        self.operations.reserve(operations);
    }

    /// Writes `edit` at the current path.
    #[inline]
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

    pub fn finish(mut self) -> Patch {
        // Room was reserved on a guess, and the patch may be kept for long.
        if self.operations.capacity() / 4 > self.operations.len() {
            self.operations.shrink_to_fit();
        }
        self.operations.into_iter().collect()
    }

    #[inline(always)]
    fn guarded(&mut self, path: Pointer, old: &Value) -> Pointer {
        if self.guard {
            self.operations.push(Action::Test { path: path.clone(), value: duplicate(old) }.into());
        }
        path
    }

    #[inline(always)]
    fn path(&mut self) -> Pointer {
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
        for step in &self.steps[self.ends.len()..] {
            if !self.ends.is_empty() {
                step.write(&mut self.text);
            }
            self.ends.push(self.text.len());
        }
        Pointer::from_valid(Cow::Owned(self.text.clone()))
    }
}
