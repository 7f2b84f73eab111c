//! A pointer's concrete syntax, for editors and for teaching.
//!
//! This parser follows [`GRAMMAR`] rule by rule and records what it tries. It accepts exactly
//! what `str::parse` accepts for an [`AnyPointer`](crate::AnyPointer), which is much faster.
//!
//! ```
//! use typed_json_pointer::syntax;
//!
//! let parse = syntax::parse("/a~1b");
//! let token = &parse.tree().unwrap().children()[1];
//! assert_eq!((token.text(), token.span()), ("a~1b", 1..5));
//!
//! let failed = syntax::parse("1");
//! assert_eq!(failed.failure().unwrap().to_string(), r#"syntax error at byte 0: expected "/""#);
//! ```

mod parser;
mod tree;

use core::fmt;

pub use parser::{Attempt, Failure, Parse, parse};
pub use tree::SyntaxNode;

/// The syntax of RFC 6901 in ABNF (RFC 5234), with a rule for the separator.
pub const GRAMMAR: &str = r#"json-pointer    = *( slash reference-token )
slash           = "/"
reference-token = *( unescaped / escaped )
unescaped       = %x00-2E / %x30-7D / %x7F-10FFFF ; anything but "/" and "~"
escaped         = "~" ( "0" / "1" )               ; for "~" and "/"

; What a reference token must also be when it is applied to an array.
array-location  = array-index / array-dash
array-index     = "0" / ( %x31-39 *%x30-39 )
array-dash      = "-"
"#;

/// A rule of [`GRAMMAR`] that the parser uses. It displays as its name there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// `json-pointer`.
    JsonPointer,
    /// `slash`.
    Slash,
    /// `reference-token`.
    ReferenceToken,
    /// `unescaped`.
    Unescaped,
    /// `escaped`.
    Escaped,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::JsonPointer => "json-pointer",
            Self::Slash => "slash",
            Self::ReferenceToken => "reference-token",
            Self::Unescaped => "unescaped",
            Self::Escaped => "escaped",
        })
    }
}
