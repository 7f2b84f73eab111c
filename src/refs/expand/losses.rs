//! Warnings about what an output loses: members beside a `$ref`, data, local files, and the names
//! by which a discriminator selects schemas.

use alloc::string::String;
use alloc::vec::Vec;

use super::hoist::TargetPointers;
use super::input::Input;
use super::plan::{Origin, Plan};
use crate::node::Node;
use crate::pointer::AnyPointer;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::{Link, Role, is_annotation};
use crate::refs::graph::ResolvedRef;
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::{PathId, keys_in};
use crate::refs::resolve::lookup::{ScopedNode, adds_constraints};
use crate::refs::warning::RefWarningKind;

pub(super) fn warn_of_losses(plan: &mut Plan<'_>) {
    for number in 0..plan.actions.len() {
        let edge = plan.input.graph.edges[number].clone();
        for name in dropped_siblings(plan, edge.node) {
            plan.input.graph.warn(edge.node.path, name, RefWarningKind::DroppedSibling);
        }
        if let Some(path) = edge.target().and_then(|target| altered_data(plan, target)) {
            plan.input.graph.warnings.push((path, RefWarningKind::OtherMeaning));
        }
        // A missing file already has its own warning.
        if let Some(uri) = edge.local_file().filter(|it| !plan.input.registry.is_missing(it)) {
            plan.input.graph.warnings.push((edge.node.path, RefWarningKind::External(uri.into())));
        }
    }
}

/// The members beside the `$ref` in `node` that matter and that the output lacks.
fn dropped_siblings<'r>(plan: &Plan<'r>, node: ScopedNode<'r>) -> Vec<&'r str> {
    let (input, mut names) = (&plan.input, Vec::new());
    let target = plan.inlined(node.value).map(|(_, target)| target);
    if (target.is_none() && plan.keeps_sibling_rules(node.scope, Origin::InPlace))
        || adds_constraints(node.value, node.scope)
    {
        return names;
    }
    // Nothing can be merged into a list or a scalar, except that a boolean schema is wrapped.
    let is_schema = node.scope.is_schema();
    let drops_all = target.is_some_and(|it| !(it.is_object() || is_schema && it.is_boolean()));
    for (name, _) in node.value.members() {
        let matters = name != "$ref" && !is_annotation(name) && (!is_schema || validates(name));
        let is_dropped = drops_all || input.drops_sibling(node, name);
        if matters && is_dropped && !input.graph.repeats_target(node.value, name) {
            names.push(name);
        }
    }
    names
}

/// A reference can point into a `const` or an `enum`, and so make a schema of that data. If the
/// schema is rewritten, the data changes with it. This returns the keyword in that case.
fn altered_data(plan: &Plan<'_>, target: ScopedNode<'_>) -> Option<PathId> {
    let graph = Some(&plan.input.graph).filter(|_| plan.altered.contains(target.value))?;
    let (path, parent) =
        graph.paths().ancestors(target.path).find_map(|it| Some((it, graph.parent(it)?)))?;
    let is_data = parent.scope.is_schema()
        && matches!(graph.paths().name(path), Some("const" | "enum"))
        && graph.scanner.scope(graph.paths().value(path)).is_none_or(|it| it.role != Role::Values);
    is_data.then_some(path)
}

/// Finds the schemas that a discriminator selects by name, and that hoisting has renamed.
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

    /// The name of the subtype or parent at `path`, if no mapping lists it and the output has it
    /// under another.
    pub fn lost_subtype_name(
        &self,
        input: &Input<'r>,
        path: PathId,
        pointers: &TargetPointers,
    ) -> Option<String> {
        let (name, value) = (input.graph.paths().name(path)?, input.graph.paths().value(path));
        let is_known = self.mapped_by.contains(value) || last_name(pointers.get(value)?)? == name;
        (!is_known).then(|| name.into())
    }
}

/// The last token of the pointer in `fragment`.
pub(super) fn last_name(fragment: &str) -> Option<String> {
    Some(AnyPointer::from_uri_fragment(fragment).ok()?.tokens().next_back()?.name().into())
}

/// The name of the schema at `path`, if it is one of its document's components.
fn component_name<'r>(input: &Input<'r>, path: PathId) -> Option<&'r str> {
    let name = input.graph.paths().name(path)?;
    (input.graph.paths().keys(None, path) == keys_in(&["components", "schemas"], name))
        .then_some(name)
}

fn ancestor(input: &Input<'_>, path: PathId, levels: usize) -> Option<Address> {
    Some(input.graph.paths().value(input.graph.paths().ancestors(path).nth(levels)?).into())
}
