//! `--compact` on a file's own text, which writes all of it anew.

use std::io::{self, Write};

use serde_json::Value;

use crate::formats::format::Format;

/// With `arbitrary_precision`, `serde_json` reads an object with this key as a number.
const NUMBER_KEY: &str = "\"$serde_json::private::Number\"";

/// Refuses text that a `Value` would not hold whole.
pub fn check_names(json: &str) -> Result<(), String> {
    if json.contains(NUMBER_KEY) {
        return Err(format!("the name {NUMBER_KEY}, which serde_json reserves, would be lost"));
    }
    Ok(())
}

pub fn check_comments(json: &str, format: Format) -> Result<(), &'static str> {
    let plain = format.plain_json(json);
    if json.bytes().zip(plain.bytes()).any(|(own, plain)| own == b'/' && plain != own) {
        return Err("--compact would lose the file's comments; leave it out");
    }
    Ok(())
}

/// `doc` on one line, and then the white space that `old` ends with.
pub fn write(out: &mut dyn Write, doc: &Value, old: &str) -> io::Result<()> {
    serde_json::to_writer(&mut *out, doc)?;
    out.write_all(&old.as_bytes()[old.trim_ascii_end().len()..])
}
