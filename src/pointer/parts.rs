//! Taking a pointer apart, always by whole tokens.

use core::fmt;
use core::iter::FusedIterator;

use super::{AsPointer, Nav, Pointer};
use crate::token::Token;
use crate::token::raw;

impl_for_every_pointer! {
    /// Whether this is the empty pointer, which names the whole document.
    pub fn is_root(&self) -> bool {
        self.as_str().is_empty()
    }

    /// The tokens, from either end. A final `-` is one of them.
    pub fn tokens(&self) -> Tokens<'_> {
        Tokens::new(self.as_str())
    }

    /// The first token, or `None` at the root.
    pub fn first(&self) -> Option<Token<'_>> {
        self.tokens().next()
    }

    /// The last token, or `None` at the root.
    pub fn last(&self) -> Option<Token<'_>> {
        self.tokens().next_back()
    }

    /// The pointer without its last token, or `None` at the root.
    pub fn parent(&self) -> Option<Pointer<Nav>> {
        self.split_last().map(|(parent, _)| parent)
    }

    /// The parent and the last token, or `None` at the root.
    pub fn split_last(&self) -> Option<(Pointer<Nav>, Token<'_>)> {
        let (parent, last) = raw::split_last(self.as_str())?;
        Some((Pointer::copied(parent), last.decode()))
    }

    /// Whether `prefix` is made of this pointer's first tokens. `/tags` does not start
    /// with `/tag`.
    pub fn starts_with(&self, prefix: impl AsPointer) -> bool {
        raw::strip_prefix(self.as_str(), prefix.as_ref()).is_some()
    }

    /// Whether `suffix` is made of this pointer's last tokens.
    pub fn ends_with(&self, suffix: impl AsPointer) -> bool {
        self.as_str().ends_with(suffix.as_ref())
    }

    /// The first tokens that both pointers share.
    pub fn common_prefix(&self, other: impl AsPointer) -> Pointer<Nav> {
        let pairs = raw::tokens(self.as_str()).zip(raw::tokens(other.as_ref()));
        let shared = pairs.take_while(|(a, b)| a.text == b.text);
        let len = shared.map(|(token, _)| 1 + token.text.len()).sum();
        Pointer::copied(&self.as_str()[..len])
    }

    /// The first token and the rest, or `None` at the root.
    ///
    /// The rest has this pointer's kind, so it is also `None` for an `Append` that is just `/-`.
    pub fn split_first(&self) -> Option<(Token<'_>, Self)> {
        let (first, rest) = raw::split_first(self.as_str())?;
        Some((first.decode(), self.with_tail(rest)?))
    }

    /// The first `count` tokens and the rest, or `None` if there are fewer.
    ///
    /// The rest has this pointer's kind, so it is also `None` if that would lose its `-`.
    pub fn split_at(&self, count: usize) -> Option<(Pointer<Nav>, Self)> {
        let text = self.as_str();
        let rest = (0..count).try_fold(text, |rest, _| Some(raw::split_first(rest)?.1))?;
        Some((Pointer::copied(raw::before(text, rest)), self.with_tail(rest)?))
    }

    /// The tokens after `prefix`, or `None` if the pointer does not start with it.
    ///
    /// The result has this pointer's kind, so it is also `None` if that would lose its `-`.
    pub fn strip_prefix(&self, prefix: impl AsPointer) -> Option<Self> {
        self.with_tail(raw::strip_prefix(self.as_str(), prefix.as_ref())?)
    }
}

impl<K: super::Kind> Pointer<K> {
    fn with_tail(&self, tail: &str) -> Option<Self> {
        (!K::APPENDS || !tail.is_empty()).then(|| Self::copied(tail))
    }
}

impl super::AnyPointer {
    fn with_tail(&self, tail: &str) -> Option<Self> {
        match self {
            Self::Nav(pointer) => pointer.with_tail(tail).map(Self::Nav),
            Self::Append(pointer) => pointer.with_tail(tail).map(Self::Append),
        }
    }
}

/// The tokens of a pointer. Only a token with an escape allocates.
///
/// ```
/// # use typed_json_pointer::{Token, pointer};
/// let pointer = pointer!("/a~1b/0");
/// assert!(pointer.tokens().rev().eq([Token::from(0), Token::from("a/b")]));
/// ```
#[derive(Clone)]
pub struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(pointer: &'a str) -> Self {
        Self { rest: pointer }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let (token, rest) = raw::split_first(self.rest)?;
        self.rest = rest;
        Some(token.decode())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.rest.len().min(1), Some(self.rest.len()))
    }

    fn count(self) -> usize {
        raw::count(self.rest)
    }
}

impl DoubleEndedIterator for Tokens<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let (rest, token) = raw::split_last(self.rest)?;
        self.rest = rest;
        Some(token.decode())
    }
}

impl FusedIterator for Tokens<'_> {}

impl fmt::Debug for Tokens<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
