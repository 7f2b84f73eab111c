//! Block collections, line by line. Each line is written with the break before it.

use alloc::string::String;
use core::ops::Range;

use super::{OutputEntry, YamlWriter};
use crate::document::layout::lines::{
    ends_in_blank_line, indentation, line_end, line_start, next_line, previous_line_end,
    start_of_comments_above, starts_line, without_leading_blank_lines,
};
use crate::document::tree::{Child, NodeId, Tree};
use crate::document::yaml::spell::Quotes;

/// The lines of a block collection so far. A gap is the blank lines and comments before the old entry
/// with the same index; the last gap follows the last entry.
#[derive(Default)]
struct BlockLines {
    text: String,
    /// The end of the latest entry in `text`.
    entry_end: usize,
    /// The first gap that is not written yet.
    next_gap: usize,
    /// The index of the latest old entry that was written.
    last_kept: Option<usize>,
}

impl YamlWriter<'_> {
    pub(super) fn kept_block(&self, tree: &Tree, id: NodeId, from: usize) -> String {
        let body = self.nodes[id].body;
        if !starts_line(self.text, body) {
            // The first entry shares its line with a dash.
            let lines = self.block_lines(tree, id, "");
            return [&self.text[from..body], lines.trim_ascii_start()].concat();
        }
        let (start, comments) = self.comments_above_first_entry(id, from);
        let lines = self.block_lines(tree, id, &comments);
        match previous_line_end(self.text, start).filter(|&end| end >= from) {
            Some(end) => [&self.text[from..end], &lines].concat(),
            None => lines[next_line(&lines, 0).unwrap_or(0)..].into(),
        }
    }

    /// The comments directly above a block collection's first entry belong to that entry. Returns
    /// the start of their first line, which is not before `from`, and their lines.
    pub(super) fn comments_above_first_entry(&self, id: NodeId, from: usize) -> (usize, String) {
        let body = self.nodes[id].body;
        let start = start_of_comments_above(self.text, body).max(line_start(self.text, from));
        let end = previous_line_end(self.text, body).filter(|&end| start < end);
        (start, end.map_or(String::new(), |end| [self.line_break, &self.text[start..end]].concat()))
    }

    /// The entries, and every comment on a line of its own between them. `first_gap` is the comments
    /// that belong to the first old entry.
    pub(super) fn block_lines(&self, tree: &Tree, id: NodeId, first_gap: &str) -> String {
        let node = &self.nodes[id];
        let (column, count) = (node.column(self.text), node.children.len());
        let push_gaps = |lines: &mut BlockLines, last: usize| {
            for index in lines.next_gap..=last {
                let gap = match index {
                    0 => first_gap.into(),
                    _ => self.between(self.lines_before(id, index), column),
                };
                lines.push_gap(index, &gap);
            }
        };
        let entries = self.entries(tree, id);
        let last_old = entries.iter().rposition(|entry| entry.old_index().is_some());
        let mut lines = BlockLines::default();
        if entries.iter().find_map(OutputEntry::old_index) != Some(0) {
            push_gaps(&mut lines, 0);
        }
        for (position, entry) in entries.iter().enumerate() {
            match entry.old_index() {
                Some(index) => push_gaps(&mut lines, index),
                None if last_old.is_none_or(|last| position > last) => push_gaps(&mut lines, count),
                None => {}
            }
            lines.text += &match *entry {
                OutputEntry::Old(index, name, child) => {
                    self.old_entry(node.children[index], Some((name, child)), column)
                }
                OutputEntry::Merge(index) => self.old_entry(node.children[index], None, column),
                OutputEntry::New(Some(name), child) => {
                    self.new_entry(Some(name), child, column, Quotes::None)
                }
                OutputEntry::New(None, child) => {
                    let neighbour = node.children.get(lines.last_kept.unwrap_or(0));
                    let quotes = neighbour.map_or(Quotes::None, |&id| self.quotes(id));
                    self.new_entry(None, child, column, quotes)
                }
            };
            lines.entry_end = lines.text.len();
            lines.last_kept = entry.old_index().or(lines.last_kept);
        }
        push_gaps(&mut lines, count);
        lines.finish(count)
    }

    /// The blank lines and comments between the entry before `index` and that entry, or the end.
    fn lines_before(&self, id: NodeId, index: usize) -> Range<usize> {
        let (node, previous) = (&self.nodes[id], index - 1);
        let start = line_end(self.text, self.nodes[node.children[previous]].end);
        let end = match node.children.get(index) {
            Some(&next) => previous_line_end(self.text, self.nodes[next].entry).unwrap_or(start),
            None => node.end,
        };
        start..end.max(start)
    }

    /// Blank lines and comments. If they come to follow a block scalar, they must not become its content:
    /// the first comment moves left to `column`, and blank lines that would count are dropped.
    pub(super) fn between(&self, lines: Range<usize>, column: usize) -> String {
        let text = &self.text[lines.clone()];
        let content = text.len() - text.trim_ascii_start().len();
        let has_comment = text[content..].starts_with('#');
        let scalar = if has_comment { self.open_scalar.take() } else { self.open_scalar.get() };
        let Some(scalar) =
            scalar.map(|id| &self.nodes[id]).filter(|scalar| scalar.end != lines.start)
        else {
            return text.into();
        };
        let is_all_blank = content == text.len() && lines.end < self.text.len();
        let (blank, rest) = text.split_at(if is_all_blank {
            content
        } else {
            previous_line_end(text, content).unwrap_or(0)
        });
        let blank = if scalar.header(self.text).contains('+') { "" } else { blank };
        if has_comment && indentation(text, content).len() > column {
            return [blank, &self.new_line(column), &text[content..]].concat();
        }
        [blank, rest].concat()
    }

    /// The entry of the node `id`, with its present name and value unless it is a `<<`.
    fn old_entry(&self, id: NodeId, now: Option<(Option<&str>, &Child)>, column: usize) -> String {
        self.open_scalar.set(None);
        let node = &self.nodes[id];
        let mut out = match previous_line_end(self.text, node.entry) {
            _ if !starts_line(self.text, node.entry) => self.new_line(column),
            Some(end) => self.text[end..node.entry].into(),
            None => [self.line_break, &self.text[..node.entry]].concat(),
        };
        let end = line_end(self.text, node.end);
        let Some((name, child)) = now else { return out + &self.text[node.entry..end] };
        let (key, from) = self.renamed_key(name, child, id);
        out += &key;
        if self.is_kept(&child.tree, id) {
            out.extend([&self.kept(&child.tree, id, from), &self.text[node.end..end]]);
        } else {
            out.extend([&self.text[from..node.indicator_end], &self.replacement(&child.tree, id)]);
        }
        out
    }
}

impl BlockLines {
    /// Where an entry is removed, two gaps meet. Only one of them keeps its blank lines there.
    fn push_gap(&mut self, index: usize, gap: &str) {
        let follows_removal = index > 0 && self.last_kept != Some(index - 1);
        let follows_blank = self.text.len() > self.entry_end && ends_in_blank_line(&self.text);
        let is_doubled = follows_removal && (self.text.is_empty() || follows_blank);
        self.text += if is_doubled { without_leading_blank_lines(gap) } else { gap };
        self.next_gap = index + 1;
    }

    /// If the last of the `count` old entries is removed, so are the blank lines above it.
    fn finish(mut self, count: usize) -> String {
        if self.last_kept.map(|index| index + 1) != Some(count) {
            let content_end = line_end(&self.text, self.text.trim_ascii_end().len());
            self.text.truncate(content_end.max(self.entry_end));
        }
        self.text
    }
}
