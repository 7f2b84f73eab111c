//! A schema that declares no dialect, and that references from two dialects lead to.

use alloc::vec;
use std::collections::HashSet;

use serde_json::Value;

use super::address::Address;
use super::dialect::Dialect;
use super::dialect::json_schema::validates;
use super::graph::Graph;
use super::role::Role;
use super::trail::Key;
use super::warning::RefWarningKind;
use crate::node::Node;

impl Graph<'_> {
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
