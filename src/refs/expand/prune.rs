//! Leaving out the definitions that nothing uses.
//!
//! This is mark and sweep over the planned output, after the references are rewritten. Each
//! definition can be reached under several *handles*: its pointer, its name, the identifiers in it,
//! and so on. Starting from everything that is not a definition, a walk collects the handles that
//! are used, marks the definitions that have them, and goes on with those.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::mem;

use percent_encoding::percent_decode_str;
use serde_json::Value;

use super::output::{Contents, OutputNode};
use super::plan::{Origin, Plan};
use crate::limits::LimitError;
use crate::node::Node;
use crate::refs::dialect::role::Kind;
use crate::refs::dialect::rules::SectionPath;
use crate::refs::maps::{AddressSet, StrMap, StrSet};
use crate::refs::path::{ChildKey, keys_in, pointer_of};
use crate::refs::uri;

/// The ways to refer to a definition. A handle is one of these together with a text.
#[derive(Clone, Copy)]
enum Handle {
    /// A pointer to it or into it.
    Pointer,
    /// A pointer to a map that contains it.
    Container,
    /// Its name, in a discriminator's mapping.
    SchemaName,
    /// Its name, in a security requirement.
    SchemeName,
    Id,
    Anchor,
    OperationId,
    /// The address of its value in the input, by which a discriminator finds its subtypes.
    Address,
    /// It has a dynamic anchor, which any document may use. The text is empty.
    DynamicAnchor,
}

/// Makes the output leave out each definition that is not reachable from the rest of it.
pub(super) fn remove_unused(plan: &mut Plan<'_>) -> Result<(), LimitError> {
    // At first no definition is used, so the output consists of the roots for marking.
    for &(_, path) in &plan.input.all_sections() {
        let members = plan.members_at(path).unwrap_or_default();
        let is_hoisted_into = plan.sections.iter().any(|section| section.path == path);
        if (is_hoisted_into || !members.is_empty()) && members.iter().all(|it| it.0 != "$ref") {
            plan.section_mut(path).used = Some(StrSet::default());
        }
    }
    for (path, name) in used_definitions(plan)? {
        plan.section_mut(path).used.get_or_insert_default().insert(name);
    }
    Ok(())
}

fn used_definitions(plan: &Plan<'_>) -> Result<Vec<(SectionPath, String)>, LimitError> {
    let (mut definitions, mut by_handle) = (Vec::new(), StrMap::default());
    let mut walk = HandleWalk::new(plan);
    for (kind, path) in plan.input.all_sections() {
        let Some(section) = plan.sections.iter().find(|it| it.path == path && it.used.is_some())
        else {
            continue;
        };
        let mut members = plan.members_at(path).unwrap_or_default();
        plan.add_hoisted(section, &mut members);
        for (name, node) in members {
            let keys = keys_in(path, name);
            walk.declares(Handle::Pointer, pointer_of(&keys).as_str());
            if let OutputNode::Input(value, _) = node {
                walk.declares(Handle::Address, &format!("{value:p}"));
            }
            match kind {
                Kind::Schema => walk.declares(Handle::SchemaName, name),
                Kind::SecurityScheme => walk.declares(Handle::SchemeName, name),
                _ => {}
            }
            for len in 1..keys.len() {
                walk.declares(Handle::Container, pointer_of(&keys[..len]).as_str());
            }
            walk.visit(node, &mut Vec::new(), false)?;
            for handle in walk.declared.drain(..) {
                by_handle.or_insert(handle, Vec::new()).push(definitions.len());
            }
            definitions.push(Some((path, name, node)));
        }
    }

    let (mut walk, mut used) = (HandleWalk::new(plan), Vec::new());
    walk.uses(Handle::DynamicAnchor, "");
    walk.visit(plan.root(), &mut Vec::new(), false)?;
    while let Some(handle) = walk.used.pop() {
        for number in mem::take(by_handle.or_insert(handle, Vec::new())) {
            let Some((path, name, node)) = definitions[number].take() else { continue };
            walk.visit(node, &mut Vec::new(), false)?;
            used.push((path, name.into()));
        }
    }
    Ok(used)
}

/// Collects the handles that parts of the output declare and use.
struct HandleWalk<'p> {
    plan: &'p Plan<'p>,
    /// The inlined values that were visited. Visiting every copy could take exponential time.
    /// Those in a position where names are references have the second set to themselves.
    copies: [AddressSet; 2],
    /// The values of discriminators' hierarchies that are in use.
    hierarchy: AddressSet,
    declared: Vec<String>,
    used: Vec<String>,
}

