//! A value that is new to its entry in a block collection, or is a new root.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Fallback, YamlWriter};
use crate::document::layout::lines::{
    has_break, indentation, line_end, next_line, previous_line_end, rest_of_line, starts_line,
};
use crate::document::tree::{Child, NodeId, Spelling, Tree};
use crate::document::yaml::locate::{Indicator, YamlNode, YamlStyle};
use crate::document::yaml::spell::{self, Quotes, YamlContext};
use crate::node::{Node, NodeKind};

/// Where a value is written.
#[derive(Clone, Copy)]
struct Destination<'a> {
    indicator: Indicator,
    /// The column of the key or the dash.
    column: usize,
    quotes: Quotes,
    /// The value that stood here.
    old: Option<&'a YamlNode>,
}

/// A value's text, split so that a comment can go on its first line.
#[derive(Default)]
struct ValueText {
    /// What stands on the line of the key or the dash.
    head: String,
    line_comment: String,
    /// Further lines, each after its break.
    below: String,
}

impl ValueText {
    fn after(self, indicator: Indicator, space: &str) -> String {
        let Self { head, line_comment, below } = self;
        match indicator {
            _ if !head.is_empty() => [space, &head, &line_comment, &below].concat(),
            Indicator::Dash if line_comment.is_empty() && !below.is_empty() => {
                [" ", below.trim_ascii_start()].concat()
            }
            Indicator::None if below.is_empty() => [space, "null", &line_comment].concat(),
            _ => line_comment + &below,
        }
    }
}

