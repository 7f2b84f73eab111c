//! Leaving out of the read-back check what cannot have changed. Parsing is most of the cost of an
//! edit, so this more than halves the time and the memory for a small edit of a large file.
//!
//! An entry of a block collection starts on a new line at the collection's column, so it parses the
//! same whichever entries stand further away. It is cut from both the new text and the expected tree
//! if it and its two neighbours are unchanged in the tree, and lie in the bytes that the old and the
//! new text have in common at their start or at their end. Whole documents are cut in the same way.
//! Nothing with an anchor or an alias is cut, since those reach other places.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::locate::YamlStyle;
use super::read::Stream;
use crate::document::layout::lines::{line_start, skip_comments};
use crate::document::tree::equality::Equality;
use crate::document::tree::{Child, Slot, Tree};

/// A shorter text, and the documents that it must read as if `new` reads as `documents`.
pub fn abridged(
    old: &str,
    stream: &Stream,
    new: &str,
    documents: &[Child],
) -> (String, Vec<Child>) {
    let is_same = |(a, b): &(u8, u8)| a == b;
    let prefix = old.bytes().zip(new.bytes()).take_while(is_same).count();
    let suffix = old.bytes().rev().zip(new.bytes().rev()).take_while(is_same).count();
    let suffix_start = old.len() - suffix.min(old.len().min(new.len()) - prefix);
    let mut abridger = Abridger { text: old, stream, prefix, suffix_start, cuts: Vec::new() };

    let old_entries = stream.documents.iter().map(|document| {
        // The document before can only be cut if this one brings its own separator.
        let start = skip_comments(old, document.lines.start);
        let (value, lines) = (&document.root, document.lines.clone());
        OldEntry { value, lines, can_follow_cut: old[start..].starts_with("---") }
    });
    let kept = abridger.entries(&Vec::from_iter(documents), &Vec::from_iter(old_entries));

    let (mut text, mut copied) = (String::new(), 0);
    for cut in abridger.cuts {
        let in_new = |at: usize| if cut.end <= prefix { at } else { at + new.len() - old.len() };
        text += &new[copied..in_new(cut.start)];
        copied = in_new(cut.end);
    }
    (text + &new[copied..], kept.into_iter().flatten().collect())
}

/// An entry of a block collection, or a document, as it was read.
struct OldEntry<'a> {
    value: &'a Tree,
    /// From the start of its first line to the start of the next entry's.
    lines: Range<usize>,
    can_follow_cut: bool,
}

struct Abridger<'a> {
    text: &'a str,
    stream: &'a Stream,
    /// The old text is unchanged before this offset, and from `suffix_start` on.
    prefix: usize,
    suffix_start: usize,
    /// Ranges of the old text, in ascending order.
    cuts: Vec<Range<usize>>,
}

impl Abridger<'_> {
    /// What is left of each of `children`, which were the entries `old`.
    fn entries(&mut self, children: &[&Child], old: &[OldEntry<'_>]) -> Vec<Option<Child>> {
        let is_unchanged = |child: &Child, entry: &OldEntry<'_>| {
            Some(child.slot) == entry.value.origin.map(Slot::Original)
                && child.tree.origin == entry.value.origin
                && !child.tree.is_entered
                && child.tree.equals(entry.value, Equality::ValuesAndKeys)
        };
        let leading = (children.iter().zip(old))
            .take_while(|(child, entry)| {
                is_unchanged(child, entry) && entry.lines.end <= self.prefix
            })
            .count();
        let trailing = (children[leading..].iter().rev().zip(old[leading..].iter().rev()))
            .take_while(|(child, entry)| {
                is_unchanged(child, entry) && entry.lines.start > self.suffix_start
            })
            .count();

        let abridge = |(index, child): (usize, &&Child)| {
            let position = old.binary_search_by_key(&child.slot.node(), |entry| entry.value.origin);
            let Ok(position) = position else { return Some(Child::clone(child)) };
            let from_end = children.len() - index;
            let is_interior = (1..leading.saturating_sub(1)).contains(&index)
                || (2..trailing).contains(&from_end);
            let entry = &old[position];
            if is_interior && old[position + 1].can_follow_cut && !self.has_anchor(&entry.lines) {
                self.cuts.push(entry.lines.clone());
                return None;
            }
            Some(Child { tree: self.value(&child.tree, entry.value), ..**child })
        };
        children.iter().enumerate().map(abridge).collect()
    }

    /// What is left of `tree`, which stands where `old` stood.
    fn value(&mut self, tree: &Tree, old: &Tree) -> Tree {
        let (text, stream) = (self.text, self.stream);
        let block = old.origin.filter(|&id| {
            let node = &stream.nodes[id];
            tree.origin == old.origin
                && node.style == YamlStyle::Block
                && node.anchor().is_none()
                && !stream.merge_sources.contains_key(&id)
        });
        let Some(node) = block.map(|id| &stream.nodes[id]) else { return tree.clone() };
        let starts = || node.children.iter().map(|&id| line_start(text, stream.nodes[id].entry));
        let ranges = starts().zip(starts().skip(1).chain([node.end]));
        let old_entries = old.children().zip(ranges).map(|((_, child), (start, end))| OldEntry {
            value: &child.tree,
            lines: start..end,
            can_follow_cut: true,
        });
        let children = Vec::from_iter(tree.children().map(|(_, child)| child));
        let earlier_cuts = self.cuts.len();
        let kept = self.entries(&children, &Vec::from_iter(old_entries));
        if self.cuts.len() == earlier_cuts {
            return tree.clone();
        }
        let content = match tree.as_object() {
            Some(members) => {
                let named =
                    members.iter().zip(kept).filter_map(|((name, _), kept)| Some((name, kept?)));
                Tree::object(named).content
            }
            None => Tree::array(kept.into_iter().flatten()).content,
        };
        Tree { content, ..tree.clone() }
    }

    fn has_anchor(&self, lines: &Range<usize>) -> bool {
        let offsets = &self.stream.anchor_offsets;
        offsets
            .get(offsets.partition_point(|&at| at < lines.start))
            .is_some_and(|&at| at < lines.end)
    }
}
