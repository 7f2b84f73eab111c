//! Traits that are equivalent to `Into`. They exist only to carry `on_unimplemented` messages, so
//! that a wrong argument gets a compile error that says what to write instead.

use serde_json::Value;

use crate::pointer::{AnyPointer, Kind, Pattern, Pointer};

/// Anything that is `Into<AnyPointer>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a JSON pointer",
    label = "for a literal, write `pointer!(\"/…\")`; for other text, `text.parse::<AnyPointer>()?`"
)]
pub trait IntoAnyPointer {
    fn into_any_pointer(self) -> AnyPointer;
}

#[diagnostic::do_not_recommend]
impl<T: Into<AnyPointer>> IntoAnyPointer for T {
    fn into_any_pointer(self) -> AnyPointer {
        self.into()
    }
}

/// Anything that is `Into<Pointer<K>>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `Pointer`",
    label = "for a literal, write `pointer!(\"/…\")`; for other text, `text.parse::<Pointer>()?`",
    note = "an `AnyPointer` may end in `-`: match on it, or call `.into_member()`"
)]
pub trait IntoPointer<K: Kind> {
    fn into_pointer(self) -> Pointer<K>;
}

#[diagnostic::do_not_recommend]
impl<K: Kind, T: Into<Pointer<K>>> IntoPointer<K> for T {
    fn into_pointer(self) -> Pointer<K> {
        self.into()
    }
}

/// Anything that is `Into<Value>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not convert into a `serde_json::Value`",
    label = "for any `Serialize` value, use `add_as`, `replace_as` or `test_as`",
    note = "`Patch::builder_for` also checks the value against the field that it is for"
)]
pub trait IntoValue {
    fn into_value(self) -> Value;
}

#[diagnostic::do_not_recommend]
impl<T: Into<Value>> IntoValue for T {
    fn into_value(self) -> Value {
        self.into()
    }
}

/// Anything that is `Into<Pattern>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `Pattern`",
    label = "for a literal, write `pointer!(\"/…\")` or `path!(…)`; for other text, `text.parse::<Pattern>()?`"
)]
pub trait IntoPattern {
    fn into_pattern(self) -> Pattern;
}

#[diagnostic::do_not_recommend]
impl<T: Into<Pattern>> IntoPattern for T {
    fn into_pattern(self) -> Pattern {
        self.into()
    }
}
