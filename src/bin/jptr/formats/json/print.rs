//! Laying out valid JSON text as `serde_json` prints it, while it streams by.

use std::io::{self, Write};

use serde_json::Number;

use crate::output::Layout;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Between,
    /// After an opening bracket, which may be closed at once.
    Opened,
    Word,
    String,
    Escape,
}

pub struct Printer<W> {
    out: W,
    layout: Layout,
    /// Whether a string at the top goes without quotes and escapes.
    raw: bool,
    state: State,
    depth: usize,
    /// The string or the word so far.
    token: Vec<u8>,
}

impl<W: Write> Printer<W> {
    pub fn new(out: W, layout: Layout, raw: bool) -> Self {
        Self { out, layout, raw, state: State::Between, depth: 0, token: Vec::new() }
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.end_word()?;
        self.out.write_all(b"\n")?;
        Ok(self.out)
    }

    fn new_line(&mut self) -> io::Result<()> {
        if self.layout == Layout::Pretty {
            self.out.write_all(b"\n")?;
            (0..self.depth).try_for_each(|_| self.out.write_all(b"  "))?;
        }
        Ok(())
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
        if is_raw || self.token.contains(&b'\\') {
            let text: String = serde_json::from_slice(&self.token)?;
            self.token = if is_raw { text.into_bytes() } else { serde_json::to_vec(&text)? };
        }
        self.end_token()
    }

    fn end_token(&mut self) -> io::Result<()> {
        self.out.write_all(&self.token)?;
        self.token.clear();
        self.state = State::Between;
        Ok(())
    }

    /// Takes a byte that is in no token yet.
    fn start(&mut self, byte: u8) -> io::Result<()> {
        let is_closing = matches!(byte, b']' | b'}');
        self.depth = self.depth.saturating_sub(usize::from(is_closing));
        if (self.state == State::Opened) != is_closing {
            self.new_line()?;
        }
        self.state = match byte {
            b'[' | b'{' => State::Opened,
            b']' | b'}' | b',' | b':' => State::Between,
            b'"' => State::String,
            _ => State::Word,
        };
        if matches!(self.state, State::String | State::Word) {
            self.token.push(byte);
            return Ok(());
        }
        self.out.write_all(&[byte])?;
        self.depth += usize::from(self.state == State::Opened);
        match byte {
            b',' => self.new_line(),
            b':' if self.layout == Layout::Pretty => self.out.write_all(b" "),
            _ => Ok(()),
        }
    }

    /// Takes some of `bytes`, which start with `first`, and says how many.
    fn take(&mut self, first: u8, bytes: &[u8]) -> io::Result<usize> {
        let run = |ends: fn(&u8) -> bool| bytes.iter().position(ends).unwrap_or(bytes.len());
        let length = match self.state {
            State::String => run(|byte| matches!(byte, b'"' | b'\\')),
            State::Word => run(|byte| matches!(byte, b',' | b']' | b'}' | ..=b' ')),
            _ => 0,
        };
        if length > 0 {
            self.token.extend_from_slice(&bytes[..length]);
            return Ok(length);
        }
        match (self.state, first) {
            (State::Word, _) => return self.end_word().map(|()| 0),
            (State::String, b'"') => {
                self.token.push(first);
                self.end_string()?;
            }
            (State::String | State::Escape, _) => {
                self.token.push(first);
                self.state =
                    if self.state == State::String { State::Escape } else { State::String };
            }
            (_, ..=b' ') => return Ok(run(|&byte| byte > b' ')),
            _ => self.start(first)?,
        }
        Ok(1)
    }
}

impl<W: Write> Write for Printer<W> {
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
