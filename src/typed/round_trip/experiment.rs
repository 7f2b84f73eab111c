//! Asking a type how it treats one place of a draft, by decoding the draft under probes.

use alloc::string::String;
use core::cell::Cell;

use serde::de::Unexpected;
use serde_json::Error;

use crate::decode::decoder::DecodeError;
use crate::decode::probe::{Probe, ProbeExtent, Sentinel};
use crate::decode::serde_internals::Message;
use crate::limits::{Limit, LimitError, Limits};
use crate::node::{Node, tree};
use crate::token::raw;
use crate::typed::draft::compare::{Equality, equal};
use crate::typed::draft::source::{Input, decode};
use crate::typed::draft::tree::Draft;

/// The work that the checks of one patch have done, counted in values decoded.
pub(crate) struct DecodeBudget<'l> {
    limits: &'l Limits,
    /// In probes alone. Each decodes a copy, so they count towards [`Limit::CopyBytes`].
    probed: Cell<usize>,
    total: Cell<usize>,
}

impl<'l> DecodeBudget<'l> {
    pub fn new(limits: &'l Limits) -> Self {
        Self { limits, probed: Cell::new(0), total: Cell::new(0) }
    }

    pub fn total(&self) -> usize {
        self.total.get()
    }

    pub fn add(&self, probe: &Probe<'_>) {
        self.total.set(self.total.get().saturating_add(probe.work.get()));
    }

    /// Refuses to go on decoding values that an outer value's decoding has already covered. Patching
    /// in place does that at each level that has a `Deserialize` of its own.
    pub fn check_repeated(&self) -> Result<(), LimitError> {
        self.limits.check(Limit::CopyBytes, self.total().saturating_mul(tree::VALUE_BYTES / 2))
    }

    pub fn check(&self) -> Result<(), LimitError> {
        self.limits.check(Limit::CopyBytes, self.probed.get().saturating_mul(tree::VALUE_BYTES))
    }
}

/// A draft, and a function that decodes it as some type and serializes the result again.
pub(crate) struct Experiments<'e> {
    pub draft: &'e Draft<'e>,
    pub round_trip: &'e dyn Fn(Input<'_>) -> Result<Draft<'static>, Error>,
    pub budget: &'e DecodeBudget<'e>,
}

/// Each question is first put to a pruned document, which is cheap but may not answer it.
const EXTENTS: [ProbeExtent; 2] = [ProbeExtent::Pruned, ProbeExtent::PathFirst];

impl Experiments<'_> {
    /// Whether the outcome of decoding depends on the value at `place`.
    ///
    /// Invalid bytes make any type fail that reads them, unless it swallows the error, as an untagged
    /// enum does. An unknown string also shows up a type that maps all it does not know to one value.
    pub fn is_read(&self, place: &str, mut sentinel: Sentinel) -> bool {
        for extent in EXTENTS {
            let mut outcome = self.run(place, sentinel, extent);
            if let Err(fault) = &outcome {
                let message = Message::of(&fault.cause);
                if sentinel == Sentinel::InvalidBytes && message.is_from_value() {
                    // A type that goes through a `Value` refuses bytes whether it reads them or not.
                    sentinel = Sentinel::UnknownString;
                    outcome = self.run(place, sentinel, extent);
                } else if message.is_unknown_field() {
                    return false;
                } else if message.describes(Unexpected::Bytes(&[])) {
                    return true;
                }
            }
            let is_same = match (outcome, self.run(place, Sentinel::None, extent)) {
                (Ok(output), Ok(control)) => equal(&output, &control, Equality::SameValue),
                (Err(fault), Err(control)) => {
                    Message::of(&fault.cause) == Message::of(&control.cause)
                }
                (Err(fault), Ok(_)) => Message::of(&fault.cause).is_unknown_field(),
                (Ok(_), Err(_)) => false,
            };
            if !is_same {
                return true;
            }
        }
        false
    }

    /// The name of the struct field that reads the member at `place`. It differs from the member's
    /// name if that is an alias, and is `None` for a key of a map.
    pub fn field_name(&self, place: &str) -> Option<String> {
        EXTENTS.into_iter().find_map(|extent| {
            let fault = self.run(place, Sentinel::Duplicate, extent).err()?;
            Message::of(&fault.cause).duplicate_field().map(String::from)
        })
    }

    /// Whether the map above `place` would read its last token as a key that it writes otherwise.
    pub fn is_respelled_key(&self, place: &str) -> bool {
        self.run(place, Sentinel::Sibling, ProbeExtent::PathFirst).is_ok_and(|output| {
            // A probe cuts each list on the way down to the one element.
            let found = raw::tokens(place).try_fold(&output, |node, token| {
                let element =
                    || node.element(if node.child_count() == 1 { 0 } else { token.index()? });
                token.with_name(|name| node.member(name)).or_else(element)
            });
            found.is_none()
        })
    }

    fn run(
        &self,
        place: &str,
        sentinel: Sentinel,
        extent: ProbeExtent,
    ) -> Result<Draft<'static>, DecodeError> {
        let probe = Probe::new(place, sentinel, extent);
        let outcome = decode(self.draft, &probe, self.round_trip);
        self.budget.add(&probe);
        self.budget.probed.set(self.budget.probed.get().saturating_add(probe.work.get()));
        outcome
    }
}
