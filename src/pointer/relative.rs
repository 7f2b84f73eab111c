//! The syntax of Relative JSON Pointer (draft-bhutton-relative-json-pointer-00).

use alloc::string::String;
use core::fmt;
use core::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::serde::deserialize_parsed;
use crate::token::{self, ParseError, ParseErrorKind};

/// A Relative JSON Pointer: levels to go up, an optional offset to an array index, and then
/// a pointer, or `#` for the name or index that was reached.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::{RelativePointer, RelativeTarget, pointer};
///
/// let (doc, here) = (json!({"rows": ["a", "b"], "total": 2}), pointer!("/rows/0"));
/// let get = |text: &str| text.parse::<RelativePointer>().unwrap().get(&doc, &here);
/// assert_eq!(get("0+1")?, RelativeTarget::Value(&json!("b")));
/// assert_eq!(get("2/total")?, RelativeTarget::Value(&json!(2)));
/// assert_eq!(get("1#")?, RelativeTarget::Name("rows".into()));
/// # Ok::<(), typed_json_pointer::RelativeError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RelativePointer {
    text: String,
    /// A number too large for a `usize` saturates, since it leads out of any document anyway.
    pub(crate) levels: usize,
    pub(crate) index_offset: Option<IndexOffset>,
    tail_start: usize,
}

/// What the draft calls index manipulation: the `+1` in `0+1`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum IndexOffset {
    Forward(usize),
    Back(usize),
}

impl RelativePointer {
    /// The text that it was parsed from.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The pointer after the numbers, or `None` for `#`.
    pub(crate) fn tail(&self) -> Option<&str> {
        Some(&self.text[self.tail_start..]).filter(|&tail| tail != "#")
    }
}

/// The number at `start`, and where it ends.
fn number(text: &str, start: usize) -> Result<(usize, usize), ParseError> {
    let end = start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
    let digits = &text[start..end];
    if !token::is_array_index(digits) {
        return Err(ParseError::new(ParseErrorKind::BadNumber, start));
    }
    Ok((token::parse_index(digits).unwrap_or(usize::MAX), end))
}

impl FromStr for RelativePointer {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let (levels, end) = number(text, 0)?;
        let (index_offset, tail_start) = match text.as_bytes().get(end) {
            Some(b'+') => {
                number(text, end + 1).map(|(by, end)| (Some(IndexOffset::Forward(by)), end))?
            }
            Some(b'-') => {
                number(text, end + 1).map(|(by, end)| (Some(IndexOffset::Back(by)), end))?
            }
            _ => (None, end),
        };
        match text[tail_start..].strip_prefix('#') {
            Some("") => {}
            Some(_) => return Err(ParseError::new(ParseErrorKind::TrailingText, tail_start + 1)),
            None => token::check_pointer(&text[tail_start..])
                .map_err(|error| error.shifted(tail_start))?,
        }
        Ok(Self { text: text.into(), levels, index_offset, tail_start })
    }
}

impl fmt::Display for RelativePointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for RelativePointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RelativePointer").field(&self.text).finish()
    }
}

impl Serialize for RelativePointer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.text.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for RelativePointer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_parsed(deserializer, Self::from_str)
    }
}
