//! The text of an edited stream: copied where a value is still in its entry, and new elsewhere.
//!
//! `stream` writes the documents and the markers between them. A collection that is still where it
//! was is written by `block` or by `flow`, entry by entry. A value that is new to its entry in a
//! block collection, because it was added, replaced or moved, is written by `placed`.

mod block;
mod flow;
mod placed;
mod stream;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;
use core::iter::successors;

use super::locate::{Indicator, YamlNode, YamlStyle};
use super::spell::{self, Quotes, YamlContext};
use crate::document::layout::lines::line_break;
use crate::document::tree::{Child, NodeId, NodeTable, Slot, Tree};
use crate::node::Node;

/// How much style to give up, since what stands around a value can change its meaning.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Fallback {
    None,
    /// No new block scalar is written, because it would take in an indented comment after it.
    NoBlockScalars,
    /// In addition, a moved, copied or imported value is written anew, without anchors and aliases.
    NoCopiedText,
}

pub struct YamlWriter<'a> {
    text: &'a str,
    nodes: &'a NodeTable<YamlNode>,
    fallback: Fallback,
    line_break: &'static str,
    /// How far the file indents a mapping under its key, and how far a sequence.
    mapping_indent: usize,
    sequence_indent: usize,
    /// The old block scalar that was written last, until something follows that ends it.
    open_scalar: Cell<Option<NodeId>>,
}

/// An entry of a collection that is still where it was.
enum OutputEntry<'t> {
    /// The old entry with this index, with its name and its present value.
    Old(usize, Option<&'t str>, &'t Child),
    /// The old `<<` entry with this index, which is copied as it is.
    Merge(usize),
    New(Option<&'t str>, &'t Child),
}

impl OutputEntry<'_> {
    fn old_index(&self) -> Option<usize> {
        match self {
            Self::Old(index, ..) | Self::Merge(index) => Some(*index),
            Self::New(..) => None,
        }
    }
}

impl<'a> YamlWriter<'a> {
    pub fn new(text: &'a str, nodes: &'a NodeTable<YamlNode>, fallback: Fallback) -> Self {
        let indent = |is_mapping| {
            let nested = nodes.0.iter().find(|node| {
                (node.style, node.indicator, node.is_mapping)
                    == (YamlStyle::Block, Indicator::Colon, is_mapping)
            });
            nested.map(|node| node.column(text).saturating_sub(node.outer_column))
        };
        let mapping_indent = indent(true).unwrap_or(2).max(1);
        let sequence_indent = indent(false).unwrap_or(mapping_indent);
        Self {
            text,
            nodes,
            fallback,
            line_break: line_break(text),
            mapping_indent,
            sequence_indent,
            open_scalar: Cell::new(None),
        }
    }

    /// Whether `tree` can be written as the text of the node `id`, with the changes inside it.
    fn is_kept(&self, tree: &Tree, id: NodeId) -> bool {
        let node = &self.nodes[id];
        tree.origin == Some(id)
            && match node.style {
                // A block collection cannot be empty.
                YamlStyle::Block => {
                    tree.child_count() > 0
                        || node.children.iter().any(|&id| self.nodes[id].is_merge_entry)
                }
                // For that reason `{}` and `[]` say nothing of the author's style, and outside
                // brackets they become blocks when they are filled.
                YamlStyle::Flow if node.children.is_empty() && !node.is_in_flow => {
                    tree.child_count() == 0 || self.text[node.body..node.end].contains('#')
                }
                _ => true,
            }
    }

    /// The text from `from` to the end of a value that [`is_kept`](Self::is_kept). An alias stays
    /// even if the edit went into it: reading back then shows that its anchor does not match.
    fn kept(&self, tree: &Tree, id: NodeId, from: usize) -> String {
        let node = &self.nodes[id];
        match node.style {
            YamlStyle::Block if tree.is_entered => self.kept_block(tree, id, from),
            YamlStyle::Flow | YamlStyle::SinglePair if tree.is_entered => {
                [&self.text[from..node.body], &self.kept_flow(tree, id)].concat()
            }
            _ => {
                let last_children =
                    successors(Some(id), |&id| self.nodes[id].children.last().copied());
                let is_open = |&id: &NodeId| {
                    self.nodes[id].is_block_scalar() && self.nodes[id].end == node.end
                };
                self.open_scalar.set(last_children.last().filter(is_open));
                self.text[from..node.end].into()
            }
        }
    }

    /// In the order of the new text. An old entry that is left out was removed.
    fn entries<'t>(&self, tree: &'t Tree, id: NodeId) -> Vec<OutputEntry<'t>> {
        let YamlNode { children, is_mapping, .. } = &self.nodes[id];
        let merges =
            (0..children.len()).filter(|&index| self.nodes[children[index]].is_merge_entry);
        let mut entries: Vec<_> = merges.map(OutputEntry::Merge).collect();
        for (name, child) in tree.children() {
            let slot = match child.slot {
                Slot::Inherited => continue,
                Slot::Renamed(id) if !self.can_rename(id) => None,
                slot => slot.node(),
            };
            entries.push(match slot.and_then(|id| children.binary_search(&id).ok()) {
                Some(index) => OutputEntry::Old(index, name, child),
                None => OutputEntry::New(name, child),
            });
        }
        if *is_mapping {
            entries.sort_by_key(|entry| entry.old_index().unwrap_or(usize::MAX));
        }
        entries
    }

    fn can_rename(&self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        node.indicator == Indicator::Colon && !self.text[node.entry..].starts_with("? ")
    }

    /// The new key of the entry `id` with its colon, if it was renamed. Also returns the offset
    /// from which the entry's old text is used.
    fn renamed_key(&self, name: Option<&str>, child: &Child, id: NodeId) -> (String, usize) {
        let node = &self.nodes[id];
        let (Some(name), Slot::Renamed(_)) = (name, child.slot) else {
            return (String::new(), node.entry);
        };
        let (context, new_line) = match node.is_in_flow {
            true => (YamlContext::Flow, " ".into()),
            false => (YamlContext::Block, self.new_line(node.outer_column)),
        };
        let quotes = Quotes::of(&self.text[node.entry..]);
        (spell::key(name, child.key, quotes, context, &new_line), node.indicator_end)
    }

    /// The quotes for a string that replaces the node `id`, or stands beside it.
    fn quotes(&self, id: NodeId) -> Quotes {
        let node = &self.nodes[id];
        Quotes::of(&self.text[node.body..node.end])
    }

    fn new_line(&self, column: usize) -> String {
        format!("{}{}", self.line_break, " ".repeat(column))
    }
}
