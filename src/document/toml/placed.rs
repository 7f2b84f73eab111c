//! The lines of a table or a pair that is new to its place. Each is written with the break before it.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::keys::{header_end, key};
use super::read::TomlStyle;
use super::value::{SortedMembers, SourceText};
use crate::document::layout::lines::{indentation, line_end, line_start, rest_of_line};
use crate::document::tree::{NodeId, Tree};
use crate::node::{Node, NodeKind};

/// What follows a header.
#[derive(Default)]
pub struct SectionBody {
    pub pairs: String,
    pub sections: String,
}

pub fn is_table_array(tree: &Tree) -> bool {
    tree.kind() == NodeKind::Array
        && tree.child_count() > 0
        && tree.children().all(|(_, child)| child.tree.kind() == NodeKind::Object)
}

impl SourceText<'_> {
    /// `tree` as sections under headers, if it had headers before, or if it is new and `is_wanted`.
    pub fn sections<'t>(
        &self,
        tree: &'t Tree,
        path: &mut Vec<&'t str>,
        is_wanted: bool,
    ) -> Option<String> {
        // Only what stood after a `=` in another document has a spelling.
        let was = tree.origin.map(|id| self.nodes[id].style.has_headers());
        let was = was.or(tree.spelling.as_ref().map(|_| false));
        match tree.kind() {
            _ if !was.unwrap_or(is_wanted) => None,
            NodeKind::Object => Some(self.section(tree, path, false)),
            _ => is_table_array(tree).then(|| {
                tree.children().map(|(_, child)| self.section(&child.tree, path, true)).collect()
            }),
        }
    }

    pub fn section<'t>(&self, tree: &'t Tree, path: &mut Vec<&'t str>, is_element: bool) -> String {
        let only_tables = !is_element
            && tree.children().all(|(_, child)| {
                child.tree.kind() == NodeKind::Object || is_table_array(&child.tree)
            });
        let SectionBody { pairs, sections } = self.body(tree, path, only_tables);
        let old = self.origin_as(tree, TomlStyle::Section);
        if only_tables && old.is_none() && pairs.is_empty() && !sections.is_empty() {
            return sections;
        }
        self.header(path, is_element)
            + old.map_or("", |id| self.line_comment(id))
            + &pairs
            + &sections
    }

    /// The lines under a table's header. A moved section keeps its own.
    pub fn body<'t>(
        &self,
        tree: &'t Tree,
        path: &mut Vec<&'t str>,
        wants_sections: bool,
    ) -> SectionBody {
        let mut body = SectionBody::default();
        let new = match self.origin_as(tree, TomlStyle::Section) {
            Some(id) => {
                let members = self.members(tree, id);
                body.pairs = self.kept_lines(id, &members);
                members.new
            }
            None => tree.members().map(|(name, child)| (vec![name], child)).collect(),
        };
        for (key, child) in new {
            path.extend(&key);
            match self.sections(child, path, wants_sections) {
                Some(lines) => body.sections += &lines,
                None => body.pairs += &self.pair_lines(&key, child, ""),
            }
            path.truncate(path.len() - key.len());
        }
        body
    }

    /// The pairs of a section that are kept, and the comments and blank lines among all of them.
    fn kept_lines(&self, id: NodeId, members: &SortedMembers<'_>) -> String {
        let (mut lines, mut at) = (String::new(), line_end(self.text, self.nodes[id].span.start));
        for leaf in self.sorted_leaves(id) {
            let span = &self.nodes[leaf].span;
            let end = line_end(self.text, span.end);
            let before_value = match members.renamed.get(&leaf) {
                Some(key) => {
                    let above = &self.text[at..line_start(self.text, span.start)];
                    format!("{above}{}{key} = ", indentation(self.text, span.start))
                }
                None => self.text[at..span.start].into(),
            };
            match members.kept.get(&leaf) {
                Some(tree) => lines.extend([
                    &before_value,
                    &self.write(tree, Some(leaf)),
                    &self.text[span.end..end],
                ]),
                None => lines += &self.text[at..self.above(span.start)],
            }
            at = end;
        }
        lines
    }

    pub fn header(&self, path: &[&str], is_element: bool) -> String {
        let (open, close) = if is_element { ("[[", "]]") } else { ("[", "]") };
        [self.line_break, self.line_break, open, &key(path), close].concat()
    }

    /// The line of a pair. A moved value brings the comment after it, and dotted keys stay dotted.
    pub fn pair_lines(&self, path: &[&str], tree: &Tree, indent: &str) -> String {
        if self.origin_as(tree, TomlStyle::Dotted).is_some() && tree.child_count() > 0 {
            let lines = |(name, child)| self.pair_lines(&[path, &[name]].concat(), child, indent);
            return tree.members().map(lines).collect();
        }
        let line_comment = tree.origin.map_or("", |id| self.line_comment(id));
        [self.line_break, indent, &self.pair(path, tree), line_comment].concat()
    }

    /// The comment after a value or a header, with the spaces before it.
    pub fn line_comment(&self, id: NodeId) -> &str {
        let node = &self.nodes[id];
        let rest = match node.style {
            TomlStyle::Section => rest_of_line(self.text, header_end(self.text, node.span.start)),
            style if style.is_value() => rest_of_line(self.text, node.span.end),
            _ => "",
        };
        if rest.contains('#') { rest } else { "" }
    }

    fn origin_as(&self, tree: &Tree, style: TomlStyle) -> Option<NodeId> {
        tree.origin.filter(|&id| self.nodes[id].style == style)
    }
}
