//! Planning structs, enums and tuples, field by field where that gives what serde would.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use serde::de::Error as _;
use serde_json::Error;

use super::flatten::{Owner, Owners};
use super::whole::{Planned, Planner, Target, check_arrival, dropped, unencodable};
use crate::node::Node;
use crate::patch::ErrorClass;
use crate::patch::rules::{RuleCursor, Step};
use crate::typed::draft::compare::{Equality, equal};
use crate::typed::draft::object::Object;
use crate::typed::draft::tree::{Content, Draft, State};
use crate::typed::error::{TypedError, TypedErrorKind};
use crate::typed::in_place::edit::{Edit, assign};
use crate::typed::in_place::reflect::{
    DerivedInfo, Deserialization, FieldInfo, Reading, Role, Style, Tagging, VariantInfo,
};

/// The edits of some fields of one value.
type FieldEdits = Vec<(&'static FieldInfo, Edit)>;

/// `None` if the change cannot be made field by field.
type FieldPlan = Result<Option<FieldEdits>, TypedError>;

/// A value of a derived type, with its variant.
#[derive(Clone, Copy)]
struct Parent<'a> {
    target: Target<'a>,
    info: &'static DerivedInfo,
    variant: &'static VariantInfo,
}

impl<'a> Parent<'a> {
    fn field(&self, field: &FieldInfo, at: &RuleCursor<'_>) -> Result<Target<'a>, TypedError> {
        let value = field.of(self.target.value).map_err(|cause| unencodable(at, cause))?;
        Ok(Target::new((field.describe.0)(), value))
    }

    /// Whether the type's `Deserialize` is known to do more than read each field.
    fn has_own_logic(&self) -> bool {
        match self.info.deserialization {
            Deserialization::Converted => true,
            Deserialization::Plain => !(self.target.info.codec.is_derived)(),
            _ => false,
        }
    }
}

impl Planner<'_> {
    pub(super) fn derived(
        self,
        target: Target<'_>,
        info: &'static DerivedInfo,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let variant = info.variant(target.value).map_err(|cause| unencodable(at, cause))?;
        let parent = Parent { target, info, variant };
        if draft.state == State::Written {
            let new = self.replacement(target, draft, at)?;
            return Ok(new.map(|new| self.assign_keeping(parent, new, Vec::new(), Vec::new(), at)));
        }
        let by_field = if parent.has_own_logic() {
            Ok(None)
        } else {
            within_content(variant, draft, at, &mut |content, at| self.fields(parent, content, at))
                .unwrap_or(Ok(None))
        };
        match (by_field, info.deserialization) {
            (Ok(None), _) => self.rebuild_keeping_fields(parent, draft, at),
            (Ok(Some(edits)), deserialization) => {
                if matches!(
                    deserialization,
                    Deserialization::Transparent | Deserialization::Untagged
                ) {
                    self.validate(target, draft, at)?;
                }
                Ok(Some(Box::new(|value| apply_to_fields(edits, value))))
            }
            // What this variant cannot hold may fit another.
            (Err(error), Deserialization::Untagged) if error.class() == ErrorClass::CannotApply => {
                self.rebuild_keeping_fields(parent, draft, at).map_err(|_| error)
            }
            (Err(error), _) => Err(error),
        }
    }

