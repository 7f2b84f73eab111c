//! Editing what stands between brackets in YAML and TOML: items, commas and `#` comments.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::lines::{has_break, indentation, line_end, previous_line_end, skip_comments};

pub enum ListItem {
    /// The text for the old item with this index. Indices ascend, and one left out is removed.
    Kept(usize, String),
    New(String),
}

/// A list as the old text has it. `inside` is the text between its brackets.
pub struct BracketList<'a> {
    pub text: &'a str,
    pub inside: Range<usize>,
    pub items: Vec<Range<usize>>,
    pub line_break: &'a str,
    /// The least indentation of a new line.
    pub indent: usize,
}

/// What stands between two items, or between an item and a bracket.
struct Gap<'a> {
    /// The text up to the comma, if there is a comma.
    before_comma: Option<&'a str>,
    /// The rest of the line after the comma, which belongs to the item before the gap.
    line_comment: &'a str,
    /// The remaining lines and the indentation, which belong to the item after the gap.
    leading: &'a str,
}

impl<'a> Gap<'a> {
    fn new(text: &'a str) -> Self {
        let (before, rest) = text.split_at(skip_comments(text, 0));
        let (before_comma, rest) =
            rest.strip_prefix(',').map_or((None, text), |r| (Some(before), r));
        let (line_comment, leading) =
            rest.split_at(if has_break(rest) { line_end(rest, 0) } else { 0 });
        Self { before_comma, line_comment, leading }
    }

    /// Splits `leading` into its whole lines, and the break and the indentation of the item.
    fn split_leading(&self) -> (&'a str, &'a str) {
        self.leading.split_at(previous_line_end(self.leading, self.leading.len()).unwrap_or(0))
    }
}

/// Output that ends a comment's line before anything else is put on it.
struct ListWriter {
    text: String,
    in_comment: bool,
    new_line: String,
}

impl ListWriter {
    fn push(&mut self, piece: &str) {
        if !piece.is_empty() {
            if self.in_comment && line_end(piece, 0) > 0 {
                self.text += &self.new_line;
            }
            self.text += piece;
            self.in_comment = false;
        }
    }

    fn push_gap(&mut self, gap: &str) {
        if has_break(gap) || gap.contains('#') || !self.in_comment {
            self.push(gap);
            self.in_comment |= gap[previous_line_end(gap, gap.len()).unwrap_or(0)..].contains('#');
        }
    }

    /// Keeps the comments that stood on lines of their own above removed items.
    fn push_comments(&mut self, removed: &[Gap<'_>]) {
        let above = removed.iter().map(|gap| gap.split_leading().0);
        above.filter(|lines| lines.contains('#')).for_each(|lines| self.push_gap(lines));
    }
}

impl BracketList<'_> {
    /// The new text between the brackets. A new item is separated as its neighbours are.
    pub fn rewrite(&self, items: &[ListItem]) -> String {
        let starts = [self.inside.start].into_iter().chain(self.items.iter().map(|item| item.end));
        let ends = self.items.iter().map(|item| item.start).chain([self.inside.end]);
        let gaps: Vec<_> =
            starts.zip(ends).map(|(from, to)| Gap::new(&self.text[from..to])).collect();
        let count = self.items.len();
        let closing = &gaps[count];
        let new_line = self.new_line(closing);
        let opening = match count {
            0 if has_break(closing.leading) => &new_line,
            0 => "",
            _ => gaps[0].split_leading().1,
        };
        let separator = |near: usize| match count {
            2.. => gaps[near.clamp(1, count - 1)].split_leading().1,
            _ if has_break(opening) => opening,
            _ => " ",
        };

        let mut out =
            ListWriter { text: String::new(), in_comment: false, new_line: new_line.clone() };
        out.push_gap(gaps[0].line_comment);
        let mut next = 0;
        for (position, item) in items.iter().enumerate() {
            let (text, after) = match item {
                ListItem::New(text) => {
                    out.push_gap(if position == 0 { opening } else { separator(next) });
                    (text, None)
                }
                ListItem::Kept(index, text) => {
                    let (removed, own) = (&gaps[next..*index], gaps[*index].leading);
                    out.push_comments(removed);
                    let vacated = removed.iter().rfind(|gap| has_break(gap.leading));
                    out.push_gap(match vacated {
                        _ if position == 0 && *index > 0 && !own.contains('#') => opening,
                        _ if has_break(own) => own,
                        Some(gap) => gap.split_leading().1,
                        None if position > 0 && *index == 0 => separator(0),
                        None => own,
                    });
                    next = index + 1;
                    (text, Some(&gaps[next]))
                }
            };
            out.push(text);
            let has_comma = position + 1 < items.len() || closing.before_comma.is_some();
            let before_comma = after.and_then(|gap| gap.before_comma).unwrap_or("");
            if has_comma || before_comma.contains('#') {
                out.push_gap(before_comma);
            }
            out.push(if has_comma { "," } else { "" });
            out.push_gap(after.map_or("", |gap| gap.line_comment));
        }
        out.push_comments(&gaps[next..count]);
        // `{ a }` without its item is `{}`.
        if !items.is_empty() || opening.is_empty() || has_break(closing.leading) {
            out.push_gap(closing.leading);
        }
        if out.in_comment {
            out.text += &new_line;
        }
        out.text
    }

    fn new_line(&self, closing: &Gap<'_>) -> String {
        let bracket =
            if has_break(closing.leading) { indentation(self.text, self.inside.end) } else { "" };
        format!("{}{}", self.line_break, " ".repeat(self.indent.max(bracket.len() + 2)))
    }
}
