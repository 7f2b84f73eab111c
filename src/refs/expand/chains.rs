//! Working each chain of inlined references out once, so that shaping a site is cheap however
//! often that is done.

use alloc::vec;
use alloc::vec::Vec;
use std::collections::HashSet;

use serde_json::Value;

use super::fate::Fate;
use super::own::Origin;
use super::plan::{Overlay, Plan};
use crate::limits::LimitError;
use crate::node::Node;
use crate::refs::lookup::adds_constraints;

impl<'r> Plan<'r> {
    pub fn shorten_chains(&mut self) -> Result<(), LimitError> {
        let mut is_done = vec![false; self.fates.len()];
        // What a site adds to an overlay, for the sites that refer to it.
        let mut merged: Vec<Option<Overlay<'r>>> = vec![None; self.fates.len()];
        let (mut chain, mut bytes) = (Vec::new(), 0);
        for start in 0..self.fates.len() {
            let first = self.inlined(self.input.graph.sites[start].spot.value);
            let links = core::iter::successors(first, |&(_, target)| self.inlined(target));
            chain.extend(
                links.take_while(|&(site, _)| !core::mem::replace(&mut is_done[site], true)),
            );
            while let Some((site, target)) = chain.pop() {
                let Some((next, end)) = self.inlined(target) else { continue };
                if merged[next].is_none() && target.child_count() > 1 {
                    if adds_constraints(target, self.input.graph.sites[next].spot.scope) {
                        continue;
                    }
                    let overlay = self.merge(next, target);
                    bytes += size_of_val(&*overlay);
                    self.input.registry.options.check_memory(bytes)?;
                    merged[next] = Some(overlay);
                }
                self.overlays[site] =
                    merged[next].as_ref().or(self.overlays[next].as_ref()).cloned();
                self.fates[site] = Fate::Inlined(end);
            }
        }
        Ok(())
    }

    /// The siblings of `site`, and under them its overlay.
    fn merge(&self, site: usize, value: &'r Value) -> Overlay<'r> {
        let mut members: Vec<_> = self.overlaid(site, value, Origin::Inlined).collect();
        let taken: HashSet<_> = members.iter().map(|member| member.0).collect();
        let under = self.overlays[site].iter().flat_map(|overlay| overlay.iter().copied());
        members.extend(under.filter(|member| !taken.contains(member.0)));
        members.into()
    }
}
