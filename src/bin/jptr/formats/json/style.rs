//! Writing a document back the way its file was written.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, PrettyFormatter};
use serde_json::{Serializer, Value};

use crate::output::Layout;
use crate::text::Text;

pub struct Style {
    spacing: Spacing,
    line_end: &'static str,
    /// The white space after the value.
    ending: String,
}

enum Spacing {
    Indented(String),
    /// One line, with a space after each comma and colon.
    Spaced,
    Compact,
}

impl Style {
    pub fn of(text: &Text, layout: Layout) -> Self {
        let whole = text.window();
        let body = whole.trim_ascii();
        let spacing =
            match body.split(['\n', '\r']).skip(1).find(|line| !line.trim_ascii().is_empty()) {
                _ if layout == Layout::Compact => Spacing::Compact,
                Some(_) => Spacing::Indented(indent_unit(body).into()),
                None if has_space_outside_strings(body) => Spacing::Spaced,
                None => Spacing::Compact,
            };
        let line_end = match whole.find(['\n', '\r']).map(|at| &whole.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        let ending = whole[whole.trim_ascii_end().len()..].into();
        Self { spacing, line_end, ending }
    }

    pub fn render(&self, doc: &Value) -> serde_json::Result<String> {
        let mut json = Vec::new();
        match &self.spacing {
            Spacing::Indented(unit) => {
                doc.serialize(&mut Serializer::with_formatter(
                    &mut json,
                    PrettyFormatter::with_indent(unit.as_bytes()),
                ))?;
            }
            Spacing::Spaced => doc.serialize(&mut Serializer::with_formatter(&mut json, Spaced))?,
            Spacing::Compact => serde_json::to_writer(&mut json, doc)?,
        }
        // A line feed inside a string is escaped, so every raw one ends a line.
        let body = String::from_utf8_lossy(&json).replace('\n', self.line_end);
        Ok(body + &self.ending)
    }
}

/// The indentation of the first line that has any.
fn indent_unit(body: &str) -> &str {
    let lines = body.split(['\n', '\r']).filter(|line| !line.trim_ascii().is_empty());
    lines
        .map(|line| &line[..line.len() - line.trim_ascii_start().len()])
        .find(|indent| !indent.is_empty())
        .unwrap_or("")
}

fn has_space_outside_strings(json: &str) -> bool {
    let (mut in_string, mut bytes) = (false, json.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b' ' if !in_string => return true,
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    false
}

struct Spaced;

impl Formatter for Spaced {
    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"" } else { b", " })
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
