//! Working out the text that each kept reference has in the output.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ptr;

use serde_json::Value;

use super::hoist::TargetPointers;
use super::inlining::RefAction;
use super::input::{ExpandError, Input};
use super::losses::{DiscriminatorNames, last_name};
use super::plan::Plan;
use crate::eval::walk;
use crate::pointer::AnyPointer;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::Link;
use crate::refs::dialect::scope::Scope;
use crate::refs::error::RefErrorKind;
use crate::refs::graph::ResolvedRef;
use crate::refs::graph::embed::dynamic_name;
use crate::refs::path::{ChildKey, pointer_of, str_member};
use crate::refs::resolve::link::{Target, is_scheme_uri, is_uri, schema_fragment};
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::uri;
use crate::refs::warning::RefWarningKind;
use crate::token::raw;

/// How the output refers to a target.
#[derive(Clone, Copy)]
enum TargetForm {
    /// By the fragment as it was written.
    SameFragment,
    /// By its pointer in the embedded resource with this number.
    Embedded(usize),
    /// By its pointer from the root, after it is hoisted if need be.
    Pointer,
    /// By the pointer to its position in the API, even if that is in an inlined copy.
    Position,
}

/// A kept reference's new text, if it changes, and a warning about it.
type Rewritten = (Option<Arc<str>>, Option<RefWarningKind>);

/// Hoists the targets that the output lacks, and points each kept reference at its target.
pub(super) fn rewrite_references(plan: &mut Plan<'_>) -> Result<(), ExpandError> {
    let (input, root) = (&plan.input, plan.input.graph.root);
    plan.root_reference = input.embedded(root.scope).map(|number| {
        let resource = &plan.ids.embedded[number];
        let pointer = pointer_of(&input.graph.paths().keys(Some(resource.root.value), root.path));
        [&resource.id, pointer.to_uri_fragment().trim_end_matches('#')].concat()
    });
    let (mut kept, mut targets, mut positioned) = (Vec::new(), Vec::new(), Vec::new());
    for (number, edge) in input.graph.edges.iter().enumerate() {
        let RefAction::Kept(_) = plan.actions[number] else { continue };
        let Some(target) = edge.target() else {
            kept.push((number, TargetForm::SameFragment));
            continue;
        };
        let form = KeptRef { plan, edge, target }.target_form()?;
        kept.push((number, form));
        match form {
            TargetForm::Pointer => targets.push(target),
            TargetForm::Position => positioned.push((edge.link(), target)),
            TargetForm::SameFragment | TargetForm::Embedded(_) => {}
        }
    }
    let mut selectable = input.inheritance.selectable.clone();
    for &subtype in
        input.graph.subtypes.found.iter().filter(|it| input.embedded(it.scope).is_none())
    {
        targets.push(subtype);
        selectable.push(subtype.path);
    }
    let mut pointers = TargetPointers::new(plan, &targets)?;
    let positions = find_positions(plan, &positioned, &mut pointers)?;

    let (mut names, mut bytes) = (DiscriminatorNames::new(&plan.input), 0);
    for path in selectable {
        if let Some(name) = names.lost_subtype_name(&plan.input, path, &pointers) {
            plan.input.graph.warnings.push((path, RefWarningKind::Renamed(name)));
        }
    }
    for (number, form) in kept {
        // Hoisting may have put the target in the place of the reference.
        let RefAction::Kept(_) = plan.actions[number] else { continue };
        let (input, edge) = (&plan.input, &plan.input.graph.edges[number]);
        let (text, warning) = match edge.target {
            Target::Outside(ref uri) => to_outside(input, edge, uri),
            Target::Inside(target) => {
                let kept = KeptRef { plan, edge, target };
                match form {
                    TargetForm::SameFragment => {
                        (kept.qualified(&uri::with_fragment_of("", edge.written))?, None)
                    }
                    TargetForm::Embedded(resource) => kept.to_embedded(resource)?,
                    TargetForm::Pointer => kept.to_pointer(&pointers, &mut names)?,
                    TargetForm::Position => kept.to_position(&positions, &pointers),
                }
            }
        };
        bytes += text.as_ref().map_or(0, |text| text.len());
        input.options().check_memory(bytes)?;
        plan.actions[number] = RefAction::Kept(text);
        if let Some(warning) = warning {
            plan.input.graph.warn(edge.node.path, "$ref", warning);
        }
    }
    Ok(())
}

