//! Bringing aliases and `<<` in line with their anchors, after a change.
//!
//! In the tree an alias is a copy of its anchor, and an edit changes only the copy that it names. One
//! pass in document order then compares each alias with the present value of its anchor:
//!
//! - If they are equal, it is written as an alias, even if the change overwrote it.
//! - If the change left the alias alone and aliases are followed, it takes the anchor's value.
//! - If the change overwrote it with something else, it becomes a value of its own.
//! - Otherwise nothing is done, and writing the document fails.
//!
//! A member that a mapping inherits through `<<` is treated in the same way.

use alloc::string::String;
use alloc::vec::Vec;
use std::collections::HashMap;

use super::read::{Stream, inherit};
use crate::document::tree::equality::Equality;
use crate::document::tree::members::Members;
use crate::document::tree::{Child, NodeId, Slot, Tree};
use crate::limits::{Limit, LimitError, Limits};
use crate::node::{NodeMut, tree};

pub fn update(
    root: Tree,
    stream: &Stream,
    follow: bool,
    limits: &Limits,
) -> Result<Tree, LimitError> {
    if stream.alias_targets.is_empty() && stream.merge_sources.is_empty() {
        return Ok(root);
    }
    let mut pass = AliasPass { stream, limits, follow, anchors: HashMap::new(), copied_bytes: 0 };
    Ok(pass.visit(&root, root.origin, Ancestry::default())?.unwrap_or(root))
}

struct AliasPass<'a> {
    stream: &'a Stream,
    limits: &'a Limits,
    follow: bool,
    /// The present value of each anchored node that has been passed.
    anchors: HashMap<NodeId, Tree>,
    copied_bytes: usize,
}

/// What the collections around a value say about it.
#[derive(Clone, Copy, Default)]
struct Ancestry {
    depth: usize,
    is_in_copy: bool,
    /// It is the value of a `<<`, which no edit can name, so it always follows its anchors.
    is_in_merge_source: bool,
}

impl AliasPass<'_> {
    /// Returns what replaces `tree`, which stands in the entry of the node `slot`, if anything does.
    fn visit(
        &mut self,
        tree: &Tree,
        slot: Option<NodeId>,
        mut ancestry: Ancestry,
    ) -> Result<Option<Tree>, LimitError> {
        let alias = if tree.is_alias { tree.origin } else { slot };
        let anchor = alias.and_then(|id| self.anchors.get(self.stream.alias_targets.get(&id)?));
        if let Some(anchor) = anchor {
            let linked =
                Tree { origin: alias, is_alias: true, is_entered: false, ..anchor.clone() };
            let is_untouched = tree.is_alias && !tree.is_entered;
            if tree.equals(anchor, Equality::ValuesAndKeys) {
                return Ok((!is_untouched).then_some(linked));
            }
            if is_untouched && (self.follow || ancestry.is_in_merge_source) {
                self.count_copy(&linked, ancestry.depth)?;
                return Ok(Some(linked));
            }
        }
        if tree.is_alias {
            return Ok(None);
        }

        ancestry.is_in_copy |= tree.is_copy;
        let is_slot_owned = !ancestry.is_in_copy || tree.is_copy;
        let new = self.visit_children(tree, Ancestry { depth: ancestry.depth + 1, ..ancestry })?;
        // A moved value brings its anchor along, and any other takes that of the entry.
        let is_anchored = |id: &NodeId| self.stream.nodes[*id].anchor().is_some();
        let own = tree.origin.filter(|id| !ancestry.is_in_copy && is_anchored(id));
        if let Some(id) = own.or(slot.filter(|id| is_slot_owned && is_anchored(id))) {
            self.anchors.entry(id).or_insert_with(|| new.as_ref().unwrap_or(tree).clone());
        }
        Ok(new)
    }

    fn visit_children(
        &mut self,
        tree: &Tree,
        inside: Ancestry,
    ) -> Result<Option<Tree>, LimitError> {
        let mut new = None;
        for (index, (name, child)) in tree.children().enumerate() {
            if child.slot == Slot::Inherited {
                continue;
            }
            if let Some(replacement) = self.visit(&child.tree, child.slot.node(), inside)? {
                let parent: &mut Tree = new.get_or_insert_with(|| tree.clone());
                let target = match name {
                    Some(name) => parent.member_mut(name),
                    None => parent.element_mut(index),
                };
                target.into_iter().for_each(|target| *target = replacement.clone());
            }
        }
        let Some(sources) = tree.origin.and_then(|id| self.stream.merge_sources.get(&id)) else {
            return Ok(new);
        };
        let mut present_sources = Vec::new();
        for source in sources {
            let ancestry = Ancestry { is_in_merge_source: true, ..inside };
            present_sources
                .push(self.visit(source, None, ancestry)?.unwrap_or_else(|| source.clone()));
        }
        let mut offered = Members::new();
        inherit(&mut offered, &present_sources);
        let mut new = new.unwrap_or_else(|| tree.clone());
        if let Some(members) = new.as_object_mut() {
            self.update_inherited(members, &offered, inside);
        }
        Ok(Some(new))
    }

    /// `offered` are the members that the mapping's `<<` supplies now.
    fn update_inherited(
        &self,
        members: &mut Members<Child>,
        offered: &Members<Child>,
        at: Ancestry,
    ) {
        let follows = self.follow || at.is_in_merge_source;
        let is_untouched = |child: &Child| child.slot == Slot::Inherited && !child.tree.is_entered;
        for (name, offer) in offered.iter() {
            match members.get_mut(name) {
                Some(child) if child.slot.node().is_some() => {}
                Some(child) => {
                    let is_equal = child.tree.equals(&offer.tree, Equality::ValuesAndKeys);
                    if is_equal || (follows && is_untouched(child)) {
                        *child = offer.clone();
                    }
                }
                // A member that the change removed must not come back in silence.
                None => {
                    if follows && !members.has_tombstone(name) {
                        members.push(name.into(), offer.clone());
                    }
                }
            }
        }
        if follows {
            let withdrawn = members
                .iter()
                .filter(|(name, child)| is_untouched(child) && offered.get(name).is_none());
            let names = Vec::from_iter(withdrawn.map(|(name, _)| String::from(name)));
            names.iter().for_each(|name| drop(members.remove(name)));
        }
    }

    fn count_copy(&mut self, value: &Tree, depth: usize) -> Result<(), LimitError> {
        let extent = tree::extent(value);
        self.copied_bytes = self.copied_bytes.saturating_add(extent.bytes);
        self.limits.check(Limit::CopyBytes, self.copied_bytes)?;
        if extent.height > 0 {
            self.limits.check(Limit::Depth, depth + extent.height)
        } else {
            Ok(())
        }
    }
}
