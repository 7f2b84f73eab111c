//! Finding one's way among lines that end in LF, CRLF or CR.

use crate::failure::Flaw;

const BREAKS: [char; 2] = ['\n', '\r'];

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    pub fn of(text: &str, offset: usize) -> Self {
        Self::START.advanced(text, 0, offset)
    }

    /// Of each offset, in one pass.
    pub fn of_each(text: &str, offsets: &[Option<usize>]) -> Vec<Option<Self>> {
        let mut sorted: Vec<_> =
            offsets.iter().enumerate().filter_map(|(index, at)| Some(((*at)?, index))).collect();
        sorted.sort_unstable();
        let (mut positions, mut position, mut passed) = (vec![None; offsets.len()], Self::START, 0);
        for (offset, index) in sorted {
            (position, passed) = (position.advanced(text, passed, offset), offset);
            positions[index] = Some(position);
        }
        positions
    }

    pub fn flaw(self, cause: impl Into<String>) -> Flaw {
        Flaw { line: self.line, column: self.column, cause: cause.into() }
    }

    fn advanced(mut self, text: &str, from: usize, to: usize) -> Self {
        let bytes = text.as_bytes();
        for at in from..to.min(bytes.len()) {
            match bytes[at] {
                b'\r' if bytes.get(at + 1) == Some(&b'\n') => {}
                b'\n' | b'\r' => self = Self { line: self.line + 1, column: 1 },
                _ => self.column += usize::from(text.is_char_boundary(at)),
            }
        }
        self
    }
}

/// The line break that `text` uses first.
pub fn line_break(text: &str) -> &'static str {
    match text.as_bytes()[line_end(text, 0)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

pub fn has_break(text: &str) -> bool {
    text.contains(BREAKS)
}

pub fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind(BREAKS).map_or(0, |end| end + 1)
}

/// Where the line's break is, or the end of the text.
pub fn line_end(text: &str, at: usize) -> usize {
    text[at..].find(BREAKS).map_or(text.len(), |length| at + length)
}

/// The start of the line after the one that holds `at`.
pub fn next_line(text: &str, at: usize) -> Option<usize> {
    let end = line_end(text, at);
    (end < text.len()).then(|| end + if text[end..].starts_with("\r\n") { 2 } else { 1 })
}

/// The end of the line before the one that holds `at`.
pub fn previous_line_end(text: &str, at: usize) -> Option<usize> {
    let start = line_start(text, at);
    start.checked_sub(if text[..start].ends_with("\r\n") { 2 } else { 1 })
}

/// The blanks that the line which holds `at` starts with.
pub fn indentation(text: &str, at: usize) -> &str {
    let line = &text[line_start(text, at)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Whether only blanks come before `at` on its line.
pub fn starts_line(text: &str, at: usize) -> bool {
    let before = text[..at].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with(BREAKS)
}

/// The blanks and the `#` comment from `at` to the end of its line, unless more stands there.
pub fn rest_of_line(text: &str, at: usize) -> &str {
    let rest = text[at..].trim_start_matches([' ', '\t']);
    let is_last = rest.is_empty() || rest.starts_with(['#', '\n', '\r']);
    if is_last { &text[at..line_end(text, at)] } else { "" }
}

/// The first place from `at` on that is neither white space nor in a `#` comment.
pub fn skip_comments(text: &str, mut at: usize) -> usize {
    loop {
        let rest = text[at..].trim_start_matches([' ', '\t', '\n', '\r', '\u{feff}']);
        at = text.len() - rest.len();
        if !rest.starts_with('#') {
            return at;
        }
        at = line_end(text, at);
    }
}
