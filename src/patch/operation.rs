use alloc::string::String;
use core::{fmt, mem};

use serde_json::Value;

use crate::node::{Node, NodeMut};
use crate::pointer::{AnyPointer, Nav, Pointer};

/// One entry of a [`Patch`](crate::Patch): an [`Action`] and an optional description.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operation {
    pub(super) action: Action,
    pub(super) description: Option<String>,
}

/// What an [`Operation`] does: one of the six operations of RFC 6902.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// Inserts an element, or writes a member.
    Add {
        /// Where the value goes.
        path: AnyPointer,
        /// The new value.
        value: Value,
    },
    /// Removes an existing value.
    Remove {
        /// The value to remove.
        path: Pointer<Nav>,
    },
    /// Overwrites an existing value.
    Replace {
        /// The value to overwrite.
        path: Pointer<Nav>,
        /// The new value.
        value: Value,
    },
    /// Removes a value, then adds it elsewhere.
    Move {
        /// The value to move.
        from: Pointer<Nav>,
        /// Where it goes.
        path: AnyPointer,
    },
    /// Adds a clone of a value.
    Copy {
        /// The value to clone.
        from: Pointer<Nav>,
        /// Where the clone goes.
        path: AnyPointer,
    },
    /// Fails the patch unless a value is as expected.
    Test {
        /// The value to check.
        path: Pointer<Nav>,
        /// What it must equal.
        value: Value,
    },
}

/// An operation's `op` member. It displays as that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OperationKind {
    /// `add`.
    Add,
    /// `remove`.
    Remove,
    /// `replace`.
    Replace,
    /// `move`.
    Move,
    /// `copy`.
    Copy,
    /// `test`.
    Test,
}

impl Operation {
    /// What the operation does.
    pub fn action(&self) -> &Action {
        &self.action
    }

    /// What the operation does, without the description.
    pub fn into_action(mut self) -> Action {
        mem::replace(&mut self.action, Action::Remove { path: Pointer::root() })
    }

    /// The `op` member.
    pub fn kind(&self) -> OperationKind {
        match self.action {
            Action::Add { .. } => OperationKind::Add,
            Action::Remove { .. } => OperationKind::Remove,
            Action::Replace { .. } => OperationKind::Replace,
            Action::Move { .. } => OperationKind::Move,
            Action::Copy { .. } => OperationKind::Copy,
            Action::Test { .. } => OperationKind::Test,
        }
    }

    /// A copy of the `path` member. Match on [`action`](Self::action) to borrow it.
    pub fn path(&self) -> AnyPointer {
        match &self.action {
            Action::Add { path, .. } | Action::Move { path, .. } | Action::Copy { path, .. } => {
                path.clone()
            }
            Action::Remove { path } | Action::Replace { path, .. } | Action::Test { path, .. } => {
                path.clone().into()
            }
        }
    }

    /// The `from` member of a `move` or a `copy`.
    #[doc(alias = "from")]
    pub fn source(&self) -> Option<&Pointer<Nav>> {
        match &self.action {
            Action::Move { from, .. } | Action::Copy { from, .. } => Some(from),
            _ => None,
        }
    }

    /// The `value` member of an `add`, a `replace` or a `test`.
    pub fn value(&self) -> Option<&Value> {
        match &self.action {
            Action::Add { value, .. }
            | Action::Replace { value, .. }
            | Action::Test { value, .. } => Some(value),
            _ => None,
        }
    }

    /// The `description` member: free text that applying ignores.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// Sets the description.
    #[must_use]
    pub fn with_description(mut self, description: impl Into<String>) -> Self {
        self.description = Some(description.into());
        self
    }

    pub(crate) fn path_text(&self) -> &str {
        match &self.action {
            Action::Add { path, .. } | Action::Move { path, .. } | Action::Copy { path, .. } => {
                path.as_str()
            }
            Action::Remove { path } | Action::Replace { path, .. } | Action::Test { path, .. } => {
                path.as_str()
            }
        }
    }

    pub(super) fn take_value(&mut self) -> Option<Value> {
        match &mut self.action {
            Action::Add { value, .. }
            | Action::Replace { value, .. }
            | Action::Test { value, .. } => Some(value.take()),
            _ => None,
        }
    }
}

/// Drops the value without recursion, since `Value`'s own drop overflows the stack on a deep one.
impl Drop for Operation {
    #[inline]
    fn drop(&mut self) {
        if self.value().is_some_and(|value| value.kind().is_container()) {
            self.take_value().unwrap_or_default().discard();
        }
    }
}

impl From<Action> for Operation {
    fn from(action: Action) -> Self {
        Self { action, description: None }
    }
}

impl OperationKind {
    pub(crate) const ALL: [Self; 6] =
        [Self::Add, Self::Remove, Self::Replace, Self::Move, Self::Copy, Self::Test];

    /// The name in RFC 6902.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::Remove => "remove",
            Self::Replace => "replace",
            Self::Move => "move",
            Self::Copy => "copy",
            Self::Test => "test",
        }
    }
}

impl fmt::Display for OperationKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
