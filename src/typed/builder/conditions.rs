//! Whether a value in a document meets what a path asks of it: that it is a certain enum variant, or
//! an element with a selector's key.

use alloc::string::String;

use serde_json::{Map, Value};

use crate::eval::walk;
use crate::node::tree;
use crate::token::raw;
use crate::typed::path::condition::{Selector, Tagging, Variant};
use crate::typed::path::types::field_info::MemberList;
use crate::typed::path::types::member_names::{ListNames, MemberNames};

/// `Deserialize` recurses, so it is not run on a value that is deeper than serde_json would parse.
const MAX_DECODED_DEPTH: usize = 128;

/// Whether `value` is `variant`. `rest` is the pointer that the path goes on with from there.
pub(super) fn holds_variant(value: Option<&Value>, variant: &Variant, rest: &str) -> bool {
    let member = |name: &str| value.and_then(|value| value.get(name));
    match variant.tagging {
        Tagging::External => member(variant.name).is_some(),
        Tagging::Tag(tag) => member(tag).and_then(Value::as_str) == Some(variant.name),
        Tagging::Untagged { members, enum_names, is_read_as } => match value {
            // The place is empty, so it holds no other variant, and the edit will write this one.
            None | Some(Value::Null) => true,
            Some(Value::Object(object)) if variant.is_flattened => {
                holds_untagged(&members_of_enum(object, enum_names), members, is_read_as, rest)
            }
            Some(value) => holds_untagged(value, members, is_read_as, rest),
        },
    }
}

/// There are two signs of an untagged variant, and either may be unknown: whether the value has only
/// this variant's members, and whether the enum's `Deserialize` reads it as this variant.
fn holds_untagged(
    value: &Value,
    members: Option<MemberList>,
    is_read_as: fn(Value) -> Option<bool>,
    rest: &str,
) -> bool {
    let by_names = members.map(|list| {
        let members = list();
        let is_own = |key: &str| members.iter().any(|&(member, _)| member == key);
        value.as_object().is_some_and(|object| object.keys().all(|key| is_own(key)))
    });
    let has_next_member =
        raw::split_first(rest).is_some_and(|(token, _)| walk::step(value, token).is_some());
    if by_names == Some(true) && has_next_member {
        return true;
    }
    match (by_names, decodable_copy(value).and_then(is_read_as)) {
        // The signs disagree if variants overlap, or if the JSON has members that the type ignores.
        // Editing a member that is there is safe then, but a new one could mix two variants.
        (Some(by_names), Some(by_reading)) if by_names != by_reading => has_next_member,
        (by_names, by_reading) => by_names.or(by_reading).unwrap_or(true),
    }
}

/// The part of a shared object that some variant of a flattened enum has a name for.
fn members_of_enum(object: &Map<String, Value>, enum_names: ListNames) -> Value {
    let (mut names, mut own) = (MemberNames::default(), Map::new());
    enum_names(&mut names);
    for (name, value) in object.iter().filter(|(name, _)| names.contains(name)) {
        own.insert(name.clone(), decodable_copy(value).unwrap_or_default());
    }
    Value::Object(own)
}

pub(super) fn is_selected(element: &Value, selector: &Selector) -> bool {
    let Ok(wanted) = &selector.value else { return false };
    let has_key = match walk::find(element, &selector.key) {
        Some(key) => wanted.equals(key),
        None => missing_key_matches(element, selector)
            .unwrap_or_else(|| wanted.json.is_null() && is_missing_member(element, &selector.key)),
    };
    has_key
        && selector.variants.iter().all(|(pointer, variant)| {
            holds_variant(walk::find(element, pointer), variant, &selector.key[pointer.len()..])
        })
}

/// For an element whose JSON lacks the selector's key: whether the key's default value is the one
/// that the selector asks for. It is unknown unless the element's type can be decoded and
/// serialized again.
fn missing_key_matches(element: &Value, selector: &Selector) -> Option<bool> {
    let (round_trip, wanted) = (selector.round_trip?, selector.value.as_ref().ok()?);
    let as_written = round_trip(decodable_copy(element)?)?;
    if let Some(default) = walk::find(&as_written, &selector.key) {
        return Some(wanted.equals(default));
    }
    if wanted.json.is_null() {
        return None;
    }
    // `Serialize` leaves the default out, too. The value is that default if adding it changes nothing.
    let mut with_key = element.clone();
    let key = raw::tokens(&selector.key).try_fold(&mut with_key, |parent, token| {
        Some(parent.as_object_mut()?.entry(token.name()).or_insert_with(|| Map::new().into()))
    })?;
    *key = wanted.json.clone();
    Some(round_trip(with_key)? == as_written)
}

/// Whether `pointer` leads to an object and names a member that it lacks.
pub(super) fn is_missing_member(doc: &Value, pointer: &str) -> bool {
    let (reached, rest) = walk::reach(doc, pointer);
    reached.is_object() && raw::count(rest) == 1
}

fn decodable_copy(value: &Value) -> Option<Value> {
    (tree::extent(value).height <= MAX_DECODED_DEPTH).then(|| value.clone())
}
