//! Schemas of another dialect than the output's that are not embedded resources.
//!
//! Keywords are never translated. An OpenAPI schema can state its `$schema` without an `$id`; such
//! an enclave keeps that, and trades no copies with its surroundings where a keyword would change.

use alloc::string::String;
use alloc::vec::Vec;
use std::collections::HashSet;

use serde_json::Value;

use super::input::{Input, Refusal};
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::Role;
use crate::refs::error::RefErrorKind;
use crate::refs::graph::Site;
use crate::refs::maps::{Address, AddressSet};
use crate::refs::resolve::lookup::Spot;
use crate::refs::warning::RefWarningKind;

#[derive(Default)]
pub(super) struct Mix {
    pub has_enclaves: bool,
    /// The dialects in which some schema of the output would mean something else.
    unfit: Vec<Dialect>,
    /// The schemas that may come to stand in the output's dialect, and must state their own.
    heads: AddressSet,
}

impl Mix {
    pub fn new(input: &mut Input<'_>) -> Result<Self, Refusal> {
        let root = input.graph.root.scope;
        let output = root.schemas.rules();
        let is_flat_schema = |spot: &&Spot<'_>| {
            spot.scope.role == Role::SCHEMA && input.embedded(spot.scope).is_none()
        };
        let schemas = || input.graph.scanner.seen.iter().filter(is_flat_schema);
        let (mut enclaves, mut changed, mut warned) = (Vec::new(), Vec::new(), HashSet::new());
        for spot in
            schemas().filter(|spot| !spot.scope.dialect.rules().has_same_keywords_as(output))
        {
            let own = spot.scope.dialect.rules();
            let misfit = own.misfit(spot.value, output).map(|(keyword, _)| keyword);
            let is_own = input.is_in_root_resource(spot.scope);
            if output.identifiers.is_none() || own.meta_schema.is_none() {
                // In plain JSON, nothing tells an API's schema from any other object.
                let matters = root.dialect != Dialect::Plain || !spot.scope.dialect.is_api();
                let is_new = |keyword: &&str| {
                    matters && warned.insert((spot.scope.resource, String::from(*keyword)))
                };
                changed.extend(misfit.filter(is_new).map(|keyword| (spot.step, keyword)));
            } else if let Some(keyword) = misfit.filter(|_| root.role == Role::SCHEMA && !is_own) {
                let mut location = input.location(spot.step);
                location.pointer.push(keyword);
                return Err(RefErrorKind::MixedDialects(location).into());
            } else if is_own
                || misfit.is_some()
                || input.resource(spot.scope).root.scope.role != Role::SCHEMA
            {
                enclaves.push(*spot);
            }
        }

        let mut mix = Self { has_enclaves: !enclaves.is_empty(), ..Self::default() };
        if mix.has_enclaves {
            let dialects: HashSet<_> =
                schemas().map(|spot| spot.scope.dialect).chain([root.schemas]).collect();
            let is_unfit = |dialect: &Dialect| {
                schemas().any(|spot| {
                    spot.scope.dialect.rules().misfit(spot.value, dialect.rules()).is_some()
                })
            };
            mix.unfit = dialects.into_iter().filter(is_unfit).collect();
        }
        if mix.unfit.contains(&root.schemas) {
            let targets = input.graph.sites.iter().filter_map(Site::target);
            let targets: AddressSet = targets.map(|target| Address::of(target.value)).collect();
            let is_head = |spot: &&Spot<'_>| {
                targets.contains(&Address::of(spot.value))
                    || input
                        .parent_scope(spot.step)
                        .is_none_or(|parent| parent.dialect != spot.scope.dialect)
            };
            mix.heads =
                enclaves.iter().filter(is_head).map(|spot| Address::of(spot.value)).collect();
        }
        for (step, keyword) in changed {
            input.graph.note(step, keyword, RefWarningKind::OtherMeaning);
        }
        Ok(mix)
    }

    /// Whether a copy of the target in the place of `site` could mean something else.
    pub fn keeps(&self, site: &Site<'_>, input: &Input<'_>) -> bool {
        let own = site.spot.scope.dialect;
        site.role() == Role::SCHEMA
            && self.unfit.contains(&own)
            && site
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
