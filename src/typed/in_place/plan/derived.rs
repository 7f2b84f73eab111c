//! Planning structs, enums and tuples: deciding whether their fields can be changed one by one, and
//! keeping what can be kept where they cannot.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use super::fields::{FieldChange, FieldChanges, Parent};
use super::whole::{Decoded, InPlacePlanner, Planned, Target, unencodable};
use crate::node::Node;
use crate::patch::ErrorClass;
use crate::patch::policy::rules::{Access, PolicyStep, RuleCursor};
use crate::typed::draft::overwrite::updated;
use crate::typed::draft::tree::{Content, Draft, State};
use crate::typed::error::{TypedError, TypedErrorKind};
use crate::typed::in_place::edit::Edit;
use crate::typed::in_place::load::load;
use crate::typed::in_place::reflect::{
    DerivedInfo, Deserialization, EnumRepresentation, Reading, ReflectedField, ReflectedVariant,
    Role,
};

impl Parent<'_> {
    /// Whether the type's `Deserialize` is known to do more than read each field.
    fn has_custom_deserialize(&self) -> bool {
        match self.info.deserialization {
            Deserialization::Converted => true,
            Deserialization::Plain => !(self.target.info.codec.is_derived)(),
            _ => false,
        }
    }

    fn has_variant_of(&self, other: &dyn Any) -> bool {
        (self.info.variant_of)(other) == (self.info.variant_of)(self.target.value)
    }
}

impl InPlacePlanner<'_> {
    pub(super) fn derived(
        self,
        target: Target<'_>,
        info: &'static DerivedInfo,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let variant = info.variant(target.value).map_err(|cause| unencodable(at, cause))?;
        let parent = Parent { target, info, variant, decoded: None };
        if draft.state == State::Written {
            // The patch may have removed the value and added it again, which is still an update.
            let mut old = Draft::untouched(Content::NULL);
            if load(target.info, target.value, &mut old).is_ok() && !target.is_flattened {
                let mut update = updated(old, draft, at);
                if update.state != State::Written {
                    return self.plan(target, &mut update, at);
                }
            }
            let new = self.replacement(target, draft, at)?;
            return Ok(new.map(|new| self.assign_keeping_fields(parent, new, None, at)));
        }
        if let (EnumRepresentation::Internal(tag) | EnumRepresentation::Adjacent(tag, _), 2..) =
            (variant.tagging, info.variants.len())
        {
            // What the content may be depends on the variant, so it would reveal a hidden tag.
            at.only_hidden().within(PolicyStep::Name(tag), |tag| tag.check(Access::Change))?;
        }
        let is_separable =
            within_content(variant, draft, at, &mut |content, _| parent.can_decode_fields(content));
        if parent.has_custom_deserialize() || is_separable != Some(true) {
            let decoded = self.rebuild(target, draft, at)?;
            return self.with_decoded(parent, decoded, draft, at);
        }
        if matches!(info.deserialization, Deserialization::Transparent | Deserialization::Untagged)
        {
            return self.possibly_custom(parent, draft, at);
        }
        Ok(self.by_field(parent, draft, at)?.map(|changes| commit(changes, None)))
    }

    /// Plans a type whose `Deserialize` may be written by hand, or may choose another variant.
    ///
    /// It is decoded as a whole too. That does not count if it already goes wrong for the unpatched
    /// value, as it does when a required field is skipped.
    fn possibly_custom(
        self,
        parent: Parent<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let round_trips = |at: &RuleCursor<'_>| {
            self.decode_unpatched(parent.target, at).is_some_and(|it| parent.has_variant_of(&*it))
        };
        let refusal = match self.decode_whole(parent.target, draft, at) {
            Ok(decoded) if parent.has_variant_of(&*decoded.value) || round_trips(at) => {
                return self.with_decoded(parent, decoded, draft, at);
            }
            Err(error)
                if matches!(error.class(), ErrorClass::Forbidden | ErrorClass::OverLimit) =>
            {
                return Err(error);
            }
            Err(error) if matches!(error.kind(), TypedErrorKind::Decode(_)) && round_trips(at) => {
                Some(error)
            }
            Err(error)
                if matches!(error.kind(), TypedErrorKind::Dropped | TypedErrorKind::SideEffect)
                    && round_trips(at) =>
            {
                // A loss that comes from another variant is avoided by keeping this one.
                let lossy = self.decode_unchecked(parent.target, draft, at);
                lossy.is_some_and(|it| parent.has_variant_of(&*it)).then_some(error)
            }
            _ => None,
        };
        // An error from a field names a more precise place than one from the whole.
        let changes = self.below_decoded().by_field(parent, draft, at)?;
        refusal.map_or(Ok(changes.map(|changes| commit(changes, None))), Err)
    }

    /// Plans a value that has been decoded as a whole. JSON may not show all of the old value, so
    /// as much of that as possible stays.
    fn with_decoded(
        self,
        parent: Parent<'_>,
        decoded: Decoded,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        if parent.has_variant_of(&*decoded.value) {
            draft.conform_to(&decoded.output);
            let parent = Parent { decoded: Some(&*decoded.value), ..parent };
            if let Some(mut changes) = self.below_decoded().by_field(parent, draft, at)? {
                let computed = self.computed_fields(parent, at);
                changes.extend(computed.into_iter().map(|field| (field, FieldChange::TakeDecoded)));
                return Ok(Some(commit(changes, Some(decoded.value))));
            }
        }
        parent.target.check_loss(at)?;
        Ok(Some(self.assign_keeping_fields(parent, decoded.value, Some(draft), at)))
    }

    /// `None` if the draft no longer has the shape of the variant.
    fn by_field(
        self,
        parent: Parent<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Result<Option<FieldChanges>, TypedError> {
        let plan = &mut |content: &mut Draft<'_>, at: &mut RuleCursor<'_>| {
            self.fields(parent, content, at)
        };
        within_content(parent.variant, draft, at, plan).unwrap_or(Ok(None))
    }

    /// Replaces `parent` with `new`, which may be another variant. A field of the same name and type
    /// keeps its old value if serde skips it, or if `draft` shows that the patch has not named it.
    fn assign_keeping_fields(
        self,
        parent: Parent<'_>,
        mut new: Box<dyn Any>,
        draft: Option<&Draft<'_>>,
        at: &RuleCursor<'_>,
    ) -> Edit {
        let computed = self.computed_fields(parent, at);
        let content = match parent.variant.tagging {
            EnumRepresentation::Untagged | EnumRepresentation::Internal(_) => draft,
            EnumRepresentation::Adjacent(_, name) => draft.and_then(|draft| draft.member(name)),
            EnumRepresentation::External => {
                draft.and_then(|draft| draft.member(parent.variant.name))
            }
        };
        let is_same_variant = parent.has_variant_of(&*new);
        let is_unnamed = |node: &Draft<'_>| node.is_unchanged() && !node.is_renamed;
        let is_counterpart = |old: &ReflectedField, new: &ReflectedField| match (old.role, new.role)
        {
            (Role::Skipped(_), _) if computed.iter().any(|field| core::ptr::eq(*field, old)) => {
                false
            }
            (Role::Skipped(_), _) if is_same_variant => core::ptr::eq(old, new),
            (Role::Skipped(_), Role::Skipped(_)) => {
                draft.is_some()
                    && old
                        .other_names
                        .last()
                        .is_some_and(|name| new.other_names.last() == Some(name))
            }
            (Role::Member(name), Role::Member(new_name)) => {
                name == new_name && content.and_then(|it| it.member(name)).is_some_and(is_unnamed)
            }
            (Role::Unnamed, Role::Unnamed) => {
                parent.variant.fields.len() == 1 && content.is_some_and(is_unnamed)
            }
            _ => false,
        };
        let new_fields = parent.info.variant(&*new).map_or(&[][..], |variant| variant.fields);
        let pairs = Vec::from_iter(parent.variant.fields.iter().filter_map(|old| {
            Some((old, new_fields.iter().find(|new| is_counterpart(old, new))?))
        }));
        let swap = parent.target.info.codec.swap;
        Box::new(move |old| {
            for (old_field, new_field) in pairs {
                // A swap of two different types does nothing.
                if let Some((old, new)) =
                    (old_field.get_mut)(old).zip((new_field.get_mut)(&mut *new))
                {
                    ((old_field.describe.0)().codec.swap)(old, new);
                }
            }
            swap(old, &mut *new);
        })
    }

    /// The skipped fields that the type's `Deserialize` computes, whose old values would be stale.
    ///
    /// A field is taken to be computed if decoding the unpatched value reproduces it. Where the two
    /// cannot be compared, one that serde reads is taken for data, and any other for computed.
    fn computed_fields(
        self,
        parent: Parent<'_>,
        at: &RuleCursor<'_>,
    ) -> Vec<&'static ReflectedField> {
        let skipped = parent.variant.fields.iter().filter(|it| matches!(it.role, Role::Skipped(_)));
        if skipped.clone().next().is_none() || !parent.has_custom_deserialize() {
            return Vec::new();
        }
        let Some(unpatched) = self.decode_unpatched(parent.target, at) else { return Vec::new() };
        let is_computed = |field: &&ReflectedField| match (
            field.role,
            (field.get)(parent.target.value),
            (field.get)(&*unpatched),
        ) {
            (Role::Skipped(compare), Some(old), Some(unpatched)) => {
                compare(old, unpatched).unwrap_or(matches!(field.reading, Reading::Never))
            }
            _ => false,
        };
        skipped.filter(is_computed).collect()
    }
}

