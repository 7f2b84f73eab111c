//! Decoding an edited draft, with every check, and finding out whose fault a failure is.

use core::convert::Infallible;

use serde_json::Error;

use super::experiment::{DecodeBudget, Experiments};
pub(crate) use super::verify::Names;
use super::verify::{Unnamed, verify};
use crate::decode::decoder::DecodeError;
use crate::decode::locate::locate_in_buffer_with;
use crate::decode::probe::Probe;
use crate::decode::serde_internals::Message;
use crate::pointer::Pointer;
use crate::typed::draft::compare::{Equality, equal};
use crate::typed::draft::object::ObjectKind;
use crate::typed::draft::source::{DraftSource, Input, decode};
use crate::typed::draft::tree::{Content, Draft};
use crate::typed::error::{TypedError, TypedErrorKind};

/// How values of the type `T` pass through JSON.
pub(crate) struct RoundTrip<'r, T> {
    pub decode: &'r dyn Fn(Input<'_>) -> Result<T, Error>,
    pub capture: &'r dyn Fn(&T) -> Result<Draft<'static>, Error>,
    /// Serializes the value as it was before the patch, if there was one.
    pub original: Option<&'r dyn Fn() -> Result<Draft<'static>, Error>>,
    pub names: Names,
    /// The pointer to the value, for errors.
    pub base: &'r str,
    pub budget: &'r DecodeBudget<'r>,
}

impl<T> RoundTrip<'_, T> {
    /// The value that `draft` describes, and what it serializes as. `draft` has no deferred nodes.
    pub fn decode_checked(&self, draft: &mut Draft<'_>) -> Result<(T, Draft<'static>), TypedError> {
        self.decode_and_verify(draft).or_else(|error| {
            // `null` reads as `None`. If that has changed a `Some(None)`, the decoder can be told more.
            let is_changed =
                matches!(error.kind(), TypedErrorKind::Lossy | TypedErrorKind::SideEffect);
            if is_changed && show_some(draft) { self.decode_and_verify(draft) } else { Err(error) }
        })
    }

    fn decode_and_verify(&self, draft: &mut Draft<'_>) -> Result<(T, Draft<'static>), TypedError> {
        let value = self.decode_plain(draft).map_err(|fault| self.explain(draft, fault))?;
        let output = (self.capture)(&value)
            .map_err(|cause| self.error("", TypedErrorKind::Encode(cause)))?;
        let round_trip = |input: Input<'_>| (self.capture)(&(self.decode)(input)?);
        let experiments = Experiments { draft, round_trip: &round_trip, budget: self.budget };
        match verify(&experiments, &output, self.names, self.base)? {
            Unnamed { changed: None, appeared: None } => Ok((value, output)),
            Unnamed { changed: Some(place), .. } if self.is_lossless() => {
                Err(self.error(&place, TypedErrorKind::SideEffect))
            }
            Unnamed { changed: None, .. } if self.is_lossless() => Ok((value, output)),
            Unnamed { changed: Some(place), .. } | Unnamed { appeared: Some(place), .. } => {
                Err(self.error(&place, TypedErrorKind::Lossy))
            }
        }
    }

    /// Decodes without any check of the result.
    pub fn decode_plain(&self, draft: &mut Draft<'_>) -> Result<T, DecodeError> {
        let run = |draft: &Draft<'_>| {
            let probe = Probe::transparent();
            let outcome = decode(draft, &probe, self.decode);
            self.budget.add(&probe);
            outcome
        };
        run(draft).or_else(|fault| {
            if Message::of(&fault.cause).duplicate_field().is_none() {
                return Err(fault);
            }
            merge_repeated_fields(draft);
            run(draft)
        })
    }

    /// The value as it would come back without a patch.
    pub fn decode_original(&self) -> Option<T> {
        self.decode_plain(&mut self.original?().ok()?).ok()
    }

    /// Places a failure to decode, and blames the value if it fails in the same way unpatched.
    fn explain(&self, draft: &Draft<'_>, fault: DecodeError) -> TypedError {
        let place = self.locate(draft, &fault);
        let original = self.original.and_then(|capture| capture().ok());
        let was_there = original.is_some_and(|mut original| {
            self.decode_plain(&mut original).is_err_and(|before| {
                Message::of(&before.cause) == Message::of(&fault.cause)
                    && self.locate(&original, &before) == place
            })
        });
        let kind = if was_there { TypedErrorKind::NoRoundTrip } else { TypedErrorKind::Decode };
        self.error(place.as_str(), kind(fault.cause))
    }

    fn locate(&self, draft: &Draft<'_>, fault: &DecodeError) -> Pointer {
        locate_in_buffer_with(DraftSource::of(draft), fault, &|probe| {
            let outcome = decode(draft, probe, self.decode);
            self.budget.add(probe);
            outcome.err()
        })
    }

    /// Whether the unpatched value serializes the same after a round trip.
    fn is_lossless(&self) -> bool {
        let Some(capture_original) = self.original else { return true };
        let Ok(mut before) = capture_original() else { return false };
        let is_same = |before: &mut Draft<'_>| {
            let after =
                self.decode_plain(before).ok().and_then(|value| (self.capture)(&value).ok());
            after.is_some_and(|after| equal(before, &after, Equality::SameOutput))
        };
        is_same(&mut before) || (show_some(&mut before) && is_same(&mut before))
    }

    fn error(&self, place: &str, kind: TypedErrorKind) -> TypedError {
        TypedError::new(&[self.base, place].concat(), kind)
    }
}

/// Lets a decoder see each `Some` around a `null`, and returns whether there is one.
fn show_some(node: &mut Draft<'_>) -> bool {
    let mut found = false;
    if let Content::Null { some_depth: 1.., shows_some } = &mut node.content {
        (*shows_some, found) = (true, true);
    }
    let Ok(()) = node.each_child::<Infallible>(&mut |child| {
        found |= show_some(child);
        Ok(())
    });
    found
}

/// A flattened map beside a flattened enum gets the enum's members too, so serde writes them twice
/// but refuses to read that. This keeps the last of each, unless that would lose a value.
fn merge_repeated_fields(node: &mut Draft<'_>) {
    if let Content::Object(object) = &mut node.content {
        for position in 0..object.members().len() {
            let member = &object.members()[position];
            let last = object.position(&member.name).filter(|&last| last != position);
            let is_redundant =
                last.and_then(|last| object.members()[last].value.as_ref()).is_some_and(|last| {
                    let is_equal = |own| equal(own, last, Equality::SameValue);
                    !last.is_unchanged() || member.value.as_ref().is_some_and(is_equal)
                });
            if is_redundant && object.kind == ObjectKind::Flattened {
                object.remove_at(position);
            }
        }
    }
    let Ok(()) = node.each_child::<Infallible>(&mut |child| {
        merge_repeated_fields(child);
        Ok(())
    });
}
