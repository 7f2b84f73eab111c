//! Keeping member order, whether or not some crate in the build has turned on
//! `serde_json/preserve_order`.
//!
//! `cfg` cannot see another crate's features. But `Map` has inherent `shift_*` methods only
//! with that feature, and an inherent method wins over a trait's, so the trait below is used
//! exactly when maps are sorted.

use alloc::string::String;
use alloc::vec::Vec;

use serde_json::{Map, Value};

use super::{NodeMut, sort};

pub(crate) type Object = Map<String, Value>;

/// Up to this many members are removed one by one, each shifting those after it. For more, one pass
/// over the whole object is faster.
pub(crate) const FEW_REMOVALS: usize = 8;

#[allow(dead_code, reason = "unused with preserve_order")]
struct Sorted;

#[allow(dead_code, reason = "unused with preserve_order")]
trait SortedFallback {
    fn shift_insert(&mut self, position: usize, name: String, value: Value) -> Sorted;
    fn shift_remove(&mut self, name: &str) -> Option<Value>;
}

impl SortedFallback for Object {
    fn shift_insert(&mut self, _: usize, name: String, value: Value) -> Sorted {
        self.insert(name, value);
        Sorted
    }

    fn shift_remove(&mut self, name: &str) -> Option<Value> {
        self.remove(name)
    }
}

/// Tells the two `shift_insert` methods apart by their return types.
trait InsertResult {
    const KEEPS_ORDER: bool;
}

impl InsertResult for Sorted {
    const KEEPS_ORDER: bool = false;
}

impl InsertResult for Option<Value> {
    const KEEPS_ORDER: bool = true;
}

const fn keeps_order<R: InsertResult>(_: fn(&mut Object, usize, String, Value) -> R) -> bool {
    R::KEEPS_ORDER
}

/// Whether objects keep insertion order. If they do, removing a member takes linear time.
pub(crate) const KEEPS_ORDER: bool = keeps_order(Object::shift_insert);

pub(super) fn insert(object: &mut Object, position: usize, name: &str, value: Value) {
    object.shift_insert(position.min(object.len()), name.into(), value);
}

pub(super) fn remove(object: &mut Object, name: &str) -> Option<(usize, Value)> {
    let mut position = 0;
    if KEEPS_ORDER {
        object.get(name)?;
        // From the back, so the search is no longer than the shift that follows it.
        position = object.keys().rposition(|key| key == name)?;
    }
    Some((position, object.shift_remove(name)?))
}

/// A member taken out of an object, with the position that it had.
pub(crate) struct Extracted {
    pub position: usize,
    pub name: String,
    pub value: Value,
}

/// Removes every member whose name `should_remove` accepts, in one pass.
pub(crate) fn extract(object: &mut Object, should_remove: impl Fn(&str) -> bool) -> Vec<Extracted> {
    let mut extracted = Vec::new();
    let mut position = 0;
    object.retain(|name, value| {
        let is_removed = should_remove(name);
        if is_removed {
            extracted.push(Extracted { position, name: name.clone(), value: value.take() });
        }
        position += 1;
        !is_removed
    });
    extracted
}

/// Reverses [`extract`], in one pass.
pub(crate) fn reinsert(object: &mut Object, extracted: Vec<Extracted>) {
    let mut kept = core::mem::take(object).into_iter();
    for member in extracted {
        object.extend(kept.by_ref().take(member.position.saturating_sub(object.len())));
        object.insert(member.name, member.value);
    }
    object.extend(kept);
}

/// Removes the named members and keeps the order of the others, in linear time at worst.
pub(crate) fn remove_all<'a>(object: &mut Object, names: impl Iterator<Item = &'a str> + Clone) {
    if KEEPS_ORDER && names.clone().nth(FEW_REMOVALS).is_some() {
        let mut names: Vec<_> = names.collect();
        sort::sort_by(&mut names, Ord::cmp);
        extract(object, |name| names.binary_search(&name).is_ok())
            .into_iter()
            .for_each(|member| member.value.discard());
    } else {
        names.filter_map(|name| object.shift_remove(name)).for_each(Value::discard);
    }
}
