//! Running a change on a tree.

use alloc::vec::Vec;

use super::reuse;
use crate::document::change::plan::{Editor, as_rename};
use crate::document::report::warning::{Warning, WarningKind};
use crate::document::tree::equality::Equality;
use crate::document::tree::members::Members;
use crate::document::tree::{AnnotationKind, Child, KeyType, Slot, Tree};
use crate::edit::place::Write;
use crate::edit::{EditError, EditErrorKind, EditOptions, ops};
use crate::eval::walk;
use crate::node::{Node, NodeKind, NodeMut};
use crate::patch::Action;
use crate::patch::apply::Runner;
use crate::pointer::Pointer;
use crate::token::raw;

pub(super) struct TreeEditor<'o> {
    pub root: Tree,
    pub options: &'o EditOptions,
    /// Only then can the change say what type a key has.
    pub is_from_yaml_to_yaml: bool,
    /// Off for a YAML or TOML patch: it can say what type each value has, so it drops none by accident.
    pub warns_of_dropped_types: bool,
    pub warnings: Vec<Warning>,
}

impl<'c> Editor<'c> for TreeEditor<'_> {
    type Node = Tree;
    type Operand = Tree;

    fn root(&mut self) -> &mut Tree {
        &mut self.root
    }

    fn node_for(operand: &Tree) -> Tree {
        operand.clone()
    }

    fn empty_object_for(overlay: &Tree) -> Tree {
        Tree { spelling: overlay.spelling.clone(), ..Tree::empty_object() }
    }

    /// What a tag means is unknown, so a value with one is never taken apart.
    fn merge_kind(operand: &Tree) -> NodeKind {
        if operand.tag().is_some() { NodeKind::Other } else { operand.kind() }
    }

    fn overwrite(&mut self, path: &str, new: Tree) {
        if let Some(member) = self.member_mut(path).filter(|child| child.slot == Slot::Inherited) {
            member.slot = Slot::New;
        }
        let Some(old) = walk::find_mut(&mut self.root, path) else { return };
        if self.warns_of_dropped_types {
            self.warnings.extend(dropped_types(old, &new, path));
        }
        let equality =
            if self.is_from_yaml_to_yaml { Equality::ValuesAndKeys } else { Equality::Values };
        *old = reuse::reconcile(old, new, equality);
    }

    fn insert(
        &mut self,
        path: &str,
        new: Tree,
        write: Write,
        overlay: Option<&Tree>,
    ) -> Result<(), EditError> {
        if write != Write::Replace {
            self.open_blank_parent(path);
        }
        ops::write(&mut self.root, path, new, write, self.options)?;
        let Some((_, token)) = raw::split_last(path) else { return Ok(()) };
        let key = match overlay.and_then(|overlay| overlay.as_object()?.get(&token.name())) {
            Some(member) => member.key,
            None if self.is_from_yaml_to_yaml => self.key_type_of_neighbours(path),
            None => KeyType::String,
        };
        self.member_mut(path).into_iter().for_each(|member| member.key = key);
        Ok(())
    }

    fn rearrange(&mut self, action: &'c Action, runner: &mut Runner<'_>) -> Result<(), EditError> {
        let (from, path) = match action {
            Action::Move { from, path } | Action::Copy { from, path } => {
                (from.as_str(), path.as_str())
            }
            _ => return runner.apply(&mut self.root, action, None).map(drop),
        };
        let key = self.key_type_after_move(from, path);
        let is_move = matches!(action, Action::Move { .. });
        if is_move && self.rename(from, path, key).is_some() {
            return Ok(());
        }
        if !is_move {
            self.open_blank_parent(path);
        }
        match runner.apply(&mut self.root, action, None) {
            Ok(None) => return Ok(()),
            Ok(Some(_)) => {}
            // A move's target is a path in the document without the moved value, so a blank on
            // that path can only be found once the value has been taken out.
            Err(error) if is_move && matches!(error.kind(), EditErrorKind::Path(_)) => {
                let (_, value) = ops::remove(&mut self.root, from, self.options)?.ok_or(error)?;
                self.insert(path, value, Write::Add, None)?;
            }
            Err(error) => return Err(error),
        }
        match self.member_mut(path) {
            Some(member) if member.slot == Slot::Inherited => member.slot = Slot::New,
            Some(member) if member.slot == Slot::New => member.key = key,
            _ => {}
        }
        Ok(())
    }

    fn test(&mut self, path: &str, expected: &Tree) -> Result<(), EditError> {
        let actual = walk::get(&self.root, path).map_err(EditError::at_path)?;
        if actual.equals(expected, Equality::Test) {
            return Ok(());
        }
        let [expected, actual] = [expected, actual].map(Tree::to_value_with_visible_tags);
        Err(EditError::test_failed(path, &expected, &actual))
    }
}

