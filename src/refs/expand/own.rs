//! Which of an object's own members the output has.

use serde_json::Value;

use super::plan::Plan;
use crate::refs::address::Address;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::rules::Draft;
use crate::refs::role::{Role, Sibling};
use crate::refs::scan::is_identifier;

/// Why a value of the input is at this place in the output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Root,
    /// It stands where it stood below the root.
    InPlace,
    Shelved,
    Inlined,
    /// It stands where it stood in an embedded resource.
    Embedded,
}

impl Origin {
    pub fn of_child(self) -> Self {
        if self == Self::Root { Self::InPlace } else { self }
    }
}

impl<'p> Plan<'p> {
    /// The siblings of an inlined site that are laid over its target.
    pub fn overlaid(
        &self,
        site: usize,
        value: &'p Value,
        origin: Origin,
    ) -> impl Iterator<Item = (&'p str, &'p Value)> {
        let scope = self.input.graph.sites[site].spot.scope;
        self.own_members(value, origin)
            .filter(move |(name, _)| *name != "$ref" && scope.sibling(name) != Sibling::Ignored)
    }

    pub fn own_members(
        &self,
        value: &'p Value,
        origin: Origin,
    ) -> impl Iterator<Item = (&'p str, &'p Value)> {
        let members =
            value.as_object().into_iter().flatten().map(|(name, member)| (name.as_str(), member));
        members
            .filter(move |(name, _)| !(is_identifier(name) && self.is_stale(value, name, origin)))
    }

    /// Whether a keyword would change the base of the rewritten references, or name two schemas.
    fn is_stale(&self, schema: &Value, keyword: &str, origin: Origin) -> bool {
        let scope =
            self.input.graph.scanner.scope(schema).filter(|scope| scope.role == Role::SCHEMA);
        let Some(scope) = scope.filter(|_| !matches!(origin, Origin::Root | Origin::Embedded))
        else {
            return false;
        };
        if matches!(scope.dialect, Dialect::AsyncApi2 | Dialect::AsyncApi3) {
            // There an `$id` names the generated class, unless it is that of a file.
            return self.input.resource(scope).root.address == Address::of(schema);
        }
        let is_undisturbed = origin == Origin::InPlace && self.input.is_in_root_resource(scope);
        let is_id_of =
            |dialect: Dialect| dialect.identifiers().is_some_and(|own| own.keyword() == keyword);
        match keyword {
            // The meta-schema of 2020-12 refuses the form that this has in 2019-09.
            "$recursiveAnchor" => {
                !is_undisturbed && self.input.graph.root.scope.schemas.rules().draft == Draft::V2020
            }
            _ if !schema[keyword].is_string() => false,
            "$dynamicAnchor" if !self.has_dynamic_references => origin == Origin::Inlined,
            "$schema" if self.mix.states_dialects() => {
                let resource = self.input.resource(scope).root;
                !is_undisturbed
                    && !self.mix.is_head(schema)
                    && resource.address == Address::of(schema)
            }
            "id" if !is_id_of(scope.dialect) && !is_id_of(self.input.graph.root.scope.schemas) => {
                false
            }
            // Beside a `$ref` an id may have been ignored, and inlining would wake it.
            "$id" | "id" => !is_undisturbed || self.inlined(schema).is_some(),
            _ => !is_undisturbed,
        }
    }
}
