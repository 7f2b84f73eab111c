//! Collections in brackets.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use saphyr_parser::ScalarStyle;

use super::{Fallback, OutputEntry, YamlWriter};
use crate::document::layout::lines::has_break;
use crate::document::layout::list::{BracketList, ListItem};
use crate::document::tree::{Child, NodeId, Spelling, Tree};
use crate::document::yaml::locate::{Indicator, YamlStyle};
use crate::document::yaml::spell::{self, Quotes, YamlContext};
use crate::node::Node;

impl YamlWriter<'_> {
    pub(super) fn kept_flow(&self, tree: &Tree, id: NodeId) -> String {
        let node = &self.nodes[id];
        let children = node.children.iter().map(|&child| &self.nodes[child]);
        // Where the neighbours are quoted as in JSON, so is what is new.
        let last = children.clone().next_back();
        let quotes = last.map_or(Quotes::None, |last| Quotes::of(&self.text[last.entry..]));
        let items = self.entries(tree, id).into_iter().map(|entry| match entry {
            OutputEntry::Old(index, name, child) => {
                ListItem::Kept(index, self.old_item(name, child, node.children[index]))
            }
            OutputEntry::Merge(index) => {
                let merge = &self.nodes[node.children[index]];
                ListItem::Kept(index, self.text[merge.entry..merge.end].into())
            }
            OutputEntry::New(name, child) => {
                let value = self.inline(&child.tree, quotes, YamlContext::Flow);
                ListItem::New(spell::flow_entry(name, child.key, quotes, value))
            }
        });
        let bracket = usize::from(node.style == YamlStyle::Flow);
        let list = BracketList {
            text: self.text,
            inside: node.body + bracket..node.end - bracket,
            items: children.map(|child| child.entry..child.end).collect(),
            line_break: self.line_break,
            indent: node.outer_column + self.mapping_indent,
        };
        let inside = list.rewrite(&items.collect::<Vec<_>>());
        match node.style {
            YamlStyle::SinglePair if tree.child_count() == 1 => inside,
            _ if node.is_mapping => format!("{{{inside}}}"),
            _ => format!("[{inside}]"),
        }
    }

    fn old_item(&self, name: Option<&str>, child: &Child, id: NodeId) -> String {
        let (node, tree) = (&self.nodes[id], &child.tree);
        let (mut key, from) = self.renamed_key(name, child, id);
        // Only a quoted key may have its value directly after the colon, as in `{"a":1}`.
        if !key.is_empty() && from == node.start && !key.starts_with(['"', '\'']) {
            key.push(' ');
        }
        if self.is_kept(tree, id) {
            return key + &self.kept(tree, id, from);
        }
        let before = &(key + &self.text[from..node.start]);
        let separator = match node.indicator {
            Indicator::Key => ": ",
            Indicator::Colon if node.indicator_end == node.end => " ",
            _ => "",
        };
        let value = self.inline(tree, self.quotes(id), YamlContext::Flow);
        [before, separator, &self.with_anchor_of(node, value)].concat()
    }

    /// A value that is not in its old entry, on one line.
    pub(super) fn inline(&self, tree: &Tree, quotes: Quotes, context: YamlContext) -> String {
        let reused =
            tree.origin.filter(|&id| self.is_kept(tree, id)).and_then(|id| self.reused(tree, id));
        if let Some(text) = reused.filter(|text| !has_break(text)) {
            return text;
        }
        match self.spelling(tree) {
            Some(Spelling::Scalar { text, fits_flow })
                if *fits_flow || context == YamlContext::Block =>
            {
                spell::with_tag(tree, text)
            }
            _ => spell::inline(tree, quotes, context, &|child| {
                self.inline(child, quotes, YamlContext::Flow)
            }),
        }
    }

    /// The style that `tree` had in another document, unless the fallback gives that up.
    pub(super) fn spelling<'t>(&self, tree: &'t Tree) -> Option<&'t Spelling> {
        tree.spelling.as_deref().filter(|_| self.fallback < Fallback::NoCopiedText)
    }

    /// The value's own text, if that can stand between brackets. A scalar's text is reused under
    /// every fallback, but then without its anchor.
    fn reused(&self, tree: &Tree, id: NodeId) -> Option<String> {
        let node = &self.nodes[id];
        let body = &self.text[node.body..node.end];
        match node.style {
            YamlStyle::Block | YamlStyle::SinglePair => None,
            YamlStyle::Scalar(ScalarStyle::Plain) if body.is_empty() || !spell::fits_flow(body) => {
                None
            }
            _ if node.is_block_scalar() => None,
            _ if self.fallback < Fallback::NoCopiedText => Some(self.kept(tree, id, node.start)),
            YamlStyle::Scalar(_) => Some(match node.tag() {
                Some(tag) => format!("{} {body}", &self.text[tag]),
                None => body.into(),
            }),
            YamlStyle::Alias | YamlStyle::Flow => None,
        }
    }
}
