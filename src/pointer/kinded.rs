//! The pointer whose kind is in its type.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Div;

use super::kind::{Append, Kind, Nav};
use crate::token::{self, ParseError, ParseErrorKind, Token, raw};

/// A JSON Pointer (RFC 6901) of the kind `K`.
///
/// A `Pointer<Nav>` can name an existing value. A `Pointer<Append>` ends in `-` and can only
/// be written to. The kind decides which methods compile; what they do, and equality, order
/// and hash, depend on the text alone.
///
/// ```
/// use typed_json_pointer::{Append, Nav, Pointer, pointer};
///
/// let literal: Pointer<Nav> = pointer!("/users/0");
/// let parsed: Pointer<Nav> = "/users/0".parse()?;
/// let built: Pointer<Nav> = Pointer::root() / "users" / 0;
/// assert!(literal == parsed && parsed == built);
///
/// let end: Pointer<Append> = (built / "tags").at_end();
/// assert_eq!(end, "/users/0/tags/-");
/// assert!("/users/0/tags/-".parse::<Pointer<Nav>>().is_err());
/// # Ok::<(), typed_json_pointer::ParseError>(())
/// ```
#[derive(Clone)]
pub struct Pointer<K: Kind = Nav> {
    text: Cow<'static, str>,
    kind: PhantomData<K>,
}

impl<K: Kind> Pointer<K> {
    /// `text` must be a valid pointer, and must end in `/-` if `K` is `Append`.
    #[inline]
    pub(crate) const fn from_valid(text: Cow<'static, str>) -> Self {
        Self { text, kind: PhantomData }
    }

    /// As `from_valid`, on a copy of `text`.
    #[inline]
    pub(crate) fn copied(text: &str) -> Self {
        Self::from_valid(Cow::Owned(text.into()))
    }

    #[inline]
    pub(crate) fn cast<L: Kind>(self) -> Pointer<L> {
        Pointer::from_valid(self.text)
    }

    #[inline]
    pub(super) fn check_kind(text: &str, appends: bool) -> Result<(), ParseError> {
        match (K::APPENDS, appends) {
            (false, true) => Err(ParseError::new(ParseErrorKind::UnexpectedDash, text.len() - 1)),
            (true, false) => Err(ParseError::new(ParseErrorKind::MissingDash, text.len())),
            _ => Ok(()),
        }
    }

    /// The plain form: escaped tokens, each after a `/`.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl Pointer<Nav> {
    /// The empty pointer, which names the whole document.
    pub const fn root() -> Self {
        Self::from_valid(Cow::Borrowed(""))
    }

    /// Builds a pointer from unescaped names and indices. A `-` is a member name here.
    ///
    /// ```
    /// # use typed_json_pointer::Pointer;
    /// assert_eq!(Pointer::from_tokens(["~foo", "bar"]), "/~0foo/bar");
    /// ```
    pub fn from_tokens<'a>(tokens: impl IntoIterator<Item = impl Into<Token<'a>>>) -> Self {
        tokens.into_iter().collect()
    }

    /// Appends an unescaped name or an index, as the `/` operator does. A `-` is a member
    /// name here; [`at_end`](Self::at_end) gives the end of an array.
    pub fn push<'a>(&mut self, token: impl Into<Token<'a>>) {
        token::push_name(self.text.to_mut(), token.into().name());
    }

    /// Removes the last token and returns it, or `None` at the root.
    pub fn pop(&mut self) -> Option<Token<'static>> {
        let (parent, last) = raw::split_last(&self.text)?;
        let (len, last) = (parent.len(), last.decode().into_owned());
        match &mut self.text {
            Cow::Borrowed(text) => *text = &text[..len],
            Cow::Owned(text) => text.truncate(len),
        }
        Some(last)
    }

    /// The place after the last element of the array that this pointer names.
    #[must_use]
    pub fn at_end(&self) -> Pointer<Append> {
        Pointer::from_valid(Cow::Owned([self.as_str(), "/-"].concat()))
    }

    /// This pointer followed by `tail`, whose kind the result has.
    #[must_use]
    pub fn concat<K: Kind>(&self, tail: &Pointer<K>) -> Pointer<K> {
        Pointer::from_valid(Cow::Owned([self.as_str(), tail.as_str()].concat()))
    }
}

impl Pointer<Append> {
    /// Reads the final `-` as the name of an object member.
    ///
    /// The result finds that member in an object and finds nothing in an array. To store it,
    /// use [`as_member`](crate::as_member).
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::pointer};
    /// let minus = pointer!("/signs/-").into_member();
    /// assert_eq!(minus.find(&json!({"signs": {"-": 1}})), Some(&json!(1)));
    /// assert_eq!(minus.find(&json!({"signs": [1]})), None);
    /// ```
    pub fn into_member(self) -> Pointer<Nav> {
        self.cast()
    }
}

impl Default for Pointer<Nav> {
    fn default() -> Self {
        Self::root()
    }
}

impl<'a, T: Into<Token<'a>>> Div<T> for Pointer<Nav> {
    type Output = Self;

    fn div(mut self, token: T) -> Self {
        self.push(token);
        self
    }
}

impl<'a, T: Into<Token<'a>>> Div<T> for &Pointer<Nav> {
    type Output = Pointer<Nav>;

    fn div(self, token: T) -> Pointer<Nav> {
        self.clone().div(token)
    }
}

impl<'a, T: Into<Token<'a>>> Extend<T> for Pointer<Nav> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, tokens: I) {
        tokens.into_iter().for_each(|token| self.push(token));
    }
}

impl<'a, T: Into<Token<'a>>> FromIterator<T> for Pointer<Nav> {
    fn from_iter<I: IntoIterator<Item = T>>(tokens: I) -> Self {
        let mut pointer = Self::root();
        pointer.extend(tokens);
        pointer
    }
}

impl<K: Kind> From<&Self> for Pointer<K> {
    fn from(pointer: &Self) -> Self {
        pointer.clone()
    }
}

impl<K: Kind> From<Pointer<K>> for String {
    fn from(pointer: Pointer<K>) -> Self {
        pointer.text.into_owned()
    }
}

/// Shows the kind and the unescaped tokens: `Nav["users", 0]`.
impl<K: Kind> fmt::Debug for Pointer<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:?}", K::NAME, self.tokens())
    }
}
