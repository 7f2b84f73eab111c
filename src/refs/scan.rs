//! Finding every reference below some places, each once.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

use serde_json::Value;

use super::Registry;
use super::index::{Address, Place, Scope, for_each_container};
use super::lookup::{Spot, reference};
use super::role::Role;
use crate::node::Node;
use crate::pointer::Pointer;

/// It borrows nothing, so documents can be loaded between batches.
#[derive(Default)]
pub(super) struct Scanner {
    /// The scope in which each container was read.
    pub seen: HashMap<Address, Scope>,
    known: VecDeque<Place>,
    /// These wait, because a reference may yet reveal that a part of one is a schema.
    unknown: VecDeque<Place>,
}

impl Scanner {
    pub fn enqueue(&mut self, place: Place) {
        let queue =
            if place.scope.role == Role::Unknown { &mut self.unknown } else { &mut self.known };
        queue.push_back(place);
    }

    /// The references below the next place, or `None` when no place is left.
    pub fn next_batch<'r>(&mut self, registry: &'r Registry<'_>) -> Option<Vec<Spot<'r>>> {
        let Spot { value, place } =
            registry.spot(self.known.pop_front().or_else(|| self.unknown.pop_front())?);
        let mut found = Vec::new();
        self.visit(registry, value, &mut place.pointer.into(), place.scope, &mut found);
        Some(found)
    }

    /// Recursion is safe: the registry refuses a deep document.
    fn visit<'r>(
        &mut self,
        registry: &Registry<'_>,
        value: &'r Value,
        path: &mut String,
        scope: Scope,
        found: &mut Vec<Spot<'r>>,
    ) {
        match self.seen.entry(Address::of(value)) {
            Entry::Vacant(entry) if scope.role != Role::Data => entry.insert(scope),
            _ => return,
        };
        let is_null =
            matches!(scope.role, Role::One(_)) && value.member("$ref") == Some(&Value::Null);
        if scope.role == Role::SCHEMA && scope.dialect.is_api() {
            found.extend(mappings(value, path, scope));
        }
        if is_null || reference(value, scope).is_some() {
            found.push(Spot { value, place: Place { pointer: Pointer::copied(path), scope } });
        }
        for_each_container(value, path, |name, child, path| {
            let inner = registry.index.enter(scope, name, child);
            if inner.role == Role::Unknown && scope.role != Role::Unknown {
                self.enqueue(Place { pointer: Pointer::copied(path), scope: inner });
            } else {
                self.visit(registry, child, path, inner, found);
            }
        });
    }
}

/// The entries of a schema's `discriminator.mapping` that are URIs, not the names of schemas.
fn mappings<'r>(schema: &'r Value, path: &str, scope: Scope) -> impl Iterator<Item = Spot<'r>> {
    let is_uri = |text: &str| {
        text.contains(['/', '#'])
            || [".json", ".yaml", ".yml"].iter().any(|end| text.ends_with(end))
    };
    let entries = schema["discriminator"]["mapping"].members();
    entries.filter(move |(_, value)| value.as_str().is_some_and(is_uri)).map(
        move |(name, value)| {
            let pointer = Pointer::copied(path) / "discriminator" / "mapping" / name;
            Spot { value, place: Place { pointer, scope: Scope { role: Role::Mapping, ..scope } } }
        },
    )
}
