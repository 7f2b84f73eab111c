//! Comments and trailing commas, which the scanner never sees.

use alloc::borrow::Cow;
use alloc::string::String;
use core::iter;
use core::ops::Range;

use super::lex;

/// Turns `//` and `/* */` comments and trailing commas into spaces.
///
/// Offsets and line numbers do not change, so a span or an error in the result holds for `json`
/// too. Text that has neither is not copied. Nothing is validated: other errors stay in the text.
///
/// ```
/// use typed_json_pointer::{pointer, text::blank_comments};
///
/// let config = r#"{"ports": [80, /* soon */ 443,]}"#;
/// let json = blank_comments(config);
/// assert_eq!(pointer!("/ports").decode_str::<Vec<u16>>(&json)?, [80, 443]);
/// assert_eq!(&config[pointer!("/ports/1").span_in(&json)?], "443");
/// # Ok::<(), typed_json_pointer::AccessError>(())
/// ```
pub fn blank_comments(json: &str) -> Cow<'_, str> {
    let (bytes, mut blanked) = (json.as_bytes(), String::new());
    let mut blank = |span: Range<usize>| {
        blanked.reserve_exact(json.len() - blanked.len());
        blanked.push_str(&json[blanked.len()..span.start]);
        let line_end_or_space =
            |byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' };
        blanked.extend(json[span].bytes().map(line_end_or_space));
    };
    let (mut at, mut follows_value) = (0, false);
    while let Some(first) = lex::peek(bytes, &mut at) {
        if let Some(end) = comment_end(json, at) {
            blank(at..end);
            at = end;
            continue;
        }
        if first == b',' && follows_value && is_closed_next(json, at + 1) {
            blank(at..at + 1);
        }
        follows_value = !matches!(first, b',' | b':' | b'[' | b'{');
        at = match first {
            b'"' => lex::string(bytes, at).unwrap_or(json.len()),
            // This is no comment, or an unclosed one, so the text is invalid. Going on could search
            // for `*/` again and again, in quadratic time.
            b'/' => json.len(),
            _ => at + 1,
        };
    }
    if blanked.is_empty() {
        return json.into();
    }
    blanked.push_str(&json[blanked.len()..]);
    blanked.into()
}

/// Whether the next token from `at` on is a closing bracket.
fn is_closed_next(json: &str, mut at: usize) -> bool {
    while let Some(first) = lex::peek(json.as_bytes(), &mut at) {
        let Some(end) = comment_end(json, at) else { return matches!(first, b']' | b'}') };
        at = end;
    }
    false
}

/// The end of the comment at `at`, if one is there. The line break after a `//` is not included.
fn comment_end(text: &str, at: usize) -> Option<usize> {
    match text.as_bytes().get(at..at + 2)? {
        b"//" => Some(text[at..].find(['\n', '\r']).map_or(text.len(), |len| at + len)),
        b"/*" => Some(at + 4 + text[at + 2..].find("*/")?),
        _ => None,
    }
}

/// The offsets of the bytes outside comments in `gap`, which is the text between two tokens.
pub(crate) fn outside_comments(gap: &str) -> impl Iterator<Item = usize> {
    let mut at = 0;
    iter::from_fn(move || {
        while let Some(end) = comment_end(gap, at) {
            at = end;
        }
        at += 1;
        (at <= gap.len()).then_some(at - 1)
    })
}
