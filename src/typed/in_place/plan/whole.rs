//! Decoding one part of the value as a whole.

use alloc::boxed::Box;
use core::any::Any;

use serde_json::Error;

use crate::decode::probe::{Probe, ProbeExtent, Sentinel};
use crate::edit::EditError;
use crate::node::Node;
use crate::patch::policy::rules::{Access, PolicyStep, RuleCursor};
use crate::typed::draft::compare::{Equality, equal};
use crate::typed::draft::source::{Input, decode};
use crate::typed::draft::tree::{Content, Draft};
use crate::typed::error::{TypedError, TypedErrorKind};
use crate::typed::in_place::edit::{Edit, assign};
use crate::typed::in_place::load::flattened;
use crate::typed::in_place::reflect::{Structure, TypeInfo};
use crate::typed::protection::{Comparison, check_unserialized};
use crate::typed::round_trip::checked::{Names, RoundTrip};
use crate::typed::round_trip::experiment::DecodeBudget;

/// The change to a value, or `None` if it stays as it is.
pub(super) type Planned = Result<Option<Edit>, TypedError>;

type AnyRoundTrip<'r> = RoundTrip<'r, Box<dyn Any>>;

#[derive(Clone, Copy)]
pub(crate) struct InPlacePlanner<'e> {
    pub budget: &'e DecodeBudget<'e>,
    /// Whether the value may be cloned before it is changed, because a pointer above it is shared.
    pub is_in_copy: bool,
    /// Whether a value above this one has been decoded as a whole.
    pub is_below_decoded: bool,
}

/// A patched value that was decoded as a whole, with its fully loaded JSON form.
pub(super) struct Decoded {
    pub value: Box<dyn Any>,
    pub output: Draft<'static>,
}

/// A part of the value that is being patched.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub info: TypeInfo,
    pub value: &'a dyn Any,
    /// Whether its members stand in its parent's object. The draft then has just these members.
    pub is_flattened: bool,
}

impl<'a> Target<'a> {
    pub fn new(info: TypeInfo, value: &'a dyn Any) -> Self {
        Self { info, value, is_flattened: false }
    }

    /// The JSON form of `value`, which has the target's type, as it would stand in its place.
    pub(super) fn capture(&self, value: &dyn Any) -> Result<Draft<'static>, Error> {
        let draft = (self.info.codec.capture)(value)?;
        if !self.is_flattened {
            return Ok(draft);
        }
        Ok(Draft::untouched(Content::Object(Box::new(flattened(draft)?))))
    }

    /// [`capture`](Self::capture), with every level loaded for the policy.
    pub(super) fn loaded(
        &self,
        value: &dyn Any,
        at: &RuleCursor<'_>,
    ) -> Result<Draft<'static>, TypedError> {
        let draft = self.capture(value).and_then(Draft::into_loaded);
        draft.map_err(|cause| unencodable(at, cause))
    }

    /// Asks the policy whether this value may go.
    pub(super) fn check_removal(&self, at: &mut RuleCursor<'_>) -> Result<(), TypedError> {
        if at.is_unrestricted() {
            return Ok(());
        }
        self.check_removal_of(&self.loaded(self.value, at)?, at)
    }

    /// [`check_removal`](Self::check_removal), given the [`loaded`](Self::loaded) form of this value.
    fn check_removal_of(&self, old: &Draft<'_>, at: &mut RuleCursor<'_>) -> Result<(), TypedError> {
        if !self.is_flattened {
            Comparison::Structure.check(at, Some(old), None)?;
            return Ok(check_unserialized(at, old)?);
        }
        // The object itself stays, as it is the parent's.
        old.members().try_for_each(|(name, member)| {
            at.within(PolicyStep::Name(name), |at| {
                Comparison::Structure
                    .check(at, Some(member), None)
                    .and_then(|()| check_unserialized(at, member))
            })
        })?;
        Ok(())
    }

    /// Asks the policy whether this value may lose all that its JSON does not show.
    pub(super) fn check_loss(&self, at: &mut RuleCursor<'_>) -> Result<(), TypedError> {
        if at.has_rules_below() && !self.is_flattened {
            check_unserialized(at, &self.loaded(self.value, at)?)?;
        }
        Ok(())
    }

    /// Asks the policy whether `new` may take this value's place, and returns whether they differ.
    ///
    /// JSON may not show all of a protected part of them. So unless they are equal as a whole, and
    /// the old one can stay, every part counts as changed.
    pub(super) fn check_replacement(
        &self,
        new: &dyn Any,
        at: &mut RuleCursor<'_>,
    ) -> Result<bool, TypedError> {
        if at.is_unrestricted() {
            return Ok(true);
        }
        let (old, new) = (self.loaded(self.value, at)?, self.loaded(new, at)?);
        if equal(&old, &new, Equality::SameValue) {
            return Ok(false);
        }
        self.check_removal_of(&old, at)?;
        Comparison::Structure.check(at, None, Some(&new))?;
        Ok(true)
    }

    /// What serde gives a field of this type whose member is missing: `None`, if it is an `Option`.
    pub(super) fn decode_missing(&self) -> Option<Box<dyn Any>> {
        let probe = Probe::new("", Sentinel::Missing, ProbeExtent::InOrder);
        decode(&Draft::written(Content::NULL), &probe, &self.info.codec.decode).ok()
    }
}

