//! The one place that indents JSON: `serde_json`'s pretty layout, and its compact one.
//!
//! `serde_json`'s own formatter writes once for each level of a line's indentation, which takes most
//! of the time for a deep document. This one writes the indentation in one piece.

use std::io::{self, Write};

use serde_json::ser::Formatter;

pub struct Indenter {
    /// A line feed and the indentation of the present level, or nothing for the compact layout.
    new_line: Vec<u8>,
    step: &'static [u8],
    colon: &'static [u8],
    /// Whether the innermost open container has no child yet.
    is_empty: bool,
}

impl Indenter {
    pub fn pretty() -> Self {
        Self { new_line: b"\n".into(), step: b"  ", colon: b": ", is_empty: true }
    }

    pub fn compact() -> Self {
        Self { new_line: Vec::new(), step: b"", colon: b":", is_empty: true }
    }

    pub fn open<W: Write + ?Sized>(&mut self, out: &mut W, bracket: u8) -> io::Result<()> {
        self.new_line.extend(self.step);
        self.is_empty = true;
        out.write_all(&[bracket])
    }

    pub fn close<W: Write + ?Sized>(&mut self, out: &mut W, bracket: u8) -> io::Result<()> {
        self.new_line.truncate(self.new_line.len() - self.step.len());
        if !self.is_empty {
            out.write_all(&self.new_line)?;
        }
        self.is_empty = false;
        out.write_all(&[bracket])
    }
}

impl Formatter for Indenter {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b'[')
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b']')
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b'{')
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b'}')
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.is_empty = false;
        if !first {
            out.write_all(b",")?;
        }
        out.write_all(&self.new_line)
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(self.colon)
    }
}
