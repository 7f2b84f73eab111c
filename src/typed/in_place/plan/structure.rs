//! Choosing how to plan a value, by its structure.

use alloc::boxed::Box;

use super::whole::{InPlacePlanner, Planned, Target, dropped};
use crate::node::Node;
use crate::patch::ErrorClass;
use crate::patch::policy::rules::{PolicyStep, RuleCursor};
use crate::typed::draft::tree::{Draft, State};
use crate::typed::error::{TypedError, TypedErrorKind};
use crate::typed::in_place::edit::{Edit, assign};
use crate::typed::in_place::reflect::{Ownership, Structure, TypeInfo, WrapperInfo};

impl InPlacePlanner<'_> {
    /// The edit that makes `target` what `draft` describes. `at` is its place.
    pub fn plan(
        self,
        target: Target<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        match (draft.state, target.info.structure) {
            (State::Untouched | State::Confirmed, _) => Ok(None),
            (State::Written, Structure::Derived(info)) => self.derived(target, info, draft, at),
            (State::Written, _) => self.replace(target, draft, at),
            (State::Entered, Structure::Opaque | Structure::Json) => {
                self.through_json(target, draft, at)
            }
            (State::Entered, _) if target.info.has_own_deserializer => {
                self.with_own_deserializer(target, draft, at)
            }
            (State::Entered, Structure::Wrapper(info)) => self.wrapper(target, info, draft, at),
            (State::Entered, Structure::Sequence(info)) => self.sequence(target, info, draft, at),
            (State::Entered, Structure::Map(info)) => self.map(target, info, draft, at),
            (State::Entered, Structure::Derived(info)) => self.derived(target, info, draft, at),
        }
    }

    pub(super) fn through_json(
        self,
        target: Target<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let decoded = self.rebuild(target, draft, at)?;
        target.check_loss(at)?;
        Ok(Some(assign(decoded.value, target.info.codec.swap)))
    }

    /// Runs the function of `deserialize_with` on the whole field. Then it makes the same change
    /// part by part, if the field's type allows that, so that the other parts keep their old values.
    fn with_own_deserializer(
        self,
        target: Target<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let decoded = self.rebuild(target, draft, at)?;
        draft.conform_to(&decoded.output);
        let info = TypeInfo::new(target.info.codec, target.info.structure);
        match self.below_decoded().plan(Target { info, ..target }, draft, at) {
            Err(error) if error.class() == ErrorClass::CannotApply => {
                let differs = target.check_replacement(&*decoded.value, at)?;
                Ok(differs.then(|| assign(decoded.value, info.codec.swap)))
            }
            planned => planned,
        }
    }

    fn wrapper(
        self,
        target: Target<'_>,
        info: WrapperInfo,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        let Some(value) = (info.get)(target.value) else {
            // Only a flattened `None` can be entered. It becomes `Some` if it is given a member.
            // Until then serde reads none of its members, so none can be removed, as in `apply_as`.
            let removed = draft.as_object().and_then(|object| object.absent_removals().first());
            return match removed.filter(|_| draft.child_count() == 0) {
                Some(name) => Err(at.within(PolicyStep::Name(name), |at| dropped(at))),
                None => self.replace(target, draft, at),
            };
        };
        let content = Target { info: (info.content.0)(), value, ..target };
        let is_in_copy = match ((info.ownership)(target.value), self.is_in_copy) {
            (Ownership::Shared, _) | (Ownership::Unique, true) => {
                // An opaque value is decoded anew in any case, so it can go behind a new pointer.
                return match content.info.structure {
                    Structure::Opaque | Structure::Json => self.through_json(target, draft, at),
                    _ => Err(TypedError::new(at.path(), TypedErrorKind::Shared)),
                };
            }
            (ownership, is_in_copy) => is_in_copy || ownership == Ownership::CopyOnWrite,
        };
        match (Self { is_in_copy, ..self }).plan(content, draft, at) {
            Ok(edit) => Ok(edit.map(|edit| -> Edit {
                Box::new(move |wrapper| (info.get_mut)(wrapper).map_or((), edit))
            })),
            // A flattened `Option` is `None` once the patch has removed all its members.
            Err(error) if info.is_optional && target.is_flattened && draft.child_count() == 0 => {
                let none =
                    target.decode_missing().filter(|_| error.class() == ErrorClass::CannotApply);
                let none = none.ok_or(error)?;
                target.check_removal(at)?;
                Ok(Some(assign(none, target.info.codec.swap)))
            }
            Err(error) => Err(error),
        }
    }
}
