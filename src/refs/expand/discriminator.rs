//! Warning about schemas that a discriminator selects by name, and that hoisting has renamed.

use alloc::string::String;
use alloc::vec::Vec;

use super::input::Input;
use crate::pointer::AnyPointer;
use crate::refs::dialect::role::Link;
use crate::refs::graph::ResolvedRef;
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::{ChildKey, PathId};
use crate::refs::resolve::lookup::ScopedNode;

#[derive(Default)]
pub(super) struct DiscriminatorNames<'r> {
    /// For each target of a mapping, the schemas whose discriminators have that mapping.
    mapped_by: AddressMap<Vec<Option<Address>>>,
    /// The first name that the entry's components give to a schema of another document.
    aliases: AddressMap<&'r str>,
    /// The schemas that have been checked. Each is checked once, because its name can be long.
    checked: AddressSet,
}

impl<'r> DiscriminatorNames<'r> {
    pub fn new(input: &Input<'r>) -> Self {
        let mut names = Self::default();
        for edge in &input.graph.edges {
            let (Some(target), path) = (edge.target(), edge.node.path) else { continue };
            if edge.link() == Some(Link::Mapping) {
                names.mapped_by.or_insert(target.value, Vec::new()).push(ancestor(input, path, 3));
            } else if !input.is_external(edge.node.scope) && input.is_external(target.scope) {
                if let Some(name) = component_name(input, path) {
                    names.aliases.or_insert(target.value, name);
                }
            }
        }
        names
    }

    /// The name by which a discriminator selects the target of `edge`, if `fragment`, which is its
    /// place in the output, ends in another.
    pub fn lost_name(
        &mut self,
        input: &Input<'r>,
        edge: &ResolvedRef<'r>,
        fragment: &str,
    ) -> Option<String> {
        let target =
            edge.target().filter(|it| input.is_external(it.scope) && input.is_alternative(edge))?;
        let schema = ancestor(input, edge.node.path, 2);
        let is_mapped = self.mapped_by.get(target.value).is_some_and(|all| all.contains(&schema));
        if is_mapped || !self.checked.insert(target.value) {
            return None;
        }
        let new = last_name(fragment).unwrap_or_default();
        let old =
            match component_name(input, target.path).or(self.aliases.get(target.value).copied()) {
                Some(name) => name.into(),
                // It has the name of its file, or the one that an index of schemas gives it. That is
                // lost only if a number had to be added.
                None => {
                    let preferred = input.preferred_name(target);
                    new.strip_prefix(&*preferred)?.strip_prefix('_')?.parse::<usize>().ok()?;
                    preferred
                }
            };
        (old != new).then_some(old)
    }

    /// The name of `subtype`, if no mapping lists it and `fragment` ends in another.
    pub fn lost_subtype_name(
        &self,
        input: &Input<'r>,
        subtype: ScopedNode<'r>,
        fragment: &str,
    ) -> Option<String> {
        let name = input.graph.paths().name(subtype.path)?;
        let is_known = self.mapped_by.contains(subtype.value) || last_name(fragment)? == name;
        (!is_known).then(|| name.into())
    }
}

/// The last token of the pointer in `fragment`.
pub(super) fn last_name(fragment: &str) -> Option<String> {
    Some(AnyPointer::from_uri_fragment(fragment).ok()?.tokens().next_back()?.name().into())
}

/// The name of the schema at `path`, if it is one of its document's components.
fn component_name<'r>(input: &Input<'r>, path: PathId) -> Option<&'r str> {
    match input.graph.paths().keys(None, path)[..] {
        [ChildKey::Name("components"), ChildKey::Name("schemas"), ChildKey::Name(name)] => {
            Some(name)
        }
        _ => None,
    }
}

fn ancestor(input: &Input<'_>, path: PathId, levels: usize) -> Option<Address> {
    Some(input.graph.paths().value(input.graph.paths().ancestors(path).nth(levels)?).into())
}
