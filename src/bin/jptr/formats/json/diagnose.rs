//! Saying why text is not JSON in the terms of whoever wrote it.

use crate::failure::Flaw;
use crate::text::Text;

pub fn flaw(error: &serde_json::Error, text: &Text) -> Flaw {
    let line = error.line().max(1);
    let (column, rest) = text.locate(line, error.column()).unwrap_or((error.column(), ""));
    let whole = error.to_string();
    let message = whole.rsplit_once(" at line ").map_or(&*whole, |(message, _)| message);
    let cause = if error.is_eof() && text.is_blank() {
        "the input is empty; expected a JSON value".into()
    } else if error.is_syntax() && line == 1 && text.head().is_some_and(looks_like_yaml) {
        "this looks like YAML, which is read from a file named *.yaml or *.yml, or with --format yaml".into()
    } else if error.is_eof() {
        format!("the input ends too early ({message})")
    } else {
        usual_mistake(message, rest).filter(|_| error.is_syntax()).unwrap_or(message).into()
    };
    Flaw { line, column, cause }
}

/// `serde_json` tells its syntax errors apart only by their message.
fn usual_mistake(message: &str, rest: &str) -> Option<&'static str> {
    let is_between_values =
        ["expected", "key must", "trailing char"].iter().any(|start| message.starts_with(start));
    Some(match (message, rest.chars().next()?) {
        ("trailing comma", _) => {
            "a trailing comma is not allowed in JSON; remove the comma before this, or use --format jsonc"
        }
        ("recursion limit exceeded", _) => "arrays and objects are nested more than 127 deep",
        _ if !is_between_values => return None,
        (_, '/') => "a comment is not allowed in JSON; remove it, or use --format jsonc",
        (_, '#') => "a comment is not allowed in JSON; remove it, or use --format yaml or toml",
        ("trailing characters", '{' | '[' | '"' | '-' | '0'..='9' | 't' | 'f' | 'n') => {
            "a second value follows the first, as in JSON Lines; give one document at a time"
        }
        (_, '\'' | '“' | '”' | '‘' | '’') => "a JSON string needs straight double quotes",
        (_, '`') => "a Markdown code fence is not JSON; remove it",
        (_, '\u{feff}') => "a byte-order mark stands inside the text; remove it",
        (_, c) if c.is_whitespace() && !c.is_ascii() => {
            "this is a special space, such as a no-break space; use a plain one"
        }
        _ if rest.starts_with("NaN") || rest.starts_with("Infinity") => {
            "NaN and Infinity are not allowed in JSON"
        }
        _ => return None,
    })
}

fn looks_like_yaml(text: &str) -> bool {
    let after_key =
        text.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '$' | '_'));
    text.starts_with("---")
        || text.starts_with("- ")
        || (after_key.len() < text.len() && after_key.starts_with(':'))
}
