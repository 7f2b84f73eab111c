//! The lines of a table or a pair that is new to its place. Each is written with the break before it.

use std::collections::HashMap;

use typed_json_pointer::{Node, NodeKind};

use super::read::Form;
use super::value::{Members, Values, key};
use crate::formats::lines::{line_end, rest_of_line};
use crate::formats::tree::{ShapeId, Tree};

/// What follows a header.
#[derive(Default)]
pub struct Body {
    pub pairs: String,
    pub sections: String,
}

pub fn is_table_array(tree: &Tree) -> bool {
    tree.kind() == NodeKind::Array
        && tree.child_count() > 0
        && tree.children().all(|(_, child)| child.tree.kind() == NodeKind::Object)
}

impl Values<'_> {
    /// `tree` as sections, if it was written so before or is new and `is_wanted` so.
    pub fn sections<'t>(
        &self,
        tree: &'t Tree,
        path: &mut Vec<&'t str>,
        is_wanted: bool,
    ) -> Option<String> {
        let was = tree.origin.map(|id| self.shapes[id].form.has_headers());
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
        let Body { pairs, sections } = self.body(tree, path, only_tables);
        let old = self.origin_as(tree, Form::Section);
        if only_tables && old.is_none() && pairs.is_empty() && !sections.is_empty() {
            return sections;
        }
        self.header(path, is_element) + old.map_or("", |id| self.remark(id)) + &pairs + &sections
    }

    /// A moved section keeps its lines.
    pub fn body<'t>(&self, tree: &'t Tree, path: &mut Vec<&'t str>, wants_sections: bool) -> Body {
        let mut body = Body::default();
        let new = match self.origin_as(tree, Form::Section) {
            Some(id) => {
                let Members { kept, new } = self.members(tree, id);
                body.pairs = self.kept_lines(id, &kept);
                new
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

    /// The pairs of a section that are `kept`, and the comments and blank lines among all of them.
    fn kept_lines(&self, id: ShapeId, kept: &HashMap<ShapeId, &Tree>) -> String {
        let (mut lines, mut at) = (String::new(), line_end(self.text, self.shapes[id].span.start));
        for leaf in self.sorted_leaves(id) {
            let span = &self.shapes[leaf].span;
            let end = line_end(self.text, span.end);
            match kept.get(&leaf) {
                Some(tree) => lines.extend([
                    &self.text[at..span.start],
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

    /// A moved value brings the comment after it, and dotted keys stay so.
    pub fn pair_lines(&self, path: &[&str], tree: &Tree, indent: &str) -> String {
        if self.origin_as(tree, Form::Dotted).is_some() && tree.child_count() > 0 {
            let lines = |(name, child)| self.pair_lines(&[path, &[name]].concat(), child, indent);
            return tree.members().map(lines).collect();
        }
        let remark = tree.origin.map_or("", |id| self.remark(id));
        [self.line_break, indent, &self.pair(path, tree), remark].concat()
    }

    /// The comment after a value or a header, with the blanks before it.
    pub fn remark(&self, id: ShapeId) -> &str {
        let shape = &self.shapes[id];
        let rest = match shape.form {
            Form::Section => rest_of_line(self.text, header_end(self.text, shape.span.start)),
            form if form.is_value() => rest_of_line(self.text, shape.span.end),
            _ => "",
        };
        if rest.contains('#') { rest } else { "" }
    }

    fn origin_as(&self, tree: &Tree, form: Form) -> Option<ShapeId> {
        tree.origin.filter(|&id| self.shapes[id].form == form)
    }
}

/// Past the brackets that close the header at `at`. A quoted name may hold others.
fn header_end(text: &str, mut at: usize) -> usize {
    let mut quote = None;
    while let Some(&byte) = text.as_bytes().get(at) {
        match (quote, byte) {
            (None, b']') => return text.len() - text[at..].trim_start_matches(']').len(),
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(b'"'), b'\\') => at += 1,
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
        at += 1;
    }
    text.len()
}