impl<'p> HandleWalk<'p> {
    fn new(plan: &'p Plan<'p>) -> Self {
        let (copies, hierarchy, declared, used) = Default::default();
        Self { plan, copies, hierarchy, declared, used }
    }

    fn declares(&mut self, handle: Handle, text: &str) {
        self.declared.push(format!("{} {text}", handle as u8));
    }

    fn uses(&mut self, handle: Handle, text: &str) {
        self.used.push(format!("{} {text}", handle as u8));
    }

    /// `path` has the member names from the start of the walk, with an empty one for each index.
    /// The recursion is bounded, because the depth is checked.
    fn visit(
        &mut self,
        node: OutputNode<'p>,
        path: &mut Vec<&'p str>,
        mut is_embedded: bool,
    ) -> Result<(), LimitError> {
        if let OutputNode::Input(value, origin) = node {
            is_embedded |= self.plan.embedded_at(value).is_some();
            let has_names = matches!(path[..], [.., "security" | "mapping"] | [.., "security", ""]);
            let copies = &mut self.copies[usize::from(has_names)];
            if origin == Origin::Inlined && value.child_count() > 0 && !copies.insert(value) {
                return Ok(());
            }
            self.use_subtypes(value);
        }
        match self.plan.contents(node) {
            Contents::Text(text) => {
                self.visit_string(text, path, is_embedded);
                self.visit_reference(text, is_embedded);
            }
            Contents::Verbatim(Value::String(text)) => self.visit_string(text, path, is_embedded),
            Contents::Verbatim(Value::Bool(true)) if path.last() == Some(&"$recursiveAnchor") => {
                self.declares(Handle::DynamicAnchor, "")
            }
            contents => {
                for (key, child) in contents.children() {
                    if let (ChildKey::Name(scheme), [.., "security", ""]) = (key, &path[..]) {
                        self.uses(Handle::SchemeName, scheme);
                        self.visit_reference(scheme, is_embedded);
                    }
                    path.push(key.name().unwrap_or_default());
                    self.plan.input.options().check_depth(path.len())?;
                    self.visit(child, path, is_embedded)?;
                    path.pop();
                }
            }
        }
        Ok(())
    }

    /// If `value` is part of a discriminator's hierarchy, uses all that inherits from it.
    fn use_subtypes(&mut self, value: &'p Value) {
        let (input, mut stack) = (&self.plan.input, vec![value]);
        while let Some(value) = stack.pop() {
            let dependents = input.inheritance.dependents.get(value);
            if let Some(dependents) = dependents.filter(|_| self.hierarchy.insert(value)) {
                self.uses(Handle::Address, &format!("{value:p}"));
                stack.extend_from_slice(dependents);
                stack.extend(input.graph.target(value).map(|target| target.value));
            }
        }
    }

    fn visit_string(&mut self, text: &str, path: &[&str], is_embedded: bool) {
        match path {
            [.., "mapping", _] | [.., "defaultMapping"] => {
                self.uses(Handle::SchemaName, text);
                self.visit_reference(text, is_embedded);
            }
            // An operation declares its id, and a link uses it.
            [.., "operationId"] => {
                self.declares(Handle::OperationId, text);
                self.uses(Handle::OperationId, text);
            }
            [.., "$schema"] => self.uses(Handle::Id, uri::split(text).0),
            [.., "$id" | "id"] => self.declares(Handle::Id, uri::split(text).0),
            [.., "$anchor"] => self.declares(Handle::Anchor, text),
            [.., "$dynamicAnchor"] => self.declares(Handle::DynamicAnchor, ""),
            _ => {}
        }
    }

    fn visit_reference(&mut self, reference: &str, is_embedded: bool) {
        let (resource, fragment) = uri::split(reference);
        if resource.is_empty() && is_embedded {
            return;
        } else if !resource.is_empty() && self.plan.ids.root.as_deref() != Some(resource) {
            return self.uses(Handle::Id, resource);
        }
        let fragment = percent_decode_str(fragment).decode_utf8_lossy();
        self.uses(Handle::Anchor, &fragment);
        self.uses(Handle::Container, &fragment);
        // A definition's pointer has at most three tokens.
        let mut end = 0;
        for token in fragment.split('/').take(4) {
            self.uses(Handle::Pointer, &fragment[..end + token.len()]);
            end += token.len() + 1;
        }
    }
}
