//! Giving the target of each kept reference a place in the output.

use alloc::collections::BTreeMap;
use alloc::collections::btree_map::Entry;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use std::collections::HashMap;

use serde_json::Value;

use super::plan::{Fate, Plan, Shelf};
use super::shape::{Members, Origin, Piece, Shape};
use crate::node::Node;
use crate::pointer::Pointer;
use crate::pointer::forms::percent_decode;
use crate::refs::RefErrorKind;
use crate::refs::index::Address;
use crate::refs::lookup::Spot;
use crate::refs::role::{COMPONENTS, Role};
use crate::token::Token;

/// The home of each wanted target, once it is known.
struct Homes(HashMap<Address, Option<Pointer>>);

impl Homes {
    fn is_wanted(&self, value: &Value) -> bool {
        self.0.get(&Address::of(value)) == Some(&None)
    }

    /// Notes the wanted values in `piece`, which stands at `path`. Copies are passed over: they
    /// can be huge, and make poor homes.
    fn settle<'p>(&mut self, plan: &'p Plan<'p>, piece: Piece<'p>, path: &mut Pointer) {
        match piece {
            Piece::Node(_, Origin::Inlined) => return,
            Piece::Node(value, _) if self.is_wanted(value) => {
                drop(self.0.insert(Address::of(value), Some(path.clone())))
            }
            _ => {}
        }
        let mut settle_child = |token: Token<'_>, child| {
            path.push(token);
            self.settle(plan, child, path);
            path.pop();
        };
        match plan.shape(piece) {
            Shape::Array(elements) => elements
                .into_iter()
                .enumerate()
                .for_each(|(index, child)| settle_child(index.into(), child)),
            Shape::Object(members) => {
                members.into_iter().for_each(|(name, child)| settle_child(name.into(), child))
            }
            Shape::Scalar(_) | Shape::Text(_) => {}
        }
    }
}

/// The names on a shelf, each with the number to try next when it is asked for again.
struct Names(HashMap<String, usize>);

impl Names {
    const FIRST_SUFFIX: usize = 2;

    fn new(members: &Members<'_>) -> Self {
        Self(members.iter().map(|member| (member.0.into(), Self::FIRST_SUFFIX)).collect())
    }

    fn claim(&mut self, wish: &str) -> String {
        let mut name = String::from(wish);
        while self.0.contains_key(&name) {
            let next = self.0.entry(wish.into()).or_default();
            name = format!("{wish}_{next}");
            *next += 1;
        }
        self.0.insert(name.clone(), Self::FIRST_SUFFIX);
        name
    }
}

impl<'r> Plan<'r> {
    /// Finds or makes a home for each target, and rewrites the references to point there.
    pub fn find_homes(&mut self) -> Result<(), RefErrorKind> {
        let mut homes =
            Homes(self.kept_targets().map(|target| (Address::of(target.value), None)).collect());
        homes.settle(self, self.root(), &mut Pointer::root());
        self.move_into_named_references(&mut homes);

        let mut homeless: Vec<_> =
            self.kept_targets().filter(|target| homes.is_wanted(target.value)).cloned().collect();
        // A parent sorts first, so that a target inside another is not added twice.
        homeless.sort_by_cached_key(|target| self.registry.location(&target.place));
        let mut names = BTreeMap::new();
        for target in homeless {
            if !homes.is_wanted(target.value) {
                continue;
            }
            let shelf =
                self.standard_shelf(target.place.scope.role).unwrap_or_else(|| vec!["x-bundled"]);
            let taken = match names.entry(shelf.clone()) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(Names::new(&self.members_at(&shelf)?)),
            };
            let name = taken.claim(&self.wished_name(&target));
            let mut path = Pointer::from_tokens(shelf.iter().copied()) / &name;
            homes.settle(self, Piece::Node(target.value, Origin::Shelved), &mut path);
            self.shelved.entry(shelf).or_default().push((name, target.value));
        }

        for (site, fate) in self.graph.sites.iter().zip(&mut self.fates) {
            if let (Fate::Kept(text), Some(Some(home))) =
                (fate, homes.0.get(&Address::of(site.target.value)))
            {
                *text = home.to_uri_fragment();
            }
        }
        Ok(())
    }

    fn kept_targets(&self) -> impl Iterator<Item = &Spot<'r>> {
        let kept = self
            .graph
            .sites
            .iter()
            .zip(&self.fates)
            .filter(|(_, fate)| matches!(fate, Fate::Kept(_)));
        kept.map(|(site, _)| &site.target)
    }

    /// `schemas: {Pet: {$ref: pet.yaml}}` already names its target, which therefore moves in there.
    fn move_into_named_references(&mut self, homes: &mut Homes) {
        let mut named = Vec::new();
        for shelf in
            COMPONENTS.iter().filter_map(|&(_, thing)| self.standard_shelf(Role::One(thing)))
        {
            for (name, piece) in self.members_at(&shelf).unwrap_or_default() {
                let Piece::Node(value, _) = piece else { continue };
                let path = Pointer::from_tokens(shelf.iter().copied()) / name;
                if homes.is_wanted(value) {
                    homes.settle(self, Piece::Node(value, Origin::Shelved), &mut path.clone());
                }
                named.extend(
                    self.graph
                        .site(value)
                        .filter(|_| value.child_count() == 1)
                        .map(|site| (site, path)),
                );
            }
        }
        for (number, mut path) in named {
            let site = &self.graph.sites[number];
            let target = site.target.value;
            // A target that is a reference stays out, so that no chain of inlined sites grows.
            if self.is_external(site)
                && homes.is_wanted(target)
                && self.graph.site(target).is_none()
            {
                self.fates[number] = Fate::Inlined(target);
                homes.settle(self, Piece::Node(target, Origin::Shelved), &mut path);
            }
        }
    }

    /// What the output has on a shelf before anything is added.
    fn members_at(&self, shelf: &Shelf) -> Result<Members<'_>, RefErrorKind> {
        let mut piece = Piece::Node(self.graph.root.value, Origin::Root);
        let mut depth = 0;
        while let Shape::Object(members) = self.shape(piece) {
            let Some(name) = shelf.get(depth) else { return Ok(members) };
            let Some(member) = members.iter().find(|member| member.0 == *name) else {
                return Ok(Vec::new());
            };
            (piece, depth) = (member.1, depth + 1);
        }
        Err(RefErrorKind::NoRoom(Pointer::from_tokens(shelf[..depth].iter().copied())))
    }

    /// The target's own name or its file's. OpenAPI allows few characters in it.
    fn wished_name(&self, target: &Spot<'_>) -> String {
        let location = self.registry.location(&target.place);
        let file =
            location.uri().rsplit(['/', ':']).find(|part| !part.is_empty()).unwrap_or_default();
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        let own = location.pointer().last();
        let name = own.as_ref().map_or_else(
            || percent_decode(stem).unwrap_or(stem.into()),
            |token| token.name().into(),
        );
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | '_');
        match &*name {
            "" | "-" => "_".into(),
            name if self.dialect().is_api() => name.replace(|c| !is_allowed(c), "_"),
            name => name.into(),
        }
    }
}
