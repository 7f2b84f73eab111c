//! Finding a write that a type ignores.
//!
//! What is serialized again as it was written has been kept. Anything else may still have been
//! read: a `None` that is left out, an alias, a normalised spelling. Only that is probed.

use alloc::string::ToString;
use alloc::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::error::{TypedError, TypedErrorKind, encode};
use super::serialized;
use crate::access::decoder::decode;
use crate::access::locate::is_unknown_field;
use crate::access::probe::Probe;
use crate::edit::EditError;
use crate::limits::{Limit, Limits};
use crate::node::{Node, NodeMut, tree};
use crate::pointer::Pointer;
use crate::token::{Token, raw};

/// For more places than this, serializing the whole value is cheaper than seeking each.
const FEW_PLACES: usize = 16;

/// The places where `value` does not serialize as what was `sent` there.
pub(super) fn suspects<T: Serialize>(
    value: &T,
    sent: &[(Value, Pointer)],
) -> Result<Vec<Pointer>, TypedError> {
    let whole = (sent.len() > FEW_PLACES).then(|| encode(value)).transpose()?;
    let mut suspects = Vec::new();
    for (sent, place) in sent {
        let sought = whole.is_none().then(|| serialized::find(place.as_str(), value)).flatten();
        let kept = whole.as_ref().map_or(sought.as_ref(), |whole| place.find(whole));
        compare(sent, kept, &Way::Start(place), &mut suspects);
    }
    Ok(suspects)
}

/// A pointer that is only spelled if it is needed.
enum Way<'a> {
    Start(&'a Pointer),
    Member(&'a Way<'a>, &'a str),
    Element(&'a Way<'a>, usize),
}

impl Way<'_> {
    fn spell(&self) -> Pointer {
        match *self {
            Self::Start(place) => place.clone(),
            Self::Member(parent, name) => parent.spell() / name,
            Self::Element(parent, index) => parent.spell() / index,
        }
    }
}

/// It recurses no deeper than `Serialize` did.
fn compare(sent: &Value, kept: Option<&Value>, way: &Way<'_>, suspects: &mut Vec<Pointer>) {
    let narrowed = |number: &Value| {
        number.as_f64().filter(|_| kept.is_some_and(Value::is_f64)).map(|wide| wide as f32)
    };
    match (sent, kept) {
        (Value::Object(members), Some(Value::Object(kept))) => {
            for (name, member) in members {
                compare(member, kept.get(name), &Way::Member(way, name), suspects);
            }
        }
        (Value::Array(elements), Some(Value::Array(kept))) if elements.len() == kept.len() => {
            for (index, (element, kept)) in elements.iter().zip(kept).enumerate() {
                compare(element, Some(kept), &Way::Element(way, index), suspects);
            }
        }
        (_, Some(kept)) if !sent.kind().is_container() && sent.scalar_eq(kept) => {}
        (_, Some(kept)) if narrowed(sent).is_some() && narrowed(sent) == narrowed(kept) => {}
        _ => suspects.push(way.spell()),
    }
}

pub(super) struct Examiner<'a> {
    doc: &'a Value,
    limits: &'a Limits,
    /// The values that probes have decoded, each of which is a copy.
    work: usize,
}

impl<'a> Examiner<'a> {
    pub fn new(doc: &'a Value, limits: &'a Limits) -> Self {
        Self { doc, limits, work: 0 }
    }

    /// Refuses the first of `suspects`, or of the members inside them, that `T` does not read.
    pub fn check<T: Serialize + DeserializeOwned>(
        &mut self,
        mut suspects: Vec<Pointer>,
    ) -> Result<(), TypedError> {
        suspects.reverse();
        while let Some(place) = suspects.pop() {
            if !self.is_read::<T>(place.as_str()) {
                return Err(TypedError::new(place.as_str(), TypedErrorKind::Dropped));
            }
            let within =
                self.limits.check(Limit::CopyBytes, self.work.saturating_mul(tree::VALUE_BYTES));
            within.map_err(|error| EditError::over_limit(place.as_str(), error))?;
            let Some(value) = place.find(self.doc) else { continue };
            // A sequence that is read has each of its elements read.
            let elements = value.as_array().into_iter().flatten().enumerate();
            let elements = elements.filter(|(_, element)| element.child_count() > 0);
            let tokens = value
                .members()
                .map(|(name, _)| Token::from(name))
                .chain(elements.map(|(index, _)| index.into()));
            suspects.extend(tokens.map(|token| &place / token));
        }
        Ok(())
    }

    fn is_read<T: Serialize + DeserializeOwned>(&mut self, place: &str) -> bool {
        let probe = Probe::poisoning(place).taken_first();
        let outcome = decode::<T>(probe.on(self.doc));
        self.work += probe.work.get();
        match outcome {
            // Further out, it is the cut-down list that was refused.
            Err(fault) => {
                raw::count(fault.place.as_str()) >= probe.deepest_cut.get()
                    && !is_unknown_field(&fault.cause.to_string())
            }
            // An untagged enum or a flattened `Option` swallows the error, and becomes another value.
            Ok(poisoned) => {
                self.work += probe.work.get();
                let size = |value: T| encode(&value).ok().map(|json| tree::extent(&json).bytes);
                let control = decode::<T>(Probe::control(place).taken_first().on(self.doc));
                control.is_ok_and(|control| size(control) != size(poisoned))
            }
        }
    }
}
