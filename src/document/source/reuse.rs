//! Overwriting a value so that what is already there keeps its text, its comments and its anchors.

use alloc::vec::Vec;

use crate::document::tree::equality::Equality;
use crate::document::tree::members::Members;
use crate::document::tree::{Child, Content, Slot, Tree};

/// A tree that equals `new`, and is made of the nodes of `old` where the two agree.
///
/// An alias is never reused here, since its anchor may change in the same patch. It comes back
/// afterwards if it still has the right value.
pub(super) fn reconcile(old: &Tree, new: Tree, equality: Equality) -> Tree {
    if old.is_alias || old.annotation_kind() != new.annotation_kind() {
        return new;
    }
    let content = match (&old.content, &new.content) {
        (Content::Scalar(a), Content::Scalar(b)) if a.is_identical(b) => return old.clone(),
        (Content::Array(a), Content::Array(b)) => elements(a, b, equality).map(Content::from),
        (Content::Object(a), Content::Object(b))
            if is_an_edit_of(a, b) || old.equals(&new, Equality::Values) =>
        {
            Some(members(a, b, equality).into())
        }
        _ => None,
    };
    content.map_or(new, |content| Tree { content, is_entered: true, ..old.clone() })
}

/// Keeps the common prefix and suffix of two arrays, if they have one.
fn elements(old: &[Child], new: &[Child], equality: Equality) -> Option<Vec<Child>> {
    let is_equal = |(a, b): &(&Child, &Child)| a.tree.equals(&b.tree, equality);
    let mut prefix = old.iter().zip(new).take_while(is_equal).count();
    let (old_rest, new_rest) = (old[prefix..].iter().rev(), new[prefix..].iter().rev());
    let suffix = old_rest.zip(new_rest).take_while(is_equal).count();
    if prefix + suffix == 0 && old.len() + new.len() > 0 {
        return None;
    }
    // A single element between them is taken to be edited, and not replaced by another.
    if old.len() == new.len() && prefix + suffix + 1 == old.len() {
        prefix += 1;
    }
    let children = new.iter().enumerate().map(|(index, child)| {
        let kept = match new.len() - index {
            _ if index < prefix => &old[index],
            from_end if from_end <= suffix => &old[old.len() - from_end],
            _ => return child.clone(),
        };
        Child { tree: reconcile(&kept.tree, child.tree.clone(), equality), ..*kept }
    });
    Some(children.collect())
}

/// Whether `new` starts with members of `old`, in their order, and has none of them later. A member
/// that comes through `<<` cannot be removed, so `new` must also have all of those.
fn is_an_edit_of(old: &Members<Child>, new: &Members<Child>) -> bool {
    let positions = || new.iter().map(|(name, _)| old.position(name).unwrap_or(usize::MAX));
    positions().next().is_some_and(|first| first < usize::MAX)
        && positions().is_sorted()
        && old.iter().all(|(name, child)| child.slot != Slot::Inherited || new.get(name).is_some())
}

fn members(old: &Members<Child>, new: &Members<Child>, equality: Equality) -> Members<Child> {
    let mut members = old.clone();
    for (name, _) in old.iter().filter(|(name, _)| new.get(name).is_none()) {
        members.remove(name);
    }
    for (name, child) in new.iter() {
        let Some(kept) = members.get_mut(name) else {
            members.push(name.into(), child.clone());
            continue;
        };
        kept.tree = reconcile(&kept.tree, child.tree.clone(), equality);
        if kept.slot == Slot::Inherited {
            kept.slot = Slot::New;
        }
        if equality == Equality::ValuesAndKeys && kept.key != child.key {
            (kept.slot, kept.key) = (kept.slot.node().map_or(Slot::New, Slot::Renamed), child.key);
        }
    }
    members
}
