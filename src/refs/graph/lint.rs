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
use crate::refs::path::Key;
use crate::refs::registry::Registry;
use crate::refs::resolve::link::{Links, is_uri, schema_fragment};
use crate::refs::resolve::lookup::{Library, Spot};
use crate::refs::warning::RefWarningKind;

impl<'r> Graph<'r> {
    /// Adds the findings that need the whole graph.
    pub fn conclude(&mut self, library: Library<'_, 'r>) {
        self.break_loops();
        self.note_declarations(library);
        self.note_sites(library);
        self.note_second_readings();
        for (step, written) in self.scanner.example_references(&mut self.resolver.trail) {
            self.note(step, "$ref", RefWarningKind::RefInExample(written.into()));
        }
    }

    fn note_declarations(&mut self, library: Library<'_, 'r>) {
        let Registry { options, documents, index, .. } = library.registry;
        let mut is_reached = alloc::vec![false; index.resources.len()];
        self.scanner.seen.iter().for_each(|spot| is_reached[spot.scope.resource] = true);
        for (number, resource) in
            index.resources.iter().enumerate().filter(|(number, _)| is_reached[*number])
        {
            let is_forced =
                options.dialect.is_some() && documents[resource.document].standing.is_inserted();
            let root = self.resolver.root_of(library, number);
            if let Some((keyword, version)) =
                Dialect::unknown_version(root.value).filter(|_| !is_forced)
            {
                self.note(root.step, keyword, RefWarningKind::UnknownVersion(version));
            }
        }
        for (place, keyword, cause) in
            index.invalid_ids.iter().filter(|id| is_reached[id.0.scope.resource])
        {
            let step = self.resolver.spot(library, *place).step;
            self.note(step, keyword, RefWarningKind::InvalidId(String::from(&**cause)));
        }
    }

    fn note_sites(&mut self, library: Library<'_, 'r>) {
        let (mut remote, mut compared) = (HashSet::new(), HashMap::new());
        for number in 0..self.sites.len() {
            let site = &self.sites[number];
            let (spot, written) = (site.spot, site.written);
            match (&site.target, site.link()) {
                (Target::Outside(_), Some(Link::File | Link::Page | Link::Operation)) => {}
                (Target::Outside(uri), _) if remote.insert(uri.clone()) => {
                    self.note(spot.step, "$ref", RefWarningKind::External(uri.clone()));
                }
                (&Target::Inside(own), Some(Link::Mapping)) if !is_uri(written) => {
                    let mut links =
                        Links { library, resolver: &mut self.resolver, root: self.root };
                    let Ok(other) = links.in_entry(spot.scope, &schema_fragment(written)) else {
                        continue;
                    };
                    let end = |spot: Spot<'r>| self.target(spot.value).unwrap_or(spot).value;
                    let differs = |a, b| !core::ptr::eq(a, b) && a != b;
                    let pair = (Address::of(own.value), Address::of(other.value));
                    let is_other =
                        || differs(end(other), own.value) && differs(end(other), end(own));
                    if *compared.entry(pair).or_insert_with(is_other) {
                        self.notes.push((spot.step, RefWarningKind::AmbiguousName(written.into())));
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
            let targets = self.sites.iter().filter_map(|site| site.target());
            targets.filter(|target| !target.scope.is_declared && target.scope.role == Role::SCHEMA)
        };
        if targets().all(|target| target.scope.dialect == first) {
            return;
        }
        let (mut visited, mut found) = (HashSet::new(), vec![]);
        for target in targets() {
            let (other, mut pending) = (target.scope.dialect, vec![target.value]);
            while let Some(value) = pending.pop() {
                let Some(read) = self.scanner.spot(value) else { continue };
                let is_second = !read.scope.is_declared && read.scope.dialect != other;
                if !is_second || !visited.insert((Address::of(value), other)) {
                    continue;
                }
                if read.scope.role == Role::SCHEMA {
                    let keyword = disputed(value, read.scope.dialect, other);
                    found.extend(keyword.map(|keyword| (read.step, keyword)));
                }
                pending.extend(Key::containers(value).map(|(_, child)| child));
                pending.extend(self.target(value).map(|target| target.value));
            }
        }
        for (step, keyword) in found {
            self.note(step, keyword, RefWarningKind::TwoDialects);
        }
    }
}

/// The first keyword of `schema` whose effect depends on which of two dialects it has.
fn disputed(schema: &Value, one: Dialect, other: Dialect) -> Option<&str> {
    let beside_reference = || {
        schema.get("$ref").filter(|_| one.applies_siblings() != other.applies_siblings())?;
        schema.members().map(|(name, _)| name).find(|name| validates(name))
    };
    one.rules().misfit(schema, other.rules()).map(|(keyword, _)| keyword).or_else(beside_reference)
}
