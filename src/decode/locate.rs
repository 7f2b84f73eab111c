//! The place of a failure to decode.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::Deserialize;
use serde::de::Error as _;
use serde_json::{Error, Value};

use super::decoder::{Fault, decode, unexpected};
use super::probe::{Bait, Probe, Scope};
use super::source::{Source, View};
use crate::pointer::Pointer;
use crate::token::raw;

/// Each suspect costs one more decoding. After this many, the search goes on only while it is cheap.
const FEW_SUSPECTS: usize = 32;
const MAX_WORK: usize = 1 << 18;

/// The innermost value of `source` that is known to keep it from being a `T`.
pub(crate) fn place_of_fault<'de, T: Deserialize<'de>>(source: impl Source<'de>) -> Pointer {
    decode::<T>(source).err().map(|fault| narrow::<T>(source, &fault)).unwrap_or_default()
}

/// A fault in one of serde's buffers is only seen to be in the buffered value. Of the values in
/// there that the message could be about, this finds the one whose poisoning changes it.
pub(crate) fn narrow<'de, T: Deserialize<'de>>(root: impl Source<'de>, fault: &Fault) -> Pointer {
    let message = fault.cause.to_string();
    let (mut involved, mut work) = (Vec::new(), 0);
    for (count, suspect) in suspects(root, &fault.place, &message).enumerate() {
        if count >= FEW_SUSPECTS && work > MAX_WORK {
            return fault.place.clone();
        }
        let poisoned =
            missing_field(&message).map_or_else(|| suspect.clone(), |name| &suspect / name);
        let probe = Probe::new(poisoned.as_str(), Bait::Poison, Scope::InOrder);
        let outcome = decode::<T>(probe.on(root));
        work += probe.work.get();
        // A failure that is seen further in is outside the buffer, where all went well before.
        let depth = |fault: &Fault| raw::count(fault.place.as_str());
        let Some(other) = outcome.err().filter(|other| depth(other) == depth(fault)) else {
            continue;
        };
        match other.cause.to_string() {
            // It is the name that is unknown, whatever the value is.
            other if other == message => {
                involved.extend(is_unknown_field(&message).then_some(suspect))
            }
            other if expectation(&other).is_some_and(|it| Some(it) == expectation(&message)) => {
                return suspect;
            }
            _ => involved.push(suspect),
        }
    }
    match <[Pointer; 1]>::try_from(involved) {
        Ok([only]) => only,
        _ => fault.place.clone(),
    }
}

fn expectation(message: &str) -> Option<&str> {
    Some(message.rsplit_once(", expected ")?.1)
}

pub(crate) fn is_unknown_field(message: &str) -> bool {
    message.starts_with("unknown field `")
}

/// `error` without the value that it quotes.
pub(crate) fn redact(error: &Error) -> Error {
    let message = error.to_string();
    let is_serdes = ["invalid type", "invalid value", "invalid length", "unknown "]
        .iter()
        .any(|start| message.starts_with(start));
    match expectation(&message) {
        _ if missing_field(&message).is_some() => Error::custom(message),
        Some(expected) if is_serdes => Error::custom(format_args!("expected {expected}")),
        _ => Error::custom("it is not valid there"),
    }
}

/// The field that one of serde's messages misses.
pub(crate) fn missing_field(message: &str) -> Option<&str> {
    message.strip_prefix("missing field `")?.strip_suffix('`')
}

/// The values at or below `place` that fit `message`, outer ones first.
fn suspects<'de, S: Source<'de>>(
    root: S,
    place: &Pointer,
    message: &str,
) -> impl Iterator<Item = Pointer> {
    let start = raw::tokens(place.as_str()).try_fold(root, |source, token| match source.view() {
        View::Object(members) => {
            members.into_iter().find(|(name, _)| *name == token.name()).map(|it| it.1)
        }
        _ => source.element(token.index()?),
    });
    // Each value with its parent and its token, since a pointer for each could be quadratic.
    let mut seen = Vec::from_iter(start.map(|source| (source, 0, String::new())));
    let visit = move |at: usize| {
        let view = seen.get(at)?.0.view();
        let suspect = fits(&view, &seen[at].2, message).then(|| {
            let way = core::iter::successors(Some(at), |&at| Some(seen[at].1));
            let tokens: Vec<_> = way.take_while(|&at| at > 0).map(|at| &seen[at].2).collect();
            place.concat(&tokens.into_iter().rev().collect::<Pointer>())
        });
        match view {
            View::Array(elements) => {
                seen.extend(
                    (0..)
                        .zip(elements)
                        .map(|(index, item): (usize, _)| (item, at, index.to_string())),
                );
            }
            View::Object(members) => {
                seen.extend(
                    members.into_iter().map(|(name, value)| (value, at, name.into_owned())),
                );
            }
            _ => {}
        }
        Some(suspect)
    };
    (0..).map_while(visit).flatten()
}

/// Whether one of serde's own messages could be about this value, whose token is `name`.
fn fits<S>(view: &View<'_, S>, name: &str, message: &str) -> bool {
    let is_described = |value: &Value| {
        let described = Error::invalid_type(unexpected(value), &"").to_string();
        let said = message.strip_prefix("invalid type").or(message.strip_prefix("invalid value"));
        said.is_some_and(|said| said.starts_with(described.trim_start_matches("invalid type")))
    };
    message.starts_with(&format!("unknown field `{name}`"))
        || match view {
            View::Scalar(scalar) => is_described(scalar),
            View::String(text) => {
                is_described(&Value::from(&**text))
                    || message.starts_with(&format!("unknown variant `{text}`"))
            }
            View::Array(elements) => {
                is_described(&Value::Array(Vec::new()))
                    || message.starts_with(&format!("invalid length {},", elements.len()))
            }
            View::Object(members) => match missing_field(message) {
                Some(field) => members.iter().all(|(name, _)| name != field),
                None => is_described(&Value::Object(serde_json::Map::new())),
            },
            View::Poison => false,
        }
}
