//! Planning the fields of a value that keeps its variant, by the rules of serde's derive.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use serde::de::Error as _;
use serde_json::Error;

use super::flatten::{Owner, Owners, is_written_twice};
use super::whole::{InPlacePlanner, Planned, Target, check_insertion, dropped, unencodable};
use crate::patch::ErrorClass;
use crate::patch::policy::rules::{PolicyStep, RuleCursor};
use crate::token::raw;
use crate::typed::draft::object::Object;
use crate::typed::draft::tree::{Content, Draft, State};
use crate::typed::error::{TypedError, TypedErrorKind};
use crate::typed::in_place::edit::{Edit, assign};
use crate::typed::in_place::reflect::{
    DerivedInfo, EnumRepresentation, Reading, ReflectedField, ReflectedVariant, Role, Style,
};

pub(super) enum FieldChange {
    Edit(Edit),
    /// The field gets the value that it has in [`Parent::decoded`].
    TakeDecoded,
}

pub(super) type FieldChanges = Vec<(&'static ReflectedField, FieldChange)>;

/// A value of a derived type, with its variant.
#[derive(Clone, Copy)]
pub(super) struct Parent<'a> {
    pub target: Target<'a>,
    pub info: &'static DerivedInfo,
    pub variant: &'static ReflectedVariant,
    /// The patched value, if it had to be decoded as a whole. It has the same variant.
    pub decoded: Option<&'a dyn Any>,
}

impl<'a> Parent<'a> {
    /// Whether the changes in `content` can be decoded without the type's own `Deserialize`.
    pub fn can_decode_fields(&self, content: &Draft<'_>) -> bool {
        let needs_parent = |field: &ReflectedField| {
            matches!(field.reading, Reading::OnlyThroughParent)
                && match (field.role, content.as_object()) {
                    (Role::Member(name), Some(object)) => {
                        object.position(name).is_some_and(|at| is_changed(object, at))
                    }
                    _ => true,
                }
        };
        self.has_shape(content) && !self.variant.fields.iter().any(needs_parent)
    }

    /// Whether each part of `content` still belongs to one field.
    fn has_shape(&self, content: &Draft<'_>) -> bool {
        match (self.variant.style, content.state, &content.content) {
            (Style::Newtype, ..) => true,
            (Style::Array, State::Entered, Content::Array(array)) => !array.is_rearranged,
            (Style::Object, State::Entered, Content::Object(object)) => {
                !is_written_twice(self.variant, object, &|position| is_changed(object, position))
            }
            _ => false,
        }
    }

    fn field(&self, field: &ReflectedField, at: &RuleCursor<'_>) -> Result<Target<'a>, TypedError> {
        let value = field.of(self.target.value).map_err(|cause| unencodable(at, cause))?;
        Ok(Target::new((field.describe.0)(), value))
    }
}

fn is_changed(object: &Object<Draft<'_>>, position: usize) -> bool {
    match &object.members()[position].value {
        Some(value) => !value.is_unchanged() || value.is_renamed,
        None => position < object.original_len(),
    }
}

/// Collects the changes to the fields of one value.
struct FieldPlanner<'a> {
    planner: InPlacePlanner<'a>,
    parent: Parent<'a>,
    changes: FieldChanges,
}

impl InPlacePlanner<'_> {
    /// Plans each field that has changed in `content`. `None` if that lacks the variant's shape.
    pub(super) fn fields(
        self,
        parent: Parent<'_>,
        content: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Result<Option<FieldChanges>, TypedError> {
        if !parent.has_shape(content) {
            return Ok(None);
        }
        let mut fields = FieldPlanner { planner: self, parent, changes: Vec::new() };
        let is_written =
            |field: &&ReflectedField| matches!(field.serialized(parent.target.value), Ok(Some(_)));
        let mut written = parent.variant.fields.iter().filter(is_written);
        match (parent.variant.style, &mut content.content) {
            (Style::Array, Content::Array(array)) => {
                for ((index, element), field) in array.elements.iter_mut().enumerate().zip(written)
                {
                    at.within(PolicyStep::Index(index), |at| {
                        fields.field(field, parent.field(field, at)?, Some(element), at)
                    })?;
                }
            }
            (Style::Object, Content::Object(object)) => fields.members(object, at)?,
            _ => {
                let Some(field) = written.next() else { return Ok(None) };
                let is_flattened = parent.target.is_flattened
                    && matches!(parent.variant.tagging, EnumRepresentation::Untagged);
                fields.field(
                    field,
                    Target { is_flattened, ..parent.field(field, at)? },
                    Some(content),
                    at,
                )?;
            }
        }
        Ok(Some(fields.changes))
    }
}

