//! The crate's one JSON scanner. It checks text as `serde_json` would, and reports each token to an
//! [`Observer`], like a SAX parser.
//!
//! serde is not used for this, because it either converts a skipped value or only half checks it.
//! The scanner has no error messages of its own: where it stops, `serde_json` is asked why.
//!
//! `lex` recognizes single tokens. `index` observes a scan to find where containers end, and
//! `search` to find one pointer's target. `reader` scans a stream in chunks, and `comments` blanks
//! out comments beforehand.

pub(super) mod comments;
pub(super) mod index;
pub(super) mod lex;
#[cfg(feature = "std")]
pub(super) mod reader;
pub(super) mod search;

use core::ops::Range;

use serde::de::{DeserializeSeed, Error as _};
use serde_json::de::Read;

use crate::stream::skip::Skip;
use lex::peek;

/// The deepest nesting that `serde_json` reads.
pub(super) const MAX_DEPTH: usize = 127;

/// `depth` is the number of containers around the token. Each token is reported once.
pub(super) trait Observer {
    #[inline(always)]
    fn name(&mut self, _depth: usize, _json: &str, _span: Range<usize>) {}
    #[inline(always)]
    fn scalar(&mut self, _depth: usize, _first: u8, _span: Range<usize>) {}
    #[inline(always)]
    fn open(&mut self, _depth: usize, _bracket: u8, _start: usize) {}
    #[inline(always)]
    fn close(&mut self, _depth: usize, _end: usize) {}
}

impl Observer for () {}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Expected {
    #[default]
    Value,
    FirstElement,
    FirstName,
    Name,
    Colon,
    Separator,
}

/// The state between two tokens, from which a scan can resume.
#[derive(Clone, Copy, Default)]
pub(super) struct Scanner {
    /// A stack of one bit for each open container, set for an object. The innermost is the lowest.
    objects: u128,
    depth: usize,
    expected: Expected,
}

/// Whether the text is all of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Input {
    Complete,
    #[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only a reader has chunks"))]
    Partial,
}

/// The token that starts at `resume` is invalid or incomplete, which showed at `reached`.
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "only a reader resumes"))]
pub(super) struct Stop {
    pub resume: usize,
    pub reached: usize,
}

impl Scanner {
    /// Scans from the offset `at` to the end of the outermost value, and returns that end.
    pub fn run(
        &mut self,
        json: &str,
        mut at: usize,
        input_kind: Input,
        observer: &mut impl Observer,
    ) -> Result<usize, Stop> {
        let bytes = json.as_bytes();
        // The state is copied into locals, so that it can stay in registers.
        let Self { mut objects, mut depth, mut expected } = *self;
        let reached = 'scan: loop {
            while expected == Expected::Separator {
                if depth == 0 {
                    *self = Self { objects, depth, expected };
                    return Ok(at);
                }
                match (peek(bytes, &mut at), objects & 1 == 1) {
                    (Some(b','), true) => expected = Expected::Name,
                    (Some(b','), false) => expected = Expected::Value,
                    (Some(b'}'), true) | (Some(b']'), false) => {
                        (objects, depth) = (objects >> 1, depth - 1);
                        observer.close(depth, at + 1);
                    }
                    _ => break 'scan at,
                }
                at += 1;
            }
            if matches!(expected, Expected::Name | Expected::FirstName) {
                match peek(bytes, &mut at) {
                    Some(b'"') => match lex::string(bytes, at) {
                        Ok(end) => {
                            observer.name(depth, json, at..end);
                            (at, expected) = (end, Expected::Colon);
                        }
                        Err(reached) => break reached,
                    },
                    Some(b'}') if expected == Expected::FirstName => {
                        expected = Expected::Separator;
                        continue;
                    }
                    _ => break at,
                }
            }
            if expected == Expected::Colon {
                let Some(b':') = peek(bytes, &mut at) else { break at };
                (at, expected) = (at + 1, Expected::Value);
            }
            match peek(bytes, &mut at) {
                Some(bracket @ (b'{' | b'[')) if depth < MAX_DEPTH => {
                    observer.open(depth, bracket, at);
                    let is_object = bracket == b'{';
                    (objects, depth, at) =
                        (objects << 1 | u128::from(is_object), depth + 1, at + 1);
                    expected = if is_object { Expected::FirstName } else { Expected::FirstElement };
                }
                Some(b']') if expected == Expected::FirstElement => expected = Expected::Separator,
                Some(first) => match lex::scalar(bytes, at, first) {
                    // A number may continue in the next chunk.
                    Ok(end) if end == bytes.len() && input_kind == Input::Partial => break end,
                    Ok(end) => {
                        observer.scalar(depth, first, at..end);
                        (at, expected) = (end, Expected::Separator);
                    }
                    Err(reached) => break reached,
                },
                None => break at,
            }
        };
        *self = Self { objects, depth, expected };
        Err(Stop { resume: at, reached })
    }

    /// The shortest text that leaves a JSON parser in the same state as this scanner.
    #[cfg(feature = "std")]
    pub fn shortest_prefix(&self) -> alloc::string::String {
        let is_object = |level: usize| self.objects >> level & 1 == 1;
        let outer =
            (1..self.depth).rev().map(|level| if is_object(level) { r#"{"":"# } else { "[" });
        let innermost = match (self.expected, (self.depth > 0).then(|| is_object(0))) {
            (Expected::Value, None) => "",
            (_, None) => "0",
            (Expected::FirstElement, _) => "[",
            (Expected::Value, Some(false)) => "[0,",
            (_, Some(false)) => "[0",
            (Expected::FirstName, _) => "{",
            (Expected::Name, _) => r#"{"":0,"#,
            (Expected::Colon, _) => r#"{"""#,
            (Expected::Value, _) => r#"{"":"#,
            (Expected::Separator, _) => r#"{"":0"#,
        };
        outer.chain([innermost]).collect()
    }
}

/// Checks a whole text, and returns the span of its value.
pub(super) fn scan(json: &str, observer: &mut impl Observer) -> serde_json::Result<Range<usize>> {
    let mut start = 0;
    peek(json.as_bytes(), &mut start);
    match Scanner::default().run(json, start, Input::Complete, observer) {
        Ok(end) if peek(json.as_bytes(), &mut end.clone()).is_none() => Ok(start..end),
        _ => Err(explain(serde_json::de::StrRead::new(json))),
    }
}

/// Why `input`, on which the scanner stopped, is not JSON.
#[cold]
pub(super) fn explain<'de>(input: impl Read<'de>) -> serde_json::Error {
    let mut deserializer = serde_json::Deserializer::new(input);
    let outcome =
        Skip { depth: 0 }.deserialize(&mut deserializer).and_then(|()| deserializer.end());
    outcome.err().unwrap_or_else(|| serde_json::Error::custom("the text is not JSON"))
}
