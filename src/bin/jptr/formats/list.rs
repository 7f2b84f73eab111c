//! Editing what stands between brackets in YAML and TOML: items, commas and `#` comments.

use std::ops::Range;

use super::lines::{has_break, indentation, line_end, previous_line_end, skip_comments};

pub enum Item {
    /// The text for the old item with this index. Indices ascend, and one left out is removed.
    Kept(usize, String),
    New(String),
}

pub struct List<'a> {
    pub text: &'a str,
    pub inside: Range<usize>,
    pub items: Vec<Range<usize>>,
    pub line_break: &'a str,
    /// The least indentation of a new line.
    pub indent: usize,
}

/// What stands between two items, or between an item and a bracket.
struct Gap<'a> {
    before_comma: Option<&'a str>,
    /// The rest of the line, which belongs to what precedes it.
    remark: &'a str,
    /// From there to what follows.
    lead: &'a str,
}

impl<'a> Gap<'a> {
    fn new(text: &'a str) -> Self {
        let (before, rest) = text.split_at(skip_comments(text, 0));
        let (before_comma, rest) =
            rest.strip_prefix(',').map_or((None, text), |r| (Some(before), r));
        let (remark, lead) = rest.split_at(if has_break(rest) { line_end(rest, 0) } else { 0 });
        Self { before_comma, remark, lead }
    }

    /// The lead's whole lines, and the break and the blanks before the item.
    fn split_lead(&self) -> (&'a str, &'a str) {
        self.lead.split_at(previous_line_end(self.lead, self.lead.len()).unwrap_or(0))
    }
}

/// Output that ends a comment's line before anything else is put on it.
struct Output {
    text: String,
    in_comment: bool,
    new_line: String,
}

impl Output {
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

    /// The comments on lines of their own above removed items stay.
    fn push_comments(&mut self, removed: &[Gap<'_>]) {
        let above = removed.iter().map(|gap| gap.split_lead().0);
        above.filter(|lines| lines.contains('#')).for_each(|lines| self.push_gap(lines));
    }
}

impl List<'_> {
    /// The new inside of the brackets.
    pub fn rewrite(&self, items: &[Item]) -> String {
        let starts = [self.inside.start].into_iter().chain(self.items.iter().map(|item| item.end));
        let ends = self.items.iter().map(|item| item.start).chain([self.inside.end]);
        let gaps: Vec<_> =
            starts.zip(ends).map(|(from, to)| Gap::new(&self.text[from..to])).collect();
        let count = self.items.len();
        let closing = &gaps[count];
        let new_line = self.new_line(closing);
        let opening = match count {
            0 if has_break(closing.lead) => &new_line,
            0 => "",
            _ => gaps[0].split_lead().1,
        };
        let separator = |near: usize| match count {
            2.. => gaps[near.clamp(1, count - 1)].split_lead().1,
            _ if has_break(opening) => opening,
            _ => " ",
        };

        let mut out = Output { text: String::new(), in_comment: false, new_line: new_line.clone() };
        out.push_gap(gaps[0].remark);
        let mut next = 0;
        for (position, item) in items.iter().enumerate() {
            let (text, after) = match item {
                Item::New(text) => {
                    out.push_gap(if position == 0 { opening } else { separator(next) });
                    (text, None)
                }
                Item::Kept(index, text) => {
                    let (removed, own) = (&gaps[next..*index], gaps[*index].lead);
                    out.push_comments(removed);
                    let vacated = removed.iter().rfind(|gap| has_break(gap.lead));
                    out.push_gap(match vacated {
                        _ if position == 0 && *index > 0 && !own.contains('#') => opening,
                        _ if has_break(own) => own,
                        Some(gap) => gap.split_lead().1,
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
            out.push_gap(after.map_or("", |gap| gap.remark));
        }
        out.push_comments(&gaps[next..count]);
        // `{ a }` without its item is `{}`.
        if !items.is_empty() || opening.is_empty() || has_break(closing.lead) {
            out.push_gap(closing.lead);
        }
        if out.in_comment {
            out.text += &new_line;
        }
        out.text
    }

    fn new_line(&self, closing: &Gap<'_>) -> String {
        let bracket =
            if has_break(closing.lead) { indentation(self.text, self.inside.end) } else { "" };
        format!("{}{}", self.line_break, " ".repeat(self.indent.max(bracket.len() + 2)))
    }
}
