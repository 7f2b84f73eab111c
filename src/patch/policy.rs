//! Which places a patch may touch, judged without the document.

use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use super::argument::IntoPattern;
use super::refusal::{PolicyError, PolicyErrorKind};
use super::{Action, Patch};
use crate::pointer::Pattern;
use crate::pointer::pattern::PatternStep;
use crate::token::{self, raw};

/// Read-only places, hidden places and an allow list, for patches from strangers.
///
/// It judges a patch without the document, so it errs on the side of refusing. A change above a
/// protected place counts, and so do a `move` out of it, and an insertion or a removal that could
/// shift it. When you patch a Rust value, also call [`check_result`](Self::check_result).
///
/// ```
/// use typed_json_pointer::{Patch, Pattern, Policy, pointer};
///
/// let policy = Policy::new().read_only(pointer!("/id")).hidden("/users/*/key".parse::<Pattern>()?);
/// let check = |builder: typed_json_pointer::PatchBuilder| policy.check(&builder.build());
///
/// assert!(check(Patch::builder().replace(pointer!("/users/0/name"), "Ada")).is_ok());
/// assert!(check(Patch::builder().replace(pointer!(""), 1)).is_err());
/// assert!(check(Patch::builder().move_to(pointer!("/id"), pointer!("/old"))).is_err());
/// assert!(check(Patch::builder().copy_to(pointer!("/users"), pointer!("/bio"))).is_err());
/// # Ok::<(), typed_json_pointer::ParseError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Policy {
    protected: Vec<(Pattern, PolicyErrorKind)>,
    allowed: Vec<Pattern>,
}

/// What a patch does at a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Overwrite,
    /// An insertion or a removal, which shifts the elements after it if it is in an array.
    Resize,
    /// A merge into an object, which first replaces anything else that is there.
    Enter,
    /// In a result, this very value is another.
    Changed,
    /// In a result, a container has come or gone.
    Parent,
}

impl Policy {
    /// A policy that refuses nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refuses any change at, below or above `place`: a [`Pattern`], a pointer or a typed path.
    #[must_use]
    pub fn read_only(mut self, place: impl IntoPattern) -> Self {
        self.protected.push((place.into_pattern(), PolicyErrorKind::ReadOnly));
        self
    }

    /// Like [`read_only`](Self::read_only), and also refuses a `test` or a `from` there.
    #[must_use]
    pub fn hidden(mut self, place: impl IntoPattern) -> Self {
        self.protected.push((place.into_pattern(), PolicyErrorKind::Hidden));
        self
    }

    /// Adds to the allow list. Once there is one, every change must be at or below a place on it.
    /// What is read-only or hidden stays so.
    #[must_use]
    pub fn allow(mut self, place: impl IntoPattern) -> Self {
        self.allowed.push(place.into_pattern());
        self
    }

    /// Judges a JSON Patch.
    ///
    /// # Errors
    ///
    /// The first operation that could break a rule.
    pub fn check(&self, patch: &Patch) -> Result<(), PolicyError> {
        patch.iter().enumerate().try_for_each(|(index, operation)| {
            let (at_from, at_path) = match operation.action() {
                Action::Test { .. } => (Access::Read, Access::Read),
                Action::Replace { .. } => (Access::Read, Access::Overwrite),
                Action::Move { .. } => (Access::Resize, Access::Resize),
                Action::Add { .. } | Action::Remove { .. } | Action::Copy { .. } => {
                    (Access::Read, Access::Resize)
                }
            };
            let from = operation.source().map(|from| (from.as_str(), at_from));
            let mut accesses = from.into_iter().chain([(operation.path_text(), at_path)]);
            accesses
                .try_for_each(|(path, access)| self.judge(path, access))
                .map_err(|error| error.in_operation(index))
        })
    }

