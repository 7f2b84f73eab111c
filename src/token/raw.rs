//! Splitting the text of a valid pointer into tokens that are still escaped.

use alloc::borrow::Cow;
use core::cmp::Ordering;

use super::bytes::plain_len;
use super::escape::unescape_lenient;
use super::validate::{is_array_dash, parse_index};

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

    /// Calls `use_name` with the name. It is unescaped on the stack, unless it is very long.
    #[inline]
    pub fn with_name<R>(self, use_name: impl FnOnce(&str) -> R) -> R {
        if self.has_escape { with_unescaped(self.text, use_name) } else { use_name(self.text) }
    }

    #[inline]
    pub fn index(self) -> Option<usize> {
        parse_index(self.text)
    }

    pub fn is_dash(self) -> bool {
        is_array_dash(self.text)
    }
}

#[inline(never)]
fn with_unescaped<R>(token: &str, use_name: impl FnOnce(&str) -> R) -> R {
    let mut buffer = [0; 256];
    if token.len() > buffer.len() {
        return use_name(&unescape_lenient(token));
    }
    let (mut bytes, mut len) = (token.bytes(), 0);
    while let Some(byte) = bytes.next() {
        buffer[len] = if byte == b'~' && bytes.next() == Some(b'1') { b'/' } else { byte };
        len += 1;
    }
    use_name(core::str::from_utf8(&buffer[..len]).unwrap_or_default())
}

/// The first token, and the pointer after it.
#[inline(never)]
pub(crate) fn split_first(pointer: &str) -> Option<(RawToken<'_>, &str)> {
    split_first_inlined(pointer)
}

/// [`split_first`] for the walker's loops. Inlining it at every other call would only add to the
/// compile time.
#[inline(always)]
pub(crate) fn split_first_inlined(pointer: &str) -> Option<(RawToken<'_>, &str)> {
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

/// An order in which a pointer is directly followed by those that it is a prefix of.
pub(crate) fn parents_first(a: &str, b: &str) -> Ordering {
    let shared = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    let next = |pointer: &str| pointer.as_bytes().get(shared).map(|&byte| (byte != b'/', byte));
    next(a).cmp(&next(b))
}
