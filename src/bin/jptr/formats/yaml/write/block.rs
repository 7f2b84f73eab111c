//! Block collections, line by line. Each line is written with the break before it.

use std::ops::Range;

use super::placed::Place;
use super::{Entry, Writer};
use crate::formats::lines::{indentation, line_end, next_line, previous_line_end, starts_line};
use crate::formats::tree::{ShapeId, Tree};
use crate::formats::yaml::spell::Quotes;

impl Writer<'_> {
    pub(super) fn kept_block(&self, tree: &Tree, id: ShapeId, from: usize) -> String {
        let (body, lines) = (self.shapes[id].body, self.block_lines(tree, id));
        match previous_line_end(self.text, body) {
            // The first entry shares its line with a dash.
            _ if !starts_line(self.text, body) => {
                [&self.text[from..body], lines.trim_ascii_start()].concat()
            }
            Some(end) => [&self.text[from..end], &lines].concat(),
            None => lines[next_line(&lines, 0).unwrap_or(0)..].into(),
        }
    }

    /// The entries, and every comment on a line of its own between them.
    pub(super) fn block_lines(&self, tree: &Tree, id: ShapeId) -> String {
        let shape = &self.shapes[id];
        let (column, count) = (shape.column(self.text), shape.children.len());
        let (mut out, mut next) = (String::new(), 0);
        // Where the text between entries has been written up to, as an index.
        let mut pass = |out: &mut String, until: usize| {
            (next..until)
                .for_each(|index| *out += &self.between(self.lines_before(id, index), column));
            next = next.max(until);
        };
        let entries = self.entries(tree, id);
        let last_old = entries.iter().rposition(|entry| matches!(entry, Entry::Old(..)));
        let mut neighbour = shape.children.first().copied();
        for (position, entry) in entries.into_iter().enumerate() {
            match entry {
                Entry::Old(index, tree) => {
                    pass(&mut out, index + 1);
                    out += &self.old_entry(tree, shape.children[index], column);
                    neighbour = Some(shape.children[index]);
                }
                Entry::New(name, tree) => {
                    if last_old.is_none_or(|last| position > last) {
                        pass(&mut out, count + 1);
                    }
                    let beside = neighbour.filter(|_| name.is_none());
                    let quotes = beside.map_or(Quotes::None, |id| self.quotes(id));
                    out += &self.new_entry(name, tree, Place::entry(name, column, quotes));
                }
            }
        }
        pass(&mut out, count + 1);
        out
    }

    /// The blank lines and comments between the entry before `index` and that entry, or the end.
    fn lines_before(&self, id: ShapeId, index: usize) -> Range<usize> {
        let shape = &self.shapes[id];
        let Some(previous) = index.checked_sub(1) else { return 0..0 };
        let start = line_end(self.text, self.shapes[shape.children[previous]].end);
        let end = match shape.children.get(index) {
            Some(&next) => previous_line_end(self.text, self.shapes[next].entry).unwrap_or(start),
            None => shape.end,
        };
        start..end.max(start)
    }

    /// Blank lines and comments. If they come to follow a block scalar, it must not take them in:
    /// the first comment moves out to `column`, and blank lines that would count are dropped.
    pub(super) fn between(&self, lines: Range<usize>, column: usize) -> String {
        let text = &self.text[lines.clone()];
        let content = text.len() - text.trim_ascii_start().len();
        let has_comment = text[content..].starts_with('#');
        let scalar = if has_comment { self.open_scalar.take() } else { self.open_scalar.get() };
        let Some(scalar) =
            scalar.map(|id| &self.shapes[id]).filter(|scalar| scalar.end != lines.start)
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

    fn old_entry(&self, tree: Option<&Tree>, id: ShapeId, column: usize) -> String {
        self.open_scalar.set(None);
        let shape = &self.shapes[id];
        let mut out = match previous_line_end(self.text, shape.entry) {
            _ if !starts_line(self.text, shape.entry) => self.new_line(column),
            Some(end) => self.text[end..shape.entry].into(),
            None => [self.line_break, &self.text[..shape.entry]].concat(),
        };
        let end = line_end(self.text, shape.end);
        match tree {
            None => out += &self.text[shape.entry..end],
            Some(tree) if self.is_kept(tree, id) => {
                out.extend([&self.kept(tree, id, shape.entry), &self.text[shape.end..end]]);
            }
            Some(tree) => {
                out.extend([&self.text[shape.entry..shape.lead], &self.replacement(tree, id)])
            }
        }
        out
    }
}
