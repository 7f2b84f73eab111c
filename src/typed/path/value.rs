use alloc::string::String;
use alloc::vec::Vec;

use serde::Serialize;
use serde_json::{Value, to_value};

use crate::typed::finite::Finite;

mod sealed {
    pub trait Sealed<T> {}
}

/// What can be written where a `T` is: a `T`, a `&T`, a `&str` for a `String`, or a slice for a
/// `Vec`. Sealed.
///
/// Unlike `Into<T>`, it lets an integer literal go without a suffix.
#[diagnostic::on_unimplemented(
    message = "this path leads to a `{T}`, but the value is a `{Self}`",
    label = "give a `{T}`, or a reference to one",
    note = "if the path ends at an `Option`, wrap the value in `Some`, or put `?` after the field"
)]
pub trait ValueFor<T>: sealed::Sealed<T> {
    #[doc(hidden)]
    fn lend<R>(self, borrower: impl FnOnce(&T) -> R) -> R;

    #[doc(hidden)]
    #[inline]
    fn into_json(self) -> serde_json::Result<Value>
    where
        Self: Sized,
        T: Serialize,
    {
        self.lend(|value| Finite::Everywhere.check(value).and_then(|()| to_value(value)))
    }
}

impl<T> sealed::Sealed<T> for T {}
impl<T> sealed::Sealed<T> for &T {}
impl sealed::Sealed<String> for &str {}
impl<T> sealed::Sealed<Vec<T>> for &[T] {}

#[diagnostic::do_not_recommend]
impl<T> ValueFor<T> for T {
    fn lend<R>(self, borrower: impl FnOnce(&T) -> R) -> R {
        borrower(&self)
    }
}

#[diagnostic::do_not_recommend]
impl<T> ValueFor<T> for &T {
    fn lend<R>(self, borrower: impl FnOnce(&T) -> R) -> R {
        borrower(self)
    }
}

#[diagnostic::do_not_recommend]
impl ValueFor<String> for &str {
    fn lend<R>(self, borrower: impl FnOnce(&String) -> R) -> R {
        borrower(&self.into())
    }

    #[inline]
    fn into_json(self) -> serde_json::Result<Value> {
        Ok(self.into())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Clone> ValueFor<Vec<T>> for &[T] {
    fn lend<R>(self, borrower: impl FnOnce(&Vec<T>) -> R) -> R {
        borrower(&self.into())
    }
}
