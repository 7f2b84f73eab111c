//! Finding the place of a failure to decode, when it arose inside one of serde's buffers.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::Deserialize;
use serde::de::Unexpected;
use serde_json::Value;

use super::decoder::{DecodeError, decode, unexpected};
use super::probe::{Probe, ProbeExtent, Sentinel};
use super::serde_internals::Message;
use super::source::{Source, View};
use crate::pointer::Pointer;
use crate::token::raw;

/// Each candidate costs one more decoding. The search gives up, and names the buffered value as a
/// whole, once its probes have looked at this many values.
const MAX_WORK: usize = 1 << 21;

/// The innermost value of `source` that is known to keep it from being a `T`.
pub(crate) fn locate_error<'de, T: Deserialize<'de>>(source: impl Source<'de>) -> Pointer {
    decode::<T>(source).err().map(|fault| locate_in_buffer::<T>(source, &fault)).unwrap_or_default()
}

/// [`locate_in_buffer_with`] for the type `T`.
pub(crate) fn locate_in_buffer<'de, T: Deserialize<'de>>(
    root: impl Source<'de>,
    fault: &DecodeError,
) -> Pointer {
    locate_in_buffer_with(root, fault, &|probe| decode::<T>(probe.on(root)).err())
}

/// Finds a more exact place for `fault`. For an error inside one of serde's buffers, the decoder
/// can only name the buffered value as a whole.
///
/// Each value in there that the message could be about is a candidate. The one at fault is the one
/// for which a sentinel changes the message. `run` decodes `root` under a probe.
pub(crate) fn locate_in_buffer_with<'de>(
    root: impl Source<'de>,
    fault: &DecodeError,
    run: &dyn Fn(&Probe<'_>) -> Option<DecodeError>,
) -> Pointer {
    let message = Message::of(&fault.cause);
    let (mut involved, mut work) = (Vec::new(), 0);
    for candidate in candidates(root, &fault.place, &message) {
        if work > MAX_WORK {
            return fault.place.clone();
        }
        let probed =
            message.missing_field().map_or_else(|| candidate.clone(), |name| &candidate / name);
        let probe = Probe::new(probed.as_str(), Sentinel::InvalidBytes, ProbeExtent::InOrder);
        let outcome = run(&probe);
        work += probe.work.get();
        // An error at another depth did not come from this buffer, so it says nothing about the
        // candidate.
        let depth = |fault: &DecodeError| raw::count(fault.place.as_str());
        let Some(other) = outcome.filter(|other| depth(other) == depth(fault)) else { continue };
        let other = Message::of(&other.cause);
        if other == message {
            // Only an unknown name gives the same message whatever its value is.
            involved.extend(message.is_unknown_field().then_some(candidate));
        } else if other.expectation().is_some() && other.expectation() == message.expectation() {
            return candidate;
        } else {
            involved.push(candidate);
        }
    }
    match <[Pointer; 1]>::try_from(involved) {
        Ok([only]) => only,
        _ => fault.place.clone(),
    }
}

/// The values at or below `place` that fit `message`, in breadth-first order.
fn candidates<'de, S: Source<'de>>(
    root: S,
    place: &Pointer,
    message: &Message,
) -> impl Iterator<Item = Pointer> {
    let start = raw::tokens(place.as_str()).try_fold(root, |source, token| match source.view() {
        View::Object(members) => {
            members.into_iter().find(|(name, _)| *name == token.name()).map(|it| it.1)
        }
        _ => source.element(token.index()?),
    });
    // The queue holds each value with its parent's index and its token. A whole pointer for each
    // could take quadratic memory.
    let mut seen = Vec::from_iter(start.map(|source| (source, 0, String::new())));
    let visit = move |at: usize| {
        let view = seen.get(at)?.0.view();
        let candidate = fits(&view, &seen[at].2, message).then(|| {
            let ancestors = core::iter::successors(Some(at), |&at| Some(seen[at].1));
            let tokens: Vec<_> = ancestors.take_while(|&at| at > 0).map(|at| &seen[at].2).collect();
            place.concat(&tokens.into_iter().rev().collect::<Pointer>())
        });
        match view {
            View::Array(elements) => {
                let numbered = elements.into_iter().enumerate();
                seen.extend(numbered.map(|(index, item)| (item, at, index.to_string())));
            }
            View::Object(members) => {
                seen.extend(
                    members.into_iter().map(|(name, value)| (value, at, name.into_owned())),
                );
            }
            _ => {}
        }
        Some(candidate)
    };
    (0..).map_while(visit).flatten()
}

/// Whether one of serde's own messages could be about this value, whose token is `name`.
fn fits<S>(view: &View<'_, S>, name: &str, message: &Message) -> bool {
    message.names_unknown_field(name)
        || match view {
            View::Scalar(scalar) => message.describes(unexpected(scalar)),
            View::Some(_) => message.describes(unexpected(&Value::Null)),
            View::String(text) => {
                message.describes(Unexpected::Str(text)) || message.names_unknown_variant(text)
            }
            View::Array(elements) => {
                message.describes(Unexpected::Seq) || message.names_length(elements.len())
            }
            View::Object(members) => match message.missing_field() {
                Some(field) => members.iter().all(|(name, _)| name != field),
                None => message.describes(Unexpected::Map),
            },
            View::InvalidBytes | View::Missing => false,
        }
}
