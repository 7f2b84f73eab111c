use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use core::cmp::Ordering;
use core::fmt;

use super::escape::escape;
use super::raw::RawToken;
use super::validate::{is_array_dash, is_array_index, parse_index};

/// One step of a pointer: a member name on an object, an index on an array.
///
/// A token is made from the unescaped name, as the document has it. It displays escaped, as in a
/// pointer. Indices sort first, by number, then names, then `-`.
///
/// ```
/// use typed_json_pointer::Token;
///
/// let token = Token::from("a/b");
/// assert_eq!((token.name(), token.to_string().as_str()), ("a/b", "a~1b"));
/// assert_eq!(Token::from("7"), Token::from(7));
/// assert_eq!(Token::from("07").index(), None);
/// assert!(Token::from(9) < Token::from(10));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Token<'a>(Cow<'a, str>);

/// The first part of the sort order. An index with fewer digits is the smaller one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Index { digits: usize },
    Name,
    Dash,
}

impl Token<'_> {
    /// The token as a member name, unescaped.
    pub fn name(&self) -> &str {
        &self.0
    }

    /// The token as an array index, if it is one that fits a `usize`.
    pub fn index(&self) -> Option<usize> {
        parse_index(&self.0)
    }

    /// Whether the token is `-`.
    pub fn is_dash(&self) -> bool {
        is_array_dash(&self.0)
    }

    /// A token that borrows nothing.
    pub fn into_owned(self) -> Token<'static> {
        Token(Cow::Owned(self.0.into_owned()))
    }

    fn rank(&self) -> Rank {
        if is_array_index(&self.0) {
            Rank::Index { digits: self.0.len() }
        } else if self.is_dash() {
            Rank::Dash
        } else {
            Rank::Name
        }
    }
}

impl<'a> RawToken<'a> {
    pub fn decode(self) -> Token<'a> {
        Token::from(self.name())
    }
}

impl Ord for Token<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.rank(), self.name()).cmp(&(other.rank(), other.name()))
    }
}

impl PartialOrd for Token<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&escape(&self.0))
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.rank() {
            Rank::Index { .. } => f.write_str(&self.0),
            Rank::Name | Rank::Dash => write!(f, "{:?}", self.name()),
        }
    }
}

impl<'a> From<Cow<'a, str>> for Token<'a> {
    fn from(name: Cow<'a, str>) -> Self {
        Self(name)
    }
}

impl<'a> From<&'a str> for Token<'a> {
    fn from(name: &'a str) -> Self {
        Self(Cow::Borrowed(name))
    }
}

impl<'a> From<&'a String> for Token<'a> {
    fn from(name: &'a String) -> Self {
        Self(Cow::Borrowed(name))
    }
}

impl<'a> From<&'a Token<'_>> for Token<'a> {
    fn from(token: &'a Token<'_>) -> Self {
        Self(Cow::Borrowed(token.name()))
    }
}

impl From<String> for Token<'_> {
    fn from(name: String) -> Self {
        Self(Cow::Owned(name))
    }
}

impl From<usize> for Token<'_> {
    fn from(index: usize) -> Self {
        Self(Cow::Owned(index.to_string()))
    }
}
