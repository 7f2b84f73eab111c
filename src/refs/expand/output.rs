//! Generating the output lazily, one level at a time.
//!
//! An [`OutputNode`] stands for a value of the output without holding it, and [`Plan::contents`]
//! gives its children on demand. Serializing, measuring and hoisting all walk this virtual tree, so
//! none of them needs memory for the whole output.

use alloc::vec;
use alloc::vec::Vec;

use serde_json::Value;

use super::ids::EmbeddedResource;
use super::inlining::RefAction;
use super::plan::{Origin, Plan, SectionChanges};
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::{Link, Role};
use crate::refs::dialect::rules::SectionPath;
use crate::refs::dialect::scope::Scope;
use crate::refs::error::RefErrorKind;
use crate::refs::maps::StrSet;
use crate::refs::path::{ChildKey, keys_in, pointer_of};
use crate::refs::resolve::lookup::{ScopedNode, adds_constraints};

/// A value of the output whose children have not been generated.
#[derive(Clone, Copy)]
pub(super) enum OutputNode<'p> {
    /// What the output has for this value of the input.
    Input(&'p Value, Origin),
    /// A rewritten reference or an identifier.
    Text(&'p str),
    /// `{"$ref": text}`.
    Reference(&'p str),
    /// The elements of the `allOf` beside this edge's `$ref`, and then what the `$ref` has become.
    AllOf(usize, Origin),
    /// `{"allOf": list}`.
    NestedAllOf(&'p Value, Origin),
    /// `[value]`.
    ListOfValue(&'p Value),
    /// `[{"$ref": text}]`.
    ListOfReference(&'p str),
    /// The root document, before targets are hoisted into it.
    BareRoot,
    /// The section at this path or an object on the way to one, with what the input has there.
    Section(SectionPath, Option<(&'p Value, Origin)>),
}

type Member<'p> = (&'p str, OutputNode<'p>);
pub(super) type Members<'p> = Vec<Member<'p>>;

pub(super) enum Contents<'p> {
    /// A value that the output has exactly as the input does.
    Verbatim(&'p Value),
    Text(&'p str),
    Array(Vec<OutputNode<'p>>),
    Object(Members<'p>),
}

impl<'p> Contents<'p> {
    pub fn children(self) -> Vec<(ChildKey<'p>, OutputNode<'p>)> {
        match self {
            Self::Array(all) => (0..all.len()).map(|at| (ChildKey::Index(at), all[at])).collect(),
            Self::Object(all) => all.iter().map(|&(name, it)| (ChildKey::Name(name), it)).collect(),
            Self::Verbatim(_) | Self::Text(_) => Vec::new(),
        }
    }
}

impl<'p> Plan<'p> {
    pub fn root(&self) -> OutputNode<'p> {
        if self.sections.is_empty() { OutputNode::BareRoot } else { OutputNode::Section(&[], None) }
    }

    /// Like [`contents`](Self::contents), but a container that is unchanged is not opened.
    pub fn contents_or_verbatim(&'p self, node: OutputNode<'p>) -> Contents<'p> {
        match node {
            OutputNode::Input(value, _) if self.is_verbatim(value) => Contents::Verbatim(value),
            _ => self.contents(node),
        }
    }

    pub fn is_verbatim(&self, value: &Value) -> bool {
        value.child_count() == 0 || !self.altered.contains(value)
    }

    pub fn contents(&'p self, node: OutputNode<'p>) -> Contents<'p> {
        use Contents::{Array, Object};
        use OutputNode::*;
        match node {
            Input(value, origin) => match (self.embedded_at(value), origin) {
                (None, _) => self.merged(value, origin),
                (Some(resource), Origin::InPlace | Origin::Embedded) => self.embedded(resource),
                // A resource appears only once in the output.
                (Some(resource), _) => self.contents(Reference(&resource.id)),
            },
            Text(text) => Contents::Text(text),
            Reference(text) => Object(vec![("$ref", Text(text))]),
            AllOf(edge, origin) => Array(self.all_of(edge, origin.of_child())),
            NestedAllOf(list, origin) => Object(vec![("allOf", Input(list, origin))]),
            ListOfValue(value) => Array(vec![Input(value, Origin::Inlined)]),
            ListOfReference(text) => Array(vec![Reference(text)]),
            BareRoot => self.bare_root(),
            Section(path, base) => Object(self.section(path, base)),
        }
    }

    /// The members of the object at `section`, before anything is hoisted.
    pub fn members_at(&'p self, section: SectionPath) -> Result<Members<'p>, RefErrorKind> {
        let (mut node, mut depth) = (OutputNode::BareRoot, 0);
        while let Contents::Object(members) = self.contents(node) {
            let Some(name) = section.get(depth) else { return Ok(members) };
            let Some(at) = position(&members, name) else { return Ok(Vec::new()) };
            (node, depth) = (members[at].1, depth + 1);
        }
        Err(RefErrorKind::NoRoom(pointer_of(&keys_in(section, "")[..depth])))
    }

    fn bare_root(&'p self) -> Contents<'p> {
        let ScopedNode { value, scope, .. } = self.input.graph.root;
        let mut contents = self.contents(match &self.root_reference {
            Some(reference) => OutputNode::Reference(reference),
            None => OutputNode::Input(value, Origin::Root),
        });
        if let (Contents::Object(members), Role::SCHEMA) = (&mut contents, scope.role) {
            if !self.ids.embedded.is_empty() {
                move_reference_into_all_of(members, scope.dialect);
            }
            if let (Some(id), Some(keywords)) = (&self.ids.root, scope.dialect.identifiers()) {
                set(members, keywords.keyword(), id);
            }
            add_meta_schema(members, self.ids.root_meta_schema);
        }
        contents
    }

    fn embedded(&'p self, resource: &'p EmbeddedResource<'p>) -> Contents<'p> {
        let dialect = resource.root.scope.dialect;
        let mut contents = self.merged(resource.root.value, Origin::Embedded);
        if let Contents::Object(members) = &mut contents {
            move_reference_into_all_of(members, dialect);
            // A validator may look for the id before it has read the `$schema`.
            let root = self.input.graph.root.scope;
            let outer = if resource.is_outermost { root.schemas } else { dialect };
            for keywords in [outer.identifiers(), dialect.identifiers()].into_iter().flatten() {
                set(members, keywords.keyword(), &resource.id);
            }
            add_meta_schema(members, resource.meta_schema);
        }
        contents
    }

    /// Follows inlined references from `value`, and merges the siblings of each over its target.
    fn merged(&'p self, mut value: &'p Value, mut origin: Origin) -> Contents<'p> {
        let (graph, mut members, mut is_schema) = (&self.input.graph, Vec::new(), false);
        while value.is_object() {
            let edge = graph.edge(value);
            let (mut own, next) = match edge {
                Some(edge) => self.ref_members(edge, origin),
                None => (self.own_members(value, origin), None),
            };
            if matches!(origin, Origin::Hoisted | Origin::Inlined)
                && self.dialects.self_declaring.contains(value)
            {
                let scope = graph.scanner.scope(value);
                add_meta_schema(&mut own, scope.and_then(|it| it.dialect.rules().meta_schema));
            }
            add_missing(&mut members, own);
            let (Some(edge), Some(next)) = (edge, next) else { return Contents::Object(members) };
            if let Some(overlay) = &self.overlays[edge] {
                let overlay =
                    overlay.iter().map(|&(name, value)| self.member(name, value, Origin::Inlined));
                add_missing(&mut members, overlay.collect());
            }
            (value, origin, is_schema) =
                (next, Origin::Inlined, graph.edges[edge].role() == Role::SCHEMA);
        }
        match value {
            // A boolean schema has no room for annotations.
            Value::Bool(_) if is_schema && !members.is_empty() => {
                members.push(("allOf", OutputNode::ListOfValue(value)));
                Contents::Object(members)
            }
            Value::Array(elements) => Contents::Array(
                elements.iter().map(|it| OutputNode::Input(it, origin.of_child())).collect(),
            ),
            _ => Contents::Verbatim(value),
        }
    }

    /// The members that a reference adds to the output, and the target that they are merged over.
    fn ref_members(&'p self, edge: usize, origin: Origin) -> (Members<'p>, Option<&'p Value>) {
        let node @ ScopedNode { value, scope, .. } = self.input.graph.edges[edge].node;
        let target = self.inlined(value).map(|(_, target)| target);
        let mut members = self.own_members(value, origin);
        if target.is_some() || !self.keeps_sibling_rules(scope, origin) {
            if adds_constraints(value, scope) {
                // Merging would be wrong here: a keyword such as `additionalProperties` depends on
                // the keywords beside it.
                retain(&mut members, &|name| !matches!(name, "$ref" | "allOf"));
                members.push(("allOf", OutputNode::AllOf(edge, origin)));
                return (members, None);
            }
            retain(&mut members, &|name| match name {
                "$ref" => target.is_none(),
                _ => !self.input.drops_sibling(node, name),
            });
        }
        if target.is_none() {
            set(&mut members, "$ref", self.text(edge));
        }
        (members, target)
    }

    /// Whether the siblings of a kept reference have the same effect in the output as they had.
    pub fn keeps_sibling_rules(&self, scope: Scope, origin: Origin) -> bool {
        let output = self.input.graph.root.scope.with_role(scope.role).dialect;
        (!self.dialects.has_foreign_schemas
            && scope.dialect.applies_siblings() == output.applies_siblings())
            || self.input.embedded(scope).is_some()
            || (matches!(origin, Origin::Root | Origin::InPlace)
                && self.input.shares_root_resource(scope))
    }

    fn all_of(&'p self, edge: usize, origin: Origin) -> Vec<OutputNode<'p>> {
        let reference = &self.input.graph.edges[edge];
        let mut elements = Vec::new();
        if let Some(list) = reference.node.value.get("allOf") {
            match self.contents(OutputNode::Input(list, origin)) {
                Contents::Array(own) => elements = own,
                _ => elements.push(OutputNode::NestedAllOf(list, origin)),
            }
        }
        elements.push(match (&self.actions[edge], reference.target()) {
            (RefAction::Inlined(_), Some(target)) => {
                OutputNode::Input(target.value, Origin::Inlined)
            }
            _ => OutputNode::Reference(self.text(edge)),
        });
        elements
    }

    fn own_members(&'p self, object: &'p Value, origin: Origin) -> Members<'p> {
        let mut members = Vec::with_capacity(object.child_count());
        for (name, value) in object.members() {
            if !self.omits(object, name, origin) {
                members.push(self.member(name, value, origin));
            }
        }
        members
    }

    /// A member as the output has it. If it is a link, it has its rewritten text.
    fn member(&'p self, name: &'p str, value: &'p Value, origin: Origin) -> Member<'p> {
        let (graph, node) = (&self.input.graph, OutputNode::Input(value, origin.of_child()));
        let edge = if value.is_object() { None } else { graph.edge(value) };
        match edge.map(|edge| (edge, graph.edges[edge].link())) {
            Some((edge, Some(Link::Scheme))) => (self.text(edge), node),
            Some((edge, Some(_))) => (name, OutputNode::Text(self.text(edge))),
            _ => (name, node),
        }
    }

    pub fn add_hoisted(&'p self, section: &'p SectionChanges<'p>, members: &mut Members<'p>) {
        for (name, value) in &section.hoisted {
            let origin = self.embedded_at(value).map_or(Origin::Hoisted, |_| Origin::Embedded);
            members.push((name, OutputNode::Input(value, origin)));
        }
    }

    fn section(&'p self, path: SectionPath, base: Option<(&'p Value, Origin)>) -> Members<'p> {
        let base = match base {
            Some((value, origin)) => self.contents(OutputNode::Input(value, origin)),
            None if path.is_empty() => self.bare_root(),
            None => Contents::Object(Vec::new()),
        };
        let mut members = if let Contents::Object(members) = base { members } else { Vec::new() };
        for section in self.sections.iter().filter(|section| section.path.starts_with(path)) {
            let Some(&name) = section.path.get(path.len()) else {
                self.add_hoisted(section, &mut members);
                if let Some(used) = &section.used {
                    retain(&mut members, &|name| used.contains(name));
                }
                continue;
            };
            let is_emptied = section.used.as_ref().is_some_and(|used| used.len() == 0);
            if is_emptied && section.path.len() == path.len() + 1 {
                retain(&mut members, &|other| other != name);
                continue;
            }
            let inner = |base| OutputNode::Section(&section.path[..=path.len()], base);
            match position(&members, name).map(|at| (at, members[at].1)) {
                Some((at, OutputNode::Input(value, origin))) => {
                    members[at].1 = inner(Some((value, origin)))
                }
                Some(_) => {}
                None => members.push((name, inner(None))),
            }
        }
        members
    }
}

fn position(members: &Members<'_>, name: &str) -> Option<usize> {
    members.iter().position(|member| member.0 == name)
}

/// The predicate is `dyn` so that `Vec::retain` is instantiated only once.
fn retain(members: &mut Members<'_>, keeps: &dyn Fn(&str) -> bool) {
    members.retain(|member| keeps(member.0));
}

/// Appends those of `more` whose names `members` lacks.
fn add_missing<'p>(members: &mut Members<'p>, mut more: Members<'p>) {
    /// Up to this many members, a linear search is cheaper than building a set.
    const FEW: usize = 8;
    if members.is_empty() {
        return *members = more;
    } else if members.len().min(more.len()) <= FEW {
        retain(&mut more, &|name| position(members, name).is_none());
    } else {
        let mut taken = StrSet::default();
        members.iter().for_each(|member| _ = taken.insert(member.0));
        retain(&mut more, &|name| !taken.contains(name));
    }
    members.append(&mut more);
}

/// Replaces the member `name`, or else puts it first.
fn set<'p>(members: &mut Members<'p>, name: &'p str, text: &'p str) {
    match position(members, name) {
        Some(at) => members[at].1 = OutputNode::Text(text),
        None => members.insert(0, (name, OutputNode::Text(text))),
    }
}

fn add_meta_schema<'p>(members: &mut Members<'p>, meta_schema: Option<&'p str>) {
    if let (Some(uri), None) = (meta_schema, position(members, "$schema")) {
        set(members, "$schema", uri);
    }
}

/// Up to draft 07 a `$ref` hides the `$id` and the definitions beside it, so it moves into `allOf`.
fn move_reference_into_all_of(members: &mut Members<'_>, dialect: Dialect) {
    let reference = position(members, "$ref").map(|at| members[at].1);
    if let (Some(OutputNode::Text(text)), false) = (reference, dialect.applies_siblings()) {
        retain(members, &|name| name != "$ref" && !validates(name));
        members.push(("allOf", OutputNode::ListOfReference(text)));
    }
}
