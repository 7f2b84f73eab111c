//! Finding every reference below some places, each once.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use std::collections::hash_map::Entry;

use serde_json::Value;

use crate::refs::dialect::role::{Link, Role, Thing};
use crate::refs::dialect::scope::Scope;
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::{Key, Step, Trail, has_children};
use crate::refs::registry::Registry;
use crate::refs::resolve::lookup::{Mention, Spot, example_reference};

#[derive(Default)]
pub(crate) struct Scanner<'r> {
    /// Each container that was read, in the scope in which it was.
    pub seen: Vec<Spot<'r>>,
    pub found: VecDeque<Mention<'r>>,
    /// The objects that have what may be an identifier.
    pub identified: Vec<Step>,
    /// Leaves an object that has nothing but plain scalars out of `seen` and `identified`, unless
    /// it was enqueued. Most are such, and only an output needs to know them.
    pub skips_leaves: bool,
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
        self.spot(value).map(|spot| spot.scope)
    }

    pub fn spot(&self, value: &Value) -> Option<&Spot<'r>> {
        self.numbers.get(&Address::of(value)).map(|&number| &self.seen[number])
    }

    /// Adds the references below the next place to `found`. It is false when no place is left.
    pub fn scan_next(&mut self, registry: &Registry<'_>, trail: &mut Trail<'r>) -> bool {
        let next = self.known.pop_front().or_else(|| self.vague.pop_front());
        next.map(|spot| self.visit(registry, trail, spot, false)).is_some()
    }

    /// Recursion is safe: the registry refuses a deep document.
    fn visit(
        &mut self,
        registry: &Registry<'_>,
        trail: &mut Trail<'r>,
        spot: Spot<'r>,
        may_skip: bool,
    ) {
        let Spot { value, step, scope } = spot;
        match scope.role {
            Role::Data | Role::Link(_) => return,
            Role::Values if !value.is_object() => return,
            Role::Example if !registry.options.refs_in_examples => return self.examples.push(step),
            _ => {}
        }
        // A reference comes before those that are beside it.
        let position = self.found.len();
        let mut is_recorded = !may_skip;
        if is_recorded && !self.record(spot) {
            return;
        }
        for (key, child) in Key::children(value) {
            let name = key.name();
            let is_entered = has_children(child) || may_be_link(scope.role, name);
            if !is_entered && name != Some("$ref") {
                if !may_skip && name.is_some_and(is_identifier) {
                    self.identified.push(step);
                }
                continue;
            } else if !core::mem::replace(&mut is_recorded, true) && !self.record(spot) {
                return;
            }
            if is_entered {
                let scope = registry.index.enter(scope, value, name, child);
                self.enter(registry, trail, spot, key, child, scope);
            }
            if name == Some("$ref") {
                let written = match scope.role {
                    Role::Example => example_reference(value),
                    _ => child.as_str(),
                };
                let is_null =
                    child.is_null() && matches!(scope.role, Role::One(_) | Role::Pinned(_));
                if written.is_some() || is_null {
                    self.found.insert(position, Mention { spot, written });
                }
            }
        }
        if !is_recorded {
            trail.undo(step);
        }
    }

    /// Whether the container is new.
    fn record(&mut self, spot: Spot<'r>) -> bool {
        let Entry::Vacant(entry) = self.numbers.entry(Address::of(spot.value)) else {
            return false;
        };
        entry.insert(self.seen.len());
        self.seen.push(spot);
        true
    }

    #[inline]
    fn enter(
        &mut self,
        registry: &Registry<'_>,
        trail: &mut Trail<'r>,
        parent: Spot<'r>,
        key: Key<'r>,
        value: &'r Value,
        scope: Scope,
    ) {
        let mut spot = || Spot { value, step: trail.push(parent.step, key, value), scope };
        match scope.role {
            Role::Link(link) if key != Key::Name("$ref") => {
                let written = if link == Link::Scheme { key.name() } else { value.as_str() };
                self.found.extend(written.map(|_| Mention { spot: spot(), written }));
            }
            Role::Data | Role::Link(_) => {}
            Role::Values if !value.is_object() => {}
            _ if !has_children(value) => {}
            role if role.is_vague() && role != parent.scope.role => self.enqueue(spot()),
            _ => {
                let spot = spot();
                self.visit(
                    registry,
                    trail,
                    spot,
                    self.skips_leaves && scope.resource == parent.scope.resource,
                );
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

/// Whether a keyword names a schema or its dialect, in any draft.
#[inline]
pub(crate) fn is_identifier(name: &str) -> bool {
    matches!(name, "$id" | "id" | "$schema" | "$anchor" | "$dynamicAnchor" | "$recursiveAnchor")
}

/// A quick test that spares most scalars the search for their role.
#[inline]
fn may_be_link(parent: Role, name: Option<&str>) -> bool {
    match parent {
        Role::SCHEMA => matches!(name, Some("$dynamicRef" | "$recursiveRef")),
        Role::Mappings
        | Role::One(
            Thing::Citation
            | Thing::Discriminator
            | Thing::Example
            | Thing::Link
            | Thing::SecurityRequirement,
        ) => true,
        _ => false,
    }
}
