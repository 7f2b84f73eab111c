//! Schemas that a discriminator knows by their names alone.

use alloc::string::String;
use alloc::vec::Vec;
use std::collections::HashSet;

use super::hoist::TargetPointers;
use super::input::Input;
use crate::pointer::AnyPointer;
use crate::refs::dialect::role::Link;
use crate::refs::graph::{Graph, ResolvedRef};
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::{ChildKey, PathId};
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::warning::RefWarningKind;

pub(super) struct DiscriminatorNames<'r> {
    /// Each schema with a discriminator, paired with each target of its mapping.
    pairs: HashSet<(Address, Address)>,
    targets: AddressSet,
    /// The first name that the entry's components give to a schema of another document.
    aliases: AddressMap<&'r str>,
    /// Each schema is looked at once, because its name can be long.
    judged: AddressSet,
}

impl<'r> DiscriminatorNames<'r> {
    pub fn new(input: &Input<'r>) -> Self {
        let (mut pairs, mut aliases) = (HashSet::new(), AddressMap::default());
        let Graph { edges, subtypes, .. } = &input.graph;
        let is_needed = !subtypes.found.is_empty()
            || edges.iter().any(|edge| moved_alternative(input, edge).is_some());
        for edge in edges.iter().take_while(|_| is_needed) {
            let Some(target) = edge.target().map(|target| Address::of(target.value)) else {
                continue;
            };
            if edge.link() == Some(Link::Mapping) {
                pairs.extend(ancestor(input, edge.node.path, 3).map(|schema| (schema, target)));
            } else if !input.is_external(edge.node.scope) {
                if let Some(name) = component_name(input, edge.node.path) {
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
    pub fn lost_name(
        &mut self,
        input: &Input<'r>,
        edge: &ResolvedRef<'r>,
        home: &str,
    ) -> Option<String> {
        let target = moved_alternative(input, edge)?;
        let address = Address::of(target.value);
        if self.pairs.contains(&(ancestor(input, edge.node.path, 2)?, address))
            || !self.judged.insert(address)
        {
            return None;
        }
        let name = match (component_name(input, target.path), self.aliases.get(&address)) {
            (Some(name), _) => name.into(),
            (None, Some(&name)) => name.into(),
            // It has its own name, or the one that an index of schemas gives it.
            (None, None) if !is_numbered(home, &input.preferred_name(&target)) => return None,
            (None, None) => input.preferred_name(&target),
        };
        Some(name).filter(|name| name_at(home).as_ref() != Some(name))
    }

    /// A warning for each heir that no mapping has, and whose home has another name.
    pub fn renamed_subtypes(
        &self,
        input: &Input<'r>,
        pointers: &TargetPointers,
    ) -> Vec<(PathId, RefWarningKind)> {
        let warning = |subtype: &ScopedNode<'r>| {
            let name = input.graph.resolver.paths.key(subtype.path)?.name()?;
            let is_known = self.targets.contains(&Address::of(subtype.value))
                || name_at(pointers.get(subtype.value)?).is_some_and(|own| own == name);
            (!is_known).then(|| (subtype.path, RefWarningKind::Renamed(name.into())))
        };
        input.graph.subtypes.found.iter().filter_map(warning).collect()
    }
}

/// The target of `site`, if a discriminator chooses it and it is from another document.
fn moved_alternative<'r>(input: &Input<'r>, edge: &ResolvedRef<'r>) -> Option<ScopedNode<'r>> {
    edge.target().filter(|target| input.is_external(target.scope) && input.is_alternative(edge))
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
fn component_name<'r>(input: &Input<'r>, path: PathId) -> Option<&'r str> {
    match input.graph.resolver.paths.keys(None, path)[..] {
        [ChildKey::Name("components"), ChildKey::Name("schemas"), ChildKey::Name(name)] => {
            Some(name)
        }
        _ => None,
    }
}

fn ancestor(input: &Input<'_>, path: PathId, levels: usize) -> Option<Address> {
    let paths = &input.graph.resolver.paths;
    (0..levels)
        .try_fold(path, |path, _| paths.parent(path))
        .map(|path| Address::of(paths.value(path)))
}
