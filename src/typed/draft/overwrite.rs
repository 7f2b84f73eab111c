//! Writing a value over another, when a Rust value is patched in place.

use alloc::string::String;
use alloc::vec::Vec;
use core::convert::Infallible;

use super::compare::{ElementIndex, Equality, equal};
use super::object::{Member, Object, ObjectKind};
use super::tree::{Array, ArrayKind, Content, Draft, State};
use crate::node::Node;
use crate::patch::policy::rules::{PolicyStep, RuleCursor};
use crate::typed::protection::Comparison;

/// Puts `value` in the place of `target`. `policy` is at that place, or is `None` if a copy is patched.
pub(super) fn overwrite<'a>(
    target: &mut Draft<'a>,
    value: Draft<'a>,
    policy: Option<&mut RuleCursor<'_>>,
) {
    let old = core::mem::replace(target, value);
    if let Some(policy) = policy {
        keep_unchanged_parts(old, target, policy);
    }
}

/// The draft of a required value after `written` has taken its place, in whatever steps.
pub(crate) fn updated<'a>(
    old: Draft<'a>,
    written: &Draft<'_>,
    policy: &mut RuleCursor<'_>,
) -> Draft<'a> {
    let mut new = written.written_copy();
    keep_unchanged_parts(Draft { is_required: true, ..old }, &mut new, policy);
    clear_unchanged_marks(&mut new);
    new
}

/// After `new` was written over `old`, puts back the parts of `old` that it does not change.
///
/// JSON may not show all of a Rust value, such as a skipped field or a fraction of a second. So a
/// part that is written with the value that it has stays the same Rust value. A required struct is
/// updated field by field, and so is a value that the policy would not let go as a whole.
pub(super) fn keep_unchanged_parts<'a>(
    mut old: Draft<'a>,
    new: &mut Draft<'a>,
    policy: &mut RuleCursor<'_>,
) {
    // A value without a JSON form can still be overwritten.
    if new.state != State::Written || old.state == State::Written || old.load().is_err() {
        return;
    }
    let is_required =
        old.is_required && old.as_object().is_some_and(|object| !object.kind.is_map());
    let is_updated = is_required
        || (policy.has_rules_below()
            && old.load_all().is_ok()
            && Comparison::Structure.check(policy, Some(&old), None).is_err());
    match (&mut old.content, &mut new.content) {
        (Content::Object(object), Content::Object(written)) if is_updated => {
            let written = core::mem::replace(&mut **written, Object::new(ObjectKind::Map, 0));
            for position in 0..object.members().len() {
                if written.get(&object.members()[position].name).is_none() {
                    object.remove_at(position);
                }
            }
            for member in written.into_members() {
                match (object.get_mut(&member.name), member.value) {
                    (Some(target), Some(value)) => {
                        policy.within(PolicyStep::Name(&member.name), |it| {
                            overwrite(target, value, Some(it))
                        });
                    }
                    (_, value) => object.push(Member { name: member.name, value }),
                }
            }
            object.forget_removed_additions();
            old.state = State::Entered;
        }
        (Content::Array(array), Content::Array(written)) if array.kind == ArrayKind::List => {
            keep_unchanged_elements(array, core::mem::take(&mut written.elements), policy);
            old.state = State::Entered;
        }
        _ => {
            let is_comparable = old.kind() == new.kind() && old.load_all().is_ok();
            if !is_comparable || !equal(&old, new, Equality::SameValue) {
                return;
            }
            if old.state == State::Untouched {
                old.state = State::Confirmed;
            }
        }
    }
    *new = old;
}

