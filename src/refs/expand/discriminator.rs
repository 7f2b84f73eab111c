//! Schemas that a discriminator knows by their names alone.

use alloc::string::String;
use alloc::vec::Vec;
use std::collections::HashSet;

use super::hoist::Homes;
use super::input::Input;
use crate::pointer::AnyPointer;
use crate::refs::dialect::role::Link;
use crate::refs::graph::{Graph, Site};
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::{Key, Step};
use crate::refs::resolve::lookup::Spot;
use crate::refs::warning::RefWarningKind;

pub(super) struct Mapped<'r> {
    /// Each schema with a discriminator, paired with each target of its mapping.
    pairs: HashSet<(Address, Address)>,
    targets: AddressSet,
    /// The first name that the entry's components give to a schema of another document.
    aliases: AddressMap<&'r str>,
    /// Each schema is looked at once, because its name can be long.
    judged: AddressSet,
}

impl<'r> Mapped<'r> {
    pub fn new(input: &Input<'r>) -> Self {
        let (mut pairs, mut aliases) = (HashSet::new(), AddressMap::default());
        let Graph { sites, heirs, .. } = &input.graph;
        let is_needed = !heirs.found.is_empty()
            || sites.iter().any(|site| moved_alternative(input, site).is_some());
        for site in sites.iter().take_while(|_| is_needed) {
            let Some(target) = site.target().map(|target| Address::of(target.value)) else {
                continue;
            };
            if site.link() == Some(Link::Mapping) {
                pairs.extend(ancestor(input, site.spot.step, 3).map(|schema| (schema, target)));
            } else if !input.is_external(site.spot.scope) {
                if let Some(name) = component_name(input, site.spot.step) {
                    aliases.entry(target).or_insert(name);
                }
            }
        }
        Self {
            targets: pairs.iter().map(|pair| pair.1).collect(),
            pairs,
            aliases,
            judged: AddressSet::default(),
        }
    }

    /// The name by which a discriminator finds the target of `site`, if its `home` has another.
    pub fn lost_name(&mut self, input: &Input<'r>, site: &Site<'r>, home: &str) -> Option<String> {
        let target = moved_alternative(input, site)?;
        let address = Address::of(target.value);
        if self.pairs.contains(&(ancestor(input, site.spot.step, 2)?, address))
            || !self.judged.insert(address)
        {
            return None;
        }
        let name = match (component_name(input, target.step), self.aliases.get(&address)) {
            (Some(name), _) => name.into(),
            (None, Some(&name)) => name.into(),
            // It has its own name, or the one that an index of schemas gives it.
            (None, None) if !is_numbered(home, &input.wished_name(&target)) => return None,
            (None, None) => input.wished_name(&target),
        };
        Some(name).filter(|name| name_at(home).as_ref() != Some(name))
    }

    /// A warning for each heir that no mapping has, and whose home has another name.
    pub fn renamed_heirs(&self, input: &Input<'r>, homes: &Homes) -> Vec<(Step, RefWarningKind)> {
        let warning = |heir: &Spot<'r>| {
            let name = input.graph.resolver.trail.key(heir.step)?.name()?;
            let is_known = self.targets.contains(&Address::of(heir.value))
                || name_at(homes.get(heir.value)?).is_some_and(|own| own == name);
            (!is_known).then(|| (heir.step, RefWarningKind::Renamed(name.into())))
        };
        input.graph.heirs.found.iter().filter_map(warning).collect()
    }
}

/// The target of `site`, if a discriminator chooses it and it is from another document.
fn moved_alternative<'r>(input: &Input<'r>, site: &Site<'r>) -> Option<Spot<'r>> {
    site.target().filter(|target| input.is_external(target.scope) && input.is_alternative(site))
}

/// The last name in the fragment `home`.
pub(super) fn name_at(home: &str) -> Option<String> {
    let pointer = AnyPointer::from_uri_fragment(home).ok()?;
    Some(pointer.tokens().next_back()?.name().into())
}

/// Whether `home` has the name that is given when `wish` is taken.
fn is_numbered(home: &str, wish: &str) -> bool {
    let number = |name: String| name.strip_prefix(wish)?.strip_prefix('_')?.parse::<usize>().ok();
    name_at(home).and_then(number).is_some()
}

/// The name of the schema at `step`, if it is one of its document's components.
fn component_name<'r>(input: &Input<'r>, step: Step) -> Option<&'r str> {
    match input.graph.resolver.trail.keys(None, step)[..] {
        [Key::Name("components"), Key::Name("schemas"), Key::Name(name)] => Some(name),
        _ => None,
    }
}

fn ancestor(input: &Input<'_>, step: Step, levels: usize) -> Option<Address> {
    let trail = &input.graph.resolver.trail;
    (0..levels)
        .try_fold(step, |step, _| trail.parent(step))
        .map(|step| Address::of(trail.value(step)))
}