/// The edit that makes `changes`, some of which take a field from `decoded`.
fn commit(changes: FieldChanges, mut decoded: Option<Box<dyn Any>>) -> Edit {
    Box::new(move |parent| {
        for (field, change) in changes {
            let new = decoded.as_deref_mut().and_then(field.get_mut);
            match ((field.get_mut)(parent), change, new) {
                (Some(old), FieldChange::Edit(edit), _) => edit(old),
                (Some(old), FieldChange::TakeDecoded, Some(new)) => {
                    ((field.describe.0)().codec.swap)(old, new)
                }
                _ => {}
            }
        }
    })
}

/// Runs `visit` on the part of `draft` that holds the variant's fields, unless the tag has changed.
fn within_content<'a, R>(
    variant: &ReflectedVariant,
    draft: &mut Draft<'a>,
    at: &mut RuleCursor<'_>,
    visit: &mut dyn FnMut(&mut Draft<'a>, &mut RuleCursor<'_>) -> R,
) -> Option<R> {
    let keeps = |tag| draft.member(tag).is_some_and(|tag| tag.is_unchanged() && !tag.is_renamed);
    let name = match variant.tagging {
        EnumRepresentation::Untagged => return Some(visit(draft, at)),
        EnumRepresentation::Internal(tag) => return keeps(tag).then(|| visit(draft, at)),
        EnumRepresentation::External => variant.name,
        EnumRepresentation::Adjacent(tag, content) => keeps(tag).then_some(content)?,
    };
    let Content::Object(object) = &mut draft.content else { return None };
    if object.is_resized() {
        return None;
    }
    let content = object.get_mut(name)?;
    Some(at.within(PolicyStep::Name(name), |at| visit(content, at)))
}
