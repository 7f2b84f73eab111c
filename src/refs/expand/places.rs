//! References that name a place in an API, such as an operation's channel or an `operationRef`.
//!
//! A copy on a shelf would not do for them: they must point at the copy in `channels` or `paths`.

use alloc::vec::Vec;

use serde_json::Value;

use super::homes::Homes;
use super::own::Origin;
use super::plan::Plan;
use super::shape::Piece;
use crate::eval::walk;
use crate::limits::LimitError;
use crate::pointer::AnyPointer;
use crate::refs::address::{Address, AddressSet};
use crate::refs::graph::Site;
use crate::refs::trail::Key;
use crate::token::raw;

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
