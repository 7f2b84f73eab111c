//! Checking a policy against what a patch has really changed.

use serde::Serialize;

use super::draft::capture::capture;
use super::draft::compare::{ElementIndex, Equality, MemberMatcher, equal};
use super::draft::object::ObjectKind;
use super::draft::tree::{ArrayKind, Draft};
use super::error::TypedError;
use crate::node::{Node, NodeKind, tree};
use crate::patch::policy::rules::{Access, PolicyStep, RuleCursor};
use crate::patch::{Policy, PolicyError};

impl Policy {
    /// Checks the result of an `apply_as`, by comparing the JSON forms before and after.
    /// `Policy::apply` needs no such step.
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
        let [old, new] = [old, new].map(|value| capture(value).and_then(Draft::into_loaded));
        let unencodable = |cause| TypedError::unencodable("", cause);
        let (old, new) = (old.map_err(unencodable)?, new.map_err(unencodable)?);
        Ok(Comparison::Contents.check(&mut self.cursor(), Some(&old), Some(&new))?)
    }
}

/// Refuses a change of the place at `cursor` or below it, by comparing two fully loaded values.
/// It takes linear time, and recurses no deeper than `Serialize` did.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparison {
    /// A container that comes or goes is checked only by what is in it. `check` has seen the patch.
    Contents,
    /// An allow list must also cover each container that goes, and each new element.
    Structure,
}

impl Comparison {
    pub fn check(
        self,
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
            let is_null = |value: &Draft<'_>| value.kind() == NodeKind::Null;
            let is_parent = |value: &Draft<'_>| value.kind().is_container() || is_null(value);
            let may_go = |old| if self == Self::Contents { is_parent(old) } else { is_null(old) };
            let is_about_parent = old.is_none_or(may_go) && new.is_none_or(is_parent);
            cursor.check(if is_about_parent { Access::ChangeParent } else { Access::Change })?;
        }
        self.members(cursor, old, new)?;
        self.elements(cursor, old, new)
    }

    fn members(
        self,
        cursor: &mut RuleCursor<'_>,
        old: Option<&Draft<'_>>,
        new: Option<&Draft<'_>>,
    ) -> Result<(), PolicyError> {
        let after = new.and_then(Draft::as_object);
        let mut matcher = after.map(MemberMatcher::new);
        let mut is_matched = alloc::vec![false; after.map_or(0, |object| object.members().len())];
        for (name, before) in old.into_iter().flat_map(Node::members) {
            let found = matcher.as_mut().and_then(|matcher| matcher.next_with_position(name));
            found.into_iter().for_each(|(position, _)| is_matched[position] = true);
            cursor.within(PolicyStep::Name(name), |cursor| {
                self.check(cursor, Some(before), found.map(|it| it.1))
            })?;
        }
        if matcher.is_some_and(|matcher| !matcher.is_in_order()) && !cursor.has_rules_below() {
            cursor.check(Access::Change)?;
        }
        // What is left is new, or repeats a name, and then overrides it for a reader of the JSON.
        let members = after.into_iter().flat_map(|object| object.members()).zip(is_matched);
        for (member, _) in
            members.filter(|(member, is_matched)| member.value.is_some() && !is_matched)
        {
            let before = old.and_then(|old| old.member(&member.name));
            cursor.within(PolicyStep::Name(&member.name), |cursor| {
                self.check(cursor, before, member.value.as_ref())
            })?;
        }
        Ok(())
    }

    fn elements(
        self,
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
        // A set decides its own order, so only the elements that go or come are checked.
        let indices = new
            .is_some_and(|array| is_set(array.kind))
            .then(|| (ElementIndex::new(before), ElementIndex::new(after)));
        let has = |index: &ElementIndex<'_, '_>, element| {
            index.find(element, Equality::SameValue).is_some()
        };
        for (index, element) in before.iter().enumerate() {
            let counterpart = match &indices {
                Some((_, later)) if has(later, element) => continue,
                Some(_) => None,
                None => after.get(index),
            };
            cursor.within(PolicyStep::Index(index), |cursor| {
                self.check(cursor, Some(element), counterpart)
            })?;
        }
        let added = after.iter().enumerate().filter(|(index, element)| match &indices {
            Some((earlier, _)) => !has(earlier, element),
            None => *index >= before.len(),
        });
        added.zip(before.len()..).try_for_each(|((_, element), index)| {
            cursor.within_appended(index, |cursor| {
                if self == Self::Structure {
                    cursor.check(Access::Change)?;
                }
                self.check(cursor, None, Some(element))
            })
        })
    }
}

/// Refuses to drop a value in which the policy protects a field that serde does not write. No
/// comparison of JSON would show the loss.
pub(super) fn check_unserialized(
    cursor: &mut RuleCursor<'_>,
    old: &Draft<'_>,
) -> Result<(), PolicyError> {
    if !cursor.has_rules_below() {
        return Ok(());
    }
    if let Some(object) = old.as_object().filter(|object| object.kind == ObjectKind::Struct) {
        for name in cursor
            .protected_names()
            .iter()
            .filter(|name| object.get(name).is_none() && !object.omits(name))
        {
            cursor.within(PolicyStep::Name(name), |cursor| cursor.check(Access::Overwrite))?;
        }
    }
    for (index, (name, child)) in tree::children(old).enumerate() {
        let step = if old.kind() == NodeKind::Array {
            PolicyStep::Index(index)
        } else {
            PolicyStep::Name(name)
        };
        cursor.within(step, |cursor| check_unserialized(cursor, child))?;
    }
    Ok(())
}
