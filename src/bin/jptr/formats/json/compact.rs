//! `--compact` on a file's own text, which writes all of it anew.

use super::spool::NUMBER_KEY;
use crate::formats::format::Format;

/// Refuses text that holds more than a `Value` does.
pub fn check(json: &str, _format: Format) -> Result<(), String> {
    if json.contains(&format!("\"{NUMBER_KEY}\"")) {
        return Err(format!("the name {NUMBER_KEY}, which serde_json reserves, would be lost"));
    }
    Ok(())
}