/// Finds the positions that references name. The target of a `$ref` that has none is hoisted.
fn find_positions<'r>(
    plan: &mut Plan<'r>,
    targets: &[(Option<Link>, ScopedNode<'r>)],
    pointers: &mut TargetPointers,
) -> Result<TargetPointers, ExpandError> {
    let (mut positions, mut missing) = (TargetPointers::default(), Vec::new());
    if targets.is_empty() {
        return Ok(positions);
    }
    for (_, target) in targets {
        plan.input.graph.chain(target.value).for_each(|value| positions.request(value));
    }
    positions.find_positions(plan)?;
    for &(link, target) in targets {
        if link.is_none()
            && plan.input.graph.chain(target.value).all(|it| positions.get(it).is_none())
        {
            pointers.request(target.value);
            missing.push(target);
        }
    }
    pointers.hoist(plan, &missing)?;
    Ok(positions)
}

/// A kept reference whose target is in a document of the registry.
struct KeptRef<'p, 'r> {
    plan: &'p Plan<'r>,
    edge: &'p ResolvedRef<'r>,
    target: ScopedNode<'r>,
}

impl<'r> KeptRef<'_, 'r> {
    fn target_form(&self) -> Result<TargetForm, RefErrorKind> {
        let (input, edge, scope) = (&self.plan.input, self.edge, self.target.scope);
        let keeps_anchors =
            |&it: &Scope| input.embedded(it).is_some() || input.is_output_resource(it);
        let (name, is_recursive) = (dynamic_name(edge), edge.link() == Some(Link::Recursive));
        if name.is_some() || is_recursive {
            let candidates = name.map_or(&[][..], |name| input.embedder.with_anchor(&name));
            if keeps_anchors(&scope) && candidates.iter().all(keeps_anchors) {
                return Ok(TargetForm::SameFragment);
            } else if candidates.len() > 1 || is_recursive {
                return Err(RefErrorKind::MixedDialects(input.location(edge.node.path)));
            }
        }
        let is_anchor = || !matches!(uri::split(edge.written).1.as_bytes(), [] | [b'/' | b'%', ..]);
        Ok(if edge.role().names_a_position() {
            if self.keeps_fragment() { TargetForm::SameFragment } else { TargetForm::Position }
        } else if edge.link() == Some(Link::Dynamic) && keeps_anchors(&scope) && is_anchor() {
            TargetForm::SameFragment
        } else {
            input.embedded(scope).map_or(TargetForm::Pointer, TargetForm::Embedded)
        })
    }

    /// Whether the fragment, as it was written, leads to the target in the output too.
    fn keeps_fragment(&self) -> bool {
        let (Self { plan, edge, target }, graph) = (self, &self.plan.input.graph);
        let Ok(pointer) = AnyPointer::from_uri_reference(edge.written) else { return false };
        // AsyncAPI names a message through its channel, even if the channel is a kept reference.
        let is_passable = |value: &&Value| {
            edge.link().is_none() || graph.edge(value).is_none() || plan.inlined(value).is_some()
        };
        let end = raw::tokens(pointer.as_str()).try_fold(graph.root.value, |value, token| {
            graph.chain(value).take_while(is_passable).find_map(|value| walk::step(value, token))
        });
        end.is_some_and(|end| ptr::eq(end, target.value))
    }

    /// `fragment`, preceded by the URI of the target's resource if the reference is in another.
    fn qualified(&self, fragment: &str) -> Result<Option<Arc<str>>, ExpandError> {
        let Plan { input, ids, .. } = self.plan;
        let resource = match input.embedded(self.target.scope) {
            same if same == input.embedded(self.edge.node.scope) => {
                return Ok(Some(if fragment.is_empty() { "#" } else { fragment }.into()));
            }
            Some(number) => &ids.embedded[number].id,
            None => {
                ids.root.as_ref().ok_or_else(|| input.not_embeddable(self.edge, self.target))?
            }
        };
        Ok(Some([&**resource, if fragment == "#" { "" } else { fragment }].concat().into()))
    }

    fn to_embedded(&self, resource: usize) -> Result<Rewritten, ExpandError> {
        let (input, root) = (&self.plan.input, self.plan.ids.embedded[resource].root);
        let keys = input.graph.paths().keys(Some(root.value), self.target.path);
        // The keywords that an old draft ignores beside the resource's own `$ref` are left out.
        if !root.scope.dialect.applies_siblings()
            && input.graph.edge(root.value).is_some()
            && matches!(keys[..], [ChildKey::Name(keyword), ..] if validates(keyword))
        {
            return Err(input.not_embeddable(self.edge, self.target));
        }
        let is_unnamed = input.options().named_targets && self.edge.link().is_none();
        let text = self.qualified(&pointer_of(&keys).to_uri_fragment())?;
        Ok((text, is_unnamed.then_some(RefWarningKind::UnnamedTarget)))
    }

    fn to_pointer(
        &self,
        pointers: &TargetPointers,
        names: &mut DiscriminatorNames<'r>,
    ) -> Result<Rewritten, ExpandError> {
        let (input, scope, written) = (&self.plan.input, self.edge.node.scope, self.edge.written);
        let Some(fragment) = pointers.get(self.target.value) else { return Ok((None, None)) };
        let text = match self.edge.link() {
            Some(Link::Mapping) if !is_uri(written) && **fragment == schema_fragment(written) => {
                None
            }
            Some(Link::Scheme) if !is_scheme_uri(scope, written) => {
                last_name(fragment).map(Arc::from)
            }
            _ if input.embedded(scope).is_some() => self.qualified(fragment)?,
            _ => Some(Arc::clone(fragment)),
        };
        Ok((text, names.lost_name(input, self.edge, fragment).map(RefWarningKind::Renamed)))
    }

    fn to_position(&self, positions: &TargetPointers, hoisted: &TargetPointers) -> Rewritten {
        let (input, target) = (&self.plan.input, self.target);
        let position = input.graph.chain(target.value).find_map(|value| positions.get(value));
        if let Some(fragment) = position.or(hoisted.get(target.value)) {
            return (Some(Arc::clone(fragment)), None);
        }
        // This is an `operationRef` to an operation that stays in another API.
        let (location, base) = (input.location(target.path), &*input.resource(target.scope).base);
        let document = match uri::is_local(base) {
            _ if uri::is_absolute(self.edge.written) => None,
            true => uri::relative(&input.resource(input.graph.root.scope).base, base),
            false => Some(String::from(base)),
        };
        let text = document.map(|it| (it + &location.pointer().to_uri_fragment()).into());
        (text, Some(RefWarningKind::External(location.uri().into())))
    }
}