impl FieldPlanner<'_> {
    fn members(
        &mut self,
        object: &mut Object<Draft<'_>>,
        at: &mut RuleCursor<'_>,
    ) -> Result<(), TypedError> {
        let parent = self.parent;
        let mut owners = Owners::new(parent.variant, parent.target.value, self.planner.budget)
            .map_err(|cause| unencodable(at, cause))?;
        for position in 0..object.members().len() {
            if !is_changed(object, position) {
                continue;
            }
            let member = &object.members()[position];
            let is_added_again = member.value.is_none() && object.get(&member.name).is_some();
            let (name, value) = object.member_at(position);
            match owners.assign(Some(position), name) {
                Owner::Flattened => {}
                Owner::Field(_) if is_added_again => {}
                Owner::Field(field) => at.within(PolicyStep::Name(name), |at| {
                    self.field(field, parent.field(field, at)?, value, at)
                })?,
                Owner::None => {
                    return at.within(PolicyStep::Name(name), |at| {
                        value
                            .map_or(Ok(()), |value| check_insertion(value, at))
                            .and(Err(dropped(at)))
                    });
                }
            }
        }
        // Decoding the whole has already checked these.
        for name in object.absent_removals().iter().filter(|_| parent.decoded.is_none()) {
            if let Owner::None | Owner::Field(ReflectedField { reading: Reading::Never, .. }) =
                owners.assign(None, name)
            {
                return Err(at.within(PolicyStep::Name(name), |at| dropped(at)));
            }
        }
        for part in owners.changed_parts() {
            let target = Target { is_flattened: true, ..parent.field(part.field, at)? };
            let mut at = at.without_members(&|name| owners.is_beside(part, name));
            part.with_members(object, &mut |members| {
                self.field(part.field, target, Some(members), &mut at)
            })?;
        }
        Ok(())
    }

    /// Plans one field. `draft` is `None` if the patch has removed its member.
    fn field(
        &mut self,
        field: &'static ReflectedField,
        target: Target<'_>,
        mut draft: Option<&mut Draft<'_>>,
        at: &mut RuleCursor<'_>,
    ) -> Result<(), TypedError> {
        if let Some(draft) = draft.as_deref_mut().filter(|draft| draft.is_renamed) {
            // It comes from another field, which may have another type.
            draft.load_all().map_err(|cause| unencodable(at, cause))?;
            *draft = draft.written_copy();
        }
        if draft.as_ref().is_some_and(|draft| draft.is_unchanged()) {
            return Ok(());
        }
        let decoded = self.parent.decoded.and_then(field.get);
        let is_entered = draft.as_ref().is_some_and(|draft| draft.state == State::Entered);
        let is_alone =
            is_entered && !matches!(field.reading, Reading::OnlyThroughParent | Reading::Never);
        let planned = (decoded.is_none() || is_alone).then(|| match (draft, field.reading) {
            (_, Reading::Never) => target.check_removal(at).and(Err(dropped(at))),
            (Some(draft), _) => self.planner.plan(target, draft, at),
            (None, _) => self.missing(field, target, at),
        });
        let change = match (planned, decoded) {
            (Some(Ok(edit)), _) => edit.map(FieldChange::Edit),
            // The parent's `Deserialize` may take what the field's own does not.
            (Some(Err(error)), _)
                if decoded.is_none() || error.class() != ErrorClass::CannotApply =>
            {
                return Err(error);
            }
            (_, Some(new)) => {
                target.check_replacement(new, at)?.then_some(FieldChange::TakeDecoded)
            }
            (_, None) => None,
        };
        self.changes.extend(change.map(|change| (field, change)));
        Ok(())
    }

    /// Gives a field whose member the patch has removed what serde gives a missing one.
    fn missing(
        &self,
        field: &'static ReflectedField,
        target: Target<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let swap = target.info.codec.swap;
        let new = match (field.reading, self.parent.info.default) {
            (Reading::Plain, _) => target.decode_missing(),
            (Reading::Default(default), _) => Some(default()),
            (Reading::StructDefault, Some(default)) => {
                let mut defaults = default();
                let new = field.of(&*defaults).map_err(|cause| unencodable(at, cause))?;
                return Ok(target.check_replacement(new, at)?.then(|| -> Edit {
                    Box::new(move |old| {
                        (field.get_mut)(&mut *defaults).map_or((), |new| swap(old, new))
                    })
                }));
            }
            _ => None,
        };
        let Some(new) = new else {
            target.check_removal(at)?;
            let name = if let Role::Member(name) = field.role { name } else { "" };
            let object = raw::split_last(at.path()).map_or("", |(object, _)| object);
            return Err(TypedError::new(
                object,
                TypedErrorKind::Decode(Error::missing_field(name)),
            ));
        };
        Ok(target.check_replacement(&*new, at)?.then(|| assign(new, swap)))
    }
}
