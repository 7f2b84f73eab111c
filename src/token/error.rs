use core::fmt;

/// Text is not a pointer, or not one of the form or kind asked for.
///
/// ```
/// use typed_json_pointer::{ParseErrorKind, Pointer};
///
/// let error = "/a~2".parse::<Pointer>().unwrap_err();
/// assert_eq!((error.kind(), error.offset()), (ParseErrorKind::BadEscape, 2));
/// assert_eq!(error.to_string(), r#"invalid JSON pointer at byte 2: expected "~0" or "~1""#);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid JSON pointer at byte {offset}: expected {kind}")]
pub struct ParseError {
    kind: ParseErrorKind,
    offset: usize,
}

/// The cause of a [`ParseError`]. It displays as what was expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// A pointer that is not empty must start with `/`.
    MissingSlash,
    /// A `~` is not followed by `0` or `1`.
    BadEscape,
    /// The text ends in `/-`, and a `Pointer<Nav>` was asked for.
    UnexpectedDash,
    /// The text does not end in `/-`, and a `Pointer<Append>` was asked for.
    MissingDash,
    /// The `#` that opens a URI fragment is missing.
    MissingHash,
    /// A `%` is not followed by two hexadecimal digits.
    BadPercentEscape,
    /// The percent escapes do not decode to UTF-8.
    BadUtf8,
    /// The text is not one JSON string.
    BadJsonString,
    /// A relative pointer lacks a number, or has one with a leading zero.
    BadNumber,
    /// A relative pointer has more text after its `#`.
    TrailingText,
}

impl ParseError {
    pub(crate) const fn new(kind: ParseErrorKind, offset: usize) -> Self {
        Self { kind, offset }
    }

    /// The same error, with its offset moved `bytes` further into the text.
    pub(crate) const fn shifted(self, bytes: usize) -> Self {
        Self::new(self.kind, self.offset + bytes)
    }

    /// What was wrong.
    pub const fn kind(&self) -> ParseErrorKind {
        self.kind
    }

    /// The byte offset of the error in the text as it was given.
    pub const fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for ParseErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::MissingSlash => r#""/""#,
            Self::BadEscape => r#""~0" or "~1""#,
            Self::UnexpectedDash => {
                r#"a name or an index; a final "-" is the end of an array, where no value is"#
            }
            Self::MissingDash => r#"a final "/-""#,
            Self::MissingHash => r##""#""##,
            Self::BadPercentEscape => r#"two hexadecimal digits after "%""#,
            Self::BadUtf8 => "percent escapes that spell UTF-8",
            Self::BadJsonString => "one JSON string, in double quotes",
            Self::BadNumber => "a number without a sign or a leading zero",
            Self::TrailingText => r##"nothing after "#""##,
        })
    }
}
