//! The three written forms of RFC 6901: plain, JSON string and URI fragment.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use core::fmt;
use core::str::FromStr;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

use super::{AnyPointer, Kind, Pointer};
use crate::token::{ParseError, ParseErrorKind, check_pointer, ends_in_dash};

/// The ASCII characters that RFC 3986 does not allow in a fragment.
pub(crate) const NOT_IN_FRAGMENT: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'%')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

impl AnyPointer {
    #[inline]
    fn check(text: &str) -> Result<(), ParseError> {
        check_pointer(text)
    }
}

impl<K: Kind> Pointer<K> {
    #[inline]
    fn check(text: &str) -> Result<(), ParseError> {
        check_pointer(text)?;
        Self::check_kind(text, ends_in_dash(text))
    }
}

impl_for_every_pointer!(impl TryFrom<String> {
    type Error = ParseError;

    #[inline]
    fn try_from(text: String) -> Result<Self, ParseError> {
        Self::check(&text)?;
        Ok(Self::from_valid(Cow::Owned(text)))
    }
});

impl_for_every_pointer!(impl FromStr {
    type Err = ParseError;

    #[inline]
    fn from_str(text: &str) -> Result<Self, ParseError> {
        // The original is checked, not the copy, because reading bytes that were just written
        // stalls the CPU (failed store forwarding).
        Self::check(text)?;
        Ok(Self::copied(text))
    }
});

impl_for_every_pointer!(impl TryFrom<&str> {
    type Error = ParseError;

    fn try_from(text: &str) -> Result<Self, ParseError> {
        text.parse()
    }
});

impl_for_every_pointer!(impl fmt::Display {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
});

impl_for_every_pointer!(impl AsRef<str> {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
});

impl_for_every_pointer! {
    /// Parses a URI fragment **with** its `#`.
    ///
    /// Characters that a URI forbids, such as a raw space, are accepted as they are.
    ///
    /// ```
    /// # use typed_json_pointer::{Nav, Pointer};
    /// let pointer = Pointer::<Nav>::from_uri_fragment("#/c%25d")?;
    /// assert_eq!(pointer, "/c%d");
    /// assert_eq!(pointer.to_uri_fragment(), "#/c%25d");
    /// # Ok::<(), typed_json_pointer::ParseError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// No `#`, a bad percent escape, bad UTF-8, or no pointer of this kind.
    pub fn from_uri_fragment(fragment: &str) -> Result<Self, ParseError> {
        parse_uri_fragment(fragment)
    }

    /// Parses a URI fragment **without** its `#`, as URL libraries return it.
    ///
    /// # Errors
    ///
    /// A bad percent escape, bad UTF-8, or no pointer of this kind.
    pub fn from_bare_fragment(fragment: &str) -> Result<Self, ParseError> {
        parse_bare_fragment(fragment)
    }

    /// Parses what follows the first `#` of a URI reference. Without a `#`, that is the root.
    ///
    /// # Errors
    ///
    /// A bad percent escape, bad UTF-8, or no pointer of this kind.
    pub fn from_uri_reference(reference: &str) -> Result<Self, ParseError> {
        let start = reference.find('#').map_or(reference.len(), |hash| hash + 1);
        parse_bare_fragment(&reference[start..]).map_err(|error| error.shifted(start))
    }

    /// The URI fragment **with** its `#`.
    pub fn to_uri_fragment(&self) -> String {
        to_uri_fragment(self.as_str())
    }

    /// The URI fragment **without** its `#`.
    pub fn to_bare_fragment(&self) -> String {
        utf8_percent_encode(self.as_str(), NOT_IN_FRAGMENT).collect()
    }

    /// Parses a JSON string, quotes included.
    ///
    /// # Errors
    ///
    /// The text is not one JSON string, or holds no pointer of this kind.
    pub fn from_json_string(json: &str) -> Result<Self, ParseError> {
        let text: String = serde_json::from_str(json).map_err(|error| bad_json(json, &error))?;
        Self::try_from(text)
            .map_err(|error| ParseError::new(error.kind(), json_offset(json, error.offset())))
    }

    /// The pointer as a JSON string, quotes included.
    pub fn to_json_string(&self) -> String {
        Value::from(self.as_str()).to_string()
    }
}

pub(crate) fn to_uri_fragment(pointer: &str) -> String {
    core::iter::once("#").chain(utf8_percent_encode(pointer, NOT_IN_FRAGMENT)).collect()
}

pub(super) fn parse_uri_fragment<P>(fragment: &str) -> Result<P, ParseError>
where
    P: TryFrom<String, Error = ParseError>,
{
    let missing = ParseError::new(ParseErrorKind::MissingHash, 0);
    let bare = fragment.strip_prefix('#').ok_or(missing)?;
    parse_bare_fragment(bare).map_err(|error| error.shifted(1))
}

fn parse_bare_fragment<P>(fragment: &str) -> Result<P, ParseError>
where
    P: TryFrom<String, Error = ParseError>,
{
    P::try_from(percent_decode(fragment)?.into_owned())
        .map_err(|error| ParseError::new(error.kind(), encoded_offset(fragment, error.offset())))
}

/// Decodes strictly; `percent_encoding` alone lets a bad escape through.
pub(crate) fn percent_decode(text: &str) -> Result<Cow<'_, str>, ParseError> {
    for (percent, _) in text.match_indices('%') {
        let digits = text.as_bytes().get(percent + 1..percent + 3);
        if !digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)) {
            return Err(ParseError::new(ParseErrorKind::BadPercentEscape, percent));
        }
    }
    percent_decode_str(text).decode_utf8().map_err(|error| {
        ParseError::new(ParseErrorKind::BadUtf8, encoded_offset(text, error.valid_up_to()))
    })
}

/// Where the decoded byte at `decoded` stands in percent-encoded text.
fn encoded_offset(text: &str, decoded: usize) -> usize {
    (0..decoded).fold(0, |at, _| at + if text.as_bytes().get(at) == Some(&b'%') { 3 } else { 1 })
}

fn bad_json(json: &str, error: &serde_json::Error) -> ParseError {
    let earlier_lines = json.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = earlier_lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let start = (0..=offset).rev().find(|&at| json.is_char_boundary(at));
    ParseError::new(ParseErrorKind::BadJsonString, start.unwrap_or(0))
}

/// Where the decoded byte at `decoded` stands in a valid JSON string.
fn json_offset(json: &str, mut decoded: usize) -> usize {
    let mut at = json.find('"').map_or(0, |quote| quote + 1);
    while decoded > 0 {
        let (encoded_len, decoded_len) = match json.as_bytes().get(at..at + 2) {
            Some(b"\\u") => {
                let unit =
                    json.get(at + 2..at + 6).and_then(|hex| u32::from_str_radix(hex, 16).ok());
                // A surrogate is half of a four-byte character.
                (6, unit.and_then(char::from_u32).map_or(2, char::len_utf8))
            }
            Some([b'\\', _]) => (2, 1),
            _ => (1, 1),
        };
        at += encoded_len;
        decoded = decoded.saturating_sub(decoded_len);
    }
    at
}
