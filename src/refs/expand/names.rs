//! Schemas that a discriminator knows by their names alone.

use std::collections::HashSet;

use super::input::Input;
use crate::refs::address::Address;
use crate::refs::graph::Site;
use crate::refs::link::schema_fragment;
use crate::refs::role::Link;
use crate::refs::trail::{Key, Step};

/// Each schema with a discriminator, paired with each target of its mapping.
pub(super) struct Mapped(HashSet<(Address, Address)>);

impl Mapped {
    pub fn new(input: &Input<'_>) -> Self {
        let entries = input.graph.sites.iter().filter(|site| site.link() == Some(Link::Mapping));
        let pair = |entry: &Site<'_>| {
            Some((ancestor(input, entry.spot.step, 3)?, Address::of(entry.target()?.value)))
        };
        Self(entries.filter_map(pair).collect())
    }

    /// The name by which a discriminator finds the target of `site`, if its `home` has another.
    pub fn lost_name<'r>(&self, input: &Input<'r>, site: &Site<'r>, home: &str) -> Option<&'r str> {
        let target = site
            .target()
            .filter(|target| input.is_external(target.scope) && input.is_alternative(site))?;
        let keys = input.graph.resolver.trail.keys(None, target.step);
        let [Key::Name("components"), Key::Name("schemas"), Key::Name(name)] = keys[..] else {
            return None;
        };
        let pair = (ancestor(input, site.spot.step, 2)?, Address::of(target.value));
        (home != schema_fragment(name) && !self.0.contains(&pair)).then_some(name)
    }
}

fn ancestor(input: &Input<'_>, step: Step, levels: usize) -> Option<Address> {
    let trail = &input.graph.resolver.trail;
    (0..levels)
        .try_fold(step, |step, _| trail.parent(step))
        .map(|step| Address::of(trail.value(step)))
}
