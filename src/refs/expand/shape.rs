//! One level of the output at a time.

use alloc::vec;
use alloc::vec::Vec;
use std::collections::HashSet;

use serde_json::Value;

use super::plan::{Fate, Plan};
use crate::node::Node;
use crate::refs::role::{Role, Sibling};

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
    /// `[value]`.
    Singleton(&'p Value),
    /// An object on the way to a shelf, or a shelf, with what the input has there.
    Shelf {
        path: &'p [&'static str],
        base: Option<(&'p Value, Origin)>,
    },
}

/// Why a value of the input is at this place in the output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Root,
    /// It stands where it stood below the root.
    InPlace,
    Shelved,
    Inlined,
}

pub(super) type Members<'p> = Vec<(&'p str, Piece<'p>)>;

pub(super) enum Shape<'p> {
    Scalar(&'p Value),
    Text(&'p str),
    Array(Vec<Piece<'p>>),
    Object(Members<'p>),
}

impl Origin {
    fn of_child(self) -> Self {
        if self == Self::Root { Self::InPlace } else { self }
    }
}

impl<'p> Plan<'p> {
    pub fn root(&self) -> Piece<'p> {
        let root = self.graph.root.value;
        if self.shelved.is_empty() {
            Piece::Node(root, Origin::Root)
        } else {
            Piece::Shelf { path: &[], base: Some((root, Origin::Root)) }
        }
    }

    pub fn shape(&'p self, piece: Piece<'p>) -> Shape<'p> {
        match piece {
            Piece::Node(value @ Value::Object(_), origin) => self.object(value, origin),
            Piece::Node(value, origin) => {
                match self.graph.site(value).map(|site| &self.fates[site]) {
                    Some(Fate::Kept(mapping)) => Shape::Text(mapping),
                    _ => other_than_object(value, origin),
                }
            }
            Piece::Text(text) => Shape::Text(text),
            Piece::Reference(text) => Shape::Object(vec![("$ref", Piece::Text(text))]),
            Piece::Singleton(value) => Shape::Array(vec![Piece::Node(value, Origin::Inlined)]),
            Piece::AllOf { site, origin } => {
                let own =
                    self.graph.sites[site].spot.value["allOf"].as_array().into_iter().flatten();
                let last = match &self.fates[site] {
                    Fate::Inlined(target) => Piece::Node(target, Origin::Inlined),
                    Fate::Kept(text) => Piece::Reference(text),
                };
                Shape::Array(
                    own.map(|schema| Piece::Node(schema, origin.of_child()))
                        .chain([last])
                        .collect(),
                )
            }
            Piece::Shelf { path, base } => Shape::Object(self.shelf(path, base)),
        }
    }

    /// Follows inlined references, and lays the siblings of each over the next.
    fn object(&'p self, mut value: &'p Value, mut origin: Origin) -> Shape<'p> {
        let mut members = Vec::new();
        let mut is_schema = false;
        while value.is_object() {
            let Some(site) = self.graph.site(value) else {
                lay_under(&mut members, self.own_members(value, origin).collect());
                return Shape::Object(members);
            };
            let (own, next) = self.site_members(site, origin);
            lay_under(&mut members, own);
            let Some(next) = next else { return Shape::Object(members) };
            is_schema = self.graph.sites[site].spot.place.scope.role == Role::SCHEMA;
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
        let spot = &self.graph.sites[site].spot;
        let own = self.own_members(spot.value, origin);
        let means_the_same =
            spot.place.scope.dialect.applies_siblings() == self.dialect().applies_siblings();
        let with_text = |text| {
            move |(name, piece)| (name, if name == "$ref" { Piece::Text(text) } else { piece })
        };
        let has_effect =
            |&(name, _): &(&str, _)| name == "$ref" || spot.sibling(name) != Sibling::Ignored;
        match &self.fates[site] {
            Fate::Kept(text) if means_the_same => (own.map(with_text(text)).collect(), None),
            // Not merged: `additionalProperties` and its like must not see the other's keywords.
            _ if spot.adds_constraints() => {
                let others = own.filter(|(name, _)| !matches!(*name, "$ref" | "allOf"));
                (others.chain([("allOf", Piece::AllOf { site, origin })]).collect(), None)
            }
            Fate::Kept(text) => (own.filter(has_effect).map(with_text(text)).collect(), None),
            Fate::Inlined(target) => {
                (own.filter(has_effect).filter(|(name, _)| *name != "$ref").collect(), Some(target))
            }
        }
    }

    fn own_members(
        &self,
        value: &'p Value,
        origin: Origin,
    ) -> impl Iterator<Item = (&'p str, Piece<'p>)> {
        let kept = value.members().filter(move |(name, member)| {
            !member.is_string() || !self.is_stale(value, name, origin)
        });
        kept.map(move |(name, member)| (name, Piece::Node(member, origin.of_child())))
    }

    /// Whether a keyword would change the base of the rewritten references, or name two schemas.
    fn is_stale(&self, schema: &Value, keyword: &str, origin: Origin) -> bool {
        if origin == Origin::Root
            || !matches!(keyword, "$id" | "id" | "$schema" | "$anchor" | "$dynamicAnchor")
        {
            return false;
        }
        let Some(scope) = self.graph.scope(schema).filter(|scope| scope.role == Role::SCHEMA)
        else {
            return false;
        };
        let root = self.graph.root.place.scope;
        let is_undisturbed = origin == Origin::InPlace && scope.resource == root.resource;
        match keyword {
            "$dynamicAnchor" => {
                origin == Origin::Inlined
                    && self.registry.document_of(scope) == self.registry.document_of(root)
            }
            "id" if ![scope.dialect, root.dialect]
                .iter()
                .any(|dialect| dialect.id_keyword() == Some("id")) =>
            {
                false
            }
            // Beside a `$ref` an id may have been ignored, and inlining would wake it.
            "$id" | "id" => !is_undisturbed || self.inlined(schema).is_some(),
            _ => !is_undisturbed,
        }
    }

    fn shelf(&'p self, path: &'p [&'static str], base: Option<(&'p Value, Origin)>) -> Members<'p> {
        let mut members = match base.map(|(value, origin)| self.shape(Piece::Node(value, origin))) {
            Some(Shape::Object(members)) => members,
            _ => Vec::new(),
        };
        for (shelf, entries) in self.shelved.iter().filter(|(shelf, _)| shelf.starts_with(path)) {
            let Some(&name) = shelf.get(path.len()) else {
                members.extend(
                    entries
                        .iter()
                        .map(|(name, value)| (name.as_str(), Piece::Node(value, Origin::Shelved))),
                );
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
        _ => Shape::Scalar(value),
    }
}

/// Adds the members of `under` whose names `over` lacks.
fn lay_under<'p>(over: &mut Members<'p>, mut under: Members<'p>) {
    if over.is_empty() {
        *over = under;
    } else {
        let taken: HashSet<_> = over.iter().map(|member| member.0).collect();
        under.retain(|member| !taken.contains(member.0));
        over.append(&mut under);
    }
}
