//! The text between two children: white space, comments and a comma.
//!
//! Removing a child joins the gaps around it, and inserting one splits a gap. The two are inverses,
//! so removing what was inserted restores the text.

use alloc::string::String;

use crate::text::scan::comments::outside_comments;

/// The text between two children, or between a child and a bracket.
#[derive(Clone, Copy)]
pub(super) struct Gap<'g>(pub &'g str);

/// The gap before one or more new children, and the gap after them.
pub(super) type Gaps = (String, String);

/// Where a removed child stood, relative to the children that are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RemovedAt {
    Start,
    Middle,
    End,
}

pub(super) const BLANKS: [char; 2] = [' ', '\t'];
pub(super) const LINE_BREAKS: [char; 2] = ['\n', '\r'];

impl<'g> Gap<'g> {
    /// The offset of its comma.
    pub fn comma(self) -> Option<usize> {
        outside_comments(self.0).find(|&at| self.0.as_bytes()[at] == b',')
    }

    /// The offset of each line break outside comments. A CRLF counts once.
    pub fn line_breaks(self) -> impl Iterator<Item = usize> {
        let bytes = self.0.as_bytes();
        outside_comments(self.0)
            .filter(|&at| matches!(bytes[at], b'\n' | b'\r') && !bytes[..=at].ends_with(b"\r\n"))
    }

    pub fn has_comment(self) -> bool {
        self.0.contains('/')
    }

    pub fn without_comma(self) -> String {
        self.comma().map_or_else(|| self.0.into(), |at| [&self.0[..at], &self.0[at + 1..]].concat())
    }

