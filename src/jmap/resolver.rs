use alloc::collections::BTreeMap;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::mem;

use serde::Deserialize;
use serde_json::Value;

use super::{Invocation, ResolveError, ResolveErrorKind, ResultReference, Selection};
use crate::limits::{Limit, Limits};
use crate::node::NodeMut;

/// The bytes that are counted for visiting a value even if nothing is selected from it, as from an empty
/// array. It is the size of the reference reserved for it, and makes the limit bound the time too.
const STEP_BYTES: usize = 8;

/// A call that fails does not count against the limit of later calls. So that failures cannot take
/// unbounded time, their work together may be at most this many times the limit.
const FAILED_WORK_FACTOR: usize = 4;

/// Resolves the result references of one request.
///
/// Use one resolver for all the calls of a request: it adds up what their references produce,
/// against [`Limit::JmapBytes`]. Without that bound, calls that each echo the one before twice
/// would double the response every time.
#[derive(Clone, Debug, Default)]
pub struct Resolver {
    limits: Limits,
    produced_bytes: usize,
    /// The bytes that failed calls counted before they failed, each capped at the limit.
    wasted_bytes: usize,
}

impl Resolver {
    /// A resolver with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// A resolver with other limits.
    pub fn with_limits(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    /// Replaces each top-level argument `#name` by `name` and the value that it refers to in
    /// `responses`, the request's responses so far.
    ///
    /// # Errors
    ///
    /// A reference does not resolve, or an argument is given both ways. `arguments` is then
    /// untouched, and the error serializes as the method-level error to send.
    pub fn resolve(
        &mut self,
        responses: &[Invocation],
        arguments: &mut Value,
    ) -> Result<(), ResolveError> {
        let Value::Object(arguments) = arguments else {
            return Err(ResolveError::new(None, ResolveErrorKind::NotAnObject));
        };
        let references: Vec<_> =
            arguments.iter().filter(|(name, _)| name.starts_with('#')).collect();
        if references.is_empty() {
            return Ok(());
        }
        if let Some((name, _)) =
            references.iter().find(|(name, _)| arguments.contains_key(&name[1..]))
        {
            return Err(ResolveError::new(Some(name), ResolveErrorKind::GivenTwice));
        }

        // The responses are inserted in reverse, so that the first one with each id is kept.
        let mut by_id = BTreeMap::new();
        by_id.extend(responses.iter().rev().map(|response| (response.call_id.as_str(), response)));
        let mut bytes = self.produced_bytes;
        let mut selections = Vec::new();
        for (name, reference) in references {
            match self.select_within(reference, &by_id, &mut bytes) {
                Ok(selection) => selections.push(selection),
                Err(kind) => {
                    let wasted =
                        (bytes - self.produced_bytes).min(self.limits.get(Limit::JmapBytes));
                    self.wasted_bytes = self.wasted_bytes.saturating_add(wasted);
                    return Err(ResolveError::new(Some(name), kind));
                }
            }
        }

        self.produced_bytes = bytes;
        let mut selections = selections.iter();
        for (name, value) in mem::take(arguments) {
            match name.strip_prefix('#').and_then(|plain| Some((plain, selections.next()?))) {
                Some((plain, selection)) => {
                    value.discard();
                    arguments.insert(plain.into(), selection.to_value())
                }
                None => arguments.insert(name, value),
            };
        }
        Ok(())
    }

    /// Adds what the reference costs to `bytes`, whether or not it resolves.
    fn select_within<'a>(
        &self,
        reference: &Value,
        by_id: &BTreeMap<&str, &'a Invocation>,
        bytes: &mut usize,
    ) -> Result<Selection<'a>, ResolveErrorKind> {
        let check =
            |bytes| self.limits.check(Limit::JmapBytes, bytes).map_err(ResolveErrorKind::Limit);
        check(self.wasted_bytes / FAILED_WORK_FACTOR)?;
        let mut steps = 0;
        let selection = select(reference, by_id, &mut steps);
        *bytes = bytes
            .saturating_add(selection.as_ref().map_or(0, Selection::bytes).max(steps * STEP_BYTES));
        let selection = selection?;
        check(*bytes).map(|()| selection)
    }
}

fn select<'a>(
    reference: &Value,
    by_id: &BTreeMap<&str, &'a Invocation>,
    steps: &mut usize,
) -> Result<Selection<'a>, ResolveErrorKind> {
    let ResultReference { result_of, name, path } = ResultReference::deserialize(reference)
        .map_err(|error| ResolveErrorKind::Malformed(error.to_string()))?;
    let response = by_id.get(result_of.as_str()).ok_or(ResolveErrorKind::UnknownCall(result_of))?;
    if response.name != name {
        return Err(ResolveErrorKind::WrongName { expected: name, found: response.name.clone() });
    }
    path.get_counting(&response.arguments, steps).map_err(ResolveErrorKind::Eval)
}
