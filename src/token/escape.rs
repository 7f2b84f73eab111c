use alloc::borrow::Cow;
use alloc::string::String;

use super::bytes::plain_len;
use super::error::{ParseError, ParseErrorKind};
use super::validate::first_bad_escape;

/// Writes `~` as `~0` and `/` as `~1`. Allocates only if there is one.
///
/// ```
/// assert_eq!(typed_json_pointer::token::escape("path/to~key"), "path~1to~0key");
/// ```
pub fn escape(name: &str) -> Cow<'_, str> {
    if !needs_escape(name) {
        return Cow::Borrowed(name);
    }
    let mut escaped = String::with_capacity(name.len() + 2);
    push_escaped(&mut escaped, name);
    Cow::Owned(escaped)
}

/// Reverses [`escape`]. Allocates only if there is an escape.
///
/// ```
/// use typed_json_pointer::token::unescape;
///
/// assert_eq!(unescape("a~1b~01").unwrap(), "a/b~1");
/// assert!(unescape("a~2").is_err());
/// ```
///
/// # Errors
///
/// A `~` is not followed by `0` or `1`.
pub fn unescape(token: &str) -> Result<Cow<'_, str>, ParseError> {
    match first_bad_escape(token.as_bytes()) {
        Some(offset) => Err(ParseError::new(ParseErrorKind::BadEscape, offset)),
        None => Ok(unescape_lenient(token)),
    }
}

/// Like [`unescape`], but leaves a bad escape as it is written.
///
/// ```
/// assert_eq!(typed_json_pointer::token::unescape_lenient("a~1b~2"), "a/b~2");
/// ```
pub fn unescape_lenient(token: &str) -> Cow<'_, str> {
    let mut name = String::new();
    let mut copied = 0;
    for (tilde, _) in token.match_indices('~') {
        let meant = match token.as_bytes().get(tilde + 1) {
            Some(b'0') => '~',
            Some(b'1') => '/',
            _ => continue,
        };
        name.reserve(token.len() - copied);
        name.push_str(&token[copied..tilde]);
        name.push(meant);
        copied = tilde + 2;
    }
    if copied == 0 {
        return Cow::Borrowed(token);
    }
    name.push_str(&token[copied..]);
    Cow::Owned(name)
}

#[inline]
fn needs_escape(name: &str) -> bool {
    plain_len(name.as_bytes()) < name.len()
}

fn push_escaped(text: &mut String, name: &str) {
    for c in name.chars() {
        match c {
            '~' => text.push_str("~0"),
            '/' => text.push_str("~1"),
            c => text.push(c),
        }
    }
}

/// Appends `/` and the escaped `name` to a pointer's text.
pub(crate) fn push_name(pointer: &mut String, name: &str) {
    pointer.push('/');
    if needs_escape(name) {
        push_escaped(pointer, name);
    } else {
        pointer.push_str(name);
    }
}

/// Appends `/` and `index` to a pointer's text, without the cost of `fmt`.
pub(crate) fn push_index(pointer: &mut String, index: usize) {
    fn push_digits(text: &mut String, number: usize) {
        if number >= 10 {
            push_digits(text, number / 10);
        }
        text.push(char::from(b'0' + (number % 10) as u8));
    }
    pointer.push('/');
    push_digits(pointer, index);
}
