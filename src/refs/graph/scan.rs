//! The traversal that finds the references below a value. It visits each container once.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use serde_json::Value;

use crate::node::Node;
use crate::refs::dialect::role::{Link, Role};
use crate::refs::dialect::scope::Scope;
use crate::refs::maps::{AddressMap, AddressSet};
use crate::refs::path::{PathArena, PathId, children, containers};
use crate::refs::registry::Registry;
use crate::refs::resolve::lookup::{PendingRef, ScopedNode, example_reference};

#[derive(Default)]
pub(crate) struct Scanner<'r> {
    /// Each container that was visited, with the scope that it had then. Data is not visited.
    pub visited: Vec<ScopedNode<'r>>,
    /// The references that were found and are not yet resolved.
    pub found: VecDeque<PendingRef<'r>>,
    /// The objects that have a member such as `$id`, which an output may have to leave out.
    pub with_identifiers: Vec<PathId>,
    /// The position of each container in `visited`.
    positions: AddressMap<usize>,
    typed: VecDeque<ScopedNode<'r>>,
    /// Values with an [untyped](Role::is_untyped) role are visited last, because a reference may
    /// yet reveal that a part of one is a schema.
    untyped: VecDeque<ScopedNode<'r>>,
    /// The examples that were skipped, because a `$ref` in them is data.
    examples: Vec<PathId>,
}

impl<'r> Scanner<'r> {
    pub fn enqueue(&mut self, node: ScopedNode<'r>) {
        if (node.value.is_object() || node.value.is_array()) && !self.positions.contains(node.value)
        {
            let is_untyped = node.scope.role.is_untyped();
            if is_untyped { &mut self.untyped } else { &mut self.typed }.push_back(node);
        }
    }

    /// The scope in which `value` was visited, if it was.
    pub fn scope(&self, value: &Value) -> Option<Scope> {
        Some(self.node(value)?.scope)
    }

    pub fn node(&self, value: &Value) -> Option<ScopedNode<'r>> {
        Some(self.visited[*self.positions.get(value)?])
    }

    /// Adds the references below the next queued value to `found`. Returns false if none is queued.
    pub fn scan_next(&mut self, registry: &Registry<'_>, paths: &mut PathArena<'r>) -> bool {
        let next = self.typed.pop_front().or_else(|| self.untyped.pop_front());
        next.map(|node| self.visit(registry, paths, node)).is_some()
    }

    /// The recursion is bounded, because the registry refuses a deeply nested document.
    fn visit(&mut self, registry: &Registry<'_>, paths: &mut PathArena<'r>, node: ScopedNode<'r>) {
        let ScopedNode { value, path, scope } = node;
        match scope.role {
            Role::Data | Role::Link(_) => return,
            Role::Values if !value.is_object() => return,
            Role::Example if !registry.options.refs_in_examples => return self.examples.push(path),
            _ if *self.positions.or_insert(value, self.visited.len()) < self.visited.len() => {
                return;
            }
            _ => self.visited.push(node),
        }
        // This object's own `$ref` is listed before the references in the members beside it.
        let position = self.found.len();
        for (key, child) in children(value) {
            let (name, has_children) = (key.name(), child.child_count() > 0);
            if has_children || matches!(scope.child_role(value, name), Role::Link(_)) {
                let node = node.child(&registry.index, paths, (key, child));
                match node.scope.role {
                    Role::Link(link) if name != Some("$ref") => {
                        let written = if link == Link::Scheme { name } else { child.as_str() };
                        if written.is_some() {
                            self.found.push_back(PendingRef { node, written });
                        }
                    }
                    Role::Data | Role::Link(_) => {}
                    Role::Values if !child.is_object() => {}
                    _ if !has_children => {}
                    role if role.is_untyped() && role != scope.role => self.enqueue(node),
                    _ => self.visit(registry, paths, node),
                }
            } else if name.is_some_and(is_identifier) {
                self.with_identifiers.push(path);
            }
            if name == Some("$ref") {
                let is_example = scope.role == Role::Example;
                let written = if is_example { example_reference(value) } else { child.as_str() };
                let is_null =
                    child.is_null() && matches!(scope.role, Role::One(_) | Role::RefOnly(_));
                if written.is_some() || is_null {
                    self.found.insert(position, PendingRef { node, written });
                }
            }
        }
    }

    /// The object and the text of each `$ref` that was skipped as part of an example.
    pub fn example_references(&self, paths: &mut PathArena<'r>) -> Vec<(PathId, &'r str)> {
        let (mut stack, mut found) = (self.examples.clone(), Vec::new());
        let mut visited = AddressSet::default();
        while let Some(path) = stack.pop() {
            let value = paths.value(path);
            if self.scope(value).is_none() && visited.insert(value) {
                if let Some(written) = example_reference(value) {
                    found.push((path, written));
                }
                for (key, child) in containers(value) {
                    stack.push(paths.push(path, key, child));
                }
            }
        }
        found
    }
}

/// Whether a keyword identifies a schema or its dialect, in any draft.
pub(crate) fn is_identifier(name: &str) -> bool {
    matches!(name, "$id" | "id" | "$schema" | "$anchor" | "$dynamicAnchor" | "$recursiveAnchor")
}
