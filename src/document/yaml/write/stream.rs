//! The documents of a stream, and the `---` between them.

use alloc::string::String;
use core::ops::Range;

use super::YamlWriter;
use crate::document::layout::lines::{
    line_end, line_start, next_line, previous_line_end, skip_comments, starts_line,
};
use crate::document::tree::{Child, NodeId, Tree};
use crate::document::yaml::read::StreamDocument;

impl YamlWriter<'_> {
    /// The whole file, which had the documents `old` and now has `new`.
    pub fn stream(&self, old: &[StreamDocument], new: &[Child]) -> String {
        let mut out = String::with_capacity(self.text.len());
        // The first old document that is not yet written or removed, and how far the text is used.
        let (mut next, mut copied) = (0, 0);
        if let Some(first) = old.first() {
            copied = first.lines.start;
            out += &self.text[..copied];
        }
        for child in new {
            let slot = child.slot.node();
            let kept = old.binary_search_by_key(&slot, |old| old.root.origin).ok().zip(slot);
            let Some((index, id)) = kept else {
                // Where there are only comments and markers, the first document follows them.
                if old.iter().all(|old| old.root.is_blank()) {
                    out += &self.text[copied..];
                    copied = self.text.len();
                }
                self.push_new_document(&mut out, &child.tree);
                continue;
            };
            copied = self.skip_removed(&mut out, &old[next..index], copied);
            let lines = old[index].lines.clone();
            self.push_lines(&mut out, &self.text[copied..lines.start]);
            let document = self.old_document(&child.tree, id, lines.clone());
            let is_now_first = out.is_empty() && index > 0;
            match document.strip_prefix("---").filter(|rest| line_end(rest, 0) == 0) {
                // The marker only separated it from a document that is gone.
                Some(rest) if is_now_first && !self.text.starts_with("---") => {
                    out += &rest[next_line(rest, 0).unwrap_or(0)..];
                }
                _ => self.push_document(&mut out, &document, index == next),
            }
            (next, copied) = (index + 1, lines.end);
        }
        copied = self.skip_removed(&mut out, &old[next..], copied);
        self.push_lines(&mut out, &self.text[copied..]);
        out
    }

    /// Leaves out the `removed` documents, but not the comments above them or the empty documents
    /// among them. Returns how far the text is then used.
    fn skip_removed(
        &self,
        out: &mut String,
        removed: &[StreamDocument],
        mut copied: usize,
    ) -> usize {
        for document in removed.iter().filter(|document| !document.root.is_blank()) {
            let first_line = line_start(self.text, skip_comments(self.text, document.lines.start));
            self.push_lines(out, &self.text[copied..first_line]);
            copied = document.lines.end;
        }
        copied
    }

    /// The document whose root was the node `id`, with `tree` as its root now.
    fn old_document(&self, tree: &Tree, id: NodeId, lines: Range<usize>) -> String {
        self.open_scalar.set(None);
        let node = &self.nodes[id];
        if self.is_kept(tree, id) {
            return self.kept(tree, id, lines.start) + &self.between(node.end..lines.end, 0);
        }
        let (new, rest) =
            (self.replacement(tree, id), &self.text[line_end(self.text, node.end)..lines.end]);
        if starts_line(self.text, node.start) {
            let before = &self.text[lines.start..line_start(self.text, node.start)];
            [before, new.trim_ascii_start(), rest].concat()
        } else {
            [&self.text[lines.start..node.indicator_end], &new, rest].concat()
        }
    }

    fn push_new_document(&self, out: &mut String, tree: &Tree) {
        let root = self.new_root(tree);
        let marker = if out.is_empty() && self.text.starts_with("---") { "---" } else { "" };
        self.push_lines(out, marker);
        self.push_document(out, &[root.trim_ascii_start(), self.line_break].concat(), false);
    }

    /// Adds the marker that `document` needs after what is already there, and then the document.
    /// One that `is_in_old_place` follows the same text as before.
    fn push_document(&self, out: &mut String, document: &str, is_in_old_place: bool) {
        let first_line = &document[skip_comments(document, 0)..];
        let marker = match last_content_line(out) {
            None => "",
            Some(line) if is_end_marker(line) && first_line.starts_with('%') => "",
            Some(_) if first_line.starts_with('%') => "...",
            Some(_) if first_line.starts_with("---") && is_marker(first_line) => "",
            // YAML 1.2 needs no `---` after `...`, but readers of YAML 1.1 do.
            Some(line) if is_end_marker(line) && !is_in_old_place => "---",
            Some(line) if is_end_marker(line) => "",
            Some(line) if is_marker(line) && skip_comments(line, 3) == line.len() => "",
            Some(_) => "---",
        };
        self.push_lines(out, marker);
        self.push_lines(out, document);
    }

    /// Adds `lines` at the start of a line.
    fn push_lines(&self, out: &mut String, lines: &str) {
        if !lines.is_empty() && !out.is_empty() && !out.ends_with(['\n', '\r']) {
            *out += self.line_break;
        }
        *out += lines;
    }
}

/// Whether `line` starts with `---` or `...` as a word of its own.
fn is_marker(line: &str) -> bool {
    (line.starts_with("---") || line.starts_with("..."))
        && line.as_bytes().get(3).is_none_or(u8::is_ascii_whitespace)
}

fn is_end_marker(line: &str) -> bool {
    line.starts_with("...") && is_marker(line)
}

/// The last line that is neither blank nor a comment.
fn last_content_line(text: &str) -> Option<&str> {
    let ends = core::iter::successors(Some(text.len()), |&end| previous_line_end(text, end));
    let mut lines = ends.map(|end| &text[line_start(text, end)..end]);
    lines.find(|line| skip_comments(line, 0) < line.len())
}
