//! Finding every reference below some places, each once.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use std::collections::hash_map::Entry;

use serde_json::Value;

use crate::refs::dialect::role::{Kind, Link, Role};
use crate::refs::dialect::scope::Scope;
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::{ChildKey, PathArena, PathId, has_children};
use crate::refs::registry::Registry;
use crate::refs::resolve::lookup::{PendingRef, ScopedNode, example_reference};

#[derive(Default)]
pub(crate) struct Scanner<'r> {
    /// Each container that was read, in the scope in which it was.
    pub seen: Vec<ScopedNode<'r>>,
    pub found: VecDeque<PendingRef<'r>>,
    /// The objects that have what may be an identifier.
    pub identified: Vec<PathId>,
    /// Leaves an object that has nothing but plain scalars out of `seen` and `identified`, unless
    /// it was enqueued. Most are such, and only an output needs to know them.
    pub skips_leaves: bool,
    numbers: AddressMap<usize>,
    known: VecDeque<ScopedNode<'r>>,
    /// These wait, because a reference may yet reveal that a part of one is a schema.
    untyped: VecDeque<ScopedNode<'r>>,
    /// The examples in which references do not count.
    examples: Vec<PathId>,
}

impl<'r> Scanner<'r> {
    pub fn enqueue(&mut self, node: ScopedNode<'r>) {
        if node.value.is_object() || node.value.is_array() {
            if self.numbers.contains_key(&Address::of(node.value)) {
                return;
            }
            let queue =
                if node.scope.role.is_untyped() { &mut self.untyped } else { &mut self.known };
            queue.push_back(node);
        }
    }

    /// The scope in which a container was read. Data is not read.
    pub fn scope(&self, value: &Value) -> Option<Scope> {
        self.node(value).map(|node| node.scope)
    }

    pub fn node(&self, value: &Value) -> Option<&ScopedNode<'r>> {
        self.numbers.get(&Address::of(value)).map(|&number| &self.seen[number])
    }

    /// Adds the references below the next place to `found`. It is false when no place is left.
    pub fn scan_next(&mut self, registry: &Registry<'_>, paths: &mut PathArena<'r>) -> bool {
        let next = self.known.pop_front().or_else(|| self.untyped.pop_front());
        next.map(|node| self.visit(registry, paths, node, false)).is_some()
    }

    /// Recursion is safe: the registry refuses a deep document.
    fn visit(
        &mut self,
        registry: &Registry<'_>,
        paths: &mut PathArena<'r>,
        node: ScopedNode<'r>,
        may_skip: bool,
    ) {
        let ScopedNode { value, path, scope } = node;
        match scope.role {
            Role::Data | Role::Link(_) => return,
            Role::Values if !value.is_object() => return,
            Role::Example if !registry.options.refs_in_examples => return self.examples.push(path),
            _ => {}
        }
        // A reference comes before those that are beside it.
        let position = self.found.len();
        let mut is_recorded = !may_skip;
        if is_recorded && !self.record(node) {
            return;
        }
        for (key, child) in ChildKey::children(value) {
            let name = key.name();
            let is_entered = has_children(child) || may_be_link(scope.role, name);
            if !is_entered && name != Some("$ref") {
                if !may_skip && name.is_some_and(is_identifier) {
                    self.identified.push(path);
                }
                continue;
            } else if !core::mem::replace(&mut is_recorded, true) && !self.record(node) {
                return;
            }
            if is_entered {
                let scope = registry.index.enter(scope, value, name, child);
                self.enter(registry, paths, node, key, child, scope);
            }
            if name == Some("$ref") {
                let written = match scope.role {
                    Role::Example => example_reference(value),
                    _ => child.as_str(),
                };
                let is_null =
                    child.is_null() && matches!(scope.role, Role::One(_) | Role::RefOnly(_));
                if written.is_some() || is_null {
                    self.found.insert(position, PendingRef { node, written });
                }
            }
        }
        if !is_recorded {
            paths.undo(path);
        }
    }

    /// Whether the container is new.
    fn record(&mut self, node: ScopedNode<'r>) -> bool {
        let Entry::Vacant(entry) = self.numbers.entry(Address::of(node.value)) else {
            return false;
        };
        entry.insert(self.seen.len());
        self.seen.push(node);
        true
    }

    #[inline]
    fn enter(
        &mut self,
        registry: &Registry<'_>,
        paths: &mut PathArena<'r>,
        parent: ScopedNode<'r>,
        key: ChildKey<'r>,
        value: &'r Value,
        scope: Scope,
    ) {
        let mut node = || ScopedNode { value, path: paths.push(parent.path, key, value), scope };
        match scope.role {
            Role::Link(link) if key != ChildKey::Name("$ref") => {
                let written = if link == Link::Scheme { key.name() } else { value.as_str() };
                self.found.extend(written.map(|_| PendingRef { node: node(), written }));
            }
            Role::Data | Role::Link(_) => {}
            Role::Values if !value.is_object() => {}
            _ if !has_children(value) => {}
            role if role.is_untyped() && role != parent.scope.role => self.enqueue(node()),
            _ => {
                let node = node();
                self.visit(
                    registry,
                    paths,
                    node,
                    self.skips_leaves && scope.resource == parent.scope.resource,
                );
            }
        }
    }

    /// The object and the text of each `$ref` that was passed over as part of an example.
    pub fn example_references(&self, paths: &mut PathArena<'r>) -> Vec<(PathId, &'r str)> {
        let (mut pending, mut found) = (self.examples.clone(), Vec::new());
        let mut visited = AddressSet::default();
        while let Some(path) = pending.pop() {
            let value = paths.value(path);
            if self.scope(value).is_none() && visited.insert(Address::of(value)) {
                found.extend(example_reference(value).map(|written| (path, written)));
                pending.extend(
                    ChildKey::containers(value).map(|(key, child)| paths.push(path, key, child)),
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
            Kind::WithPageUrl
            | Kind::Discriminator
            | Kind::Example
            | Kind::Link
            | Kind::SecurityRequirement,
        ) => true,
        _ => false,
    }
}
