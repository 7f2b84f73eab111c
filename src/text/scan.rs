//! The fast path of `decode_str`: finding the target's text in a text that is checked as it goes.
//!
//! Through serde, a skipped value is either converted or only half checked. This scanner accepts
//! exactly what `serde_json` parses into a `Value`, and asks it about the two subtle tokens: `\u`
//! escapes and numbers that may be out of range. It explains nothing; on `None`, the seed runs.

use alloc::string::String;

use serde_json::Number;

use crate::token::bytes::mark;
use crate::token::raw;

/// The containers that `serde_json` lets nest. It also bounds the recursion here.
const MAX_DEPTH: usize = 127;
/// A number without an exponent is in range if it is shorter than this.
const SHORT_NUMBER: usize = 300;

/// The text of the value at `pointer`, if `json` is valid and has one.
pub(super) fn target_text<'a>(json: &'a str, pointer: &str) -> Option<&'a str> {
    let mut scanner = Scanner { json, at: 0 };
    let found = scanner.search(pointer, MAX_DEPTH)?;
    found.filter(|_| scanner.peek().is_none())
}

/// Its methods return `None` where the text is not JSON.
struct Scanner<'a> {
    json: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    #[inline]
    fn rest(&self) -> &'a [u8] {
        self.json.as_bytes().get(self.at..).unwrap_or_default()
    }

    #[inline]
    fn byte(&self) -> Option<u8> {
        self.json.as_bytes().get(self.at).copied()
    }

    /// The next byte that is not white space.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match self.byte()? {
                b' ' | b'\t' | b'\r' => self.at += 1,
                b'\n' => {
                    self.at += 1;
                    while self.rest().starts_with(b"    ") {
                        self.at += 4;
                    }
                }
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    fn eat(&mut self, text: &[u8]) -> Option<()> {
        self.rest().starts_with(text).then(|| self.at += text.len())
    }

    /// Passes one value, and returns the text at `pointer` in it, if there is any.
    fn search(&mut self, pointer: &str, levels: usize) -> Option<Option<&'a str>> {
        let (first, start) = (self.peek()?, self.at);
        let mut found = None;
        match (raw::split_first(pointer), first) {
            (Some((token, rest)), b'{') => self.children(b'}', levels, |scanner, levels| {
                let name = scanner.name()?;
                let is_wanted = match name.strip_prefix('"')?.strip_suffix('"')? {
                    plain if !plain.contains('\\') => plain == token.name(),
                    _ => serde_json::from_str::<String>(name).ok()? == token.name(),
                };
                if is_wanted {
                    scanner.search(rest, levels).map(|inner| found = inner)
                } else {
                    scanner.skip(levels)
                }
            })?,
            (Some((token, rest)), b'[') => {
                let (wanted, mut indices) = (token.index(), 0..);
                self.children(b']', levels, |scanner, levels| {
                    let is_wanted = indices.next() == wanted;
                    if is_wanted {
                        scanner.search(rest, levels).map(|inner| found = inner)
                    } else {
                        scanner.skip(levels)
                    }
                })?;
            }
            (token, _) => {
                self.skip(levels)?;
                found = self.json.get(start..self.at).filter(|_| token.is_none());
            }
        }
        Some(found)
    }

    #[inline]
    fn skip(&mut self, levels: usize) -> Option<()> {
        match self.peek()? {
            b'"' => self.string().map(drop),
            b'{' => self.skip_object(levels),
            b'[' => self.skip_array(levels),
            b't' => self.eat(b"true"),
            b'f' => self.eat(b"false"),
            b'n' => self.eat(b"null"),
            _ => self.number(),
        }
    }

    fn skip_object(&mut self, levels: usize) -> Option<()> {
        self.children(b'}', levels, |scanner, levels| {
            scanner.name().and_then(|_| scanner.skip(levels))
        })
    }

    fn skip_array(&mut self, levels: usize) -> Option<()> {
        self.children(b']', levels, Self::skip)
    }

    /// From an opening bracket to after `close`.
    #[inline]
    fn children(
        &mut self,
        close: u8,
        levels: usize,
        mut child: impl FnMut(&mut Self, usize) -> Option<()>,
    ) -> Option<()> {
        let levels = levels.checked_sub(1)?;
        self.at += 1;
        if self.peek()? != close {
            child(self, levels)?;
            while self.peek()? == b',' {
                self.at += 1;
                child(self, levels)?;
            }
        }
        self.eat(&[close])
    }

    /// A member's name, with its quotes, and the colon after it.
    #[inline]
    fn name(&mut self) -> Option<&'a str> {
        self.peek().filter(|&byte| byte == b'"')?;
        let name = self.string()?;
        self.peek()?;
        self.eat(b":").map(|()| name)
    }

    /// From an opening quote. Returns the text with both quotes.
    #[inline]
    fn string(&mut self) -> Option<&'a str> {
        let (start, mut has_unicode_escape) = (self.at, false);
        self.at += 1;
        loop {
            while let Some(&word) = self.rest().first_chunk() {
                // A byte is a control character if its top three bits are clear.
                let high_bits =
                    (u64::from_le_bytes(word) & u64::from_le_bytes([0xe0; 8])).to_le_bytes();
                let marks = mark(word, b'"') | mark(word, b'\\') | mark(high_bits, 0);
                if marks != 0 {
                    self.at += marks.trailing_zeros() as usize / 8;
                    break;
                }
                self.at += 8;
            }
            self.at += match self.rest() {
                [b'"', ..] => break,
                [
                    b'\\',
                    escaped @ (b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' | b'u'),
                    ..,
                ] => {
                    has_unicode_escape |= *escaped == b'u';
                    2
                }
                [] | [b'\\' | 0..=0x1f, ..] => return None,
                _ => 1,
            };
        }
        self.at += 1;
        let text = self.json.get(start..self.at)?;
        (!has_unicode_escape || serde_json::from_str::<String>(text).is_ok()).then_some(text)
    }

    #[inline]
    fn number(&mut self) -> Option<()> {
        let start = self.at;
        self.eat(b"-");
        self.eat(b"0").or_else(|| self.digits())?;
        if self.eat(b".").is_some() {
            self.digits()?;
        }
        if matches!(self.byte(), Some(b'e' | b'E')) {
            self.at += 1;
            self.eat(b"+").or_else(|| self.eat(b"-"));
            self.digits()?;
        } else if self.at - start < SHORT_NUMBER {
            return Some(());
        }
        self.json.get(start..self.at)?.parse::<Number>().ok().map(drop)
    }

    /// One or more.
    #[inline]
    fn digits(&mut self) -> Option<()> {
        let count = self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        (count > 0).then_some(())
    }
}
