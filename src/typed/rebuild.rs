//! From patched JSON back to its Rust type, with nothing that was written lost on the way.

use alloc::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::dropped::{Examiner, suspects};
use super::error::{TypedError, TypedErrorKind};
use crate::access::decoder::decode;
use crate::access::locate::narrow;
use crate::limits::Limits;
use crate::node::tree;
use crate::pointer::Pointer;

/// The JSON form of a value after a patch.
pub(crate) struct Patched {
    pub doc: Value,
    /// Where the patch wrote.
    pub written: Vec<Pointer>,
    /// Members that it removed, though they were not there.
    pub cleared: Vec<Pointer>,
}

/// Decoding takes the document, which spares copying its strings. So `patch` is called again where
/// something has to be explained.
pub(crate) fn rebuild<T: Serialize + DeserializeOwned, E: From<TypedError>>(
    patch: impl Fn() -> Result<Patched, E>,
    limits: &Limits,
) -> Result<T, E> {
    let Patched { doc, written, cleared } = patch()?;
    let sent =
        written.into_iter().filter_map(|place| Some((tree::duplicate(place.find(&doc)?), place)));
    let sent = Vec::from_iter(sent);
    let value: T = match serde_json::from_value(doc) {
        Ok(value) => value,
        Err(_) => {
            let doc = &patch()?.doc;
            decode(doc).map_err(|fault| {
                TypedError::new(
                    narrow::<T>(doc, &fault).as_str(),
                    TypedErrorKind::Decode(fault.cause),
                )
            })?
        }
    };
    let mut doubtful = suspects(&value, &sent)?;
    doubtful.extend(cleared);
    if !doubtful.is_empty() {
        Examiner::new(&patch()?.doc, limits).check::<T>(doubtful)?;
    }
    Ok(value)
}