pub(super) fn dropped(at: &RuleCursor<'_>) -> TypedError {
    TypedError::new(at.path(), TypedErrorKind::Dropped)
}

pub(super) fn unencodable(at: &RuleCursor<'_>, cause: Error) -> TypedError {
    TypedError::unencodable(at.path(), cause)
}

/// Asks the policy whether `value` may appear here.
pub(super) fn check_insertion(
    value: &mut Draft<'_>,
    at: &mut RuleCursor<'_>,
) -> Result<(), TypedError> {
    if !at.is_unrestricted() {
        value.load_all().map_err(|cause| unencodable(at, cause))?;
        Comparison::Structure.check(at, None, Some(value))?;
    }
    Ok(())
}

impl InPlacePlanner<'_> {
    /// Replaces `target` with the value that the patch wrote.
    pub(super) fn replace(
        self,
        target: Target<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Planned {
        Ok(self.replacement(target, draft, at)?.map(|new| assign(new, target.info.codec.swap)))
    }

    /// The value that the patch wrote in place of `target`, unless the old one must stay.
    pub(super) fn replacement(
        self,
        target: Target<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Result<Option<Box<dyn Any>>, TypedError> {
        let decoded = self.with_round_trip(target, None, at, &mut |it| it.decode_checked(draft));
        // A write that is forbidden is reported as that, even if its value is wrong as well.
        let (new, _) = decoded.or_else(|error| {
            target.check_removal(at).and_then(|()| check_insertion(draft, at)).and(Err(error))
        })?;
        let differs = target.check_replacement(&*new, at)?;
        Ok(differs.then_some(new))
    }

    /// Decodes an element that the patch wrote into a collection.
    pub(super) fn create(
        self,
        info: TypeInfo,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Result<Box<dyn Any>, TypedError> {
        at.check(Access::Change)?;
        check_insertion(draft, at)?;
        let target = Target::new(info, &());
        let (new, mut output) =
            self.with_round_trip(target, None, at, &mut |it| it.decode_checked(draft))?;
        check_insertion(&mut output, at)?;
        Ok(new)
    }

    pub(super) fn below_decoded(self) -> Self {
        Self { is_below_decoded: true, ..self }
    }

    /// [`decode_whole`](Self::decode_whole), unless the outcome could depend on a hidden value, as
    /// that of a check across fields or of a change of variant could.
    pub(super) fn rebuild(
        self,
        target: Target<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Result<Decoded, TypedError> {
        let codec = target.info.codec;
        let reads_each_member_alone = !target.info.has_own_deserializer
            && match target.info.structure {
                Structure::Json => true,
                Structure::Opaque => (codec.is_derived)() && (codec.field_names)().is_some(),
                _ => false,
            };
        if !reads_each_member_alone {
            at.only_hidden().check(Access::Overwrite)?;
        }
        self.decode_whole(target, draft, at)
    }

    /// Decodes a new value for `target`, in which the patch has changed something.
    pub(super) fn decode_whole(
        self,
        target: Target<'_>,
        draft: &mut Draft<'_>,
        at: &mut RuleCursor<'_>,
    ) -> Result<Decoded, TypedError> {
        if self.is_below_decoded {
            self.budget
                .check_repeated()
                .map_err(|error| EditError::over_limit(at.path(), error))?;
        }
        draft.load_all_deferred().map_err(|cause| unencodable(at, cause))?;
        let original = || target.capture(target.value);
        let outcome =
            self.with_round_trip(target, Some(&original), at, &mut |it| it.decode_checked(draft));
        let decoded = outcome.and_then(|(value, output)| {
            Ok(Decoded {
                value,
                output: output.into_loaded().map_err(|cause| unencodable(at, cause))?,
            })
        });
        if !at.is_unrestricted() {
            // A change that is forbidden is reported as that, even if it is wrong as well.
            let new = match &decoded {
                Ok(decoded) => &decoded.output,
                Err(_) => {
                    draft.load_all().map(|()| &*draft).map_err(|cause| unencodable(at, cause))?
                }
            };
            Comparison::Structure.check(at, Some(&target.loaded(target.value, at)?), Some(new))?;
        }
        decoded
    }

    /// The value that `target` would come back as from its own JSON.
    pub(super) fn decode_unpatched(
        self,
        target: Target<'_>,
        at: &RuleCursor<'_>,
    ) -> Option<Box<dyn Any>> {
        let original = || target.capture(target.value);
        self.with_round_trip(target, Some(&original), at, &mut |it| it.decode_original())
    }

    /// The value that `draft` decodes as, even if that has lost a part of it.
    pub(super) fn decode_unchecked(
        self,
        target: Target<'_>,
        draft: &mut Draft<'_>,
        at: &RuleCursor<'_>,
    ) -> Option<Box<dyn Any>> {
        self.with_round_trip(target, None, at, &mut |it| it.decode_plain(draft).ok())
    }

    fn with_round_trip<R>(
        self,
        target: Target<'_>,
        original: Option<&dyn Fn() -> Result<Draft<'static>, Error>>,
        at: &RuleCursor<'_>,
        run: &mut dyn FnMut(&AnyRoundTrip<'_>) -> R,
    ) -> R {
        run(&RoundTrip {
            decode: &|input: Input<'_>| (target.info.codec.decode)(input),
            capture: &|value| target.capture(&**value),
            original,
            names: Names::Written,
            base: at.path(),
            budget: self.budget,
        })
    }
}
