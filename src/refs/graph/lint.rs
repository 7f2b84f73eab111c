//! A schema that declares no dialect, and that references from two dialects lead to.

use alloc::string::String;
use alloc::vec;
use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::{Graph, Target};
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::{Link, Role};
use crate::refs::maps::Address;
use crate::refs::path::ChildKey;
use crate::refs::registry::Registry;
use crate::refs::resolve::link::{LinkResolver, is_uri, schema_fragment};
use crate::refs::resolve::lookup::{RegistryView, ScopedNode};
use crate::refs::warning::RefWarningKind;

impl<'r> Graph<'r> {
    /// Adds the findings that need the whole graph.
    pub fn lint(&mut self, view: RegistryView<'_, 'r>) {
        self.break_loops();
        self.note_declarations(view);
        self.lint_edges(view);
        self.note_second_readings();
        for (path, written) in self.scanner.example_references(&mut self.resolver.paths) {
            self.note(path, "$ref", RefWarningKind::RefInExample(written.into()));
        }
    }

    fn note_declarations(&mut self, view: RegistryView<'_, 'r>) {
        let Registry { options, documents, index, .. } = view.registry;
        let mut is_reached = alloc::vec![false; index.resources.len()];
        self.scanner.seen.iter().for_each(|node| is_reached[node.scope.resource] = true);
        for (number, resource) in
            index.resources.iter().enumerate().filter(|(number, _)| is_reached[*number])
        {
            let is_forced =
                options.dialect.is_some() && documents[resource.document].added_as.is_inserted();
            let root = self.resolver.root_of(view, number);
            if let Some((keyword, version)) =
                Dialect::unknown_version(root.value).filter(|_| !is_forced)
            {
                self.note(root.path, keyword, RefWarningKind::UnknownVersion(version));
            }
        }
        for (place, keyword, cause) in
            index.invalid_ids.iter().filter(|id| is_reached[id.0.scope.resource])
        {
            let path = self.resolver.node(view, *place).path;
            self.note(path, keyword, RefWarningKind::InvalidId(String::from(&**cause)));
        }
    }

    fn lint_edges(&mut self, view: RegistryView<'_, 'r>) {
        let (mut remote, mut compared) = (HashSet::new(), HashMap::new());
        for number in 0..self.edges.len() {
            let edge = &self.edges[number];
            let (node, written) = (edge.node, edge.written);
            match (&edge.target, edge.link()) {
                (Target::Outside(_), Some(Link::File | Link::Page | Link::Operation)) => {}
                (Target::Outside(uri), _) if remote.insert(uri.clone()) => {
                    self.note(node.path, "$ref", RefWarningKind::External(uri.clone()));
                }
                (&Target::Inside(own), Some(Link::Mapping)) if !is_uri(written) => {
                    let mut links =
                        LinkResolver { view, resolver: &mut self.resolver, root: self.root };
                    let Ok(other) = links.in_entry(node.scope, &schema_fragment(written)) else {
                        continue;
                    };
                    let end = |node: ScopedNode<'r>| self.target(node.value).unwrap_or(node).value;
                    let differs = |a, b| !core::ptr::eq(a, b) && a != b;
                    let pair = (Address::of(own.value), Address::of(other.value));
                    let is_other =
                        || differs(end(other), own.value) && differs(end(other), end(own));
                    if *compared.entry(pair).or_insert_with(is_other) {
                        self.warnings
                            .push((node.path, RefWarningKind::AmbiguousName(written.into())));
                    }
                }
                _ => {}
            }
        }
    }

    /// An output has such a schema in one dialect. This warns of each keyword that differs.
    pub fn note_second_readings(&mut self) {
        let first = self.root.scope.schemas;
        let targets = || {
            let targets = self.edges.iter().filter_map(|edge| edge.target());
            targets.filter(|target| !target.scope.is_declared && target.scope.role == Role::SCHEMA)
        };
        if targets().all(|target| target.scope.dialect == first) {
            return;
        }
        let (mut visited, mut found) = (HashSet::new(), vec![]);
        for target in targets() {
            let (other, mut pending) = (target.scope.dialect, vec![target.value]);
            while let Some(value) = pending.pop() {
                let Some(read) = self.scanner.node(value) else { continue };
                let is_second = !read.scope.is_declared && read.scope.dialect != other;
                if !is_second || !visited.insert((Address::of(value), other)) {
                    continue;
                }
                if read.scope.role == Role::SCHEMA {
                    let keyword = disputed(value, read.scope.dialect, other);
                    found.extend(keyword.map(|keyword| (read.path, keyword)));
                }
                pending.extend(ChildKey::containers(value).map(|(_, child)| child));
                pending.extend(self.target(value).map(|target| target.value));
            }
        }
        for (path, keyword) in found {
            self.note(path, keyword, RefWarningKind::TwoDialects);
        }
    }
}

/// The first keyword of `schema` whose effect depends on which of two dialects it has.
fn disputed(schema: &Value, one: Dialect, other: Dialect) -> Option<&str> {
    let beside_reference = || {
        schema.get("$ref").filter(|_| one.applies_siblings() != other.applies_siblings())?;
        schema.members().map(|(name, _)| name).find(|name| validates(name))
    };
    one.rules()
        .incompatible_keyword(schema, other.rules())
        .map(|(keyword, _)| keyword)
        .or_else(beside_reference)
}
