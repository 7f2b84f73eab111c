//! Lines and columns.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use crate::message::Shown;

/// A place in a text. Lines end in LF, CRLF or CR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    pub(crate) fn of(text: &str, offset: usize) -> Self {
        Self::START.advanced(text, 0, offset)
    }

    /// The position of each byte offset, in one pass over the text.
    pub(crate) fn of_each(text: &str, offsets: &[Option<usize>]) -> Vec<Option<Self>> {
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

    /// The position of the offset `to`, if this is the position of the offset `from`.
    pub(crate) fn advanced(mut self, text: &str, from: usize, to: usize) -> Self {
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

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// The name of a document, which a value keeps when it is written into another document.
pub(crate) type DocumentName = Option<Arc<str>>;

/// What is known of where something was read. It displays as the prefix of a message.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TextLocation {
    pub name: DocumentName,
    pub position: Option<Position>,
}

impl fmt::Display for TextLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.iter().try_for_each(|name| write!(f, "{}: ", Shown(name)))?;
        self.position.iter().try_for_each(|position| write!(f, "{position}: "))
    }
}