impl YamlWriter<'_> {
    /// A member or an element whose key or dash is at `column`, after a line break.
    pub(super) fn new_entry(
        &self,
        name: Option<&str>,
        child: &Child,
        column: usize,
        quotes: Quotes,
    ) -> String {
        self.open_scalar.set(None);
        let new_line = self.new_line(column);
        let (indicator, key) = match name {
            Some(name) => (
                Indicator::Colon,
                spell::key(name, child.key, Quotes::None, YamlContext::Block, &new_line),
            ),
            None => (Indicator::Dash, "-".into()),
        };
        let place = Destination { indicator, column, quotes, old: None };
        new_line + &key + &self.value_text(&child.tree, place).after(indicator, " ")
    }

    /// The root of a new document. It may start with a line break.
    pub(super) fn new_root(&self, tree: &Tree) -> String {
        let indicator = Indicator::None;
        let place = Destination { indicator, column: 0, quotes: Quotes::None, old: None };
        self.value_text(tree, place).after(indicator, "")
    }

    /// What takes the place of `id`, from its indicator to the end of its last line. The anchor
    /// and the comments around the old value stay.
    pub(super) fn replacement(&self, tree: &Tree, id: NodeId) -> String {
        let old = &self.nodes[id];
        let place = Destination {
            indicator: old.indicator,
            column: old.outer_column,
            quotes: self.quotes(id),
            old: Some(old),
        };
        let mut value = self.value_text(tree, place);
        value.head = self.with_anchor_of(old, value.head);

        let (mut space, mut line_comment) =
            (&self.text[old.indicator_end..old.start], String::from(self.line_comment(old)));
        if old.style == YamlStyle::Block {
            space = "";
            if tree.origin == Some(id) {
                // Its entries are gone, and these lines are the comments that stood among them.
                let comments =
                    [self.lines_between_key_and(old, old.body), &self.block_lines(tree, id, "")]
                        .concat();
                value.below = comments.trim_ascii_end().into();
            }
        } else if has_break(space) && (value.head.is_empty() || !value.below.is_empty()) {
            line_comment.insert_str(0, space.trim_ascii_end());
            space = "";
        }
        if line_comment.contains('#') || (value.below.is_empty() && old.body < old.end) {
            value.line_comment.insert_str(0, &line_comment);
        }
        let colon = if old.indicator == Indicator::Key {
            self.new_line(old.outer_column) + ":"
        } else {
            String::new()
        };
        colon + &value.after(old.indicator, if space.is_empty() { " " } else { space })
    }

    pub(super) fn with_anchor_of(&self, old: &YamlNode, value: String) -> String {
        match old.anchor() {
            Some(anchor) if !value.starts_with(['&', '*']) => {
                format!("{} {value}", &self.text[anchor]).trim_end_matches(' ').into()
            }
            _ => value,
        }
    }

    fn value_text(&self, tree: &Tree, place: Destination<'_>) -> ValueText {
        let reusable = |&id: &NodeId| {
            self.fallback < Fallback::NoCopiedText
                && self.is_kept(tree, id)
                && self.nodes[id].style != YamlStyle::SinglePair
        };
        if let Some(id) = tree.origin.filter(reusable) {
            return self.moved(tree, id, place);
        }
        if let Some((header, below)) = self.block_scalar(tree, place) {
            return ValueText {
                head: spell::with_tag(tree, header),
                below,
                ..ValueText::default()
            };
        }
        // The first item of the flow collection that is replaced, whose style the new value takes.
        let old_item = place
            .old
            .filter(|old| old.style == YamlStyle::Flow)
            .and_then(|old| old.children.first());
        let is_flow = match self.spelling(tree) {
            Some(spelling) => matches!(spelling, Spelling::Flow),
            None => old_item.is_some(),
        };
        if tree.child_count() == 0 || is_flow {
            let model = old_item.filter(|_| tree.child_count() > 0 && tree.spelling.is_none());
            let quotes =
                model.map_or(place.quotes, |&id| Quotes::of(&self.text[self.nodes[id].entry..]));
            let head = self.inline(tree, quotes, YamlContext::Block);
            return ValueText { head, ..ValueText::default() };
        }
        let column = self.inner_column(tree, place);
        let entries =
            tree.children().map(|(name, child)| self.new_entry(name, child, column, Quotes::None));
        ValueText {
            head: spell::with_tag(tree, ""),
            below: entries.collect(),
            ..ValueText::default()
        }
    }

    /// The header and the lines of a string that is written as a block scalar.
    fn block_scalar<'t>(
        &self,
        tree: &'t Tree,
        place: Destination<'_>,
    ) -> Option<(&'t str, String)> {
        let text = tree.as_str().filter(|_| self.fallback == Fallback::None)?;
        let old_lines = place
            .old
            .filter(|old| old.is_block_scalar())
            .map(|old| &self.text[line_end(self.text, old.body)..old.end]);
        let old_column = old_lines
            .filter(|lines| !lines.trim_ascii().is_empty())
            .map(|lines| indentation(lines, lines.len() - lines.trim_ascii_start().len()).len());
        let step = if place.indicator == Indicator::Dash { 2 } else { self.mapping_indent };
        let new_line = self.new_line(old_column.unwrap_or(place.column + step).max(1));
        match self.spelling(tree) {
            Some(Spelling::BlockScalar { header, lines }) => {
                Some((header, spell::indented_lines(lines, &new_line)))
            }
            None if place.quotes != Quotes::Double => spell::literal(text, &new_line),
            _ => None,
        }
    }

    /// The column of the entries of a block collection at `place`.
    fn inner_column(&self, tree: &Tree, place: Destination<'_>) -> usize {
        let is_mapping = tree.kind() == NodeKind::Object;
        match (place.indicator, place.old) {
            (Indicator::None, _) => 0,
            (Indicator::Dash, _) => place.column + 2,
            (_, Some(old)) if old.style == YamlStyle::Block && old.is_mapping == is_mapping => {
                old.column(self.text)
            }
            _ if is_mapping => place.column + self.mapping_indent,
            _ => place.column + self.sequence_indent,
        }
    }

    /// The text of `id`, comments included, indented for `place`.
    fn moved(&self, tree: &Tree, id: NodeId, place: Destination<'_>) -> ValueText {
        let node = &self.nodes[id];
        let line_comment = Some(self.line_comment(node))
            .filter(|line_comment| line_comment.contains('#'))
            .unwrap_or("")
            .into();
        if node.style == YamlStyle::Block {
            let properties = [node.anchor(), node.tag()].into_iter().flatten();
            let head = properties.map(|range| &self.text[range]).collect::<Vec<_>>().join(" ");
            let (start, comments) = match starts_line(self.text, node.body) {
                true => self.comments_above_first_entry(id, 0),
                false => (node.body, String::new()),
            };
            let lines =
                [self.lines_between_key_and(node, start), &self.block_lines(tree, id, &comments)]
                    .concat();
            let below = reindented(&lines, node.column(self.text), self.inner_column(tree, place));
            return ValueText { head, line_comment, below };
        }
        let mut head =
            reindented(&self.kept(tree, id, node.start), node.outer_column, place.column);
        if node.is_block_scalar() {
            let below = head.split_off(line_end(&head, 0));
            return ValueText { head, below, ..ValueText::default() };
        }
        ValueText { head, line_comment, ..ValueText::default() }
    }

    /// The spaces and the comment that end a value's line; for a block, its first line.
    fn line_comment(&self, node: &YamlNode) -> &str {
        let from = match node.style {
            YamlStyle::Block => properties_end(node),
            _ if node.is_block_scalar() => node.body + node.header(self.text).len(),
            _ => node.end,
        };
        rest_of_line(self.text, from)
    }

    /// The whole lines between a block collection's key and the line that holds `at`.
    fn lines_between_key_and(&self, node: &YamlNode, at: usize) -> &str {
        let start = line_end(self.text, properties_end(node));
        let end = previous_line_end(self.text, at).filter(|_| starts_line(self.text, at));
        end.and_then(|end| self.text.get(start..end)).unwrap_or("")
    }
}

/// The end of a node's anchor and tag, or of its indicator if it has neither.
fn properties_end(node: &YamlNode) -> usize {
    [node.anchor(), node.tag()]
        .into_iter()
        .flatten()
        .map(|range| range.end)
        .fold(node.indicator_end, usize::max)
}

/// `text` with each line but the first reindented from the column `from` to the column `to`.
fn reindented(text: &str, from: usize, to: usize) -> String {
    let mut out = String::with_capacity(text.len());
    let mut start = 0;
    loop {
        let next = next_line(text, start);
        let line = &text[start..next.unwrap_or(text.len())];
        if start == 0 || line_end(line, 0) == 0 {
            out += line;
        } else {
            let content = line.trim_start_matches(' ');
            out.extend([
                &" ".repeat((line.len() - content.len() + to).saturating_sub(from)),
                content,
            ]);
        }
        let Some(next) = next else { return out };
        start = next;
    }
}