impl TreeEditor<'_> {
    /// The object that `path` ends in, if it ends in one.
    fn parent_object(&self, path: &str) -> Option<&Members<Child>> {
        walk::find(&self.root, raw::split_last(path)?.0)?.as_object()
    }

    fn member_mut(&mut self, path: &str) -> Option<&mut Child> {
        let (parent, token) = raw::split_last(path)?;
        walk::find_mut(&mut self.root, parent)?.as_object_mut()?.get_mut(&token.name())
    }

    /// A pointer cannot say whether `443` is a number, so it follows the mapping's first such key.
    fn key_type_of_neighbours(&self, path: &str) -> KeyType {
        let members = self.parent_object(path).filter(|_| ends_in_integer(path));
        let first = members.and_then(|members| members.iter().find(|(name, _)| is_integer(name)));
        first.map_or(KeyType::String, |(_, member)| member.key)
    }

    /// A key keeps its type if it keeps its name, or changes from one integer to another.
    fn key_type_after_move(&self, from: &str, path: &str) -> KeyType {
        let key = || {
            let (old, new) = (raw::split_last(from)?.1.name(), raw::split_last(path)?.1.name());
            let member = self.parent_object(from)?.get(&old)?;
            (old == new || (is_integer(&old) && is_integer(&new))).then_some(member.key)
        };
        key().unwrap_or(KeyType::String)
    }

    /// Runs a move as a change of the key, if it is one to a new name in the same object.
    fn rename(&mut self, from: &str, path: &str, key: KeyType) -> Option<()> {
        let (parent, old, new) = as_rename(&self.root, from, path)?;
        let members = walk::find_mut(&mut self.root, parent)?.as_object_mut()?;
        let member = members.rename(&old, &new)?;
        (member.slot, member.key) = (member.slot.node().map_or(Slot::New, Slot::Renamed), key);
        Some(())
    }

    /// Turns the blank that `path` leads through into the kind of collection that a created parent
    /// would be. Without `create_parents`, only an empty document is filled in this way.
    fn open_blank_parent(&mut self, path: &str) {
        let (reached, missing) = walk::reach(&self.root, path);
        let blank = raw::before(path, missing);
        let Some((token, below)) = raw::split_first(missing) else { return };
        let is_allowed = self.options.create_parents || blank.is_empty();
        if is_allowed && reached.is_blank() && reached.annotation.is_none() {
            let is_array = token.index() == Some(0) || (token.is_dash() && below.is_empty());
            self.overwrite(
                blank,
                if is_array { Tree::empty_array() } else { Tree::empty_object() },
            );
        }
    }
}

fn is_integer(name: &str) -> bool {
    let is_digits = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit());
    is_digits && (name == "0" || !name.starts_with('0')) && name.len() < 20
}

fn ends_in_integer(path: &str) -> bool {
    raw::split_last(path).is_some_and(|(_, token)| is_integer(token.text))
}

/// Warns of each tag in `old` that an untagged value replaces, and each date that a string replaces.
fn dropped_types(old: &Tree, new: &Tree, path: &str) -> Vec<Warning> {
    let mut warnings = old.conversion_warnings();
    warnings.retain(|warning| {
        let Some(replacement) = warning.pointer.find(new) else { return false };
        match (warning.kind, replacement.annotation_kind()) {
            (_, Some(AnnotationKind::Tag(_) | AnnotationKind::StringTag(_))) => false,
            (WarningKind::Date, None) => replacement.kind() == NodeKind::String,
            (kind, _) => kind == WarningKind::Tag,
        }
    });
    for warning in &mut warnings {
        warning.pointer = Pointer::copied(path).concat(&warning.pointer);
        if warning.kind == WarningKind::Date {
            warning.message = "a string replaces this date".into();
        }
    }
    warnings
}
