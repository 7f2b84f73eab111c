//! Finding a repeated member name, in one quick pass with 8 bytes for each member of an open object.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// A name is its offset in this many low bits, under a hash. Sorting brings equal names together.
const OFFSET_BITS: u32 = 40;

/// The offset and the text of a name that valid JSON has twice in one object.
pub fn first_repeated(json: &str) -> Option<(usize, String)> {
    let bytes = json.as_bytes();
    let (mut names, mut objects) = (Vec::new(), Vec::new());
    let (mut at, mut string) = (0, None);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => {
                at = string.insert(at..string_end(bytes, at)).end - 1;
            }
            b':' => {
                let quoted = string.take().map(|range: Range<usize>| (range.start, &json[range]));
                names.extend(
                    quoted.map(|(at, text)| (hash(&name(text)) << OFFSET_BITS) | at as u64),
                );
            }
            b'{' => objects.push(names.len()),
            b'}' => {
                let first = objects.pop().unwrap_or(0);
                if let Some(repeated) = repeated_in(json, &mut names[first..]) {
                    return Some(repeated);
                }
                names.truncate(first);
            }
            _ => {}
        }
        at += 1;
    }
    None
}

fn repeated_in(json: &str, names: &mut [u64]) -> Option<(usize, String)> {
    let offset = |entry: u64| (entry & ((1 << OFFSET_BITS) - 1)) as usize;
    let name_of = |entry| name(&json[offset(entry)..string_end(json.as_bytes(), offset(entry))]);
    names.sort_unstable();
    let alike =
        names.chunk_by_mut(|a, b| a >> OFFSET_BITS == b >> OFFSET_BITS).filter(|run| run.len() > 1);
    let repeats = alike.filter_map(|run| {
        run.sort_unstable_by_key(|&entry| (name_of(entry), entry));
        run.windows(2).find(|pair| name_of(pair[0]) == name_of(pair[1])).map(|pair| pair[1])
    });
    repeats.min_by_key(|&entry| offset(entry)).map(|entry| (offset(entry), name_of(entry).into()))
}

fn string_end(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while let Some(&byte) = bytes.get(at) {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == b'"' {
            return at;
        }
    }
    bytes.len()
}

fn name(quoted: &str) -> Cow<'_, str> {
    let decoded =
        quoted.contains('\\').then(|| serde_json::from_str::<String>(quoted).ok()).flatten();
    decoded.map_or_else(
        || quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or("").into(),
        Cow::Owned,
    )
}

/// Of 24 bits. A collision costs only a comparison.
fn hash(name: &str) -> u64 {
    let mix = |hash: u64, byte| {
        (hash.rotate_left(23) ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    name.bytes().fold(1, mix) >> OFFSET_BITS
}
