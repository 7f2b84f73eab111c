//! Which places a patch may touch, and the checks that need no document.
//!
//! `rules` matches a place against the policy's patterns, and `error` has its refusals. The checks
//! that see a Rust value are in `typed`, and use the same rules.

mod error;
#[cfg_attr(not(feature = "derive"), allow(dead_code, reason = "some of it only patches in place"))]
pub(crate) mod rules;

use alloc::vec::Vec;

use serde_json::Value;

pub use self::error::{PolicyError, PolicyErrorKind};
use self::rules::{Access, PolicyStep, Rule, RuleCursor, RuleKind};
use super::argument::IntoPattern;
use super::{Action, Operation, Patch};

/// Read-only places, hidden places and an allow list, for patches from strangers.
///
/// For a Rust value, `apply`, with the feature `derive`, checks a patch and applies it in one call.
///
/// For a `Value`, call [`check`](Self::check) first. It does not see the document, so it errs on
/// the side of refusing: a change above a protected place counts, and so do a `move` out of it,
/// and an insertion or a removal that could shift it.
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
    rules: Vec<Rule>,
}

impl Policy {
    /// A policy that refuses nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refuses any change at, below or above `place`: a [`Pattern`](crate::Pattern), a pointer or a typed path.
    #[must_use]
    pub fn read_only(mut self, place: impl IntoPattern) -> Self {
        self.rules.push(Rule::new(place.into_pattern(), RuleKind::ReadOnly));
        self
    }

    /// Like [`read_only`](Self::read_only), and also refuses a `test` or a `from` there.
    #[must_use]
    pub fn hidden(mut self, place: impl IntoPattern) -> Self {
        self.rules.push(Rule::new(place.into_pattern(), RuleKind::Hidden));
        self
    }

    /// Adds to the allow list. Once there is one, every change must be at or below a place on it.
    /// What is read-only or hidden stays so.
    #[must_use]
    pub fn allow(mut self, place: impl IntoPattern) -> Self {
        self.rules.push(Rule::new(place.into_pattern(), RuleKind::Allow));
        self
    }

    /// Checks a JSON Patch.
    ///
    /// # Errors
    ///
    /// The first operation that could break a rule.
    pub fn check(&self, patch: &Patch) -> Result<(), PolicyError> {
        let root = self.cursor();
        patch.iter().enumerate().try_for_each(|(index, operation)| {
            accesses(operation)
                .try_for_each(|(path, access)| root.check_at(path, access))
                .map_err(|error| error.in_operation(index))
        })
    }

    /// Checks a Merge Patch.
    ///
    /// An object in such a patch replaces an array whole. So where a pattern has an index or a `*`,
    /// the patch may not lead through the place that holds it, unless an allowed pattern ends in
    /// that `*`. Where an allowed pattern has a name, what holds that name is taken to be an object.
    ///
    /// # Errors
    ///
    /// The first member that could break a rule.
    pub fn check_merge(&self, patch: &Value) -> Result<(), PolicyError> {
        check_merge_at(&mut self.cursor(), patch)
    }

    /// A cursor at the root.
    pub(crate) fn cursor(&self) -> RuleCursor<'_> {
        RuleCursor::new(self.rules.iter())
    }
}

/// What an operation does at its `from`, if it has one, and at its `path`.
pub(crate) fn accesses(operation: &Operation) -> impl Iterator<Item = (&str, Access)> {
    let (at_from, at_path) = match operation.action() {
        Action::Test { .. } => (Access::Read, Access::Read),
        Action::Replace { .. } => (Access::Read, Access::Overwrite),
        Action::Move { .. } => (Access::Resize, Access::Resize),
        Action::Add { .. } | Action::Remove { .. } | Action::Copy { .. } => {
            (Access::Read, Access::Resize)
        }
    };
    let from = operation.source().map(|from| (from.as_str(), at_from));
    from.into_iter().chain([(operation.path_text(), at_path)])
}

/// It recurses no deeper than the policy's longest pattern.
fn check_merge_at(cursor: &mut RuleCursor<'_>, change: &Value) -> Result<(), PolicyError> {
    match change {
        Value::Object(members) if cursor.has_rules_below() => {
            cursor.check(Access::Merge)?;
            members.iter().try_for_each(|(name, change)| {
                cursor.within(PolicyStep::Name(name), |cursor| check_merge_at(cursor, change))
            })
        }
        _ => cursor.check(Access::Overwrite),
    }
}
