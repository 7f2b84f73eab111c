use super::bytes::has_tilde;
use super::error::{ParseError, ParseErrorKind};

/// Whether `text` is a JSON Pointer, of either kind.
pub fn is_pointer(text: &str) -> bool {
    check_pointer(text).is_ok()
}

/// Whether `text` is one escaped reference token: no `/` and no bad escape.
pub fn is_token(text: &str) -> bool {
    !text.contains('/') && first_bad_escape(text.as_bytes()).is_none()
}

/// Whether `text` is `0`, or digits without a leading zero. It may be too large for a `usize`.
pub fn is_array_index(text: &str) -> bool {
    match text.as_bytes() {
        [] | [b'0', _, ..] => false,
        digits => digits.iter().all(u8::is_ascii_digit),
    }
}

/// Whether `text` is `-`, the place after an array's last element.
pub fn is_array_dash(text: &str) -> bool {
    text == "-"
}

/// Whether `text` is an array index or the dash.
pub fn is_array_location(text: &str) -> bool {
    is_array_index(text) || is_array_dash(text)
}

/// Parses an array index, if `text` is one that fits a `usize`.
#[inline]
pub(crate) fn parse_index(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [] | [b'0', _, ..] => None,
        digits => digits.iter().try_fold(0_usize, |index, byte| {
            let digit = char::from(*byte).to_digit(10)?;
            index.checked_mul(10)?.checked_add(digit as usize)
        }),
    }
}

#[inline]
pub(crate) fn check_pointer(text: &str) -> Result<(), ParseError> {
    // Most pointers have no escape, and that can be seen many bytes at a time.
    if text.starts_with('/') && !has_tilde(text.as_bytes()) {
        return Ok(());
    }
    check_pointer_const(text)
}

pub(crate) const fn check_pointer_const(text: &str) -> Result<(), ParseError> {
    if !matches!(text.as_bytes(), [] | [b'/', ..]) {
        return Err(ParseError::new(ParseErrorKind::MissingSlash, 0));
    }
    match first_bad_escape(text.as_bytes()) {
        Some(offset) => Err(ParseError::new(ParseErrorKind::BadEscape, offset)),
        None => Ok(()),
    }
}

pub(crate) const fn first_bad_escape(text: &[u8]) -> Option<usize> {
    let mut rest = text;
    loop {
        rest = match rest {
            [] => return None,
            [b'~', b'0' | b'1', rest @ ..] => rest,
            [b'~', ..] => return Some(text.len() - rest.len()),
            [_, rest @ ..] => rest,
        };
    }
}

#[inline]
pub(crate) const fn ends_in_dash(pointer: &str) -> bool {
    matches!(pointer.as_bytes(), [.., b'/', b'-'])
}
