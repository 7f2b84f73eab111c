//! Running a patch on a draft.
//!
//! The operations themselves are those of [`Runner`]. Around each, the editor loads the nodes on
//! its paths, and keeps the [`State`] of the nodes true.

use alloc::string::ToString;

use serde_json::Value;

use super::compare::{Equality, equal};
use super::overwrite::{clear_unchanged_marks, keep_unchanged_parts, overwrite};
use super::tree::{ArrayKind, Content, Draft, State};
use crate::edit::place::Placed;
use crate::edit::{EditError, EditOptions};
use crate::eval::{EvalError, walk};
use crate::node::{Node, NodeKind, NodeMut, tree};
use crate::patch::apply::{PatchTarget, Runner};
use crate::patch::journal::Change;
use crate::patch::policy::accesses;
use crate::patch::policy::rules::{Access, PolicyStep, RuleCursor};
use crate::patch::{Action, Operation, Patch, PatchError, PolicyError};
use crate::pointer::{Nav, Pointer};
use crate::token::raw;
use crate::typed::error::{TypedError, TypedErrorKind};

/// Roughly what an array or an object takes in a draft, besides its children.
const CONTAINER_BYTES: usize = 160;

impl PatchTarget<'_> for Draft<'_> {
    fn from_value(value: &Value) -> Self {
        Self::from_json(value)
    }

    fn test(&self, path: &str, expected: &Value) -> Result<(), EditError> {
        let wanted = Self::from_json(expected);
        let passes = equal(self, &wanted, Equality::Test);
        wanted.discard();
        if passes { Ok(()) } else { Err(EditError::test_failed(path, expected, &self.to_value())) }
    }

    fn duplicate(&self, _: usize) -> Self {
        self.written_copy()
    }

    /// The copy stands in memory three times in the end: here, decoded, and serialized again for the
    /// checks. A `Value`'s estimate covers that for all but a mass of empty or tiny containers.
    fn overhead_bytes(&self) -> usize {
        let children: usize = tree::children(self).map(|(_, child)| child.overhead_bytes()).sum();
        children + if self.kind().is_container() { CONTAINER_BYTES } else { 0 }
    }
}

pub(crate) struct Editor<'a, 'p> {
    root: Draft<'a>,
    /// The policy at the root, if the Rust value is patched in place. Only then is it worth
    /// finding out which parts of an overwritten value can stay.
    policy: Option<&'p RuleCursor<'p>>,
    /// The rules about hidden places. They are checked before each operation, so that neither its
    /// outcome nor its error can depend on a hidden value.
    hidden: RuleCursor<'p>,
}

impl<'a, 'p> Editor<'a, 'p> {
    pub fn for_copy(root: Draft<'a>) -> Self {
        Self { root, policy: None, hidden: RuleCursor::unrestricted() }
    }

    pub fn in_place(root: Draft<'a>, policy: &'p RuleCursor<'p>) -> Self {
        Self { root, policy: Some(policy), hidden: policy.only_hidden() }
    }

