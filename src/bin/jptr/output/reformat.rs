//! Laying out valid JSON text as `serde_json` prints it, while it streams by.

use std::io::{self, Write};

use serde_json::ser::Formatter;
use serde_json::{Number, Value};

use super::Layout;
use super::indented::Indenter;

#[derive(Clone, Copy, PartialEq, Eq)]
enum LexerState {
    Between,
    /// In a number, `true`, `false` or `null`.
    Word,
    String,
    Escape,
}

type StringReplacer<'a> = &'a dyn Fn(&Value) -> Option<Value>;

/// A writer that takes valid JSON text. Several values in a row each get a line of their own.
pub struct Reformatter<'a, W> {
    out: W,
    indenter: Indenter,
    /// Whether a string at the top goes without quotes and escapes.
    raw: bool,
    replacer: Option<StringReplacer<'a>>,
    state: LexerState,
    depth: usize,
    /// The last byte that started a token or was one.
    previous: Option<u8>,
    /// The string or the word so far.
    token: Vec<u8>,
}

pub fn reformat(json: &str, layout: Layout, out: impl Write) -> io::Result<()> {
    let mut reformatter = Reformatter::new(out, layout);
    reformatter.write_all(json.as_bytes())?;
    reformatter.finish().map(drop)
}

impl<'a, W: Write> Reformatter<'a, W> {
    pub fn new(out: W, layout: Layout) -> Self {
        let indenter = match layout {
            Layout::Pretty => Indenter::pretty(),
            Layout::Compact => Indenter::compact(),
        };
        let (state, token) = (LexerState::Between, Vec::new());
        Self { out, indenter, raw: false, replacer: None, state, depth: 0, previous: None, token }
    }

    pub fn raw(self, raw: bool) -> Self {
        Self { raw, ..self }
    }

    /// Writes the scalar that `replacer` gives for a string, if it gives one, in place of it.
    pub fn replacing_strings(self, replacer: StringReplacer<'a>) -> Self {
        Self { replacer: Some(replacer), ..self }
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.end_word()?;
        Ok(self.out)
    }

    fn end_word(&mut self) -> io::Result<()> {
        if self.token.last().is_some_and(u8::is_ascii_digit)
            && self.token.iter().any(|byte| matches!(byte, b'e' | b'E'))
        {
            write!(self.out, "{}", serde_json::from_slice::<Number>(&self.token)?)?;
            self.token.clear();
        }
        self.end_token()
    }

    fn end_string(&mut self) -> io::Result<()> {
        let is_raw = self.raw && self.depth == 0;
        if is_raw || self.replacer.is_some() || self.token.contains(&b'\\') {
            let string: Value = serde_json::from_slice(&self.token)?;
            self.token = match self.replacer.and_then(|replace| replace(&string)).unwrap_or(string)
            {
                Value::String(text) if is_raw => text.into_bytes(),
                value => serde_json::to_vec(&value)?,
            };
        }
        self.end_token()
    }

    fn end_token(&mut self) -> io::Result<()> {
        self.out.write_all(&self.token)?;
        self.token.clear();
        self.state = LexerState::Between;
        Ok(())
    }

    /// Takes a byte that is in no token yet.
    fn start(&mut self, byte: u8) -> io::Result<()> {
        let Self { out, indenter, .. } = self;
        match (self.previous.replace(byte), byte) {
            (_, b']' | b'}') => {
                self.depth -= 1;
                return indenter.close(out, byte);
            }
            (_, b',') => return indenter.begin_array_value(out, false),
            (_, b':') => return indenter.begin_object_value(out),
            (Some(b'[' | b'{'), _) => indenter.begin_array_value(out, true)?,
            (Some(_), _) if self.depth == 0 => out.write_all(b"\n")?,
            _ => {}
        }
        if matches!(byte, b'[' | b'{') {
            self.depth += 1;
            return indenter.open(out, byte);
        }
        self.state = if byte == b'"' { LexerState::String } else { LexerState::Word };
        self.token.push(byte);
        Ok(())
    }

    /// Takes some of `bytes`, which start with `first`, and says how many.
    fn take(&mut self, first: u8, bytes: &[u8]) -> io::Result<usize> {
        let run = |ends: fn(&u8) -> bool| bytes.iter().position(ends).unwrap_or(bytes.len());
        let length = match self.state {
            LexerState::String => run(|byte| matches!(byte, b'"' | b'\\')),
            LexerState::Word => run(|byte| matches!(byte, b',' | b']' | b'}' | ..=b' ')),
            _ => 0,
        };
        if length > 0 {
            self.token.extend_from_slice(&bytes[..length]);
            return Ok(length);
        }
        match (self.state, first) {
            (LexerState::Word, _) => return self.end_word().map(|()| 0),
            (LexerState::String, b'"') => {
                self.token.push(first);
                self.end_string()?;
            }
            (LexerState::String | LexerState::Escape, _) => {
                self.token.push(first);
                self.state = if self.state == LexerState::String {
                    LexerState::Escape
                } else {
                    LexerState::String
                };
            }
            (_, ..=b' ') => return Ok(run(|&byte| byte > b' ')),
            _ => self.start(first)?,
        }
        Ok(1)
    }
}

impl<W: Write> Write for Reformatter<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = bytes;
        while let Some(&first) = rest.first() {
            rest = &rest[self.take(first, rest)?..];
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
