//! Finding a write that a type ignores.
//!
//! What is serialized again as it was written has been kept. Anything else may still have been
//! read: a `None` that is left out, an alias, a normalised spelling. Only that is probed.

use alloc::string::{String, ToString};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::error::{TypedError, TypedErrorKind, encode};
use crate::decode::decoder::{Fault, decode, is_poisoned};
use crate::decode::locate::is_unknown_field;
use crate::decode::probe::{Bait, Probe, Scope};
use crate::edit::EditError;
use crate::limits::{Limit, Limits};
use crate::node::{Node, NodeMut, tree};
use crate::token::{push_index, push_name, raw};

/// Whether all that was `sent` is in what was `kept`. It recurses no deeper than `Serialize` did.
pub(super) fn is_kept(sent: &Value, kept: Option<&Value>) -> bool {
    match (sent, kept) {
        (_, None) => false,
        (Value::Object(sent), Some(Value::Object(kept))) => {
            sent.iter().all(|(name, sent)| is_kept(sent, kept.get(name)))
        }
        (Value::Array(sent), Some(Value::Array(kept))) => {
            sent.len() == kept.len()
                && sent.iter().zip(kept).all(|(sent, kept)| is_kept(sent, Some(kept)))
        }
        (_, Some(kept)) if sent.kind().is_container() || kept.kind().is_container() => false,
        (_, Some(kept)) => {
            let narrowed = |number: &Value| number.as_f64().map(|wide| wide as f32);
            sent.scalar_eq(kept) || (kept.is_f64() && narrowed(sent) == narrowed(kept))
        }
    }
}

pub(super) struct Examiner<'a> {
    doc: Value,
    limits: &'a Limits,
    /// The values that probes have decoded, each of which is a copy.
    work: usize,
}

impl<'a> Examiner<'a> {
    pub fn new(doc: Value, limits: &'a Limits) -> Self {
        Self { doc, limits, work: 0 }
    }

    /// Refuses the first part of `sent` that `T` does not read. It recurses only into what is read.
    pub fn check<T: Serialize + DeserializeOwned>(
        &mut self,
        place: &mut String,
        sent: &Value,
        kept: Option<&Value>,
    ) -> Result<(), TypedError> {
        let kept = kept.filter(|kept| kept.kind() == sent.kind());
        let is_plainly_read = match sent {
            Value::Object(_) => kept.is_some(),
            // A sequence that is read has each of its elements read, in whatever order it keeps them.
            _ => is_kept(sent, kept),
        };
        if !is_plainly_read && !self.is_read::<T>(place) {
            return Err(TypedError::new(place, TypedErrorKind::Dropped));
        }
        let within =
            self.limits.check(Limit::CopyBytes, self.work.saturating_mul(tree::VALUE_BYTES));
        within.map_err(|error| EditError::over_limit(place, error))?;

        let len = place.len();
        for (name, member) in sent.members() {
            push_name(place, name);
            self.check::<T>(place, member, kept.and_then(|kept| kept.get(name)))?;
            place.truncate(len);
        }
        let elements = sent.as_array().into_iter().flatten().enumerate();
        for (index, element) in elements.filter(|(_, element)| element.child_count() > 0) {
            push_index(place, index);
            self.check::<T>(place, element, kept.and_then(|kept| kept.get(index)))?;
            place.truncate(len);
        }
        Ok(())
    }

    fn is_read<T: Serialize + DeserializeOwned>(&mut self, place: &str) -> bool {
        let is_from_value =
            |fault: &Fault| fault.cause.to_string().ends_with("any valid JSON value");
        let bait = match self.probe::<T>(place, Bait::Poison, Scope::Narrow) {
            Err(Some(fault)) if is_from_value(&fault) => Bait::OddString,
            Err(Some(fault)) if is_poisoned(&fault.cause) => return true,
            _ => Bait::Poison,
        };
        match self.probe::<T>(place, bait, Scope::WayFirst) {
            Err(fault) => fault.is_some_and(|fault| !is_unknown_field(&fault.cause.to_string())),
            // An untagged enum or a flattened `Option` swallows the error, and becomes another value.
            Ok(baited) => {
                let size = |value: T| encode(&value).ok().map(|json| tree::extent(&json).bytes);
                self.probe(place, Bait::Nothing, Scope::WayFirst)
                    .is_ok_and(|control| size(control) != size(baited))
            }
        }
    }

    /// The error is `None` if it is a cut-down list that was refused, and not what is in it.
    fn probe<T: DeserializeOwned>(
        &mut self,
        place: &str,
        bait: Bait,
        scope: Scope,
    ) -> Result<T, Option<Fault>> {
        let probe = Probe::new(place, bait, scope);
        let outcome = decode(probe.on(&self.doc));
        self.work += probe.work.get();
        outcome.map_err(|fault| {
            (raw::count(fault.place.as_str()) >= probe.deepest_cut.get()).then_some(fault)
        })
    }
}
