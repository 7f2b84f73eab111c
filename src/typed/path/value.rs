use alloc::string::String;
use alloc::vec::Vec;

use serde::Serialize;
use serde_json::to_value;

use super::encoded::Encoded;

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
    fn with_ref<R>(self, use_value: impl FnOnce(&T) -> R) -> R;

    #[doc(hidden)]
    #[inline]
    fn into_json(self) -> serde_json::Result<Encoded>
    where
        Self: Sized,
        T: Serialize,
    {
        self.with_ref(|value| Encoded::new(&|finite| finite.check(value), &|| to_value(value)))
    }
}

impl<T> sealed::Sealed<T> for T {}
impl<T> sealed::Sealed<T> for &T {}
impl sealed::Sealed<String> for &str {}
impl<T> sealed::Sealed<Vec<T>> for &[T] {}

#[diagnostic::do_not_recommend]
impl<T> ValueFor<T> for T {
    fn with_ref<R>(self, use_value: impl FnOnce(&T) -> R) -> R {
        use_value(&self)
    }
}

#[diagnostic::do_not_recommend]
impl<T> ValueFor<T> for &T {
    fn with_ref<R>(self, use_value: impl FnOnce(&T) -> R) -> R {
        use_value(self)
    }
}

#[diagnostic::do_not_recommend]
impl ValueFor<String> for &str {
    fn with_ref<R>(self, use_value: impl FnOnce(&String) -> R) -> R {
        use_value(&self.into())
    }

    #[inline]
    fn into_json(self) -> serde_json::Result<Encoded> {
        Ok(Encoded { json: self.into(), has_f32: false })
    }
}

#[diagnostic::do_not_recommend]
impl<T: Clone> ValueFor<Vec<T>> for &[T] {
    fn with_ref<R>(self, use_value: impl FnOnce(&Vec<T>) -> R) -> R {
        use_value(&self.into())
    }
}
