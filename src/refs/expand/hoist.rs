//! Giving the target of each kept reference a place in the output.

use alloc::collections::BTreeMap;
use alloc::collections::btree_map::Entry;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::collections::HashMap;

use serde_json::Value;

use super::inlining::RefAction;
use super::input::{ExpandError, SectionPath};
use super::output::{Contents, Members, OutputNode};
use super::plan::{Origin, Plan};
use crate::eval::walk;
use crate::limits::LimitError;
use crate::node::Node;
use crate::pointer::{AnyPointer, Pointer};
use crate::refs::error::RefErrorKind;
use crate::refs::graph::ResolvedRef;
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::ChildKey;
use crate::refs::resolve::lookup::ScopedNode;
use crate::token::raw;

/// The fragment of each wanted value in the output, once it is known.
#[derive(Default)]
pub(super) struct TargetPointers {
    fragments: AddressMap<Option<Arc<str>>>,
    /// How many are wanted and not known.
    missing: usize,
    /// The length of all fragments, each of which repeats the names above it.
    bytes: usize,
    names: BTreeMap<SectionPath, Names>,
}

impl TargetPointers {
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
        path: &[ChildKey<'_>],
    ) -> Result<(), LimitError> {
        if let Some(home @ None) = self.fragments.get_mut(&Address::of(value)) {
            let fragment = ChildKey::pointer(path.iter().copied()).to_uri_fragment();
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
        piece: OutputNode<'p>,
        path: &mut Vec<ChildKey<'p>>,
    ) -> Result<(), LimitError> {
        match piece {
            _ if self.missing == 0 => return Ok(()),
            OutputNode::Node(_, Origin::Inlined) | OutputNode::Text(_) => return Ok(()),
            OutputNode::Node(value, _) => {
                self.note(plan, value, path)?;
                if !plan.holders.contains(&Address::of(value)) || plan.embedded_at(value).is_some()
                {
                    return Ok(());
                }
            }
            _ => {}
        }
        plan.contents(piece).children().try_for_each(|(key, child)| {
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
    pub fn find_homes(
        &mut self,
        targets: &[ScopedNode<'r>],
    ) -> Result<TargetPointers, ExpandError> {
        let outermost = self.ids.embedded.iter().filter(|resource| resource.is_outermost);
        let resources: Vec<_> = outermost.map(|resource| resource.root).collect();
        let mut pointers = TargetPointers::default();
        targets.iter().chain(&resources).for_each(|target| pointers.want(target.value));
        if self.root_reference.is_none() {
            pointers.note(self, self.input.graph.root.value, &[])?;
        }
        pointers.settle(self, OutputNode::Top, &mut Vec::new())?;
        self.hoist(&mut pointers, &resources)?;
        self.move_into_named_references(&mut pointers)?;
        self.hoist(&mut pointers, targets)?;
        Ok(pointers)
    }

    /// Adds those of `targets` to the output that are still wanted.
    pub fn hoist(
        &mut self,
        pointers: &mut TargetPointers,
        targets: &[ScopedNode<'r>],
    ) -> Result<(), ExpandError> {
        let mut listed = AddressSet::default();
        let is_homeless = |target: &&ScopedNode<'_>| {
            pointers.is_wanted(target.value) && listed.insert(Address::of(target.value))
        };
        let mut homeless: Vec<_> = targets.iter().filter(is_homeless).collect();
        let reporter = self.input.reporter();
        reporter.check_budget(homeless.iter().map(|target| target.path))?;
        // A parent sorts first, so that a target inside another is not added twice.
        homeless.sort_by_cached_key(|target| reporter.location(target.path));
        for target in homeless {
            if !pointers.is_wanted(target.value) {
                continue;
            }
            let section = self.input.section(target.scope.role).unwrap_or(&["x-bundled"]);
            let taken = match pointers.names.entry(section) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => entry.insert(Names::new(&self.members_at(section)?)),
            };
            let name = taken.claim(&self.input.preferred_name(target));
            pointers.settle(
                self,
                OutputNode::Node(target.value, Origin::Hoisted),
                &mut path_on(section, &name),
            )?;
            self.hoisted.entry(section).or_default().push((name, target.value));
        }
        Ok(())
    }

    /// `schemas: {Pet: {$ref: pet.yaml}}` already names its target, which therefore moves in there.
    fn move_into_named_references(
        &mut self,
        pointers: &mut TargetPointers,
    ) -> Result<(), LimitError> {
        let graph = &self.input.graph;
        let (mut named, mut moved) = (Vec::new(), Vec::new());
        for &(_, section) in self.input.sections() {
            for (name, piece) in self.members_at(section).unwrap_or_default() {
                let OutputNode::Node(value, _) = piece else { continue };
                if pointers.is_wanted(value) {
                    pointers.settle(
                        self,
                        OutputNode::Node(value, Origin::Hoisted),
                        &mut path_on(section, name),
                    )?;
                }
                let edge = graph.edge(value).filter(|_| value.child_count() == 1);
                named.extend(edge.map(|edge| (edge, section, name)));
            }
        }
        for (edge, section, name) in named {
            let Some(target) = graph.edges[edge].target() else { continue };
            // A target that is a reference stays out, so that no chain of inlined sites grows.
            if self.input.is_external(target.scope)
                && pointers.is_wanted(target.value)
                && graph.edge(target.value).is_none()
            {
                moved.push((edge, target.value));
                pointers.settle(
                    self,
                    OutputNode::Node(target.value, Origin::Hoisted),
                    &mut path_on(section, name),
                )?;
            }
        }
        moved
            .into_iter()
            .for_each(|(edge, target)| self.actions[edge] = RefAction::Inlined(target));
        Ok(())
    }

    /// What the output has on a shelf before anything is added.
    fn members_at(&self, section: SectionPath) -> Result<Members<'_>, RefErrorKind> {
        let (mut piece, mut depth) = (OutputNode::Top, 0);
        while let Contents::Object(members) = self.contents(piece) {
            let Some(name) = section.get(depth) else { return Ok(members) };
            let Some(member) = members.iter().find(|member| member.0 == *name) else {
                return Ok(Vec::new());
            };
            (piece, depth) = (member.1, depth + 1);
        }
        Err(RefErrorKind::NoRoom(Pointer::from_tokens(section[..depth].iter().copied())))
    }
}

fn path_on(section: SectionPath, name: &str) -> Vec<ChildKey<'_>> {
    section.iter().copied().chain([name]).map(ChildKey::Name).collect()
}

impl<'r> Plan<'r> {
    /// Whether the fragment of `site`, as written, leads to its target in the output too.
    pub fn keeps_fragment(&self, edge: &ResolvedRef<'r>) -> bool {
        let Ok(pointer) = AnyPointer::from_uri_reference(edge.written) else { return false };
        // AsyncAPI wants a message named by its channel, even if the channel is a reference.
        let passes = |value: &&Value| {
            edge.link().is_none()
                || self.input.graph.edge(value).is_none()
                || self.inlined(value).is_some()
        };
        let end =
            raw::tokens(pointer.as_str()).try_fold(self.input.graph.root.value, |value, token| {
                self.input
                    .chain(value)
                    .take_while(passes)
                    .find_map(|value| walk::step(value, token))
            });
        end.zip(edge.target()).is_some_and(|(end, target)| core::ptr::eq(end, target.value))
    }

    /// Where the output has each of `targets`, or what they refer to, copies included.
    pub fn find_places(
        &self,
        targets: impl Iterator<Item = &'r Value>,
    ) -> Result<TargetPointers, LimitError> {
        let mut search = Search {
            plan: self,
            pointers: TargetPointers::default(),
            visited: AddressSet::default(),
        };
        targets
            .flat_map(|target| self.input.chain(target))
            .for_each(|value| search.pointers.want(value));
        let mut sections: Vec<_> = self.contents(self.root()).children().collect();
        sections.sort_by_key(|(key, _)| {
            key.name().is_some_and(|name| name == "components" || name.starts_with("x-"))
        });
        for (key, section) in sections {
            search.visit(section, &mut alloc::vec![key])?;
        }
        Ok(search.pointers)
    }
}

struct Search<'p> {
    plan: &'p Plan<'p>,
    pointers: TargetPointers,
    visited: AddressSet,
}

impl<'p> Search<'p> {
    /// Recursion is safe: the depth is checked.
    fn visit(
        &mut self,
        piece: OutputNode<'p>,
        path: &mut Vec<ChildKey<'p>>,
    ) -> Result<(), LimitError> {
        if let OutputNode::Node(value, origin) = piece {
            // What names a place is none itself.
            let graph = &self.plan.input.graph;
            if graph.edge(value).is_some_and(|edge| graph.edges[edge].role().names_a_position())
                || (origin == Origin::Inlined && !self.visited.insert(Address::of(value)))
            {
                return Ok(());
            }
            self.plan
                .input
                .chain(value)
                .try_for_each(|value| self.pointers.note(self.plan, value, path))?;
            if self.plan.verbatim(piece).is_some()
                && !self.plan.holders.contains(&Address::of(value))
            {
                return Ok(());
            }
        }
        self.plan.contents(piece).children().try_for_each(|(key, child)| {
            path.push(key);
            self.plan.input.registry.options.check_depth(path.len())?;
            let outcome = self.visit(child, path);
            path.pop();
            outcome
        })
    }
}
