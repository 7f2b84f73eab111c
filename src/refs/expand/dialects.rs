//! Schemas of another dialect than the output's that are not embedded resources.
//!
//! Keywords are never translated. An OpenAPI schema can state its `$schema` without an `$id`; such
//! an enclave keeps that, and trades no copies with its surroundings where a keyword would change.

use alloc::string::String;
use alloc::vec::Vec;
use std::collections::HashSet;

use serde_json::Value;

use super::input::{ExpandError, Input};
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::Role;
use crate::refs::error::RefErrorKind;
use crate::refs::graph::ResolvedRef;
use crate::refs::maps::{Address, AddressSet};
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::warning::RefWarningKind;

#[derive(Default)]
pub(super) struct MixedDialects {
    pub has_enclaves: bool,
    /// The dialects in which some schema of the output would mean something else.
    unfit: Vec<Dialect>,
    /// The schemas that may come to stand in the output's dialect, and must state their own.
    heads: AddressSet,
}

impl MixedDialects {
    pub fn new(input: &mut Input<'_>) -> Result<Self, ExpandError> {
        let root = input.graph.root.scope;
        let output = root.schemas.rules();
        let is_flat_schema = |node: &&ScopedNode<'_>| {
            node.scope.role == Role::SCHEMA && input.embedded(node.scope).is_none()
        };
        let schemas = || input.graph.scanner.seen.iter().filter(is_flat_schema);
        let (mut enclaves, mut changed, mut warned) = (Vec::new(), Vec::new(), HashSet::new());
        for node in
            schemas().filter(|node| !node.scope.dialect.rules().has_same_keywords_as(output))
        {
            let own = node.scope.dialect.rules();
            let incompatible_keyword =
                own.incompatible_keyword(node.value, output).map(|(keyword, _)| keyword);
            let is_own = input.is_in_root_resource(node.scope);
            if output.identifiers.is_none() || own.meta_schema.is_none() {
                // In plain JSON, nothing tells an API's schema from any other object.
                let matters = root.dialect != Dialect::Plain || !node.scope.dialect.is_api();
                let is_new = |keyword: &&str| {
                    matters && warned.insert((node.scope.resource, String::from(*keyword)))
                };
                changed.extend(
                    incompatible_keyword.filter(is_new).map(|keyword| (node.path, keyword)),
                );
            } else if let Some(keyword) =
                incompatible_keyword.filter(|_| root.role == Role::SCHEMA && !is_own)
            {
                let mut location = input.location(node.path);
                location.pointer.push(keyword);
                return Err(RefErrorKind::MixedDialects(location).into());
            } else if is_own
                || incompatible_keyword.is_some()
                || input.resource(node.scope).root.scope.role != Role::SCHEMA
            {
                enclaves.push(*node);
            }
        }

        let mut dialects = Self { has_enclaves: !enclaves.is_empty(), ..Self::default() };
        if dialects.has_enclaves {
            let used: HashSet<_> =
                schemas().map(|node| node.scope.dialect).chain([root.schemas]).collect();
            let is_unfit = |dialect: &Dialect| {
                schemas().any(|node| {
                    node.scope
                        .dialect
                        .rules()
                        .incompatible_keyword(node.value, dialect.rules())
                        .is_some()
                })
            };
            dialects.unfit = used.into_iter().filter(is_unfit).collect();
        }
        if dialects.unfit.contains(&root.schemas) {
            let targets = input.graph.edges.iter().filter_map(ResolvedRef::target);
            let targets: AddressSet = targets.map(|target| Address::of(target.value)).collect();
            let is_head = |node: &&ScopedNode<'_>| {
                targets.contains(&Address::of(node.value))
                    || input
                        .parent_scope(node.path)
                        .is_none_or(|parent| parent.dialect != node.scope.dialect)
            };
            dialects.heads =
                enclaves.iter().filter(is_head).map(|node| Address::of(node.value)).collect();
        }
        for (path, keyword) in changed {
            input.graph.note(path, keyword, RefWarningKind::OtherMeaning);
        }
        Ok(dialects)
    }

    /// Whether a copy of the target in the place of `site` could mean something else.
    pub fn keeps(&self, edge: &ResolvedRef<'_>, input: &Input<'_>) -> bool {
        let own = edge.node.scope.dialect;
        edge.role() == Role::SCHEMA
            && self.unfit.contains(&own)
            && edge
                .target()
                .and_then(|target| input.graph.scanner.scope(target.value))
                .is_some_and(|target| !target.dialect.rules().has_same_keywords_as(own.rules()))
    }

    /// Whether each `$schema` in an enclave is needed.
    pub fn states_dialects(&self) -> bool {
        !self.heads.is_empty()
    }

    pub fn is_head(&self, schema: &Value) -> bool {
        self.heads.contains(&Address::of(schema))
    }
}