    /// The last line break and the indentation after it.
    pub fn last_line(self) -> Option<&'g str> {
        let line = &self.0[self.line_breaks().last()?..];
        Some(&line[..line.len() - line.trim_ascii_start().len()])
    }

    /// Like [`last_line`](Self::last_line), but only if nothing else follows it in the gap, so that
    /// the next token starts a line.
    pub fn blank_last_line(self) -> Option<&'g str> {
        Some(&self.0[self.line_breaks().last()?..]).filter(|line| line.trim_ascii().is_empty())
    }

    /// A separator in the style of this gap, which has a comma, without its comments and blank lines.
    pub fn to_separator(self) -> String {
        let comma = if self.0.contains(", ") { ", " } else { "," };
        match self.last_line() {
            None if self.has_comment() => comma.into(),
            None => self.0.into(),
            // The comma starts the line, as some styles have it.
            Some(line) if self.line_breaks().last() < self.comma() => [line, comma].concat(),
            Some(line) => [",", line].concat(),
        }
    }

    /// The one gap that is left when the children between `gaps` are removed. The flags say whether
    /// the gaps reach the opening and the closing bracket.
    pub fn join_all(gaps: &[Self], is_first: bool, is_last: bool) -> String {
        let mut gap = String::from(gaps[0].0);
        // Two things keep a long run of removals linear. The start of the gap, up to its last
        // comment, can no longer change and is set aside. And while the gap has no comment, its line
        // breaks are counted only when it changes.
        let (mut finished, mut line_breaks) = (String::new(), None);
        for (index, &after) in gaps.iter().enumerate().skip(1) {
            let removed_at = match (is_first, is_last && index + 1 == gaps.len()) {
                (_, true) => RemovedAt::End,
                (true, false) => RemovedAt::Start,
                (false, false) => RemovedAt::Middle,
            };
            if line_breaks.is_some_and(|count| after.is_dropped_by_join(count, removed_at)) {
                continue;
            }
            gap = Gap(&gap).join(after, removed_at, !finished.is_empty());
            if Gap(&gap).has_comment() {
                let (comments, space) = Gap(&gap).split_off_final_space();
                finished += comments;
                gap = space.into();
            }
            line_breaks = finished.is_empty().then(|| Gap(&gap).line_breaks().count());
        }
        let gap = finished + &gap;
        // Before the closing bracket, a comma stays only if there was a trailing one.
        if gaps.len() == 1 || !is_last || (!is_first && gaps[gaps.len() - 1].comma().is_some()) {
            return gap;
        }
        let gap = Gap(&gap).without_comma();
        // An indented container that is emptied becomes `[]` or `{}`, as a formatter would write it.
        if is_first && Gap(&gap).blank_last_line() == Some(&gap) { String::new() } else { gap }
    }

    /// The one gap that is left when the child between this gap and `after` is removed.
    /// `follows_comment` says that this is only the end of a gap whose start has a comment.
    fn join(self, after: Self, removed_at: RemovedAt, follows_comment: bool) -> String {
        if !follows_comment && !self.has_comment() && !after.has_comment() {
            let keeps_self = after.is_dropped_by_join(self.line_breaks().count(), removed_at);
            return if keeps_self { self } else { after }.0.into();
        }
        let (before, rest) = match (self.blank_last_line(), after.line_breaks().next()) {
            // The child had a line to itself. A comment on that line is about it, and goes too.
            (Some(line), Some(end)) => (&self.0[..self.0.len() - line.len()], &after.0[end..]),
            // It shared its line, so a comment there may be about another child, and stays.
            (None, Some(_)) => (self.0.trim_end_matches(BLANKS), after.0),
            (None, None) if removed_at == RemovedAt::End => {
                (self.0.trim_end_matches(BLANKS), after.0)
            }
            (_, None) => {
                (self.0, after.0[after.comma().map_or(0, |at| at + 1)..].trim_start_matches(BLANKS))
            }
        };
        [before, &Gap(rest).without_comma()].concat()
    }

    /// Whether [`join`](Self::join) keeps only the gap before this one, given that it has no comment
    /// and `line_breaks` line breaks.
    fn is_dropped_by_join(self, line_breaks: usize, removed_at: RemovedAt) -> bool {
        !self.has_comment()
            && match removed_at {
                RemovedAt::Start => true,
                RemovedAt::Middle => self.line_breaks().count() <= line_breaks,
                RemovedAt::End => false,
            }
    }

    /// The comments on its first line, if that line ends within the gap.
    pub fn trailing_comment(self) -> Option<String> {
        let line = Gap(&self.0[..self.line_breaks().next()?]);
        line.has_comment().then(|| line.without_comma())
    }

    /// Adds `comment` to its first line, if that line ends within the gap and has no comment yet.
    pub fn with_trailing_comment(self, comment: &str) -> String {
        match self.line_breaks().next().map(|end| self.0.split_at(end)) {
            Some((line, rest)) if !Gap(line).has_comment() => [line, comment, rest].concat(),
            _ => self.0.into(),
        }
    }

    /// The gaps before and after a child that is inserted here, where another child follows.
    ///
    /// A comment on the previous child's line stays there. Comments on lines of their own stay
    /// directly above the child that follows.
    pub fn split_before_child(self, separator: &str) -> Gaps {
        let comma = self.comma();
        let line_break = self.line_breaks().find(|&at| at >= comma.unwrap_or(0));
        match line_break.zip(self.last_line()) {
            Some((at, line)) => ([&self.0[..at], line].concat(), [",", &self.0[at..]].concat()),
            None if comma.is_some() => (self.0.into(), self.to_separator()),
            None => (self.0.into(), separator.into()),
        }
    }

    /// The gaps before and after a child that is inserted here, after the last child.
    pub fn split_after_last_child(self, separator: &str) -> Gaps {
        if !self.has_comment() {
            return (separator.into(), self.0.into());
        }
        let (comments, closing) = self.split_off_final_space();
        // A trailing comma now separates the two children, and the new child gets one of its own.
        let (comma_before, comma_after) =
            if Gap(comments).comma().is_some() { ("", ",") } else { (",", "") };
        let line = Gap(separator).last_line().or(Gap(closing).last_line()).unwrap_or(" ");
        ([comma_before, comments, line].concat(), [comma_after, closing].concat())
    }

    /// Splits off the white space after the last comment or comma. If that has a line break, the
    /// second part starts there.
    pub fn split_off_final_space(self) -> (&'g str, &'g str) {
        // The last run of white space outside comments.
        let mut run = 0..0;
        for at in outside_comments(self.0).filter(|&at| self.0.as_bytes()[at].is_ascii_whitespace())
        {
            run = if at == run.end { run.start } else { at }..at + 1;
        }
        let start = if run.end == self.0.len() { run.start } else { self.0.len() };
        self.0.split_at(self.line_breaks().find(|&at| at >= start).unwrap_or(start))
    }
}