/// Makes `written` the elements of `array`. One that equals an old element is that element, even at
/// another index, as when a client sends back a list that it has sorted or shortened.
fn keep_unchanged_elements<'a>(
    array: &mut Array<'a>,
    written: Vec<Draft<'a>>,
    policy: &mut RuleCursor<'_>,
) {
    // The positions of a tuple have different types, so its values cannot change places.
    let can_move = array.elements.iter_mut().all(|old| !old.is_required && old.load_all().is_ok());
    let old = &array.elements;
    let is_in_place = |index: usize| {
        old.get(index)
            .zip(written.get(index))
            .is_some_and(|(old, new)| equal(old, new, Equality::SameValue))
    };
    let mut sources = Vec::from_iter((0..written.len()).map(Some));
    if can_move {
        let (lookup, mut is_taken) =
            (ElementIndex::new(old), Vec::from_iter((0..old.len()).map(is_in_place)));
        let mut unmatched = Vec::new();
        for (index, new) in written.iter().enumerate().filter(|(index, _)| !is_in_place(*index)) {
            match lookup.find(new, Equality::SameValue).filter(|&found| !is_taken[found]) {
                Some(found) => (sources[index], is_taken[found]) = (Some(found), true),
                None => unmatched.push(index),
            }
        }
        // What is left is written over the old element at its index, unless that has moved away.
        for index in unmatched.into_iter().filter(|&index| is_taken.get(index) == Some(&true)) {
            sources[index] = None;
        }
    }
    array.is_rearranged |= old.len() != written.len()
        || sources.iter().zip(0..).any(|(source, index)| *source != Some(index));
    let mut old = core::mem::take(&mut array.elements);
    for (index, (mut new, source)) in written.into_iter().zip(sources).enumerate() {
        if let Some(old) = source.and_then(|source| old.get_mut(source)) {
            policy.within(PolicyStep::Index(index), |policy| {
                keep_unchanged_parts(old.take(), &mut new, policy)
            });
        }
        array.elements.push(new);
    }
}

/// Takes the mark off each entered node in which, after all, nothing has changed.
pub(super) fn clear_unchanged_marks(node: &mut Draft<'_>) {
    if node.state != State::Entered {
        return;
    }
    let mut is_changed = match &node.content {
        Content::Array(array) => array.is_rearranged,
        Content::Object(object) => object.is_resized(),
        _ => false,
    };
    let Ok(()) = node.each_child::<Infallible>(&mut |child| {
        clear_unchanged_marks(child);
        is_changed |= !child.is_unchanged() || child.is_renamed;
        Ok(())
    });
    if !is_changed {
        node.state = State::Untouched;
    }
}

impl Draft<'_> {
    /// Gives each part that the patch has changed the value that it has in `output`, which is fully
    /// loaded. A type may have normalized what was written, or have filled in a default.
    pub(crate) fn conform_to(&mut self, output: &Draft<'_>) {
        match (self.state, &mut self.content, &output.content) {
            (State::Untouched, ..) if !self.is_renamed => {}
            (State::Entered, Content::Object(object), Content::Object(outputs)) => {
                for (name, output) in outputs.iter() {
                    match object.get_mut(name) {
                        Some(member) => member.conform_to(output),
                        None => object.push(Member {
                            name: String::from(name).into(),
                            value: Some(output.written_copy()),
                        }),
                    }
                }
            }
            (State::Entered, Content::Array(_), Content::Array(outputs))
                if outputs.kind != ArrayKind::List => {}
            (State::Entered, Content::Array(array), Content::Array(outputs)) => {
                // The old elements are known to be at their indices, so only new ones come or go.
                array.is_rearranged |= array.elements.len() != outputs.elements.len();
                array.elements.truncate(outputs.elements.len());
                array
                    .elements
                    .iter_mut()
                    .zip(&outputs.elements)
                    .for_each(|(it, output)| it.conform_to(output));
                array.elements.extend(
                    outputs.elements[array.elements.len()..].iter().map(Draft::written_copy),
                );
            }
            _ => {
                let is_kept = self.state != State::Written
                    && self.load_all().is_ok()
                    && self.to_value() == output.to_value();
                if !is_kept {
                    *self = output.written_copy();
                }
            }
        }
    }
}
