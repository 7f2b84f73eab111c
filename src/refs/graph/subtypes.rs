//! Schemas that a discriminator chooses from because they inherit from its schema by `allOf`.
//!
//! Nothing refers to them, so they would stay behind when that schema leaves its document.

use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use crate::refs::dialect::role::Role;
use crate::refs::dialect::scope::{Scope, text};
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::{Key, Step, Trail};
use crate::refs::resolve::lookup::{Library, Resolver, Spot};

#[derive(Default)]
pub(crate) struct Heirs<'r> {
    pub found: Vec<Spot<'r>>,
    /// The maps of schemas that were searched.
    searched: AddressSet,
    /// The direct heirs of each schema, until they are found.
    of_parent: AddressMap<Vec<Spot<'r>>>,
}

impl<'r> Heirs<'r> {
    /// Finds the heirs that stand beside `parent`, which `site` refers to, and returns the new ones.
    pub fn find(
        &mut self,
        library: Library<'_, 'r>,
        resolver: &mut Resolver<'r>,
        site: Step,
        parent: Spot<'r>,
    ) -> &[Spot<'r>] {
        let has = |keyword| parent.value.get(keyword).is_some();
        if !has("discriminator") || has("oneOf") || has("anyOf") || inherits(&resolver.trail, site)
        {
            return &[];
        }
        let Some(map) = map_around(&resolver.trail, parent.step) else { return &[] };
        if self.searched.insert(Address::of(resolver.trail.value(map))) {
            self.search(library, resolver, map, parent.scope);
        }
        let (start, mut pending) = (self.found.len(), vec![parent]);
        while let Some(schema) = pending.pop() {
            let heirs = self.of_parent.remove(&Address::of(schema.value)).unwrap_or_default();
            self.found.extend(&heirs);
            pending.extend(heirs);
        }
        &self.found[start..]
    }

    fn search(
        &mut self,
        library: Library<'_, 'r>,
        resolver: &mut Resolver<'r>,
        map: Step,
        scope: Scope,
    ) {
        let (index, schemas) = (&library.registry.index, resolver.trail.value(map));
        let document = index.resource(scope).document;
        let root = index.document_root(document).root.scope;
        let around =
            if root.is_declared { root } else { Scope { resource: root.resource, ..scope } };
        for (key, value) in Key::containers(schemas) {
            let Some(Value::Array(parents)) = value.get("allOf") else { continue };
            let scope = index.enter(around.with_role(Role::Subschemas), schemas, key.name(), value);
            let heir = Spot { value, step: resolver.trail.push(map, key, value), scope };
            for reference in parents.iter().filter_map(|parent| text(parent, "$ref")) {
                let parent = resolver.hop_again(library, scope, reference).ok();
                // Other documents may or may not be loaded by now.
                if let Some(parent) =
                    parent.filter(|it| index.resource(it.scope).document == document)
                {
                    self.of_parent.entry(Address::of(parent.value)).or_default().push(heir);
                }
            }
        }
    }
}

/// The map of named schemas that `step` is an entry of. A file can be one.
fn map_around(trail: &Trail<'_>, step: Step) -> Option<Step> {
    trail.key(step)?.name()?;
    let is_map = |&map: &Step| {
        matches!(trail.key(map), None | Some(Key::Name("schemas" | "definitions" | "$defs")))
    };
    trail.parent(step).filter(is_map)
}

/// Whether `site` is how a named schema inherits. That heir does not stand for the others.
fn inherits(trail: &Trail<'_>, site: Step) -> bool {
    let list = trail.parent(site).filter(|&list| trail.key(list) == Some(Key::Name("allOf")));
    let is_named = |schema| trail.key(schema).is_none() || map_around(trail, schema).is_some();
    list.and_then(|list| trail.parent(list)).is_some_and(is_named)
}
