//! A piece table: an edited text as ranges of the old text, and the new text between them.
//!
//! It keeps the memory for editing a large file at the size of that file.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Write};

#[derive(Clone)]
pub(super) enum Piece {
    Kept(Range<usize>),
    New(String),
}

impl Piece {
    pub fn text<'a>(&'a self, source: &'a str) -> &'a str {
        match self {
            Self::Kept(range) => &source[range.clone()],
            Self::New(text) => text,
        }
    }
}

/// Collects text that is written in whole characters. A slice of `source` is recognized by its
/// address, and is stored as a range.
pub(super) struct PieceWriter<'s> {
    source: &'s str,
    pieces: Vec<Piece>,
}

impl<'s> PieceWriter<'s> {
    pub fn new(source: &'s str) -> Self {
        Self { source, pieces: Vec::new() }
    }

    pub fn finish(self) -> Vec<Piece> {
        self.pieces
    }
}

impl Write for PieceWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pieces.push(if self.source.as_bytes().as_ptr_range().contains(&bytes.as_ptr()) {
            let start = bytes.as_ptr().addr() - self.source.as_ptr().addr();
            Piece::Kept(start..start + bytes.len())
        } else {
            Piece::New(String::from_utf8(bytes.into()).map_err(io::Error::other)?)
        });
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
