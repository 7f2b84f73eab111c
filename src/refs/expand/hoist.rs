//! Giving the target of each kept reference a place in the output.

use alloc::collections::BTreeMap;
use alloc::collections::btree_map::Entry;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::collections::HashMap;

use serde_json::Value;

use super::inlining::Fate;
use super::input::{Refusal, ShelfPath};
use super::output::{Members, Piece, Shape};
use super::plan::{Origin, Plan};
use crate::eval::walk;
use crate::limits::LimitError;
use crate::node::Node;
use crate::pointer::{AnyPointer, Pointer};
use crate::refs::error::RefErrorKind;
use crate::refs::graph::Site;
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::Key;
use crate::refs::resolve::lookup::Spot;
use crate::token::raw;

/// The fragment of each wanted value in the output, once it is known.
#[derive(Default)]
pub(super) struct Homes {
    fragments: AddressMap<Option<Arc<str>>>,
    /// How many are wanted and not known.
    missing: usize,
    /// The length of all fragments, each of which repeats the names above it.
    bytes: usize,
    names: BTreeMap<ShelfPath, Names>,
}

impl Homes {
    pub fn want(&mut self, value: &Value) {
        self.fragments.entry(Address::of(value)).or_insert_with(|| {
            self.missing += 1;
            None
        });
    }

    pub fn is_wanted(&self, value: &Value) -> bool {
        self.fragments.get(&Address::of(value)) == Some(&None)
    }

    pub fn get(&self, value: &Value) -> Option<&Arc<str>> {
        self.fragments.get(&Address::of(value))?.as_ref()
    }

    /// Notes that `value` stands at `path`, if it is wanted.
    pub fn note(
        &mut self,
        plan: &Plan<'_>,
        value: &Value,
        path: &[Key<'_>],
    ) -> Result<(), LimitError> {
        if let Some(home @ None) = self.fragments.get_mut(&Address::of(value)) {
            let fragment = Key::pointer(path.iter().copied()).to_uri_fragment();
            (self.missing, self.bytes) = (self.missing - 1, self.bytes + fragment.len());
            *home = Some(fragment.into());
            plan.input.registry.options.check_memory(self.bytes)?;
        }
        Ok(())
    }

    /// Notes the wanted values in `piece`, which stands at `path`. Copies are passed over: they
    /// can be huge, and make poor homes.
    ///
    /// Recursion is safe: without copies, the output is about as deep as a document.
    fn settle<'p>(
        &mut self,
        plan: &'p Plan<'p>,
        piece: Piece<'p>,
        path: &mut Vec<Key<'p>>,
    ) -> Result<(), LimitError> {
        match piece {
            _ if self.missing == 0 => return Ok(()),
            Piece::Node(_, Origin::Inlined) | Piece::Text(_) => return Ok(()),
            Piece::Node(value, _) => {
                self.note(plan, value, path)?;
                if !plan.holders.contains(&Address::of(value)) || plan.embedded_at(value).is_some()
                {
                    return Ok(());
                }
            }
            _ => {}
        }
        plan.shape(piece).children().try_for_each(|(key, child)| {
            path.push(key);
            let outcome = self.settle(plan, child, path);
            path.pop();
            outcome
        })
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
    /// Finds or makes a home for each of `targets`, and for each embedded resource.
    pub fn find_homes(&mut self, targets: &[Spot<'r>]) -> Result<Homes, Refusal> {
        let outermost = self.ids.embedded.iter().filter(|resource| resource.is_outermost);
        let resources: Vec<_> = outermost.map(|resource| resource.root).collect();
        let mut homes = Homes::default();
        targets.iter().chain(&resources).for_each(|target| homes.want(target.value));
        if self.root_reference.is_none() {
            homes.note(self, self.input.graph.root.value, &[])?;
        }
        homes.settle(self, Piece::Top, &mut Vec::new())?;
        self.shelve(&mut homes, &resources)?;
        self.move_into_named_references(&mut homes)?;
        self.shelve(&mut homes, targets)?;
        Ok(homes)
    }

    /// Adds those of `targets` to the output that are still wanted.
    pub fn shelve(&mut self, homes: &mut Homes, targets: &[Spot<'r>]) -> Result<(), Refusal> {
        let mut listed = AddressSet::default();
        let is_homeless = |target: &&Spot<'_>| {
            homes.is_wanted(target.value) && listed.insert(Address::of(target.value))
        };
        let mut homeless: Vec<_> = targets.iter().filter(is_homeless).collect();
        let reporter = self.input.reporter();
        reporter.afford(homeless.iter().map(|target| target.step))?;
        // A parent sorts first, so that a target inside another is not added twice.
        homeless.sort_by_cached_key(|target| reporter.location(target.step));
        for target in homeless {
            if !homes.is_wanted(target.value) {
                continue;
            }
            let shelf = self.input.shelf(target.scope.role).unwrap_or(&["x-bundled"]);
            let taken = match homes.names.entry(shelf) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(Names::new(&self.members_at(shelf)?)),
            };
            let name = taken.claim(&self.input.wished_name(target));
            homes.settle(
                self,
                Piece::Node(target.value, Origin::Shelved),
                &mut path_on(shelf, &name),
            )?;
            self.shelved.entry(shelf).or_default().push((name, target.value));
        }
        Ok(())
    }

    /// `schemas: {Pet: {$ref: pet.yaml}}` already names its target, which therefore moves in there.
    fn move_into_named_references(&mut self, homes: &mut Homes) -> Result<(), LimitError> {
        let graph = &self.input.graph;
        let (mut named, mut moved) = (Vec::new(), Vec::new());
        for &(_, shelf) in self.input.shelves() {
            for (name, piece) in self.members_at(shelf).unwrap_or_default() {
                let Piece::Node(value, _) = piece else { continue };
                if homes.is_wanted(value) {
                    homes.settle(
                        self,
                        Piece::Node(value, Origin::Shelved),
                        &mut path_on(shelf, name),
                    )?;
                }
                let site = graph.site(value).filter(|_| value.child_count() == 1);
                named.extend(site.map(|site| (site, shelf, name)));
            }
        }
        for (site, shelf, name) in named {
            let Some(target) = graph.sites[site].target() else { continue };
            // A target that is a reference stays out, so that no chain of inlined sites grows.
            if self.input.is_external(target.scope)
                && homes.is_wanted(target.value)
                && graph.site(target.value).is_none()
            {
                moved.push((site, target.value));
                homes.settle(
                    self,
                    Piece::Node(target.value, Origin::Shelved),
                    &mut path_on(shelf, name),
                )?;
            }
        }
        moved.into_iter().for_each(|(site, target)| self.fates[site] = Fate::Inlined(target));
        Ok(())
    }

    /// What the output has on a shelf before anything is added.
    fn members_at(&self, shelf: ShelfPath) -> Result<Members<'_>, RefErrorKind> {
        let (mut piece, mut depth) = (Piece::Top, 0);
        while let Shape::Object(members) = self.shape(piece) {
            let Some(name) = shelf.get(depth) else { return Ok(members) };
            let Some(member) = members.iter().find(|member| member.0 == *name) else {
                return Ok(Vec::new());
            };
            (piece, depth) = (member.1, depth + 1);
        }
        Err(RefErrorKind::NoRoom(Pointer::from_tokens(shelf[..depth].iter().copied())))
    }
}