    pub fn root(&self) -> &Draft<'a> {
        &self.root
    }

    /// The draft, in which every entered node holds a change.
    pub fn finish(mut self) -> Draft<'a> {
        clear_unchanged_marks(&mut self.root);
        self.root
    }

    /// Runs a JSON Patch.
    pub fn apply(&mut self, patch: &Patch, options: &EditOptions) -> Result<(), TypedError> {
        let mut runner = Runner::new(options);
        for (index, operation) in patch.iter().enumerate() {
            let forbidden = |error: PolicyError| error.in_operation(index);
            self.check_hidden(operation).map_err(forbidden)?;
            self.prepare(operation.action())?;
            self.check_hidden_shifts(operation).map_err(forbidden)?;
            let change = runner.apply(&mut self.root, operation.action(), None);
            let placed =
                match change.map_err(|error| PatchError::new(index, operation.kind(), error))? {
                    Some(Change::Wrote(placed)) => placed,
                    Some(Change::Moved(moved)) => moved.placed,
                    _ => continue,
                };
            if let Placed::Over { path, old } = placed {
                if let (Some(policy), Some(new)) =
                    (self.policy, walk::find_mut(&mut self.root, path))
                {
                    keep_unchanged_parts(old, new, &mut policy.at(path));
                }
            }
        }
        Ok(())
    }

    /// Runs a Merge Patch, whose depth the caller has checked.
    pub fn merge(&mut self, patch: &Value) -> Result<(), TypedError> {
        let mut policy = self.policy.map(|policy| policy.at(""));
        merge(&mut self.root, patch, &mut self.hidden, policy.as_mut())
    }

    /// Refuses a write at `path` that could touch a hidden place, and loads the nodes above it.
    pub fn prepare_write(&mut self, path: &str) -> Result<(), TypedError> {
        self.hidden.check_at(path, Access::Overwrite)?;
        self.load_above(path)
    }

    /// Writes the member or the element at `path`, whose parent exists, or removes that member.
    pub fn set(&mut self, path: &str, value: Option<&Value>) {
        let Some((parent, token)) = raw::split_last(path) else { return };
        let Some(parent) = walk::find_mut(&mut self.root, parent) else { return };
        let Some(value) = value.map(Draft::from_json) else { return remove(parent, &token.name()) };
        match walk::step_mut(parent, token) {
            Some(target) => overwrite(target, value, self.policy.map(|it| it.at(path)).as_mut()),
            None => parent.insert_member(0, &token.name(), value),
        }
    }

    /// Takes the suggestion out of an error if it could be the name of a hidden member.
    pub fn redact(&self, error: &mut EvalError) {
        if !self.hidden.is_unrestricted() {
            error.forget_suggestion();
        }
    }

    fn check_hidden(&self, operation: &Operation) -> Result<(), PolicyError> {
        accesses(operation).try_for_each(|(path, access)| {
            self.hidden
                .check_at(path, if access == Access::Read { access } else { Access::Overwrite })
        })
    }

    /// Refuses an insertion or a removal in an array that would shift a hidden element.
    fn check_hidden_shifts(&self, operation: &Operation) -> Result<(), PolicyError> {
        if self.hidden.is_unrestricted() {
            return Ok(());
        }
        for (path, _) in accesses(operation).filter(|(_, access)| *access == Access::Resize) {
            let Some((parent, token)) = raw::split_last(path) else { continue };
            match walk::find(&self.root, parent).map(|parent| (parent.kind(), parent.child_count()))
            {
                // The parent of a move's target may be another once the source is taken out.
                _ if matches!(operation.action(), Action::Move { from, .. } if shifts(from.as_str(), path)) =>
                {
                    self.hidden.check_at(path, Access::Resize)?;
                }
                Some((NodeKind::Array, len)) if token.is_dash() => {
                    let end = Pointer::<Nav>::copied(parent) / len;
                    self.hidden.check_at(end.as_str(), Access::Overwrite)?;
                }
                Some((NodeKind::Array, _)) => self.hidden.check_at(path, Access::Resize)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Loads all that `action` will look at.
    fn prepare(&mut self, action: &Action) -> Result<(), TypedError> {
        match action {
            Action::Add { path, .. } => self.load_above(path.as_str()),
            Action::Replace { path, .. } | Action::Remove { path } => {
                self.load_above(path.as_str())
            }
            Action::Test { path, .. } => self.load_value(path.as_str()).map(drop),
            Action::Copy { from, path } => {
                self.load_value(from.as_str())?;
                self.load_above(path.as_str())
            }
            Action::Move { from, path } => self.prepare_move(from.as_str(), path.as_str()),
        }
    }

    fn prepare_move(&mut self, from: &str, path: &str) -> Result<(), TypedError> {
        self.load_above(from)?;
        let parent = |pointer| raw::split_last(pointer).map(|(parent, _)| parent);
        let Some(holder) = parent(from).and_then(|parent| walk::find(&self.root, parent)) else {
            return Ok(());
        };
        let is_array = holder.kind() == NodeKind::Array;
        match shifted_back(from, path).filter(|_| is_array) {
            Some(earlier_path) => self.load_above(earlier_path.as_str())?,
            None => self.load_above(path)?,
        }
        if from == path {
            return Ok(());
        }
        if parent(from) == parent(path) {
            // Within one container, it stays the same Rust value.
            if let Some(source) = find(&mut self.root, from) {
                source.is_renamed |= !is_array;
            }
        } else if let Some(source) = self.load_value(from)?.filter(|it| it.state != State::Written)
        {
            *source = source.written_copy();
        }
        Ok(())
    }

    /// Loads each container on the way to `path`, as far as they exist.
    fn load_above(&mut self, path: &str) -> Result<(), TypedError> {
        let (mut node, mut rest) = (&mut self.root, path);
        while let Some((token, after)) = raw::split_first(rest) {
            node.load().map_err(|cause| TypedError::unencodable(raw::before(path, rest), cause))?;
            let is_unordered = node.as_array().is_some_and(|it| it.kind == ArrayKind::UnorderedSet);
            if is_unordered && token.index().is_some() {
                return Err(TypedError::new(
                    raw::before(path, after),
                    TypedErrorKind::UnorderedIndex,
                ));
            }
            let Some(child) = child(node, token) else { break };
            (node, rest) = (child, after);
        }
        Ok(())
    }

    fn load_value(&mut self, path: &str) -> Result<Option<&mut Draft<'a>>, TypedError> {
        self.load_above(path)?;
        let Some(value) = find(&mut self.root, path) else { return Ok(None) };
        value.load_all().map_err(|cause| TypedError::unencodable(path, cause))?;
        Ok(Some(value))
    }
}

/// Like [`walk::step_mut`], but it does not mark `node` as entered.
fn child<'d, 'a>(node: &'d mut Draft<'a>, token: raw::RawToken<'_>) -> Option<&'d mut Draft<'a>> {
    match &mut node.content {
        Content::Object(object) => token.with_name(|name| object.get_mut(name)),
        Content::Array(array) => array.elements.get_mut(token.index()?),
        _ => None,
    }
}

fn find<'d, 'a>(root: &'d mut Draft<'a>, path: &str) -> Option<&'d mut Draft<'a>> {
    raw::tokens(path).try_fold(root, child)
}

/// A move's `path` counts elements after the one at `from` is taken out. If that makes it lead
/// through another element than it does now, this is the pointer that leads there now.
fn shifted_back(from: &str, path: &str) -> Option<Pointer> {
    let (array, removed) = raw::split_last(from)?;
    let (token, rest) = raw::split_first(raw::strip_prefix(path, array)?)?;
    let index = token.index().filter(|&index| removed.index().is_some_and(|it| it <= index))?;
    let text = [array, "/", &index.checked_add(1)?.to_string(), rest].concat();
    (!rest.is_empty()).then(|| Pointer::from_valid(text.into()))
}

fn shifts(from: &str, path: &str) -> bool {
    shifted_back(from, path).is_some()
}

/// RFC 7396. `hidden` has the rules about hidden places, and `policy` is as in [`Editor`].
fn merge(
    target: &mut Draft<'_>,
    patch: &Value,
    hidden: &mut RuleCursor<'_>,
    mut policy: Option<&mut RuleCursor<'_>>,
) -> Result<(), TypedError> {
    let Value::Object(changes) = patch else {
        hidden.check(Access::Overwrite)?;
        overwrite(target, Draft::from_json(patch), policy);
        return Ok(());
    };
    hidden.check(Access::Change)?;
    target.load().map_err(|cause| TypedError::unencodable(hidden.path(), cause))?;
    if target.kind() != NodeKind::Object {
        hidden.check(Access::Overwrite)?;
        *target = Draft::empty_object();
    }
    for (name, change) in changes {
        hidden.within(PolicyStep::Name(name), |hidden| {
            if change.is_null() {
                hidden.check(Access::Overwrite)?;
                remove(target, name);
                return Ok(());
            }
            if target.member(name).is_none() {
                target.insert_member(0, name, Draft::written(Content::NULL));
            }
            let Some(member) = target.member_mut(name) else { return Ok(()) };
            match &mut policy {
                Some(policy) => policy
                    .within(PolicyStep::Name(name), |it| merge(member, change, hidden, Some(it))),
                None => merge(member, change, hidden, None),
            }
        })?;
    }
    Ok(())
}

/// Removes a member. If there is none, the name is kept, so that a misspelling can be refused.
fn remove(parent: &mut Draft<'_>, name: &str) {
    if parent.remove_member(name).is_none() {
        if let Content::Object(object) = &mut parent.content {
            object.push_absent_removal(name);
        }
    }
}
