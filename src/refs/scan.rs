//! Finding every reference below some places, each once.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use std::collections::hash_map::Entry;

use serde_json::Value;

use super::address::{Address, AddressMap, AddressSet};
use super::lookup::{Spot, example_reference, reference};
use super::registry::Registry;
use super::role::{Link, Role, Thing};
use super::scope::Scope;
use super::trail::{Key, Step, Trail, has_children};

/// A reference that is yet to be resolved. For a `$ref` the spot is the object that holds it, and
/// for a link it is the member's value.
#[derive(Clone, Copy)]
pub(super) struct Mention<'r> {
    pub spot: Spot<'r>,
    /// `None` if it is `null`.
    pub written: Option<&'r str>,
}

#[derive(Default)]
pub(super) struct Scanner<'r> {
    /// Each container that was read, in the scope in which it was.
    pub seen: Vec<Spot<'r>>,
    pub found: VecDeque<Mention<'r>>,
    numbers: AddressMap<usize>,
    known: VecDeque<Spot<'r>>,
    /// These wait, because a reference may yet reveal that a part of one is a schema.
    vague: VecDeque<Spot<'r>>,
    /// The examples in which references do not count.
    examples: Vec<Step>,
}

impl<'r> Scanner<'r> {
    pub fn enqueue(&mut self, spot: Spot<'r>) {
        if spot.value.is_object() || spot.value.is_array() {
            if self.numbers.contains_key(&Address::of(spot.value)) {
                return;
            }
            let queue = if spot.scope.role.is_vague() { &mut self.vague } else { &mut self.known };
            queue.push_back(spot);
        }
    }

    /// The scope in which a container was read. Data is not read.
    pub fn scope(&self, value: &Value) -> Option<Scope> {
        self.numbers.get(&Address::of(value)).map(|&number| self.seen[number].scope)
    }

    pub fn set_scope(&mut self, value: &Value, scope: Scope) {
        if let Some(&number) = self.numbers.get(&Address::of(value)) {
            self.seen[number].scope = scope;
        }
    }

    /// Adds the references below the next place to `found`. It is false when no place is left.
    pub fn scan_next(&mut self, registry: &Registry<'_>, trail: &mut Trail<'r>) -> bool {
        let next = self.known.pop_front().or_else(|| self.vague.pop_front());
        next.map(|spot| self.visit(registry, trail, spot)).is_some()
    }

    /// Recursion is safe: the registry refuses a deep document.
    fn visit(&mut self, registry: &Registry<'_>, trail: &mut Trail<'r>, spot: Spot<'r>) {
        let Spot { value, step, scope } = spot;
        match scope.role {
            Role::Data | Role::Link(_) => return,
            Role::Values if !value.is_object() => return,
            Role::Example if !registry.options.refs_in_examples => return self.examples.push(step),
            _ => {}
        }
        match self.numbers.entry(Address::of(value)) {
            Entry::Vacant(entry) => entry.insert(self.seen.len()),
            Entry::Occupied(_) => return,
        };
        self.seen.push(spot);

        // A reference comes before those that are beside it.
        let position = self.found.len();
        for (key, child) in Key::children(value) {
            let name = key.name();
            if has_children(child) || may_be_link(scope.role, name) {
                let inner = registry.index.enter(scope, value, name, child);
                match inner.role {
                    Role::Link(link) if name != Some("$ref") => {
                        let spot =
                            Spot { value: child, step: trail.push(step, key, child), scope: inner };
                        let written = if link == Link::Scheme { name } else { child.as_str() };
                        self.found.extend(written.map(|_| Mention { spot, written }));
                    }
                    Role::Data | Role::Link(_) => {}
                    Role::Values if !child.is_object() => {}
                    _ if !has_children(child) => {}
                    role => {
                        let spot =
                            Spot { value: child, step: trail.push(step, key, child), scope: inner };
                        if role.is_vague() && role != scope.role {
                            self.enqueue(spot);
                        } else {
                            self.visit(registry, trail, spot);
                        }
                    }
                }
            }
            if name == Some("$ref") {
                let written = match scope.role {
                    Role::Example => reference(value, scope, registry),
                    _ => child.as_str(),
                };
                let is_null =
                    child.is_null() && matches!(scope.role, Role::One(_) | Role::Pinned(_));
                if written.is_some() || is_null {
                    self.found.insert(position, Mention { spot, written });
                }
            }
        }
    }

    /// The object and the text of each `$ref` that was passed over as part of an example.
    pub fn example_references(&self, trail: &mut Trail<'r>) -> Vec<(Step, &'r str)> {
        let (mut pending, mut found) = (self.examples.clone(), Vec::new());
        let mut visited = AddressSet::default();
        while let Some(step) = pending.pop() {
            let value = trail.value(step);
            if self.scope(value).is_none() && visited.insert(Address::of(value)) {
                found.extend(example_reference(value).map(|written| (step, written)));
                pending.extend(
                    Key::containers(value).map(|(key, child)| trail.push(step, key, child)),
                );
            }
        }
        found
    }
}

/// A quick test that spares most scalars the search for their role.
#[inline]
fn may_be_link(parent: Role, name: Option<&str>) -> bool {
    match parent {
        Role::SCHEMA => matches!(name, Some("$dynamicRef" | "$recursiveRef")),
        Role::Mappings
        | Role::One(
            Thing::Discriminator | Thing::Example | Thing::Link | Thing::SecurityRequirement,
        ) => true,
        _ => false,
    }
}
