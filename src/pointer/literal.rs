//! Pointers checked at compile time.
#![allow(missing_docs, reason = "public only for the macros")]

use alloc::borrow::Cow;

use super::{Append, Nav, Pointer};
use crate::token::{self, ParseErrorKind};

/// A pointer whose syntax and kind are checked at compile time. It allocates nothing.
///
/// ```
/// use typed_json_pointer::{Append, Nav, Pointer, pointer};
///
/// const NAME: Pointer<Nav> = pointer!("/users/0/name");
/// const NEW_TAG: Pointer<Append> = pointer!("/tags/-");
/// ```
///
/// ```compile_fail
/// typed_json_pointer::pointer!("users"); // no leading slash
/// ```
#[macro_export]
macro_rules! pointer {
    ($text:expr $(,)?) => {
        const {
            $crate::__private::Literal::<{ $crate::__private::checked_ends_in_dash($text) }>::pointer($text)
        }
    };
}

/// Chooses the kind of a `pointer!` literal: a `const fn` computes `APPENDS` from the text, and
/// each of its two values has an impl for one kind. A panic in these functions is a compile error
/// there.
#[derive(Debug)]
pub struct Literal<const APPENDS: bool>;

impl Literal<false> {
    pub const fn pointer(text: &'static str) -> Pointer<Nav> {
        assert!(!checked_ends_in_dash(text));
        Pointer::from_valid(Cow::Borrowed(text))
    }
}

impl Literal<true> {
    pub const fn pointer(text: &'static str) -> Pointer<Append> {
        assert!(checked_ends_in_dash(text));
        Pointer::from_valid(Cow::Borrowed(text))
    }
}

pub const fn checked_ends_in_dash(text: &str) -> bool {
    match token::check_pointer_const(text) {
        Ok(()) => token::ends_in_dash(text),
        Err(error) if matches!(error.kind(), ParseErrorKind::MissingSlash) => {
            panic!("a JSON pointer must be empty or start with `/`")
        }
        Err(_) => panic!("in a JSON pointer, write `~` as `~0`, and a `/` inside a name as `~1`"),
    }
}
