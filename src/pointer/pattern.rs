use core::fmt;
use core::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::serde::as_member;
use super::{AnyPointer, AsPointer, Nav, Pointer};
use crate::token::ParseError;
use crate::token::raw::{self, RawToken};

/// A pointer in which `*` is any one token, in an object or an array.
///
/// Parse one, or convert a pointer or a typed path, whose `*` then becomes a wildcard too.
///
/// ```
/// use typed_json_pointer::{Pattern, pointer};
///
/// let keys: Pattern = "/users/*/key".parse()?;
/// assert!(keys.matches(pointer!("/users/0/key")) && keys.matches(pointer!("/users/ada/key")));
/// assert!(!keys.matches(pointer!("/users/0")) && !keys.matches(pointer!("/users/0/key/id")));
/// # Ok::<(), typed_json_pointer::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern(Pointer<Nav>);

impl Pattern {
    /// The pattern as text.
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }

    /// Whether `pointer` has as many tokens as the pattern, and each fits.
    pub fn matches(&self, pointer: impl AsPointer) -> bool {
        let mut tokens = raw::tokens(pointer.as_ref());
        self.steps().all(|step| tokens.next().is_some_and(|token| step.admits(token)))
            && tokens.next().is_none()
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = PatternStep<'_>> {
        raw::tokens(self.as_str()).map(|token| {
            if token.text == "*" { PatternStep::Any } else { PatternStep::Only(token) }
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) enum PatternStep<'a> {
    Any,
    Only(RawToken<'a>),
}

impl PatternStep<'_> {
    pub fn admits(self, token: RawToken<'_>) -> bool {
        match self {
            Self::Any => true,
            Self::Only(only) => only.text == token.text,
        }
    }
}

impl From<Pointer<Nav>> for Pattern {
    fn from(pointer: Pointer<Nav>) -> Self {
        Self(pointer)
    }
}

impl From<&Pointer<Nav>> for Pattern {
    fn from(pointer: &Pointer<Nav>) -> Self {
        Self(pointer.clone())
    }
}

impl From<&Self> for Pattern {
    fn from(pattern: &Self) -> Self {
        pattern.clone()
    }
}

impl FromStr for Pattern {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Ok(Self(text.parse::<AnyPointer>()?.into_member()))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Pattern {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Pattern {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        as_member::deserialize(deserializer).map(Self)
    }
}