fn path_on(shelf: ShelfPath, name: &str) -> Vec<Key<'_>> {
    shelf.iter().copied().chain([name]).map(Key::Name).collect()
}

impl<'r> Plan<'r> {
    /// Whether the fragment of `site`, as written, leads to its target in the output too.
    pub fn keeps_fragment(&self, site: &Site<'r>) -> bool {
        let Ok(pointer) = AnyPointer::from_uri_reference(site.written) else { return false };
        // AsyncAPI wants a message named by its channel, even if the channel is a reference.
        let passes = |value: &&Value| {
            site.link().is_none()
                || self.input.graph.site(value).is_none()
                || self.inlined(value).is_some()
        };
        let end =
            raw::tokens(pointer.as_str()).try_fold(self.input.graph.root.value, |value, token| {
                self.input
                    .chain(value)
                    .take_while(passes)
                    .find_map(|value| walk::step(value, token))
            });
        end.zip(site.target()).is_some_and(|(end, target)| core::ptr::eq(end, target.value))
    }

    /// Where the output has each of `targets`, or what they refer to, copies included.
    pub fn find_places(
        &self,
        targets: impl Iterator<Item = &'r Value>,
    ) -> Result<Homes, LimitError> {
        let mut search =
            Search { plan: self, homes: Homes::default(), visited: AddressSet::default() };
        targets
            .flat_map(|target| self.input.chain(target))
            .for_each(|value| search.homes.want(value));
        let mut sections: Vec<_> = self.shape(self.root()).children().collect();
        sections.sort_by_key(|(key, _)| {
            key.name().is_some_and(|name| name == "components" || name.starts_with("x-"))
        });
        for (key, section) in sections {
            search.visit(section, &mut alloc::vec![key])?;
        }
        Ok(search.homes)
    }
}

struct Search<'p> {
    plan: &'p Plan<'p>,
    homes: Homes,
    visited: AddressSet,
}

impl<'p> Search<'p> {
    /// Recursion is safe: the depth is checked.
    fn visit(&mut self, piece: Piece<'p>, path: &mut Vec<Key<'p>>) -> Result<(), LimitError> {
        if let Piece::Node(value, origin) = piece {
            // What names a place is none itself.
            let graph = &self.plan.input.graph;
            if graph.site(value).is_some_and(|site| graph.sites[site].role().names_a_place())
                || (origin == Origin::Inlined && !self.visited.insert(Address::of(value)))
            {
                return Ok(());
            }
            self.plan
                .input
                .chain(value)
                .try_for_each(|value| self.homes.note(self.plan, value, path))?;
            if self.plan.verbatim(piece).is_some()
                && !self.plan.holders.contains(&Address::of(value))
            {
                return Ok(());
            }
        }
        self.plan.shape(piece).children().try_for_each(|(key, child)| {
            path.push(key);
            self.plan.input.registry.options.check_depth(path.len())?;
            let outcome = self.visit(child, path);
            path.pop();
            outcome
        })
    }
}