    /// Plans the fields of a value that keeps its variant. `content` is the JSON of these fields.
    fn fields(
        self,
        parent: Parent<'_>,
        content: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> FieldPlan {
        let value = parent.target.value;
        let mut written =
            parent.variant.fields.iter().filter(|it| matches!(it.serialized(value), Ok(Some(_))));
        let mut edits = Vec::new();
        match (parent.variant.style, content.state, &mut content.content) {
            (Style::Newtype, ..) => {
                let Some(field) =
                    written.next().filter(|it| !matches!(it.reading, Reading::WithParent))
                else {
                    return Ok(None);
                };
                let is_flattened = parent.target.is_flattened
                    && matches!(parent.variant.tagging, Tagging::Untagged);
                let target = Target { is_flattened, ..parent.field(field, at)? };
                edits.extend(self.field(field, target, content, at)?.map(|edit| (field, edit)));
            }
            (Style::Array, State::Entered, Content::Array(array)) if !array.is_rearranged => {
                for ((index, element), field) in array.elements.iter_mut().enumerate().zip(written)
                {
                    if !element.is_unchanged() && matches!(field.reading, Reading::WithParent) {
                        return Ok(None);
                    }
                    let edit = at.within(Step::Index(index), |at| {
                        self.field(field, parent.field(field, at)?, element, at)
                    })?;
                    edits.extend(edit.map(|edit| (field, edit)));
                }
            }
            (Style::Object, State::Entered, Content::Object(object)) => {
                return self.members(parent, object, at);
            }
            _ => return Ok(None),
        }
        Ok(Some(edits))
    }

    fn members(
        self,
        parent: Parent<'_>,
        object: &mut Object<Draft<'_>>,
        at: &mut RuleCursor<'_>,
    ) -> FieldPlan {
        let mut owners = Owners::new(parent.variant, parent.target.value, self.effort)
            .map_err(|cause| unencodable(at, cause))?;
        let mut edits = Vec::new();
        for position in 0..object.members().len() {
            let member = &object.members()[position];
            let is_changed = match &member.value {
                Some(value) => !value.is_unchanged() || value.is_renamed,
                None => position < object.original_len(),
            };
            if !is_changed {
                continue;
            }
            let is_overridden = member.value.is_none() && object.get(&member.name).is_some();
            let (name, value) = object.member_at(position);
            match (owners.assign(Some(position), name), value) {
                (Owner::Flattened, _) => {}
                (
                    Owner::Several | Owner::Field(FieldInfo { reading: Reading::WithParent, .. }),
                    _,
                ) => return Ok(None),
                (Owner::Field(_), None) if is_overridden => {}
                (Owner::Field(field), None) => {
                    edits.extend(self.missing(parent, field, at)?.map(|edit| (field, edit)))
                }
                (Owner::Field(field), Some(value)) => {
                    let edit = at.within(Step::Name(name), |at| {
                        self.field(field, parent.field(field, at)?, value, at)
                    })?;
                    edits.extend(edit.map(|edit| (field, edit)));
                }
                (Owner::None, value) => {
                    return at.within(Step::Name(name), |at| {
                        value.map_or(Ok(()), |value| check_arrival(value, at)).and(Err(dropped(at)))
                    });
                }
            }
        }
        for name in object.absent_removals() {
            match owners.assign(None, name) {
                Owner::None | Owner::Field(FieldInfo { reading: Reading::Never, .. }) => {
                    return Err(at.within(Step::Name(name), |at| dropped(at)));
                }
                _ => {}
            }
        }
        for part in owners.changed_parts() {
            if matches!(part.field.reading, Reading::WithParent) {
                return Ok(None);
            }
            let target = Target { is_flattened: true, ..parent.field(part.field, at)? };
            let mut at = at.without_members(&|name| owners.is_beside(part, name));
            let edit = part.with_members(object, &mut |members| {
                self.field(part.field, target, members, &mut at)
            })?;
            edits.extend(edit.map(|edit| (part.field, edit)));
        }
        Ok(Some(edits))
    }

    fn field(
        self,
        field: &FieldInfo,
        target: Target<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        if draft.is_renamed {
            // It comes from another field, which may have another type.
            draft.load_all().map_err(|cause| unencodable(at, cause))?;
            *draft = draft.written_copy();
        }
        if !draft.is_unchanged() && matches!(field.reading, Reading::Never) {
            target.check_removal(at)?;
            return Err(dropped(at));
        }
        self.plan(target, draft, at)
    }

    /// Gives a field whose member the patch has removed what serde gives a missing one.
    fn missing(
        self,
        parent: Parent<'_>,
        field: &'static FieldInfo,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let Role::Member(name) = field.role else { return Ok(None) };
        let target = parent.field(field, at)?;
        let swap = target.info.codec.swap;
        let new = match (field.reading, parent.info.default) {
            (Reading::Plain, _) => target.decode_missing(),
            (Reading::Default(default), _) => Some(default()),
            (Reading::StructDefault, Some(default)) => {
                let mut defaults = default();
                let new = field.of(&*defaults).map_err(|cause| unencodable(at, cause))?;
                let differs =
                    at.within(Step::Name(name), |at| target.check_replacement(new, at))?;
                return Ok(differs.then(|| -> Edit {
                    Box::new(move |old| {
                        (field.get_mut)(&mut *defaults).map_or((), |new| swap(old, new))
                    })
                }));
            }
            _ => None,
        };
        let Some(new) = new else {
            at.within(Step::Name(name), |at| target.check_removal(at))?;
            return Err(match field.reading {
                Reading::Never => at.within(Step::Name(name), |at| dropped(at)),
                _ => TypedError::new(at.path(), TypedErrorKind::Decode(Error::missing_field(name))),
            });
        };
        let differs = at.within(Step::Name(name), |at| target.check_replacement(&*new, at))?;
        Ok(differs.then(|| assign(new, swap)))
    }

    /// Decodes the whole value. If it keeps its variant, it also keeps the old value of each field
    /// that the patch has not named, since JSON may not show all of those.
    fn rebuild_keeping_fields(
        self,
        parent: Parent<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let Parent { target, info, variant } = parent;
        let (new, mut output) = self.rebuild(target, draft, at)?;
        let (mut kept, mut edits) = (Vec::new(), Vec::new());
        if (info.variant_of)(&*new) == (info.variant_of)(target.value) {
            let mut outputs = Draft::written(Content::NULL);
            within_content(variant, &mut output, at, &mut |content, _| outputs = content.take());
            within_content(variant, draft, at, &mut |content, at| {
                let written = variant
                    .fields
                    .iter()
                    .filter(|it| matches!(it.serialized(target.value), Ok(Some(_))));
                for (index, field) in written.enumerate() {
                    let (node, output) = match (field.role, &mut content.content) {
                        _ if variant.style == Style::Newtype => {
                            (Some(&mut *content), Some(&outputs))
                        }
                        (Role::Member(name), Content::Object(object)) => {
                            (object.get_mut(name), outputs.member(name))
                        }
                        (Role::Unnamed, Content::Array(array)) => (
                            array.elements.get_mut(index).filter(|it| it.origin == Some(index)),
                            outputs.element(index),
                        ),
                        _ => continue,
                    };
                    // The old value serves wherever the type took the JSON as it was.
                    let Some((node, output)) = node.zip(output) else { continue };
                    if node.state == State::Written
                        || node.is_renamed
                        || !equal(node, output, Equality::SameValue)
                    {
                        continue;
                    }
                    let plan = parent
                        .field(field, at)
                        .and_then(|it| self.plan(it, node, &mut RuleCursor::unrestricted()));
                    if let Ok(edit) = plan {
                        kept.push(field);
                        edits.extend(edit.map(|edit| (field, edit)));
                    }
                }
            });
        }
        Ok(Some(self.assign_keeping(parent, new, kept, edits, at)))
    }

    /// Replaces `parent` with `new`, but for the fields in `kept`, which get `edits`, and for those
    /// that serde skips. Another variant has no such fields.
    fn assign_keeping(
        self,
        parent: Parent<'_>,
        mut new: Box<dyn Any>,
        mut kept: Vec<&'static FieldInfo>,
        edits: FieldEdits,
        at: &RuleCursor<'_>,
    ) -> Edit {
        let skipped = parent.variant.fields.iter().filter(|it| matches!(it.role, Role::Skipped(_)));
        if skipped.clone().next().is_some() {
            let unpatched =
                parent.has_own_logic().then(|| self.decode_unpatched(parent.target, at)).flatten();
            kept.extend(
                skipped.filter(|field| is_kept_skipped(field, parent, unpatched.as_deref())),
            );
        }
        let swap = parent.target.info.codec.swap;
        Box::new(move |old| {
            apply_to_fields(edits, old);
            for field in kept {
                if let Some((old, new)) = (field.get_mut)(old).zip((field.get_mut)(&mut *new)) {
                    ((field.describe.0)().codec.swap)(old, new);
                }
            }
            swap(old, &mut *new);
        })
    }
}

/// Whether `field` is one that serde does not write, and that keeps its old value when its parent is
/// decoded anew. `unpatched` is the parent as it comes back from its own JSON.
///
/// A conversion may compute such a field from the others, and the old value would then be stale.
/// That is taken to be so if the conversion reproduces the old value. Where the two cannot be
/// compared, a field that serde reads is taken for data, and any other for computed.
fn is_kept_skipped(field: &FieldInfo, parent: Parent<'_>, unpatched: Option<&dyn Any>) -> bool {
    let Role::Skipped(compare) = field.role else { return false };
    let old_and_unpatched = (field.get)(parent.target.value).zip(unpatched.and_then(field.get));
    let Some((old, unpatched)) = old_and_unpatched else { return true };
    compare(old, unpatched).map_or(!matches!(field.reading, Reading::Never), |is_equal| !is_equal)
}

fn apply_to_fields(edits: FieldEdits, parent: &mut dyn Any) {
    for (field, edit) in edits {
        if let Some(value) = (field.get_mut)(parent) {
            edit(value);
        }
    }
}

/// Runs `visit` on the part of `draft` that holds the variant's fields, unless the tag has changed.
fn within_content<'a, R>(
    variant: &VariantInfo,
    draft: &mut Draft<'a>,
    at: &mut RuleCursor<'_>,
    visit: &mut dyn FnMut(&mut Draft<'a>, &mut RuleCursor<'_>) -> R,
) -> Option<R> {
    let keeps = |tag| draft.member(tag).is_some_and(|tag| tag.is_unchanged() && !tag.is_renamed);
    let name = match variant.tagging {
        Tagging::Untagged => return Some(visit(draft, at)),
        Tagging::Internal(tag) => return keeps(tag).then(|| visit(draft, at)),
        Tagging::External => variant.name,
        Tagging::Adjacent(tag, content) => keeps(tag).then_some(content)?,
    };
    let Content::Object(object) = &mut draft.content else { return None };
    if object.is_resized() {
        return None;
    }
    let content = object.get_mut(name)?;
    Some(at.within(Step::Name(name), |at| visit(content, at)))
}
