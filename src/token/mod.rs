//! Reference tokens: escaping, array indices and syntax checks.
//!
//! These functions work on one token. [`Pointer`](crate::Pointer) escapes and unescapes for you.

pub(crate) mod bytes;
pub(crate) mod decoded;
pub(crate) mod error;
mod escape;
pub(crate) mod raw;
mod validate;

pub(crate) use decoded::Token;
pub(crate) use error::{ParseError, ParseErrorKind};
pub use escape::{escape, unescape, unescape_lenient};
pub(crate) use escape::{push_index, push_name};
pub(crate) use validate::{check_pointer, check_pointer_const, ends_in_dash, parse_index};
pub use validate::{is_array_dash, is_array_index, is_array_location, is_pointer, is_token};
