//! One level of the output at a time.

use alloc::vec;
use alloc::vec::Vec;
use std::collections::HashSet;

use serde_json::Value;

use super::ids::Embedded;
use super::inlining::Fate;
use super::plan::{Origin, Plan};
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::{Link, Role, Sibling};
use crate::refs::maps::Address;
use crate::refs::path::Key;
use crate::refs::resolve::lookup::adds_constraints;

/// A value of the output, not yet looked into.
#[derive(Clone, Copy)]
pub(super) enum Piece<'p> {
    Node(&'p Value, Origin),
    Text(&'p str),
    /// `{"$ref": text}`.
    Reference(&'p str),
    /// A site's own `allOf`, and then what its `$ref` has become.
    AllOf {
        site: usize,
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
    Shelf {
        path: &'p [&'static str],
        base: Option<(&'p Value, Origin)>,
    },
}

pub(super) type Members<'p> = Vec<(&'p str, Piece<'p>)>;

pub(super) enum Shape<'p> {
    /// A scalar, or a container that need not be looked into.
    Verbatim(&'p Value),
    Text(&'p str),
    Array(Vec<Piece<'p>>),
    Object(Members<'p>),
}

impl<'p> Shape<'p> {
    pub fn children(self) -> impl Iterator<Item = (Key<'p>, Piece<'p>)> {
        let (elements, members) = match self {
            Self::Array(elements) => (elements, Vec::new()),
            Self::Object(members) => (Vec::new(), members),
            Self::Verbatim(_) | Self::Text(_) => Default::default(),
        };
        let elements =
            elements.into_iter().enumerate().map(|(index, child)| (Key::Index(index), child));
        elements.chain(members.into_iter().map(|(name, child)| (Key::Name(name), child)))
    }
}

impl<'p> Plan<'p> {
    pub fn root(&self) -> Piece<'p> {
        if self.shelved.is_empty() { Piece::Top } else { Piece::Shelf { path: &[], base: None } }
    }

    pub fn shape(&'p self, piece: Piece<'p>) -> Shape<'p> {
        match piece {
            Piece::Node(value @ Value::Object(_), origin) => {
                match (self.embedded_at(value), origin) {
                    (None, _) => self.object(value, origin),
                    (Some(resource), Origin::InPlace | Origin::Embedded) => self.embedded(resource),
                    // A resource stands in the output once.
                    (Some(resource), _) => self.shape(Piece::Reference(&resource.id)),
                }
            }
            Piece::Node(value, origin) => other_than_object(value, origin),
            Piece::Text(text) => Shape::Text(text),
            Piece::Reference(text) => Shape::Object(vec![("$ref", Piece::Text(text))]),
            Piece::All(list, origin) => Shape::Object(vec![("allOf", Piece::Node(list, origin))]),
            Piece::Singleton(value) => Shape::Array(vec![Piece::Node(value, Origin::Inlined)]),
            Piece::OnlyReference(text) => Shape::Array(vec![Piece::Reference(text)]),
            Piece::AllOf { site, origin } => Shape::Array(self.all_of(site, origin.of_child())),
            Piece::Top => self.top(),
            Piece::Shelf { path, base } => Shape::Object(self.shelf(path, base)),
        }
    }

    #[inline]
    pub fn shape_or_verbatim(&'p self, piece: Piece<'p>) -> Shape<'p> {
        self.verbatim(piece).map_or_else(|| self.shape(piece), Shape::Verbatim)
    }

    /// The value that `piece` is, if the output has it exactly as the input does.
    #[inline]
    pub fn verbatim(&self, piece: Piece<'p>) -> Option<&'p Value> {
        let Piece::Node(value, _) = piece else { return None };
        let is_container = value.is_object() || value.is_array();
        (!is_container || !self.altered.contains(&Address::of(value))).then_some(value)
    }

    #[inline]
    pub fn embedded_at(&self, value: &Value) -> Option<&Embedded<'p>> {
        self.input.embedder.number_at(Address::of(value)).map(|number| &self.ids.embedded[number])
    }

    fn top(&'p self) -> Shape<'p> {
        let root = self.input.graph.root;
        let piece = self
            .root_reference
            .as_deref()
            .map_or(Piece::Node(root.value, Origin::Root), Piece::Reference);
        let mut members = match self.shape(piece) {
            Shape::Object(members) => members,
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
        Shape::Object(members)
    }

    fn embedded(&'p self, resource: &'p Embedded<'p>) -> Shape<'p> {
        let Embedded { root, id, is_outermost, meta_schema } = resource;
        let mut members = match self.object(root.value, Origin::Embedded) {
            Shape::Object(members) => members,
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
        Shape::Object(members)
    }

    /// Follows inlined references, and lays the siblings of each over the next.
    fn object(&'p self, mut value: &'p Value, mut origin: Origin) -> Shape<'p> {
        let mut members = Vec::new();
        let mut is_schema = false;
        while value.is_object() {
            let site = self.input.graph.site(value);
            let (mut own, next) = match site.map(|site| (site, &self.fates[site])) {
                // Most references are bare, and then nothing needs to be allocated.
                Some((_, &Fate::Inlined(target))) if value.child_count() == 1 => {
                    (Vec::new(), Some(target))
                }
                Some((site, _)) => self.site_members(site, origin),
                None => (self.pieces(self.own_members(value, origin), value, origin), None),
            };
            if self.mix.is_head(value) && matches!(origin, Origin::Shelved | Origin::Inlined) {
                let scope = self.input.graph.scanner.scope(value);
                state_meta_schema(
                    &mut own,
                    scope.and_then(|scope| scope.dialect.rules().meta_schema),
                );
            }
            lay_under(&mut members, own);
            let Some((site, next)) = site.zip(next) else { return Shape::Object(members) };
            if let Some(overlay) = &self.overlays[site] {
                lay_under(
                    &mut members,
                    self.pieces(overlay.iter().copied(), value, Origin::Inlined),
                );
            }
            is_schema = self.input.graph.sites[site].role() == Role::SCHEMA;
            (value, origin) = (next, Origin::Inlined);
        }
        // A boolean schema has no room for annotations.
        if is_schema && value.is_boolean() && !members.is_empty() {
            members.push(("allOf", Piece::Singleton(value)));
            return Shape::Object(members);
        }
        other_than_object(value, origin)
    }

    /// The members that a site gives the output, and the value that goes under them.
    fn site_members(&'p self, site: usize, origin: Origin) -> (Members<'p>, Option<&'p Value>) {
        let spot = self.input.graph.sites[site].spot;
        let own = self.own_members(spot.value, origin);
        let with_text = |mut members: Members<'p>| {
            set(&mut members, "$ref", self.text(site));
            (members, None)
        };
        match self.fates[site] {
            Fate::Kept(_) if self.keeps_sibling_rules(site, origin) => {
                with_text(self.pieces(own, spot.value, origin))
            }
            // Not merged: `additionalProperties` and its like must not see the other's keywords.
            _ if adds_constraints(spot.value, spot.scope) => {
                let others = own.filter(|(name, _)| !matches!(*name, "$ref" | "allOf"));
                let mut members = self.pieces(others, spot.value, origin);
                members.push(("allOf", Piece::AllOf { site, origin }));
                (members, None)
            }
            Fate::Kept(_) => {
                let has_effect = |&(name, _): &(&str, _)| {
                    name == "$ref" || spot.scope.sibling(name) != Sibling::Ignored
                };
                with_text(self.pieces(own.filter(has_effect), spot.value, origin))
            }
            Fate::Inlined(target) => (
                self.pieces(self.overlaid(site, spot.value, origin), spot.value, origin),
                Some(target),
            ),
        }
    }

    /// Whether the siblings of a site count in the output just as they did.
    fn keeps_sibling_rules(&self, site: usize, origin: Origin) -> bool {
        let scope = self.input.graph.sites[site].spot.scope;
        let output = self.input.graph.root.scope.with_role(scope.role).dialect;
        (!self.mix.has_enclaves && scope.dialect.applies_siblings() == output.applies_siblings())
            || self.input.embedded(scope).is_some()
            || (matches!(origin, Origin::Root | Origin::InPlace)
                && self.input.is_in_root_resource(scope))
    }

    fn all_of(&'p self, site: usize, origin: Origin) -> Vec<Piece<'p>> {
        let own = self.input.graph.sites[site].spot.value.get("allOf");
        let mut elements = match own.map(|list| (list, self.shape(Piece::Node(list, origin)))) {
            Some((_, Shape::Array(elements))) => elements,
            Some((list, _)) => vec![Piece::All(list, origin)],
            None => Vec::new(),
        };
        elements.push(match (&self.fates[site], self.input.graph.sites[site].target()) {
            (Fate::Inlined(_), Some(target)) => Piece::Node(target.value, Origin::Inlined),
            _ => Piece::Reference(self.text(site)),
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
            let piece = Piece::Node(member, origin.of_child());
            let link = Some(member)
                .filter(|_| self.has_links)
                .and_then(|member| self.input.graph.site(member));
            pieces.push(match link.map(|site| (site, self.input.graph.sites[site].link())) {
                Some((site, Some(Link::Scheme))) => (self.text(site), piece),
                Some((site, Some(_))) => (name, Piece::Text(self.text(site))),
                _ => (name, piece),
            });
        });
        pieces
    }

    fn shelf(&'p self, path: &'p [&'static str], base: Option<(&'p Value, Origin)>) -> Members<'p> {
        let base = base
            .map(|(value, origin)| Piece::Node(value, origin))
            .or(path.is_empty().then_some(Piece::Top));
        let mut members = match base.map(|base| self.shape(base)) {
            Some(Shape::Object(members)) => members,
            _ => Vec::new(),
        };
        for (shelf, entries) in self.shelved.iter().filter(|(shelf, _)| shelf.starts_with(path)) {
            let Some(&name) = shelf.get(path.len()) else {
                members.extend(entries.iter().map(|(name, value)| {
                    let origin =
                        self.embedded_at(value).map_or(Origin::Shelved, |_| Origin::Embedded);
                    (name.as_str(), Piece::Node(value, origin))
                }));
                continue;
            };
            let path = &shelf[..=path.len()];
            match members.iter_mut().find(|member| member.0 == name) {
                Some((_, piece)) => {
                    if let Piece::Node(value, origin) = *piece {
                        *piece = Piece::Shelf { path, base: Some((value, origin)) };
                    }
                }
                None => members.push((name, Piece::Shelf { path, base: None })),
            }
        }
        members
    }
}

fn other_than_object(value: &Value, origin: Origin) -> Shape<'_> {
    match value {
        Value::Array(elements) => Shape::Array(
            elements.iter().map(|element| Piece::Node(element, origin.of_child())).collect(),
        ),
        _ => Shape::Verbatim(value),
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
        Some(member) => member.1 = Piece::Text(text),
        None => members.insert(0, (name, Piece::Text(text))),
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
    if let Some(&(_, Piece::Text(text))) = reference {
        members.retain(|(name, _)| *name != "$ref" && !validates(name));
        members.push(("allOf", Piece::OnlyReference(text)));
    }
}
