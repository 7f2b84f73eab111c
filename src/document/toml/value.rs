//! What stands after a `=`: copied if it was read from the text, and spelled otherwise.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use std::collections::HashMap;

use super::keys::{escaped, key};
use super::read::{TomlNode, TomlStyle};
use crate::document::layout::lines::skip_comments;
use crate::document::layout::list::{BracketList, ListItem};
use crate::document::tree::scalar::Scalar;
use crate::document::tree::{AnnotationKind, Content, NodeId, NodeTable, Slot, Spelling, Tree};
use crate::node::{Node, NodeKind};

/// The old text and its nodes.
#[derive(Clone, Copy)]
pub struct SourceText<'a> {
    pub text: &'a str,
    pub nodes: &'a NodeTable<TomlNode>,
    pub line_break: &'static str,
}

/// A table's members, split by whether they have a pair in the old text.
#[derive(Default)]
pub struct SortedMembers<'t> {
    /// By the node whose pair each stands in.
    pub kept: HashMap<NodeId, &'t Tree>,
    /// The new dotted key of those among them that are renamed.
    pub renamed: HashMap<NodeId, String>,
    /// The others, with their keys.
    pub new: Vec<(Vec<&'t str>, &'t Tree)>,
}

impl SourceText<'_> {
    /// `like` is the value that `tree` replaces or stands beside, whose style it takes.
    pub fn write(&self, tree: &Tree, like: Option<NodeId>) -> String {
        let own = tree.origin.filter(|&id| self.nodes[id].style.is_value());
        let layout = |style| own.or(like).filter(|&id| self.nodes[id].style == style);
        let joined = |spell: &dyn Fn(Option<&str>, &Tree) -> String| {
            tree.children()
                .map(|(name, child)| spell(name, &child.tree))
                .collect::<Vec<_>>()
                .join(", ")
        };
        match (&tree.content, own) {
            (Content::Scalar(_), Some(id)) => self.text[self.nodes[id].span.clone()].into(),
            (Content::Scalar(scalar), None) => self.new_scalar(tree, scalar, like),
            (Content::Array(elements), _) => match layout(TomlStyle::Array) {
                Some(id) if own.is_some() || !elements.is_empty() => self.array(tree, id),
                _ => format!("[{}]", joined(&|_, tree| self.write(tree, None))),
            },
            (Content::Object(_), Some(id)) if self.nodes[id].span.len() > "{}".len() => {
                self.inline_table(tree, id)
            }
            (Content::Object(_), _) if tree.child_count() == 0 => "{}".into(),
            (Content::Object(_), _) => {
                format!("{{ {} }}", joined(&|name, tree| self.pair(&[name.unwrap_or("")], tree)))
            }
        }
    }

    fn new_scalar(&self, tree: &Tree, scalar: &Scalar, like: Option<NodeId>) -> String {
        match (tree.spelling.as_deref(), tree.annotation_kind(), scalar) {
            (Some(Spelling::Scalar { text, .. }), ..) => text.replace('\n', self.line_break),
            // YAML's `.inf` and `.nan` are TOML's `inf` and `nan`.
            (_, Some(AnnotationKind::NotFinite), _) => scalar.text().replace('.', ""),
            (_, None, Scalar::String(text)) => {
                let model = like.map_or("", |id| &self.text[self.nodes[id].span.clone()]);
                string(text, model, self.line_break)
            }
            _ => scalar.text().into(),
        }
    }

    pub fn pair(&self, path: &[&str], tree: &Tree) -> String {
        format!("{} = {}", key(path), self.write(tree, None))
    }

    /// The values of a table that stand in its own text, with those of its dotted keys.
    pub fn leaves(&self, id: NodeId) -> Vec<NodeId> {
        let below =
            self.nodes[id].children.iter().flat_map(|&child| match self.nodes[child].style {
                TomlStyle::Dotted => self.leaves(child),
                style => style.is_value().then_some(child).into_iter().collect(),
            });
        below.collect()
    }

    /// [`leaves`](Self::leaves) in the order of the text.
    pub fn sorted_leaves(&self, id: NodeId) -> Vec<NodeId> {
        let mut leaves = self.leaves(id);
        leaves.sort_by_key(|&leaf| self.nodes[leaf].span.start);
        leaves
    }

    fn array(&self, tree: &Tree, id: NodeId) -> String {
        let children = &self.nodes[id].children;
        let beside =
            children.last().copied().filter(|&last| self.nodes[last].style == TomlStyle::Scalar);
        let items = tree.children().map(|(_, child)| {
            match child.slot.node().and_then(|slot| children.binary_search(&slot).ok()) {
                Some(index) => ListItem::Kept(index, self.write(&child.tree, child.slot.node())),
                None => ListItem::New(self.write(&child.tree, beside)),
            }
        });
        let spans = children.iter().map(|&child| self.nodes[child].span.clone());
        format!("[{}]", self.list(id, spans.collect()).rewrite(&items.collect::<Vec<_>>()))
    }

    fn inline_table(&self, tree: &Tree, id: NodeId) -> String {
        let SortedMembers { kept, renamed, new } = self.members(tree, id);
        let (mut spans, mut items, mut at) = (Vec::new(), Vec::new(), self.nodes[id].span.start);
        for (index, leaf) in self.sorted_leaves(id).into_iter().enumerate() {
            // Past the brace or the comma.
            let start = skip_comments(self.text, skip_comments(self.text, at) + 1);
            let value = &self.nodes[leaf].span;
            if let Some(tree) = kept.get(&leaf) {
                let key = match renamed.get(&leaf) {
                    Some(key) => format!("{key} = "),
                    None => self.text[start..value.start].into(),
                };
                items.push(ListItem::Kept(index, key + &self.write(tree, Some(leaf))));
            }
            spans.push(start..value.end);
            at = value.end;
        }
        items.extend(new.iter().map(|(path, tree)| ListItem::New(self.pair(path, tree))));
        format!("{{{}}}", self.list(id, spans).rewrite(&items))
    }

    /// Splits the members of the table `id`, and those of the dotted keys in it.
    pub fn members<'t>(&self, tree: &'t Tree, id: NodeId) -> SortedMembers<'t> {
        let mut members = SortedMembers::default();
        self.sort_members(tree, id, &mut Vec::new(), &mut members);
        members
    }

    fn sort_members<'t>(
        &self,
        tree: &'t Tree,
        id: NodeId,
        path: &mut Vec<&'t str>,
        members: &mut SortedMembers<'t>,
    ) {
        for (name, child) in tree.children() {
            path.extend(name);
            let is_table = child.tree.kind() == NodeKind::Object && child.tree.child_count() > 0;
            match child
                .slot
                .node()
                .filter(|slot| self.nodes[id].children.binary_search(slot).is_ok())
            {
                Some(slot) if self.nodes[slot].style.is_value() => {
                    members.kept.insert(slot, &child.tree);
                    if child.slot != Slot::Original(slot) {
                        members.renamed.insert(slot, key(path));
                    }
                }
                Some(slot)
                    if is_table
                        && child.slot == Slot::Original(slot)
                        && self.nodes[slot].style == TomlStyle::Dotted =>
                {
                    self.sort_members(&child.tree, slot, path, members)
                }
                _ => members.new.push((path.clone(), &child.tree)),
            }
            path.pop();
        }
    }

    fn list(&self, id: NodeId, items: Vec<Range<usize>>) -> BracketList<'_> {
        let span = &self.nodes[id].span;
        BracketList {
            text: self.text,
            inside: span.start + 1..span.end - 1,
            items,
            line_break: self.line_break,
            indent: 2,
        }
    }
}

/// A string with the quotes of the text `like`, if its content allows them.
fn string(text: &str, like: &str, line_break: &str) -> String {
    let is_multiline = like.starts_with("\"\"\"") || like.starts_with("'''");
    let needs_escape = |c: char| c.is_control() && !matches!(c, '\n' | '\t');
    let fits_literal =
        !text.contains("'''") && !text.ends_with('\'') && !text.contains(needs_escape);
    if like.starts_with("'''") && text.contains('\n') && fits_literal {
        format!("'''{line_break}{}'''", text.replace('\n', line_break))
    } else if is_multiline && text.contains('\n') {
        let lines: Vec<_> = text.split('\n').map(escaped).collect();
        format!("\"\"\"{line_break}{}\"\"\"", lines.join(line_break))
    } else if like.starts_with('\'') && !text.contains(|c: char| c == '\'' || c.is_control()) {
        format!("'{text}'")
    } else {
        format!("\"{}\"", escaped(text))
    }
}
