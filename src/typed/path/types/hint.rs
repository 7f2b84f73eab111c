//! Compile errors that say what to write instead.
//!
//! rustc reports the innermost bound that does not hold. So a common mistake gets an impl of the
//! trait that it needs, which in turn requires `Hint<…>` to implement one of the traits here. Nothing
//! does, and rustc then prints that trait's message.

use core::marker::PhantomData;

#[derive(Debug)]
pub struct Hint<T: ?Sized>(PhantomData<T>);

#[diagnostic::on_unimplemented(
    message = "the step before this one is an `Option`: put `?` after it",
    label = "a path steps into an `Option` with `?`, as in `address?.city` or `tags?[0]`"
)]
pub trait MissingQuestionMark {
    type Unknown;
    fn unknown() -> Self::Unknown;
}

#[diagnostic::on_unimplemented(
    message = "the step before this one is a collection, which has no fields: put `[…]` after it",
    label = "a path steps into a sequence, a map or a `Value` with brackets, as in `users[0].name` or `labels[\"app\"]`"
)]
pub trait MissingBrackets {
    type Unknown;
    fn unknown() -> Self::Unknown;
}

#[diagnostic::on_unimplemented(
    message = "a field with `#[serde(with)]`, `serialize_with` or `serde_as` can only be written whole",
    label = "only the field's own function knows how its value looks in JSON",
    note = "to clear an `Option` there, end the path at the field's name and write `None`, as in `add(path!(Job, timeout), None)`"
)]
pub trait WrittenWhole {}

#[diagnostic::on_unimplemented(
    message = "a flattened field or an internally tagged variant cannot be taken out as a whole",
    label = "its members are mixed with others in one object",
    note = "go on to one of its fields, or `replace` the value around it"
)]
pub trait NotSeparable {}

#[diagnostic::on_unimplemented(
    message = "this `Option` cannot be moved away, because its `None` has to be written as `null`",
    label = "a `move` would leave nothing in its place",
    note = "use `copy_to`, and then `remove`"
)]
pub trait StaysAsNull {}
