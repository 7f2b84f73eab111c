//! The tokens of JSON, accepted exactly as `serde_json` accepts them into a `Value`.
//!
//! Each function takes the offset of a token and returns its end, or else the offset where it
//! failed. Runs of spaces, string bytes and digits are read eight bytes at a time in a `u64`, a
//! technique known as SWAR (SIMD within a register).

use alloc::borrow::Cow;
use alloc::string::String;

use serde_json::Number;

use crate::token::bytes::first_match;

pub(crate) type TokenEnd = Result<usize, usize>;

/// How many bytes past the offset of a failure may have been read: an escaped surrogate pair.
#[cfg(feature = "std")]
pub(crate) const LOOKAHEAD: usize = 12;
/// A number without an exponent is in range if it is shorter than this.
const SHORT_NUMBER: usize = 300;

/// A word with `byte` in each of its eight positions.
const fn splat(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(bytes.get(at..at + 8)?.try_into().ok()?))
}

/// Moves `at` over white space, and returns the byte there.
#[inline(always)]
pub(crate) fn peek(bytes: &[u8], at: &mut usize) -> Option<u8> {
    loop {
        match *bytes.get(*at)? {
            byte @ b'!'.. => return Some(byte),
            b' ' | b'\t' | b'\r' => *at += 1,
            b'\n' => {
                *at += 1;
                while let Some(word) = word_at(bytes, *at) {
                    let others = word ^ splat(b' ');
                    if others != 0 {
                        *at += others.trailing_zeros() as usize / 8;
                        break;
                    }
                    *at += 8;
                }
            }
            byte => return Some(byte),
        }
    }
}

#[inline(always)]
pub(crate) fn string(bytes: &[u8], quote: usize) -> TokenEnd {
    let mut at = quote + 1;
    loop {
        while let Some(word) = word_at(bytes, at) {
            // A byte is a control character if its top three bits are clear.
            let (all, high_bits) = (word.to_le_bytes(), (word & splat(0xe0)).to_le_bytes());
            let marks =
                first_match(all, b'"') | first_match(all, b'\\') | first_match(high_bits, 0);
            if marks != 0 {
                at += marks.trailing_zeros() as usize / 8;
                break;
            }
            at += 8;
        }
        match bytes.get(at) {
            Some(b'"') => return Ok(at + 1),
            Some(b'\\') => at = escape(bytes, at).ok_or(at)?,
            Some(b' '..) => at += 1,
            _ => return Err(at),
        }
    }
}

fn escape(bytes: &[u8], at: usize) -> Option<usize> {
    let unit = |at: usize| {
        let digits = bytes.get(at..at + 6)?.strip_prefix(b"\\u")?;
        digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)?))
    };
    match bytes.get(at + 1)? {
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => Some(at + 2),
        _ => match unit(at)? {
            0xd800..0xdc00 => (0xdc00..0xe000).contains(&unit(at + 6)?).then_some(at + 12),
            0xdc00..0xe000 => None,
            _ => Some(at + 6),
        },
    }
}

/// The string token that starts at `quote` in valid JSON, with its quotes.
pub(crate) fn string_at(json: &str, quote: usize) -> &str {
    &json[quote..string(json.as_bytes(), quote).unwrap_or(quote)]
}

/// The content of a valid string token, with its escapes decoded.
pub(crate) fn unquote(token: &str) -> Cow<'_, str> {
    let inside = token.get(1..token.len().saturating_sub(1)).unwrap_or_default();
    if inside.bytes().any(|byte| byte == b'\\') {
        serde_json::from_str::<String>(token).unwrap_or_default().into()
    } else {
        inside.into()
    }
}

/// Any value but an array or an object. `first` is the byte at `at`.
#[inline(always)]
pub(crate) fn scalar(bytes: &[u8], at: usize, first: u8) -> TokenEnd {
    let literal = |word: &[u8]| match bytes.get(at..at + word.len()) {
        Some(found) if found == word => Ok(at + word.len()),
        _ => Err(at),
    };
    match first {
        b'"' => string(bytes, at),
        b't' => literal(b"true"),
        b'f' => literal(b"false"),
        b'n' => literal(b"null"),
        _ => number(bytes, at, at + usize::from(first == b'-')),
    }
}

#[inline(always)]
fn number(bytes: &[u8], start: usize, first_digit: usize) -> TokenEnd {
    let mut at = digits(bytes, first_digit)?;
    if at > first_digit + 1 && bytes.get(first_digit) == Some(&b'0') {
        return Err(first_digit);
    }
    if bytes.get(at) == Some(&b'.') {
        at = digits(bytes, at + 1)?;
    }
    if matches!(bytes.get(at), Some(b'e' | b'E')) {
        at = digits(bytes, at + 1 + usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-'))))?;
    } else if at - start < SHORT_NUMBER {
        return Ok(at);
    }
    if is_in_range(&bytes[start..at]) { Ok(at) } else { Err(at) }
}

/// Asks `serde_json`, since the answer depends on its features.
fn is_in_range(number: &[u8]) -> bool {
    core::str::from_utf8(number).is_ok_and(|text| text.parse::<Number>().is_ok())
}

/// One or more digits.
#[inline(always)]
fn digits(bytes: &[u8], start: usize) -> TokenEnd {
    let mut at = start;
    loop {
        let Some(word) = word_at(bytes, at) else {
            at += bytes.iter().skip(at).take_while(|byte| byte.is_ascii_digit()).count();
            break;
        };
        // Sets the top bit of the first byte that is no digit, and of none before it.
        let values = word ^ splat(b'0');
        let others = (values.wrapping_add(splat(0x76)) | values) & splat(0x80);
        if others != 0 {
            at += others.trailing_zeros() as usize / 8;
            break;
        }
        at += 8;
    }
    if at > start { Ok(at) } else { Err(at) }
}
