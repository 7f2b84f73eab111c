//! Placing and explaining an error of `serde_json` in a text that may have been streamed.

use typed_json_pointer::document::{JsonMistake, Position};

use super::decoding::DecodedText;
use crate::failure::flag_for_mistake;

pub const LOOKS_LIKE_YAML: &str =
    "this looks like YAML, which is read from a file named *.yaml or *.yml, or with --format yaml";

pub fn explain(error: &serde_json::Error, text: &DecodedText) -> (Position, String) {
    let line = error.line().max(1);
    let (column, rest) = text.locate(line, error.column()).unwrap_or((error.column(), ""));
    let cause = if error.is_eof() && text.is_blank() {
        "the input is empty; expected a JSON value".into()
    } else if error.is_syntax() && line == 1 && text.head().is_some_and(looks_like_yaml) {
        LOOKS_LIKE_YAML.into()
    } else {
        let mistake = JsonMistake::of(error, rest);
        format!("{mistake}{}", flag_for_mistake(&mistake))
    };
    (Position { line, column }, cause)
}

pub fn looks_like_yaml(text: &str) -> bool {
    let after_key =
        text.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '$' | '_'));
    text.starts_with("---")
        || text.starts_with("- ")
        || (after_key.len() < text.len() && after_key.starts_with(':'))
}
