//! One level of the output at a time.

use alloc::vec;
use alloc::vec::Vec;
use std::collections::HashSet;

use serde_json::Value;

use super::ids::Embedded;
use super::inlining::RefAction;
use super::plan::{Origin, Plan};
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::{Link, Role, Sibling};
use crate::refs::maps::Address;
use crate::refs::path::ChildKey;
use crate::refs::resolve::lookup::adds_constraints;

/// A value of the output, not yet looked into.
#[derive(Clone, Copy)]
pub(super) enum OutputNode<'p> {
    Node(&'p Value, Origin),
    Text(&'p str),
    /// `{"$ref": text}`.
    Reference(&'p str),
    /// A site's own `allOf`, and then what its `$ref` has become.
    AllOf {
        edge: usize,
        origin: Origin,
    },
    /// `{"allOf": list}`.
    All(&'p Value, Origin),
    /// `[value]`.
    Singleton(&'p Value),
    /// `[{"$ref": text}]`.
    OnlyReference(&'p str),
    /// The root before anything is shelved in it.
    Top,
    /// An object on the way to a shelf, or a shelf, with what the input has there.
    DefsSection {
        path: &'p [&'static str],
        base: Option<(&'p Value, Origin)>,
    },
}

pub(super) type Members<'p> = Vec<(&'p str, OutputNode<'p>)>;

pub(super) enum Contents<'p> {
    /// A scalar, or a container that need not be looked into.
    Verbatim(&'p Value),
    Text(&'p str),
    Array(Vec<OutputNode<'p>>),
    Object(Members<'p>),
}

impl<'p> Contents<'p> {
    pub fn children(self) -> impl Iterator<Item = (ChildKey<'p>, OutputNode<'p>)> {
        let (elements, members) = match self {
            Self::Array(elements) => (elements, Vec::new()),
            Self::Object(members) => (Vec::new(), members),
            Self::Verbatim(_) | Self::Text(_) => Default::default(),
        };
        let elements =
            elements.into_iter().enumerate().map(|(index, child)| (ChildKey::Index(index), child));
        elements.chain(members.into_iter().map(|(name, child)| (ChildKey::Name(name), child)))
    }
}

impl<'p> Plan<'p> {
    pub fn root(&self) -> OutputNode<'p> {
        if self.hoisted.is_empty() {
            OutputNode::Top
        } else {
            OutputNode::DefsSection { path: &[], base: None }
        }
    }

    pub fn contents(&'p self, piece: OutputNode<'p>) -> Contents<'p> {
        match piece {
            OutputNode::Node(value @ Value::Object(_), origin) => {
                match (self.embedded_at(value), origin) {
                    (None, _) => self.object(value, origin),
                    (Some(resource), Origin::InPlace | Origin::Embedded) => self.embedded(resource),
                    // A resource stands in the output once.
                    (Some(resource), _) => self.contents(OutputNode::Reference(&resource.id)),
                }
            }
            OutputNode::Node(value, origin) => other_than_object(value, origin),
            OutputNode::Text(text) => Contents::Text(text),
            OutputNode::Reference(text) => Contents::Object(vec![("$ref", OutputNode::Text(text))]),
            OutputNode::All(list, origin) => {
                Contents::Object(vec![("allOf", OutputNode::Node(list, origin))])
            }
            OutputNode::Singleton(value) => {
                Contents::Array(vec![OutputNode::Node(value, Origin::Inlined)])
            }
            OutputNode::OnlyReference(text) => Contents::Array(vec![OutputNode::Reference(text)]),
            OutputNode::AllOf { edge, origin } => {
                Contents::Array(self.all_of(edge, origin.of_child()))
            }
            OutputNode::Top => self.top(),
            OutputNode::DefsSection { path, base } => Contents::Object(self.section(path, base)),
        }
    }

    #[inline]
    pub fn contents_or_verbatim(&'p self, piece: OutputNode<'p>) -> Contents<'p> {
        self.verbatim(piece).map_or_else(|| self.contents(piece), Contents::Verbatim)
    }

    /// The value that `piece` is, if the output has it exactly as the input does.
    #[inline]
    pub fn verbatim(&self, piece: OutputNode<'p>) -> Option<&'p Value> {
        let OutputNode::Node(value, _) = piece else { return None };
        let is_container = value.is_object() || value.is_array();
        (!is_container || !self.altered.contains(&Address::of(value))).then_some(value)
    }

    #[inline]
    pub fn embedded_at(&self, value: &Value) -> Option<&Embedded<'p>> {
        self.input.embedder.number_at(Address::of(value)).map(|number| &self.ids.embedded[number])
    }

    fn top(&'p self) -> Contents<'p> {
        let root = self.input.graph.root;
        let piece = self
            .root_reference
            .as_deref()
            .map_or(OutputNode::Node(root.value, Origin::Root), OutputNode::Reference);
        let mut members = match self.contents(piece) {
            Contents::Object(members) => members,
            other => return other,
        };
        if root.scope.role == Role::SCHEMA {
            if !self.ids.embedded.is_empty() {
                make_siblings_count(&mut members, root.scope.dialect);
            }
            if let Some((id, identifiers)) =
                self.ids.root.as_deref().zip(root.scope.dialect.identifiers())
            {
                set(&mut members, identifiers.keyword(), id);
            }
            state_meta_schema(&mut members, self.ids.root_meta_schema);
        }
        Contents::Object(members)
    }

    fn embedded(&'p self, resource: &'p Embedded<'p>) -> Contents<'p> {
        let Embedded { root, id, is_outermost, meta_schema } = resource;
        let mut members = match self.object(root.value, Origin::Embedded) {
            Contents::Object(members) => members,
            other => return other,
        };
        make_siblings_count(&mut members, root.scope.dialect);
        // A validator may look for the id before it has read the `$schema`.
        let around = is_outermost.then_some(self.input.graph.root.scope.schemas);
        for identifiers in
            around.into_iter().chain([root.scope.dialect]).filter_map(Dialect::identifiers)
        {
            set(&mut members, identifiers.keyword(), id);
        }
        state_meta_schema(&mut members, *meta_schema);
        Contents::Object(members)
    }

    /// Follows inlined references, and lays the siblings of each over the next.
    fn object(&'p self, mut value: &'p Value, mut origin: Origin) -> Contents<'p> {
        let mut members = Vec::new();
        let mut is_schema = false;
        while value.is_object() {
            let edge = self.input.graph.edge(value);
            let (mut own, next) = match edge.map(|edge| (edge, &self.actions[edge])) {
                // Most references are bare, and then nothing needs to be allocated.
                Some((_, &RefAction::Inlined(target))) if value.child_count() == 1 => {
                    (Vec::new(), Some(target))
                }
                Some((edge, _)) => self.edge_members(edge, origin),
                None => (self.pieces(self.own_members(value, origin), value, origin), None),
            };
            if self.dialects.is_head(value) && matches!(origin, Origin::Hoisted | Origin::Inlined) {
                let scope = self.input.graph.scanner.scope(value);
                state_meta_schema(
                    &mut own,
                    scope.and_then(|scope| scope.dialect.rules().meta_schema),
                );
            }
            lay_under(&mut members, own);
            let Some((edge, next)) = edge.zip(next) else { return Contents::Object(members) };
            if let Some(overlay) = &self.overlays[edge] {
                lay_under(
                    &mut members,
                    self.pieces(overlay.iter().copied(), value, Origin::Inlined),
                );
            }
            is_schema = self.input.graph.edges[edge].role() == Role::SCHEMA;
            (value, origin) = (next, Origin::Inlined);
        }
        // A boolean schema has no room for annotations.
        if is_schema && value.is_boolean() && !members.is_empty() {
            members.push(("allOf", OutputNode::Singleton(value)));
            return Contents::Object(members);
        }
        other_than_object(value, origin)
    }

    /// The members that a site gives the output, and the value that goes under them.
    fn edge_members(&'p self, edge: usize, origin: Origin) -> (Members<'p>, Option<&'p Value>) {
        let node = self.input.graph.edges[edge].node;
        let own = self.own_members(node.value, origin);
        let with_text = |mut members: Members<'p>| {
            set(&mut members, "$ref", self.text(edge));
            (members, None)
        };
        match self.actions[edge] {
            RefAction::Kept(_) if self.keeps_sibling_rules(edge, origin) => {
                with_text(self.pieces(own, node.value, origin))
            }
            // Not merged: `additionalProperties` and its like must not see the other's keywords.
            _ if adds_constraints(node.value, node.scope) => {
                let others = own.filter(|(name, _)| !matches!(*name, "$ref" | "allOf"));
                let mut members = self.pieces(others, node.value, origin);
                members.push(("allOf", OutputNode::AllOf { edge, origin }));
                (members, None)
            }
            RefAction::Kept(_) => {
                let has_effect = |&(name, _): &(&str, _)| {
                    name == "$ref" || node.scope.sibling(name) != Sibling::Ignored
                };
                with_text(self.pieces(own.filter(has_effect), node.value, origin))
            }
            RefAction::Inlined(target) => (
                self.pieces(self.overlaid(edge, node.value, origin), node.value, origin),
                Some(target),
            ),
        }
    }

    /// Whether the siblings of a site count in the output just as they did.
    fn keeps_sibling_rules(&self, edge: usize, origin: Origin) -> bool {
        let scope = self.input.graph.edges[edge].node.scope;
        let output = self.input.graph.root.scope.with_role(scope.role).dialect;
        (!self.dialects.has_enclaves
            && scope.dialect.applies_siblings() == output.applies_siblings())
            || self.input.embedded(scope).is_some()
            || (matches!(origin, Origin::Root | Origin::InPlace)
                && self.input.is_in_root_resource(scope))
    }

    fn all_of(&'p self, edge: usize, origin: Origin) -> Vec<OutputNode<'p>> {
        let own = self.input.graph.edges[edge].node.value.get("allOf");
        let mut elements =
            match own.map(|list| (list, self.contents(OutputNode::Node(list, origin)))) {
                Some((_, Contents::Array(elements))) => elements,
                Some((list, _)) => vec![OutputNode::All(list, origin)],
                None => Vec::new(),
            };
        elements.push(match (&self.actions[edge], self.input.graph.edges[edge].target()) {
            (RefAction::Inlined(_), Some(target)) => {
                OutputNode::Node(target.value, Origin::Inlined)
            }
            _ => OutputNode::Reference(self.text(edge)),
        });
        elements
    }

    /// The members of `object`, or those laid over it, as pieces. A link has its new text.
    fn pieces(
        &'p self,
        members: impl Iterator<Item = (&'p str, &'p Value)>,
        object: &Value,
        origin: Origin,
    ) -> Members<'p> {
        let mut pieces = Vec::with_capacity(object.child_count().max(4));
        members.for_each(|(name, member)| {
            let piece = OutputNode::Node(member, origin.of_child());
            let link = Some(member)
                .filter(|_| self.has_links)
                .and_then(|member| self.input.graph.edge(member));
            pieces.push(match link.map(|edge| (edge, self.input.graph.edges[edge].link())) {
                Some((edge, Some(Link::Scheme))) => (self.text(edge), piece),
                Some((edge, Some(_))) => (name, OutputNode::Text(self.text(edge))),
                _ => (name, piece),
            });
        });
        pieces
    }

    fn section(
        &'p self,
        path: &'p [&'static str],
        base: Option<(&'p Value, Origin)>,
    ) -> Members<'p> {
        let base = base
            .map(|(value, origin)| OutputNode::Node(value, origin))
            .or(path.is_empty().then_some(OutputNode::Top));
        let mut members = match base.map(|base| self.contents(base)) {
            Some(Contents::Object(members)) => members,
            _ => Vec::new(),
        };
        for (section, entries) in
            self.hoisted.iter().filter(|(section, _)| section.starts_with(path))
        {
            let Some(&name) = section.get(path.len()) else {
                members.extend(entries.iter().map(|(name, value)| {
                    let origin =
                        self.embedded_at(value).map_or(Origin::Hoisted, |_| Origin::Embedded);
                    (name.as_str(), OutputNode::Node(value, origin))
                }));
                continue;
            };
            let path = &section[..=path.len()];
            match members.iter_mut().find(|member| member.0 == name) {
                Some((_, piece)) => {
                    if let OutputNode::Node(value, origin) = *piece {
                        *piece = OutputNode::DefsSection { path, base: Some((value, origin)) };
                    }
                }
                None => members.push((name, OutputNode::DefsSection { path, base: None })),
            }
        }
        members
    }
}

fn other_than_object(value: &Value, origin: Origin) -> Contents<'_> {
    match value {
        Value::Array(elements) => Contents::Array(
            elements.iter().map(|element| OutputNode::Node(element, origin.of_child())).collect(),
        ),
        _ => Contents::Verbatim(value),
    }
}

/// Adds the members of `under` whose names `over` lacks.
fn lay_under<'p>(over: &mut Members<'p>, mut under: Members<'p>) {
    const FEW: usize = 8;
    if over.is_empty() {
        *over = under;
        return;
    } else if over.len().min(under.len()) <= FEW {
        under.retain(|member| over.iter().all(|taken| taken.0 != member.0));
    } else {
        let taken: HashSet<_> = over.iter().map(|member| member.0).collect();
        under.retain(|member| !taken.contains(member.0));
    }
    over.append(&mut under);
}

/// Replaces the member `name`, or else puts it first.
fn set<'p>(members: &mut Members<'p>, name: &'p str, text: &'p str) {
    match members.iter_mut().find(|member| member.0 == name) {
        Some(member) => member.1 = OutputNode::Text(text),
        None => members.insert(0, (name, OutputNode::Text(text))),
    }
}

fn state_meta_schema<'p>(members: &mut Members<'p>, meta_schema: Option<&'p str>) {
    if let Some(uri) = meta_schema.filter(|_| members.iter().all(|member| member.0 != "$schema")) {
        set(members, "$schema", uri);
    }
}

/// Up to draft 07 a `$ref` hides the `$id` and the definitions beside it, so it moves into `allOf`.
fn make_siblings_count(members: &mut Members<'_>, dialect: Dialect) {
    let reference = members.iter().find(|member| member.0 == "$ref" && !dialect.applies_siblings());
    if let Some(&(_, OutputNode::Text(text))) = reference {
        members.retain(|(name, _)| *name != "$ref" && !validates(name));
        members.push(("allOf", OutputNode::OnlyReference(text)));
    }
}
