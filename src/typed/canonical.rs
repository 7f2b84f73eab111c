//! The JSON form of a Rust value as the three kinds of diff compare it.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::Serialize;
use serde_json::{Map, Value};

use super::draft::capture::capture;
use super::draft::tree::{ArrayKind, Content, Draft};
use super::error::{TypedError, encode};
use super::finite::Finite;
use crate::node::{Node, sort};

/// The JSON form of a value, in which equal sets are equal arrays.
pub(crate) fn encode_for_diff<T: Serialize + ?Sized>(value: &T) -> Result<Value, TypedError> {
    plain(value).map_or_else(|| Ok(canonical(&loaded(value)?, Draft::scalar_value)), Ok)
}

/// `serde_json::to_value`, if the value has no unordered set. That makes a diff twice as fast as
/// going through a draft does.
pub(super) fn plain<T: Serialize + ?Sized>(value: &T) -> Option<Value> {
    Finite::EverywhereAndOnSet.check(value).and_then(|()| serde_json::to_value(value)).ok()
}

pub(super) fn loaded<T: Serialize + ?Sized>(value: &T) -> Result<Draft<'static>, TypedError> {
    let draft = Finite::InOptions.check(value).and_then(|()| capture(value)?.into_loaded());
    draft.map_err(|cause| TypedError::unencodable("", cause))
}

/// `node` as a `Value`, with each unordered set sorted. It recurses no deeper than `Serialize` did.
pub(super) fn canonical(node: &Draft<'static>, scalar: fn(&Draft<'static>) -> Value) -> Value {
    match &node.content {
        Content::Array(array) => {
            let mut elements =
                Vec::from_iter(array.elements.iter().map(|it| canonical(it, scalar)));
            if array.kind == ArrayKind::UnorderedSet {
                let mut by_text = Vec::from_iter(elements.drain(..).map(|it| (it.to_string(), it)));
                sort::sort_by(&mut by_text, |a, b| a.0.cmp(&b.0));
                elements.extend(by_text.into_iter().map(|(_, element)| element));
            }
            Value::Array(elements)
        }
        Content::Object(object) => {
            let mut members = Map::with_capacity(object.len());
            for (name, member) in object.iter() {
                members.insert(String::from(name), canonical(member, scalar));
            }
            Value::Object(members)
        }
        _ => scalar(node),
    }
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
