//! What stands between two children: white space, comments and a comma.
//!
//! Removing what was inserted gives the gap back as it was.

use alloc::string::String;

use crate::text::scan::comments::outside_comments;

/// The text between two children, or between a child and a bracket.
#[derive(Clone, Copy)]
pub(super) struct Gap<'g>(pub &'g str);

/// Where a child stands among those that stay.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    First,
    Between,
    Last,
}

const BLANKS: [char; 2] = [' ', '\t'];

impl<'g> Gap<'g> {
    fn find(self, is_wanted: impl Fn(u8) -> bool) -> impl Iterator<Item = usize> {
        outside_comments(self.0).filter(move |&at| is_wanted(self.0.as_bytes()[at]))
    }

    pub fn comma(self) -> Option<usize> {
        self.find(|byte| byte == b',').next()
    }

    /// Where each line ends.
    pub fn breaks(self) -> impl Iterator<Item = usize> {
        let ends = self.find(|byte| matches!(byte, b'\n' | b'\r'));
        ends.filter(move |&at| !self.0.as_bytes()[..=at].ends_with(b"\r\n"))
    }

    pub fn has_comment(self) -> bool {
        self.0.contains('/')
    }

    pub fn without_comma(self) -> String {
        self.comma().map_or_else(|| self.0.into(), |at| [&self.0[..at], &self.0[at + 1..]].concat())
    }

    /// The last line end and the indentation after it, if the next child starts a line.
    pub fn own_line(self) -> Option<&'g str> {
        Some(&self.0[self.breaks().last()?..]).filter(|line| line.trim_ascii().is_empty())
    }

    /// The last line end and the indentation after it, whatever follows.
    pub fn last_line(self) -> Option<&'g str> {
        let line = &self.0[self.breaks().last()?..];
        Some(&line[..line.len() - line.trim_ascii_start().len()])
    }

    /// A gap with a comma that is like this one, less its comments and blank lines.
    pub fn as_separator(self) -> String {
        match (self.last_line(), self.breaks().last() < self.comma()) {
            (None, _) if !self.has_comment() => self.0.into(),
            (None, _) => if self.0.contains(", ") { ", " } else { "," }.into(),
            (Some(line), true) => [line, if self.0.contains(", ") { ", " } else { "," }].concat(),
            (Some(line), false) => [",", line].concat(),
        }
    }

    /// The one gap that is left when the child between this and `after` goes. It has this one's
    /// comma, unless it is `after`. `follows_comment` says that this is only the end of its gap.
    pub fn joined(self, after: Self, standing: Standing, follows_comment: bool) -> String {
        if !follows_comment && !self.has_comment() && !after.has_comment() {
            let stays = after.yields_to_plain(self.breaks().count(), standing);
            return if stays { self } else { after }.0.into();
        }
        // What follows the child on its line is about the child, and goes with it.
        let (before, rest) = match (self.own_line(), after.breaks().next()) {
            (Some(line), Some(end)) => (&self.0[..self.0.len() - line.len()], &after.0[end..]),
            // Unless it is also about another.
            (None, Some(_)) => (self.0.trim_end_matches(BLANKS), after.0),
            (None, None) if standing == Standing::Last => {
                (self.0.trim_end_matches(BLANKS), after.0)
            }
            (_, None) => {
                (self.0, after.0[after.comma().map_or(0, |at| at + 1)..].trim_start_matches(BLANKS))
            }
        };
        [before, &Gap(rest).without_comma()].concat()
    }

    /// Whether joining leaves as it is a gap before this one that has `breaks` lines and no comment.
    pub fn yields_to_plain(self, breaks: usize, standing: Standing) -> bool {
        !self.has_comment()
            && match standing {
                Standing::First => true,
                Standing::Between => self.breaks().count() <= breaks,
                Standing::Last => false,
            }
    }

    /// The comments on its first line, unless a child follows there.
    pub fn remark(self) -> Option<String> {
        let line = Gap(&self.0[..self.breaks().next()?]);
        line.has_comment().then(|| line.without_comma())
    }

    /// With `remark` at the end of its first line, if that has an end and no comment.
    pub fn with_remark(self, remark: &str) -> String {
        match self.breaks().next().map(|end| self.0.split_at(end)) {
            Some((line, rest)) if !Gap(line).has_comment() => [line, remark, rest].concat(),
            _ => self.0.into(),
        }
    }

    /// How much of it no later removal changes: up to its last comment and its comma.
    pub fn settled_len(self) -> usize {
        if self.has_comment() { self.split_closing().0.len() } else { 0 }
    }

    /// The gaps before and after a child that is put into this one, where another child follows.
    pub fn split_before_child(self, separator: &str) -> (String, String) {
        let Some(comma) = self.comma() else {
            return self.split_at_line(0).unwrap_or_else(|| (self.0.into(), separator.into()));
        };
        self.split_at_line(comma).unwrap_or_else(|| (self.0.into(), self.as_separator()))
    }

    /// A comment on the line before stays there, and those on lines of their own stay above the
    /// child that follows.
    fn split_at_line(self, from: usize) -> Option<(String, String)> {
        let (head, rest) = self.0.split_at(self.breaks().find(|&at| at >= from)?);
        Some(([head, self.last_line()?].concat(), [",", rest].concat()))
    }

    /// The gaps before and after a child that is put into this one, which is after the last child.
    pub fn split_after_child(self, separator: &str) -> (String, String) {
        if !self.has_comment() {
            return (separator.into(), self.0.into());
        }
        let (comments, closing) = self.split_closing();
        let (comma_before, comma_after) = match Gap(comments).comma() {
            Some(_) => ("", ","),
            None => (",", ""),
        };
        let lead = match (Gap(separator).last_line(), Gap(closing).last_line()) {
            (Some(line), _) | (None, Some(line)) => line,
            (None, None) => " ",
        };
        ([comma_before, comments, lead].concat(), [comma_after, closing].concat())
    }

    /// Up to the last comment, and the white space before the closing bracket.
    pub fn split_closing(self) -> (&'g str, &'g str) {
        let blanks = self.find(|byte| byte.is_ascii_whitespace());
        let (start, end) =
            blanks.fold((0, 0), |(start, end), at| (if at == end { start } else { at }, at + 1));
        let start = if end == self.0.len() { start } else { self.0.len() };
        self.0.split_at(self.breaks().find(|&at| at >= start).unwrap_or(start))
    }
}
