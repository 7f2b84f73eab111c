//! Keys: spelling them, and finding their parts in the text.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use serde_json::Value;

/// A dotted key. Each name is bare if it can be.
pub fn key(path: &[&str]) -> String {
    let is_bare = |name: &str| !name.is_empty() && name.bytes().all(is_bare_key_byte);
    let names = path
        .iter()
        .map(|&name| if is_bare(name) { name.into() } else { format!("\"{}\"", escaped(name)) });
    names.collect::<Vec<String>>().join(".")
}

/// The inside of a basic string. TOML's escapes are JSON's, except that DEL needs one too.
pub fn escaped(text: &str) -> String {
    let json = Value::from(text).to_string();
    json[1..json.len() - 1].replace('\u{7f}', "\\u007F")
}

/// The range of each name, with its quotes, in the key of the pair or the header at `at`.
pub fn names_at(text: &str, mut at: usize) -> Vec<Range<usize>> {
    let (bytes, mut names) = (text.as_bytes(), Vec::new());
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        match byte {
            b'[' | b'.' | b' ' | b'\t' => continue,
            b'"' | b'\'' => {
                while bytes.get(at).is_some_and(|&next| next != byte) {
                    at += if byte == b'"' && bytes[at] == b'\\' { 2 } else { 1 };
                }
                at += 1;
            }
            _ if is_bare_key_byte(byte) => {
                at += bytes[at..].iter().take_while(|&&next| is_bare_key_byte(next)).count();
            }
            _ => break,
        }
        names.push(start..at);
    }
    names
}

/// The offset after the brackets that close the header at `at`.
pub fn header_end(text: &str, at: usize) -> usize {
    let key_end = names_at(text, at).last().map_or(at, |name| name.end);
    text.len() - text[key_end..].trim_start_matches([' ', '\t']).trim_start_matches(']').len()
}

fn is_bare_key_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-')
}
