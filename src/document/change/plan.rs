//! The steps of a change, and running them on JSON text or on a tree.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use crate::document::report::error::DocumentErrorKind;
use crate::edit::place::{self, Write};
use crate::edit::{EditError, EditOptions, ops};
use crate::eval::walk;
use crate::node::{Node, NodeKind, NodeMut, tree};
use crate::patch::apply::Runner;
use crate::patch::{Action, OperationKind, Patch, PatchError};
use crate::pointer::{AnyPointer, Pointer};
use crate::text::TextErrorKind;
use crate::token::raw;

/// What the caller asked for. The values to write, its operands, are passed beside it.
#[derive(Clone, Copy)]
pub(crate) enum Change<'c> {
    /// Has one operand for each operation with a `value`, which is used in place of that value.
    Patch(&'c Patch),
    Set(&'c str),
    Merge,
    /// A JMAP patch object, which the caller has checked against the document.
    PatchObject,
}

/// What differs between editing JSON text and editing a tree. `'c` is the lifetime of the change.
pub(crate) trait Editor<'c> {
    type Node: NodeMut;
    type Operand: NodeMut + 'c;

    fn root(&mut self) -> &mut Self::Node;

    fn node_for(operand: &'c Self::Operand) -> Self::Node;

    /// An empty object for the members of `overlay` to be merged into.
    fn empty_object_for(_overlay: &Self::Operand) -> Self::Node {
        Self::Node::empty_object()
    }

    /// What a merge patch means by `operand`: `Null` removes, `Object` merges, and the rest replace.
    fn merge_kind(operand: &Self::Operand) -> NodeKind {
        operand.kind()
    }

    /// Replaces the value at `path`, which exists. What is equal in both keeps its text.
    fn overwrite(&mut self, path: &str, new: Self::Node);

    /// Writes where nothing is overwritten. `overlay` is the object that the new member comes from.
    fn insert(
        &mut self,
        path: &str,
        new: Self::Node,
        write: Write,
        overlay: Option<&Self::Operand>,
    ) -> Result<(), EditError>;

    /// Runs a `remove`, a `move` or a `copy`.
    fn rearrange(&mut self, action: &'c Action, runner: &mut Runner<'_>) -> Result<(), EditError>;

    fn test(&mut self, path: &str, expected: &Self::Operand) -> Result<(), EditError>;
}

enum Step<'c, V> {
    Write(Write, String, &'c V),
    Test(String, &'c V),
    Rearrange(Action),
    Merge(Pointer, &'c V),
    /// One entry of a JMAP patch object.
    Property(String, &'c V),
}

/// The index and the kind of the operation that a step of a JSON Patch comes from, for errors.
type OperationLabel = Option<(usize, OperationKind)>;

/// A change at each of its base pointers, as steps with absolute paths.
pub(crate) struct Plan<'c, V> {
    steps: Vec<(Step<'c, V>, OperationLabel)>,
    pub options: EditOptions,
    /// An estimate of the memory in all that the steps write.
    pub bytes: usize,
}

impl<'c, V: NodeMut> Plan<'c, V> {
    pub fn new(
        change: Change<'_>,
        operands: &[&'c V],
        bases: &[Pointer],
        options: EditOptions,
    ) -> Result<Self, DocumentErrorKind> {
        let mut steps = Vec::new();
        for base in bases {
            let absolute = |path: &str| [base.as_str(), path].concat();
            match change {
                Change::Patch(patch) => push_operations(&mut steps, patch, operands, base)?,
                Change::Set(path) => {
                    steps.push((Step::Write(Write::Set, absolute(path), operands[0]), None));
                }
                Change::Merge => steps.push((Step::Merge(base.clone(), operands[0]), None)),
                Change::PatchObject => steps.extend(operands[0].members().map(|(key, value)| {
                    (Step::Property(absolute(&["/", key].concat()), value), None)
                })),
            }
        }
        let operand_bytes: usize = operands.iter().map(|value| tree::extent(*value).bytes).sum();
        let bytes = operand_bytes
            .saturating_mul(bases.len())
            .saturating_add(steps.len() * tree::VALUE_BYTES);
        Ok(Self { steps, options, bytes })
    }

    /// After an error, the editor holds the earlier steps, and the caller must throw it away.
    pub fn run<'e, E: Editor<'e, Operand = V>>(
        &'e self,
        editor: &mut E,
    ) -> Result<(), TextErrorKind> {
        let mut runner = Runner::new(&self.options);
        for (step, operation) in &self.steps {
            let outcome = match step {
                Step::Write(write, path, value) => self.write(editor, path, value, *write),
                Step::Test(path, expected) => editor.test(path, expected),
                Step::Rearrange(action) => editor.rearrange(action, &mut runner),
                Step::Merge(base, overlay) => walk::get(editor.root(), base.as_str())
                    .map_err(EditError::at_path)
                    .and_then(|_| self.check_depth(base.as_str(), overlay))
                    .and_then(|()| merge(editor, &mut base.clone(), *overlay, None)),
                Step::Property(path, value) if E::merge_kind(value) == NodeKind::Null => {
                    remove_if_present(editor, path)
                }
                Step::Property(path, value) => put(editor, path, E::node_for(value), None),
            };
            outcome.map_err(|error| match *operation {
                Some((index, kind)) => TextErrorKind::Patch(PatchError::new(index, kind, error)),
                None => TextErrorKind::Edit(error),
            })?;
        }
        Ok(())
    }

    fn check_depth(&self, path: &str, value: &V) -> Result<(), EditError> {
        place::check_depth(path, tree::extent(value).height, &self.options.limits)
            .map_err(|error| EditError::over_limit(path, error))
    }

    fn write<'e, E: Editor<'e, Operand = V>>(
        &self,
        editor: &mut E,
        path: &str,
        value: &'e V,
        write: Write,
    ) -> Result<(), EditError> {
        let root = &*editor.root();
        let parent = raw::split_last(path).and_then(|(parent, _)| walk::find(root, parent));
        let shifts = write == Write::Add && parent.map(Node::kind) == Some(NodeKind::Array);
        if shifts || walk::find(root, path).is_none() {
            return editor.insert(path, E::node_for(value), write, None);
        }
        self.check_depth(path, value)?;
        editor.overwrite(path, E::node_for(value));
        Ok(())
    }
}

/// The parent, the old name and the new name, if a move from `from` to `path` stays in one object
/// and overwrites nothing. Such a member keeps its place.
pub(crate) fn as_rename<'p>(
    root: &impl Node,
    from: &'p str,
    path: &'p str,
) -> Option<(&'p str, Cow<'p, str>, Cow<'p, str>)> {
    let ((parent, old), (new_parent, new)) = (raw::split_last(from)?, raw::split_last(path)?);
    let (object, old, new) = (walk::find(root, parent)?, old.name(), new.name());
    let is_rename =
        parent == new_parent && object.member(&old).is_some() && object.member(&new).is_none();
    is_rename.then_some((parent, old, new))
}

fn push_operations<'c, V>(
    steps: &mut Vec<(Step<'c, V>, OperationLabel)>,
    patch: &Patch,
    operands: &[&'c V],
    base: &Pointer,
) -> Result<(), DocumentErrorKind> {
    let (mut next_operand, mut is_base_removed) = (0, false);
    let mut operand = || {
        next_operand += 1;
        operands[next_operand - 1]
    };
    for (index, operation) in patch.iter().enumerate() {
        let (kind, is_at_base) = (operation.kind(), operation.path_text().is_empty());
        // The base pointer of a removed element would now name its neighbour.
        if is_base_removed && !(is_at_base && kind == OperationKind::Add) {
            return Err(DocumentErrorKind::InvalidPatch(alloc::format!(
                "operation {index} ({kind}) follows one that removes the value that it works on"
            )));
        }
        is_base_removed = is_at_base && kind == OperationKind::Remove && !base.is_root();

        let path = [base.as_str(), operation.path_text()].concat();
        let step = match operation.action() {
            Action::Add { .. } => Step::Write(Write::Add, path, operand()),
            Action::Replace { .. } => Step::Write(Write::Replace, path, operand()),
            Action::Test { .. } => Step::Test(path, operand()),
            Action::Remove { path } => Step::Rearrange(Action::Remove { path: base.concat(path) }),
            Action::Move { from, .. } => Step::Rearrange(Action::Move {
                from: base.concat(from),
                path: AnyPointer::copied(&path),
            }),
            Action::Copy { from, .. } => Step::Rearrange(Action::Copy {
                from: base.concat(from),
                path: AnyPointer::copied(&path),
            }),
        };
        steps.push((step, Some((index, kind))));
    }
    Ok(())
}

/// The algorithm of RFC 7396, section 2. `parent` is the object of the overlay that holds `overlay`.
fn merge<'c, E: Editor<'c>>(
    editor: &mut E,
    path: &mut Pointer,
    overlay: &'c E::Operand,
    parent: Option<&E::Operand>,
) -> Result<(), EditError> {
    match E::merge_kind(overlay) {
        NodeKind::Object => {}
        NodeKind::Null if parent.is_some() => return remove_if_present(editor, path.as_str()),
        _ => return put(editor, path.as_str(), E::node_for(overlay), parent),
    }
    if walk::find(editor.root(), path.as_str()).map(Node::kind) != Some(NodeKind::Object) {
        put(editor, path.as_str(), E::empty_object_for(overlay), parent)?;
    }
    for (name, value) in overlay.members() {
        path.push(name);
        merge(editor, path, value, Some(overlay))?;
        path.pop();
    }
    Ok(())
}

/// Overwrites the value at `path`, or adds it as a member.
fn put<'c, E: Editor<'c>>(
    editor: &mut E,
    path: &str,
    new: E::Node,
    overlay: Option<&E::Operand>,
) -> Result<(), EditError> {
    if walk::find(editor.root(), path).is_none() {
        return editor.insert(path, new, Write::Add, overlay);
    }
    editor.overwrite(path, new);
    Ok(())
}

fn remove_if_present<'c>(editor: &mut impl Editor<'c>, path: &str) -> Result<(), EditError> {
    let removed = ops::remove(editor.root(), path, &EditOptions::new().ignore_missing(true))?;
    removed.into_iter().for_each(|(_, value)| value.discard());
    Ok(())
}
