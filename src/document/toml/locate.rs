//! Where a table's lines begin and end.

use core::ops::Range;

use super::read::TomlStyle;
use super::value::SourceText;
use crate::document::layout::lines::{
    line_end, next_line, previous_line_end, start_of_comments_above,
};
use crate::document::tree::NodeId;

impl SourceText<'_> {
    pub fn last_pair(&self, id: NodeId) -> Option<&Range<usize>> {
        let spans = self.leaves(id).into_iter().map(|leaf| &self.nodes[leaf].span);
        spans.max_by_key(|span| span.end)
    }

    /// The end of the line of a table's last pair, or of its header.
    pub fn pairs_end(&self, id: NodeId) -> usize {
        line_end(self.text, self.last_pair(id).map_or(self.nodes[id].span.start, |span| span.end))
    }

    /// The end of the last line of anything in `id`.
    pub fn end(&self, id: NodeId) -> usize {
        let node = &self.nodes[id];
        let own = match node.style {
            TomlStyle::Root => self.text.trim_ascii_end().len(),
            TomlStyle::Section => node.span.start,
            style if style.is_value() => return line_end(self.text, node.span.end),
            _ => 0,
        };
        node.children
            .iter()
            .map(|&child| self.end(child))
            .fold(line_end(self.text, own), usize::max)
    }

    /// Where the first pair of the file goes.
    pub fn before_sections(&self) -> usize {
        let headers = self.nodes.0.iter().filter(|node| node.style == TomlStyle::Section);
        let first = headers.map(|node| self.above_comments(node.span.start)).min();
        line_end(self.text, self.text[..first.unwrap_or(self.text.len())].trim_ascii_end().len())
    }

    /// The break before the line that holds `at`.
    pub fn above(&self, at: usize) -> usize {
        previous_line_end(self.text, at).unwrap_or(0)
    }

    /// The break before the comments directly above that line.
    pub fn above_comments(&self, at: usize) -> usize {
        self.above(start_of_comments_above(self.text, at))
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
