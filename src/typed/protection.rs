//! Checking a policy against what a patch has really changed.

use serde::Serialize;

use super::draft::capture::capture;
use super::draft::compare::{ElementIndex, Equality, MemberMatcher, equal};
use super::draft::tree::{ArrayKind, Draft};
use super::error::{TypedError, TypedErrorKind};
use crate::node::{Node, NodeKind};
use crate::patch::rules::{Access, RuleCursor, Step};
use crate::patch::{Policy, PolicyError};

impl Policy {
    /// Checks the result of an `apply_as`, by comparing the JSON forms before and after.
    /// [`apply`](Self::apply) needs no such step.
    ///
    /// A patch alone does not show all that a Rust type makes of it: an alias reaches a field under
    /// a second name, and a set reorders itself. So [`check`](Self::check) the patch first, which
    /// also guards what is hidden, and the result after it. The order of a `HashSet` does not count.
    ///
    /// ```
    /// use typed_json_pointer::{Patch, Policy, pointer};
    ///
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// struct User {
    ///     #[serde(alias = "admin", skip_serializing_if = "Option::is_none")]
    ///     is_admin: Option<bool>,
    /// }
    ///
    /// let (policy, old) = (Policy::new().read_only(pointer!("/is_admin")), User { is_admin: None });
    /// let patch = Patch::builder().add(pointer!("/admin"), true).build();
    /// policy.check(&patch)?;
    /// assert!(policy.check_result(&old, &patch.apply_as(&old)?).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A place has changed that may not, or a value has no JSON form.
    pub fn check_result<T: Serialize + ?Sized>(&self, old: &T, new: &T) -> Result<(), TypedError> {
        let loaded = |value| {
            let loaded = capture(value).and_then(|mut draft| draft.load_all().map(|()| draft));
            loaded.map_err(|cause| TypedError::new("", TypedErrorKind::Encode(cause)))
        };
        Ok(check_difference(&mut self.cursor(), Some(&loaded(old)?), Some(&loaded(new)?))?)
    }
}

/// Refuses each place at or below `cursor` where two fully loaded values differ, if the policy
/// protects it. It takes linear time, and recurses no deeper than `Serialize` did.
pub(super) fn check_difference(
    cursor: &mut RuleCursor<'_>,
    old: Option<&Draft<'_>>,
    new: Option<&Draft<'_>>,
) -> Result<(), PolicyError> {
    if cursor.is_unrestricted() {
        return Ok(());
    }
    let is_alike = match (old, new) {
        (Some(old), Some(new)) if old.kind().is_container() => old.kind() == new.kind(),
        (Some(old), Some(new)) => equal(old, new, Equality::SameValue),
        (old, new) => old.is_none() && new.is_none(),
    };
    if !is_alike {
        // A parent that comes or goes is checked by what is in it.
        let is_parent =
            |value: &Draft<'_>| value.kind().is_container() || value.kind() == NodeKind::Null;
        let are_parents = old.is_none_or(is_parent) && new.is_none_or(is_parent);
        cursor.check(if are_parents { Access::ChangeParent } else { Access::Change })?;
    }
    check_members(cursor, old, new)?;
    check_elements(cursor, old, new)
}

fn check_members(
    cursor: &mut RuleCursor<'_>,
    old: Option<&Draft<'_>>,
    new: Option<&Draft<'_>>,
) -> Result<(), PolicyError> {
    let mut later = new.and_then(Draft::as_object).map(MemberMatcher::new);
    for (name, before) in old.into_iter().flat_map(Node::members) {
        let after = later.as_mut().and_then(|later| later.next(name));
        cursor.within(Step::Name(name), |cursor| check_difference(cursor, Some(before), after))?;
    }
    if later.is_some_and(|later| !later.is_in_order()) && !cursor.has_rules_below() {
        cursor.check(Access::Change)?;
    }
    let mut earlier = old.and_then(Draft::as_object).map(MemberMatcher::new);
    for (name, after) in new.into_iter().flat_map(Node::members) {
        if earlier.as_mut().and_then(|earlier| earlier.next(name)).is_none() {
            cursor
                .within(Step::Name(name), |cursor| check_difference(cursor, None, Some(after)))?;
        }
    }
    Ok(())
}

fn check_elements(
    cursor: &mut RuleCursor<'_>,
    old: Option<&Draft<'_>>,
    new: Option<&Draft<'_>>,
) -> Result<(), PolicyError> {
    let (old, new) = (old.and_then(Draft::as_array), new.and_then(Draft::as_array));
    let before = old.map_or(&[][..], |array| &array.elements);
    let after = new.map_or(&[][..], |array| &array.elements);
    let is_set = |kind| {
        kind == ArrayKind::UnorderedSet || (kind == ArrayKind::Set && !cursor.names_an_index())
    };
    if new.is_some_and(|array| is_set(array.kind)) {
        // A set decides its own order, so only the elements that go or come are checked.
        let (earlier, later) = (ElementIndex::new(before), ElementIndex::new(after));
        for (index, element) in before.iter().enumerate() {
            if later.find(element, Equality::SameValue).is_none() {
                cursor.within(Step::Index(index), |cursor| {
                    check_difference(cursor, Some(element), None)
                })?;
            }
        }
        let added =
            after.iter().filter(|element| earlier.find(element, Equality::SameValue).is_none());
        return added
            .zip(before.len()..)
            .try_for_each(|(element, index)| check_appended(cursor, index, element));
    }
    for (index, element) in before.iter().enumerate() {
        cursor.within(Step::Index(index), |cursor| {
            check_difference(cursor, Some(element), after.get(index))
        })?;
    }
    (before.len()..after.len()).try_for_each(|index| check_appended(cursor, index, &after[index]))
}

fn check_appended(
    cursor: &mut RuleCursor<'_>,
    index: usize,
    element: &Draft<'_>,
) -> Result<(), PolicyError> {
    cursor.within_appended(index, |cursor| check_difference(cursor, None, Some(element)))
}
