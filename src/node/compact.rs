//! The length of compact JSON, as `serde_json::to_string` would write it, without writing it.

use alloc::vec::Vec;
use core::fmt::{self, Write};

use serde_json::Value;

/// The bytes of `value` as compact JSON. It does not recurse, so any depth is safe.
///
/// `known` is asked about each array and object, `value` included. If it returns a length, that
/// container is not entered, which lets a caller cache the lengths of values that it meets again.
pub(crate) fn value_len(value: &Value, known: &dyn Fn(&Value) -> Option<usize>) -> usize {
    let mut containers = Vec::new();
    let mut bytes = scalar_len_or_queue(value, &mut containers);
    while let Some(container) = containers.pop() {
        if let Some(len) = known(container) {
            bytes += len;
        } else if let Value::Array(elements) = container {
            bytes += punctuation_len(elements.len());
            for element in elements {
                bytes += scalar_len_or_queue(element, &mut containers);
            }
        } else if let Value::Object(members) = container {
            bytes += punctuation_len(members.len());
            for (name, member) in members {
                bytes += name_len(name) + scalar_len_or_queue(member, &mut containers);
            }
        }
    }
    bytes
}

/// The bytes of the brackets and commas of an array or an object with `child_count` children.
pub(crate) fn punctuation_len(child_count: usize) -> usize {
    "[]".len() + child_count.saturating_sub(1)
}

/// The bytes of a member's name, with its quotes and its colon.
pub(crate) fn name_len(name: &str) -> usize {
    string_len(name) + ":".len()
}

/// The bytes of `text` as a JSON string, with its quotes and escapes.
#[inline(never)]
pub(crate) fn string_len(text: &str) -> usize {
    let added_by_escapes = |bytes: &[u8]| -> usize {
        bytes.iter().map(|&byte| usize::from(ADDED_BY_ESCAPE[usize::from(byte)])).sum()
    };
    let needs_escape = |byte: u8| (byte < b' ') | (byte == b'"') | (byte == b'\\');
    let chunks = text.as_bytes().chunks_exact(16);
    let mut len = r#""""#.len() + text.len() + added_by_escapes(chunks.remainder());
    for chunk in chunks {
        // Most chunks have no escape. Without an early exit, this compiles to vector instructions.
        if chunk.iter().fold(false, |found, &byte| found | needs_escape(byte)) {
            len += added_by_escapes(chunk);
        }
    }
    len
}

/// For each byte, how many bytes longer it is in a JSON string.
static ADDED_BY_ESCAPE: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b'"' | b'\\' | b'\x08' | b'\x0c' | b'\n' | b'\r' | b'\t' => r"\n".len() - 1,
            ..b' ' => r"\u0000".len() - 1,
            _ => 0,
        } as u8;
        byte += 1;
    }
    table
};

/// Returns the length of a scalar. A container counts 0 here, and joins `containers`.
fn scalar_len_or_queue<'v>(value: &'v Value, containers: &mut Vec<&'v Value>) -> usize {
    match value {
        Value::Null => "null".len(),
        Value::Bool(true) => "true".len(),
        Value::Bool(false) => "false".len(),
        Value::String(text) => string_len(text),
        Value::Number(number) => {
            let mut counter = ByteCounter(0);
            // A `ByteCounter` never fails.
            let _ = write!(counter, "{number}");
            counter.0
        }
        Value::Array(_) | Value::Object(_) => {
            containers.push(value);
            0
        }
    }
}

struct ByteCounter(usize);

impl Write for ByteCounter {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 += text.len();
        Ok(())
    }
}
