use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::serde::as_member;
use super::{AnyPointer, AsPointer, Nav, Pointer};
use crate::token::ParseError;
use crate::token::raw::{self, RawToken};

/// A pointer in which `*` is any one token, in an object or an array.
///
/// Parse one, or convert a pointer, whose `*` then becomes a wildcard too.
///
/// A pattern from [`path!`](crate::path) matches only what that path names: a map key `"*"` is not a
/// wildcard, and `[*]` in a flattened map does not match the fields beside the map. Text cannot say
/// either, so such a pattern refuses to be serialized.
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
pub struct Pattern {
    pointer: Pointer<Nav>,
    /// Each `*` that does not match every token, with its position among the tokens.
    restricted: Vec<(usize, Asterisk)>,
}

/// What a `*` in a typed path matches, if not every token.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Asterisk {
    /// Only the map key `*`.
    Literal,
    /// The keys of a flattened map: every name but those of the fields beside it.
    AllBut(Vec<&'static str>),
    /// The keys of a flattened map, where the names of the fields beside it are not all known.
    AllButUnknown,
}

impl Pattern {
    /// The pattern as text.
    pub fn as_str(&self) -> &str {
        self.pointer.as_str()
    }

    /// Whether `pointer` has as many tokens as the pattern, and each fits.
    pub fn matches(&self, pointer: impl AsPointer) -> bool {
        raw::count(pointer.as_ref()) == raw::count(self.as_str())
            && raw::tokens(pointer.as_ref()).zip(self.steps()).enumerate().all(
                |(position, (token, step))| step.admits(token) && !self.excludes(position, token),
            )
    }

    /// `restriction` says what the `*` at a position matches, unless that is every token.
    pub(crate) fn of_typed_path(
        pointer: Pointer<Nav>,
        restriction: &dyn Fn(usize) -> Option<Asterisk>,
    ) -> Self {
        let asterisks =
            raw::tokens(pointer.as_str()).enumerate().filter(|(_, token)| token.text == "*");
        let restricted = asterisks.filter_map(|(at, _)| Some((at, restriction(at)?))).collect();
        Self { pointer, restricted }
    }

    /// The steps. A wildcard among them may still [exclude](Self::excludes) some tokens.
    pub(crate) fn steps(&self) -> impl Iterator<Item = PatternStep<'_>> {
        raw::tokens(self.as_str()).enumerate().map(|(position, token)| {
            let is_wildcard =
                token.text == "*" && self.asterisk(position) != Some(&Asterisk::Literal);
            if is_wildcard { PatternStep::Any } else { PatternStep::Only(token) }
        })
    }

    /// Whether the step at `position` matches `token`.
    pub(crate) fn admits(&self, position: usize, token: RawToken<'_>) -> bool {
        self.steps().nth(position).is_some_and(|step| step.admits(token))
            && !self.excludes(position, token)
    }

    /// Whether the wildcard at `position` leaves out `token`, the name of a field beside its map.
    pub(crate) fn excludes(&self, position: usize, token: RawToken<'_>) -> bool {
        matches!(self.excluded_names(position), names @ [_, ..] if names.contains(&&*token.name()))
    }

    /// The names that the wildcard at `position` leaves out.
    pub(crate) fn excluded_names(&self, position: usize) -> &[&'static str] {
        if let Some(Asterisk::AllBut(names)) = self.asterisk(position) { names } else { &[] }
    }

    /// Whether the wildcard at `position` may match more than the typed path meant.
    pub(crate) fn is_approximate(&self, position: usize) -> bool {
        self.asterisk(position) == Some(&Asterisk::AllButUnknown)
    }

    fn asterisk(&self, position: usize) -> Option<&Asterisk> {
        self.restricted.iter().find(|(own, _)| *own == position).map(|(_, asterisk)| asterisk)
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
        Self { pointer, restricted: Vec::new() }
    }
}

impl From<&Pointer<Nav>> for Pattern {
    fn from(pointer: &Pointer<Nav>) -> Self {
        pointer.clone().into()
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
        Ok(text.parse::<AnyPointer>()?.into_member().into())
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pointer.fmt(f)
    }
}

impl Serialize for Pattern {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !self.restricted.is_empty() {
            return Err(serde::ser::Error::custom(format_args!(
                "as text, the pattern {self} would match more than its typed path does"
            )));
        }
        self.pointer.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Pattern {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        as_member::deserialize(deserializer).map(Self::from)
    }
}
