//! Planning sequences and maps. An element that stays in its collection stays the same Rust value.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use core::any::Any;

use super::whole::{InPlacePlanner, Planned, Target, check_insertion, dropped, unencodable};
use crate::node::{Node, NodeMut};
use crate::patch::policy::rules::{Access, PolicyStep, RuleCursor};
use crate::typed::draft::object::{Member, Object};
use crate::typed::draft::tree::{ArrayKind, Content, Draft, State};
use crate::typed::error::{TypedError, TypedErrorKind};
use crate::typed::in_place::edit::Rearrangement;
use crate::typed::in_place::reflect::{MapInfo, SequenceInfo, TypeInfo};

/// The old elements of a collection, or the values of a map, and what becomes of them.
struct Elements<'a> {
    info: TypeInfo,
    old: &'a [&'a dyn Any],
    changes: Rearrangement,
    /// Whether elements may have shifted, so that the one at an index is not the one that was there.
    is_rearranged: bool,
}

impl Elements<'_> {
    /// Asks the policy whether the old element at `index`, if there is one, may leave its place.
    fn check_removal(&self, index: usize, at: &mut RuleCursor<'_>) -> Result<(), TypedError> {
        self.old.get(index).map_or(Ok(()), |&old| Target::new(self.info, old).check_removal(at))
    }
}

impl InPlacePlanner<'_> {
    pub(super) fn sequence(
        mut self,
        target: Target<'_>,
        info: SequenceInfo,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let old = (info.elements)(target.value);
        if info.has_fixed_length && draft.child_count() != old.len() {
            return self.through_json(target, draft, at);
        }
        if info.kind != ArrayKind::List {
            // Only the set itself knows whether a new or changed element would displace another.
            self.rebuild(target, draft, at)?;
        }
        self.is_in_copy |= info.is_copy_on_write;
        let Content::Array(array) = &mut draft.content else {
            return self.through_json(target, draft, at);
        };
        let mut elements = Elements {
            info: (info.element.0)(),
            old: &old,
            changes: Rearrangement::new(old.len()),
            is_rearranged: array.is_rearranged,
        };
        for (index, element) in array.elements.iter_mut().enumerate() {
            if element.origin == Some(index) && element.is_unchanged() {
                elements.changes.keep(index, None);
            } else if index < old.len() {
                at.within(PolicyStep::Index(index), |at| {
                    self.element(&mut elements, index, element, at)
                })?;
            } else {
                at.within_appended(index, |at| self.element(&mut elements, index, element, at))?;
            }
        }
        for index in array.elements.len()..old.len() {
            at.within(PolicyStep::Index(index), |at| elements.check_removal(index, at))?;
        }
        let mut changes = elements.changes;
        if info.has_fixed_length {
            changes.reuse_dropped_slots(elements.info.codec.swap);
        } else if info.ignores_order {
            changes.put_old_elements_first();
        }
        Ok(Some(Box::new(move |sequence| (info.commit)(sequence, changes))))
    }

    pub(super) fn map(
        self,
        target: Target<'_>,
        info: MapInfo,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let old = (info.values)(target.value).map_err(|cause| unencodable(at, cause))?;
        let Content::Object(object) = &mut draft.content else {
            return self.through_json(target, draft, at);
        };
        for name in object.absent_removals() {
            // A name that is no key at all cannot be a misspelling of one that is there.
            if (info.decode_key)(name).is_ok_and(|(_, written)| written != *name) {
                return Err(at.within(PolicyStep::Name(name), |at| dropped(at)));
            }
        }
        let mut keys = Rearrangement::new(old.len());
        let mut values = Elements {
            info: (info.value.0)(),
            old: &old,
            changes: Rearrangement::new(old.len()),
            is_rearranged: false,
        };
        // The names of the removed entries, each with its position.
        let mut removed = BTreeMap::<String, usize>::new();
        for position in 0..object.members().len() {
            let (name, value) = object.member_at(position);
            at.within(PolicyStep::Name(name), |at| {
                let Some(value) = value else {
                    if position < old.len() {
                        removed.insert(name.into(), position);
                    }
                    return values.check_removal(position, at);
                };
                let old_key =
                    if position < old.len() { Some(position) } else { removed.remove(name) };
                if let Some(position) = old_key {
                    keys.keep(position, None);
                } else {
                    let key = new_key(info, target.value, name);
                    let refusal = |kind| {
                        check_insertion(value, at)
                            .err()
                            .unwrap_or_else(|| TypedError::new(at.path(), kind))
                    };
                    keys.add(key.map_err(refusal)?);
                }
                self.element(&mut values, position, value, at)
            })?;
        }
        self.check_new_keys_differ(target, object, at)?;
        let values = values.changes;
        Ok(Some(Box::new(move |map| (info.commit)(map, keys, values))))
    }

    /// Two names may be one key to the map, as when it ignores case. A map of only the new members
    /// shows that, by losing one.
    fn check_new_keys_differ(
        self,
        target: Target<'_>,
        object: &Object<Draft<'_>>,
        at: &RuleCursor<'_>,
    ) -> Result<(), TypedError> {
        let added = &object.members()[object.original_len()..];
        if added.len() < 2 {
            return Ok(());
        }
        let mut map = Draft::empty_object();
        for Member { name, value } in added {
            if let Some(value) = value.as_ref().filter(|value| value.state == State::Written) {
                map.insert_member(0, name, value.written_copy());
            }
        }
        match self.create(target.info, &mut map, &mut RuleCursor::unrestricted().at(at.path())) {
            Err(error) if matches!(error.kind(), TypedErrorKind::Dropped) => Err(error),
            _ => Ok(()),
        }
    }

    /// Plans the element or the value that `draft` describes, which now stands at `position`.
    fn element(
        self,
        elements: &mut Elements<'_>,
        position: usize,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Result<(), TypedError> {
        let kept = draft.origin.filter(|_| draft.state != State::Written);
        if let (None, false, Some(&old)) =
            (kept, elements.is_rearranged, elements.old.get(position))
        {
            let edit = self.replace(Target::new(elements.info, old), draft, at)?;
            elements.changes.keep(position, edit);
            return Ok(());
        }
        // From here on, its new name is the collection's concern and not its own.
        draft.is_renamed = false;
        if kept != Some(position) {
            elements.check_removal(position, at)?;
        }
        let Some((origin, &old)) =
            kept.and_then(|origin| Some((origin, elements.old.get(origin)?)))
        else {
            elements.changes.add(self.create(elements.info, draft, at)?);
            return Ok(());
        };
        if origin != position {
            at.check(Access::Change)?;
            check_insertion(draft, at)?;
        }
        elements.changes.keep(origin, self.plan(Target::new(elements.info, old), draft, at)?);
        Ok(())
    }
}

/// The key for a member whose name `map` does not have.
fn new_key(info: MapInfo, map: &dyn Any, name: &str) -> Result<Box<dyn Any>, TypedErrorKind> {
    let (key, written) = (info.decode_key)(name).map_err(TypedErrorKind::Decode)?;
    // Another spelling of a key would overwrite an entry that the patch does not name.
    if written != name || (info.contains_key)(map, &*key) {
        return Err(TypedErrorKind::Dropped);
    }
    Ok(key)
}