    /// Judges a Merge Patch.
    ///
    /// An object in such a patch replaces an array whole. So where a pattern has an index or a `*`,
    /// the patch may not lead through the place that holds it, unless an allowed pattern ends in
    /// that `*`. Where an allowed pattern has a name, what holds that name is taken to be an object.
    ///
    /// # Errors
    ///
    /// The first member that could break a rule.
    pub fn check_merge(&self, patch: &Value) -> Result<(), PolicyError> {
        let patterns = self.protected.iter().map(|(pattern, _)| pattern).chain(&self.allowed);
        let longest = patterns.map(|pattern| pattern.steps().count()).max().unwrap_or(0);
        let (mut path, mut pending) = (String::new(), alloc::vec![(0, 0, None, patch)]);
        while let Some((depth, parent_len, name, change)) = pending.pop() {
            path.truncate(parent_len);
            name.into_iter().for_each(|name| token::push_name(&mut path, name));
            match change {
                // Below the patterns, every place is judged as its parent is.
                Value::Object(changes) if depth < longest => {
                    self.judge(&path, Access::Enter)?;
                    let members = changes.iter().rev();
                    pending.extend(members.map(|(name, change)| {
                        (depth + 1, path.len(), Some(name.as_str()), change)
                    }));
                }
                _ => self.judge(&path, Access::Overwrite)?,
            }
        }
        Ok(())
    }

    pub(crate) fn protects_an_index_of(&self, array: &str) -> bool {
        self.protected.iter().any(|(pattern, _)| {
            let mut steps = pattern.steps();
            raw::tokens(array).all(|token| steps.next().is_some_and(|step| step.admits(token)))
                && matches!(steps.next(), Some(PatternStep::Only(token)) if token.index().is_some())
        })
    }

    pub(crate) fn judge(&self, path: &str, access: Access) -> Result<(), PolicyError> {
        let refuse = |kind, pattern| Err(PolicyError::new(path, kind, pattern));
        for (pattern, kind) in &self.protected {
            let applies = access != Access::Read || *kind == PolicyErrorKind::Hidden;
            if applies && could_reach(pattern, path, access) {
                return refuse(*kind, Some(pattern));
            }
        }
        let is_free = access == Access::Read || self.allowed.is_empty();
        if is_free || self.allowed.iter().any(|pattern| stays_within(pattern, path, access)) {
            Ok(())
        } else {
            refuse(PolicyErrorKind::NotAllowed, None)
        }
    }
}

fn could_be_an_index(step: PatternStep<'_>) -> bool {
    match step {
        PatternStep::Any => true,
        PatternStep::Only(token) => token.index().is_some(),
    }
}

fn could_reach(pattern: &Pattern, mut path: &str, access: Access) -> bool {
    for step in pattern.steps() {
        let Some((token, rest)) = raw::split_first(path) else {
            return match access {
                Access::Read | Access::Overwrite | Access::Resize => true,
                Access::Enter => could_be_an_index(step),
                Access::Changed | Access::Parent => false,
            };
        };
        match step {
            _ if step.admits(token) => path = rest,
            PatternStep::Only(protected) if access == Access::Resize && rest.is_empty() => {
                // The end of an array could be any index.
                let first_shifted = if token.is_dash() { Some(0) } else { token.index() };
                return first_shifted
                    .zip(protected.index())
                    .is_some_and(|(first, own)| first <= own);
            }
            _ => return false,
        }
    }
    true
}

fn stays_within(pattern: &Pattern, mut path: &str, access: Access) -> bool {
    let mut steps = pattern.steps();
    while let Some(step) = steps.next() {
        let Some((token, rest)) = raw::split_first(path) else {
            let covers_all = matches!(step, PatternStep::Any) && steps.next().is_none();
            return access == Access::Parent
                || (access == Access::Enter && (covers_all || !could_be_an_index(step)));
        };
        let shifts_others = access == Access::Resize && rest.is_empty() && token.index().is_some();
        if !step.admits(token) || (shifts_others && !matches!(step, PatternStep::Any)) {
            return false;
        }
        path = rest;
    }
    true
}