/// A reference from the output to the file at `uri`.
fn to_outside(input: &Input<'_>, edge: &ResolvedRef<'_>, uri: &str) -> Rewritten {
    let (root, scope, written) = (input.graph.root, edge.node.scope, edge.written);
    let (output, is_local) = (input.resource(root.scope), uri::is_local(uri));
    let is_absolute = |keyword| str_member(root.value, keyword).is_some_and(uri::is_absolute);
    let states_base = is_absolute("$self")
        || root.scope.dialect.identifiers().is_some_and(|it| is_absolute(it.keyword()));
    let has_same_base = input.resource(scope).base == output.base
        && input.embedded(scope).is_none()
        && (is_local || (states_base && input.is_output_resource(scope)));
    let is_rooted = is_local && written.starts_with('/');
    let text = |uri: &str| Some(uri::with_fragment_of(uri, written).into());
    if uri::is_absolute(written) || has_same_base || is_rooted || written.starts_with('#') {
        (None, None)
    } else if !is_local {
        (text(uri), None)
    } else if let Some(relative) = uri::relative(&output.base, uri) {
        (text(&relative), None)
    } else {
        // The output's base is remote, and an absolute URI would reveal a local path.
        let relative = uri::relative(&input.registry.documents[output.document].uri, uri);
        (relative.as_deref().and_then(text), Some(RefWarningKind::External(uri.into())))
    }
}
