//! Splitting the text of a valid pointer into tokens that are still escaped.

use alloc::borrow::Cow;

use super::decoded::Token;
use super::{parse_index, unescape_lenient};

/// One token as it stands in a pointer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RawToken<'a> {
    pub text: &'a str,
    has_escape: bool,
}

impl<'a> RawToken<'a> {
    #[inline]
    pub fn name(self) -> Cow<'a, str> {
        if self.has_escape { unescape_lenient(self.text) } else { Cow::Borrowed(self.text) }
    }

    #[inline]
    pub fn index(self) -> Option<usize> {
        parse_index(self.text)
    }

    pub fn is_dash(self) -> bool {
        super::is_array_dash(self.text)
    }

    pub fn decode(self) -> Token<'a> {
        Token::from(self.name())
    }
}

/// The first token, and the pointer after it.
#[inline(always)]
pub(crate) fn split_first(pointer: &str) -> Option<(RawToken<'_>, &str)> {
    let body = pointer.strip_prefix('/')?;
    let plain = plain_len(body.as_bytes());
    let has_escape = body.as_bytes().get(plain) == Some(&b'~');
    let end = if has_escape { body.find('/').unwrap_or(body.len()) } else { plain };
    let (text, rest) = body.split_at_checked(end)?;
    Some((RawToken { text, has_escape }, rest))
}

/// The parent pointer, and the last token.
pub(crate) fn split_last(pointer: &str) -> Option<(&str, RawToken<'_>)> {
    let slash = pointer.bytes().rposition(|byte| byte == b'/')?;
    let (parent, last) = pointer.split_at(slash);
    Some((parent, split_first(last)?.0))
}

pub(crate) fn tokens(mut pointer: &str) -> impl Iterator<Item = RawToken<'_>> {
    core::iter::from_fn(move || {
        let (token, rest) = split_first(pointer)?;
        pointer = rest;
        Some(token)
    })
}

pub(crate) fn count(pointer: &str) -> usize {
    pointer.bytes().filter(|&byte| byte == b'/').count()
}

/// The part of `pointer` before `rest`, which is a tail of it.
pub(crate) fn before<'a>(pointer: &'a str, rest: &str) -> &'a str {
    &pointer[..pointer.len() - rest.len()]
}

/// `pointer` without `prefix`, if that is made of its first whole tokens.
pub(crate) fn strip_prefix<'a>(pointer: &'a str, prefix: &str) -> Option<&'a str> {
    pointer.strip_prefix(prefix).filter(|rest| rest.is_empty() || rest.starts_with('/'))
}

pub(crate) fn is_proper_prefix(prefix: &str, pointer: &str) -> bool {
    strip_prefix(pointer, prefix).is_some_and(|rest| !rest.is_empty())
}

/// Sets the top bit of the first byte of `word` that equals `byte`, and of none before it.
#[inline]
pub(crate) fn mark(word: [u8; 8], byte: u8) -> u64 {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let difference = u64::from_le_bytes(word) ^ (ONES * u64::from(byte));
    difference.wrapping_sub(ONES) & !difference & (ONES << 7)
}

/// The number of bytes before the first `/` or `~`.
#[inline]
pub(super) fn plain_len(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while let Some((&word, after)) = rest.split_first_chunk() {
        let marks = mark(word, b'/') | mark(word, b'~');
        if marks != 0 {
            return bytes.len() - rest.len() + marks.trailing_zeros() as usize / 8;
        }
        rest = after;
    }
    let tail = rest.iter().position(|byte| matches!(byte, b'/' | b'~'));
    tail.map_or(bytes.len(), |tail| bytes.len() - rest.len() + tail)
}

#[inline]
pub(super) fn has_tilde(bytes: &[u8]) -> bool {
    // Folding without an early exit compiles to one vector comparison per block.
    let in_block = |block: &[u8]| block.iter().fold(false, |seen, &byte| seen | (byte == b'~'));
    match bytes.last_chunk::<16>() {
        Some(last) => in_block(last) || bytes.chunks_exact(16).any(in_block),
        None => in_block(bytes),
    }
}
