//! Where a table's lines begin and end.

use std::ops::Range;

use super::read::Form;
use super::value::Values;
use crate::formats::lines::{line_end, line_start, next_line, previous_line_end};
use crate::formats::tree::ShapeId;

impl Values<'_> {
    pub fn last_pair(&self, id: ShapeId) -> Option<&Range<usize>> {
        let spans = self.leaves(id).into_iter().map(|leaf| &self.shapes[leaf].span);
        spans.max_by_key(|span| span.end)
    }

    /// The end of the line of a table's last pair, or of its header.
    pub fn pairs_end(&self, id: ShapeId) -> usize {
        line_end(self.text, self.last_pair(id).map_or(self.shapes[id].span.start, |span| span.end))
    }

    /// The end of the last line of anything in `id`.
    pub fn end(&self, id: ShapeId) -> usize {
        let shape = &self.shapes[id];
        let own = match shape.form {
            Form::Root => self.text.trim_ascii_end().len(),
            Form::Section => shape.span.start,
            form if form.is_value() => return line_end(self.text, shape.span.end),
            _ => 0,
        };
        shape
            .children
            .iter()
            .map(|&child| self.end(child))
            .fold(line_end(self.text, own), usize::max)
    }

    /// Where the first pair of the file goes.
    pub fn before_sections(&self) -> usize {
        let headers = self.shapes.iter().filter(|shape| shape.form == Form::Section);
        let first = headers.map(|shape| self.above_comments(shape.span.start)).min();
        line_end(self.text, self.text[..first.unwrap_or(self.text.len())].trim_ascii_end().len())
    }

    /// The break before the line that holds `at`.
    pub fn above(&self, at: usize) -> usize {
        previous_line_end(self.text, at).unwrap_or(0)
    }

    /// The break before the comments directly above that line.
    pub fn above_comments(&self, at: usize) -> usize {
        let mut end = self.above(at);
        // `#:schema` and `#!` are about the file.
        let is_comment = |line: &str| line.starts_with('#') && !line[1..].starts_with([':', '!']);
        while is_comment(self.text[line_start(self.text, end)..end].trim_ascii_start()) {
            end = self.above(end);
        }
        end
    }

    /// Past the comments directly under the line that ends at `end`, such as a pair that is
    /// commented out, unless they also stand directly above something.
    pub fn past_comments(&self, end: usize) -> usize {
        let mut last = end;
        while let Some(start) = next_line(self.text, last) {
            let line = &self.text[start..line_end(self.text, start)];
            match line.trim_ascii_start().bytes().next() {
                Some(b'#') => last = start + line.len(),
                Some(_) => return end,
                None => break,
            }
        }
        last
    }
}
