//! The undo log. Each entry keeps what an operation overwrote or removed, so that a failed patch can
//! be rolled back, and a successful one inverted.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use super::{Action, Operation};
use crate::edit::ops::CopyBudget;
use crate::edit::place::{self, ChildPosition, Placed};
use crate::eval::walk;
use crate::limits::LimitError;
use crate::node::order::{self, Extracted};
use crate::node::{NodeMut, tree};
use crate::pointer::{AnyPointer, Pointer};
use crate::token::{self, raw};

/// What one operation did to a tree of `N`, with the values that it took out.
pub(crate) enum Change<'p, N = Value> {
    Wrote(Placed<'p, N>),
    Removed {
        path: &'p str,
        position: ChildPosition,
        old: N,
    },
    /// A batch of removals from one object. Only a `Value` has these.
    RemovedMembers {
        parent: &'p str,
        members: Vec<Extracted>,
    },
    Moved(Box<Moved<'p, N>>),
}

/// A `move`: where the value was taken from, and what writing it at `target` did.
pub(crate) struct Moved<'p, N = Value> {
    pub from: &'p str,
    pub position: ChildPosition,
    pub target: &'p str,
    pub placed: Placed<'p, N>,
    /// The value as it was moved, kept only for an inverse that cannot be a move.
    pub snapshot: Option<Value>,
}

impl Moved<'_> {
    /// Takes a snapshot of the moved value if the inverse needs one, before later operations change it.
    pub(super) fn prepare_inverse(
        &mut self,
        doc: &Value,
        copies: &mut CopyBudget<'_>,
    ) -> Result<(), LimitError> {
        let destination = written_path(&self.placed);
        let below = self.below_new_parents();
        // A move back would not restore an overwritten value or take away new parents, and
        // is refused if it leads into its own source.
        let is_new = matches!(self.placed, Placed::New { .. });
        if !is_new || !below.is_empty() || raw::is_proper_prefix(destination.as_str(), self.from) {
            let moved = destination.find(doc).and_then(|outer| walk::find(outer, &below));
            self.snapshot =
                moved.map(|value| copies.make(value, tree::extent(value))).transpose()?;
        }
        Ok(())
    }

    /// The pointer from the outermost written value to the moved one. It is empty unless the move
    /// created parents.
    fn below_new_parents(&self) -> String {
        let (Placed::New { path, .. } | Placed::Over { path, .. }) = self.placed;
        let below = &self.target[path.len()..];
        below.strip_suffix("/-").map_or_else(|| below.into(), |parent| [parent, "/0"].concat())
    }
}

/// The pointer that a write went to, with the index in place of a final `-` on an array.
fn written_path(placed: &Placed<'_, Value>) -> Pointer {
    match *placed {
        Placed::New { path, index: Some(index) } if token::ends_in_dash(path) => {
            Pointer::copied(&path[..path.len() - "/-".len()]) / index
        }
        Placed::New { path, .. } | Placed::Over { path, .. } => Pointer::copied(path),
    }
}

/// The operation that undoes a write.
fn inverse_of_write(placed: Placed<'_, Value>) -> Action {
    let path = written_path(&placed);
    match placed.into_displaced() {
        Some(value) => Action::Replace { path, value },
        None => Action::Remove { path },
    }
}

impl Change<'_> {
    /// Undoes this change, which must be the latest one in `doc`.
    pub(super) fn revert(self, doc: &mut Value) {
        match self {
            Self::Wrote(placed) => place::take_back(doc, placed).unwrap_or_default().discard(),
            Self::Removed { path, position, old } => place::put_back(doc, path, position, old),
            Self::RemovedMembers { parent, members } => {
                if let Some(Value::Object(object)) = walk::find_mut(doc, parent) {
                    order::reinsert(object, members);
                }
            }
            Self::Moved(moved) => {
                let below = moved.below_new_parents();
                let mut written = place::take_back(doc, moved.placed).unwrap_or_default();
                let value =
                    walk::find_mut(&mut written, &below).map(Value::take).unwrap_or_default();
                place::put_back(doc, moved.from, moved.position, value);
                written.discard();
                moved.snapshot.unwrap_or_default().discard();
            }
        }
    }

    /// Appends the operations that undo this change.
    pub(super) fn invert(self, inverse: &mut Vec<Operation>) {
        let mut push = |action: Action| inverse.push(action.into());
        match self {
            Self::Wrote(placed) => push(inverse_of_write(placed)),
            Self::Removed { path, old, .. } => {
                push(Action::Add { path: AnyPointer::copied(path), value: old });
            }
            Self::RemovedMembers { parent, members } => {
                members.into_iter().for_each(|member| {
                    push(Action::Add {
                        path: (Pointer::copied(parent) / member.name).into(),
                        value: member.value,
                    })
                });
            }
            Self::Moved(moved) => {
                let path = AnyPointer::copied(moved.from);
                match moved.snapshot {
                    Some(value) => {
                        push(inverse_of_write(moved.placed));
                        push(Action::Add { path, value });
                    }
                    None => push(Action::Move { from: written_path(&moved.placed), path }),
                }
            }
        }
    }
}

impl<N: NodeMut> Change<'_, N> {
    /// Makes the change final: drops the values that it took out, however deep they are.
    #[inline]
    pub fn commit(self) {
        let displaced = match self {
            Self::Wrote(placed) => placed.into_displaced(),
            Self::Removed { old, .. } => Some(old),
            Self::RemovedMembers { members, .. } => {
                return members.into_iter().for_each(|member| member.value.discard());
            }
            Self::Moved(moved) => moved.placed.into_displaced(),
        };
        if let Some(value) = displaced {
            value.discard();
        }
    }
}
