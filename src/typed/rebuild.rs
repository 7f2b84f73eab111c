//! From patched JSON back to its Rust type, with nothing that was written lost on the way.

use alloc::string::ToString;
use alloc::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::dropped::{Examiner, is_kept};
use super::error::{TypedError, TypedErrorKind, encode};
use super::serialized;
use crate::decode::decoder::decode;
use crate::decode::locate::narrow;
use crate::limits::Limits;
use crate::node::{Node, tree};
use crate::pointer::Pointer;

/// For more places than this, serializing the whole value is cheaper than seeking each.
const FEW_PLACES: usize = 16;

/// What a patch wrote, and where. A `null` may also stand for removing a member that was not there.
pub(crate) type Sent = Vec<(Pointer, Value)>;

/// What `doc` has at those of `places` that it still has.
pub(crate) fn sent_to(places: impl IntoIterator<Item = Pointer>, doc: &Value) -> Sent {
    let sent = |place: Pointer| place.find(doc).map(tree::duplicate).map(|value| (place, value));
    places.into_iter().filter_map(sent).collect()
}

/// Decoding takes the document, which spares copying its strings. So `patch` is called again where
/// something has to be explained.
pub(crate) fn rebuild<T: Serialize + DeserializeOwned, E: From<TypedError>>(
    old: &T,
    limits: &Limits,
    patch: impl Fn(&mut Value) -> Result<Sent, E>,
) -> Result<T, E> {
    let patched = || {
        let mut doc = encode(old)?;
        Ok::<_, E>((patch(&mut doc)?, doc))
    };
    let (sent, doc) = patched()?;
    let new: T = match serde_json::from_value(doc) {
        Ok(new) => new,
        Err(_) => decode_or_blame(&patched()?.1, old)?,
    };

    let whole = (sent.len() > FEW_PLACES).then(|| encode(&new)).transpose()?;
    let mut examiner = None;
    for (place, sent) in &sent {
        let sought = whole.is_none().then(|| serialized::find(place.as_str(), &new)).flatten();
        let kept = whole.as_ref().map_or(sought.as_ref(), |whole| place.find(whole));
        if !is_kept(sent, kept) {
            let examiner = match &mut examiner {
                Some(examiner) => examiner,
                None => examiner.insert(Examiner::new(patched()?.1, limits)),
            };
            examiner.check::<T>(&mut place.as_str().into(), sent, kept)?;
        }
    }
    Ok(new)
}

fn decode_or_blame<T: Serialize + DeserializeOwned>(doc: &Value, old: &T) -> Result<T, TypedError> {
    decode(doc).or_else(|fault| {
        let (place, unpatched) = (narrow::<T>(doc, &fault), encode(old)?);
        let was_there = decode::<T>(&unpatched).is_err_and(|before| {
            before.cause.to_string() == fault.cause.to_string()
                && narrow::<T>(&unpatched, &before) == place
        });
        let kind = if was_there { TypedErrorKind::NoRoundTrip } else { TypedErrorKind::Decode };
        Err(TypedError::new(place.as_str(), kind(fault.cause)))
    })
}

/// Whether `rebuilt` has each `null` member of `wanted`, though a patch could only remove it.
pub(crate) fn has_the_nulls<T: Serialize>(rebuilt: &T, wanted: &Value) -> bool {
    fn has(actual: Option<&Value>, wanted: &Value) -> bool {
        match wanted {
            Value::Null => actual.is_some_and(Value::is_null),
            _ => wanted
                .members()
                .all(|(name, wanted)| has(actual.and_then(|it| it.get(name)), wanted)),
        }
    }
    has(encode(rebuilt).ok().as_ref(), wanted)
}
