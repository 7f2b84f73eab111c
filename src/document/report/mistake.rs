//! Saying why a text is not valid, in the terms of whoever wrote it.

use alloc::format;
use alloc::string::String;

use crate::decode::serde_internals::{SyntaxCause, syntax_cause};

/// Why a text is not JSON. The usual mistakes have their own variants, and messages that say what
/// to do.
///
/// ```
/// use typed_json_pointer::document::{Document, DocumentErrorKind, Format, JsonMistake};
///
/// let error = Document::parse("[1 /* c */]", Format::Json).unwrap_err();
/// assert!(matches!(error.kind(), DocumentErrorKind::Json(JsonMistake::Comment)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JsonMistake {
    /// A comma stands before a closing bracket, which [`Format::Jsonc`](crate::document::Format)
    /// allows.
    #[error("a trailing comma is not allowed in JSON; remove the comma before this")]
    TrailingComma,
    /// A `//` or `/*` comment, which `Format::Jsonc` allows.
    #[error("a comment is not allowed in JSON; remove it")]
    Comment,
    /// A `#` comment, as in YAML and TOML.
    #[error("a comment is not allowed in JSON; remove it")]
    HashComment,
    /// More JSON follows the first value.
    #[error("a second value follows the first, as in JSON Lines")]
    SecondValue,
    /// Any other mistake, in words.
    #[error("{0}")]
    Other(String),
}

impl JsonMistake {
    /// Explains an error of `serde_json`. `rest` is the text from the error's line and column on.
    #[doc(hidden)] // For the command only.
    pub fn of(error: &serde_json::Error, rest: &str) -> Self {
        let (cause, message) = syntax_cause(error);
        if error.is_eof() {
            return Self::Other(format!("the input ends too early ({message})"));
        }
        let Some(next) = rest.chars().next().filter(|_| error.is_syntax()) else {
            return Self::Other(message);
        };
        let advice = match (cause, next) {
            (SyntaxCause::TrailingComma, _) => return Self::TrailingComma,
            (SyntaxCause::TooDeep, _) => "arrays and objects are nested more than 127 deep",
            (SyntaxCause::Other, _) => &message,
            (_, '/') => return Self::Comment,
            (_, '#') => return Self::HashComment,
            (
                SyntaxCause::TrailingCharacters,
                '{' | '[' | '"' | '-' | '0'..='9' | 't' | 'f' | 'n',
            ) => return Self::SecondValue,
            (_, '\'' | '“' | '”' | '‘' | '’') => {
                "a JSON string needs straight double quotes"
            }
            (_, '`') => "a Markdown code fence is not JSON; remove it",
            (_, '\u{feff}') => "a byte-order mark stands inside the text; remove it",
            _ if is_special_space(next) => {
                "this is a special space, such as a no-break space; use a plain one"
            }
            _ if rest.starts_with("NaN") || rest.starts_with("Infinity") => {
                "NaN and Infinity are not allowed in JSON"
            }
            _ => &message,
        };
        Self::Other(advice.into())
    }
}

fn is_special_space(c: char) -> bool {
    c.is_whitespace() && !c.is_ascii()
}

/// Advice to add to a YAML or TOML syntax error that likely comes from pasting the text. The line
/// before the error counts too, because a YAML parser notices late.
pub(crate) fn advice_on_pasted_text(text: &str, line: usize) -> &'static str {
    let near = || text.lines().take(line).skip(line.saturating_sub(2));
    if near().any(|line| line.starts_with("```")) {
        "; remove the Markdown code fence"
    } else if near().any(|line| line.contains(is_special_space)) {
        "; a special space, such as a no-break space, stands near; use a plain one"
    } else {
        ""
    }
}
