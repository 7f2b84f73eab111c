use super::{AnyPointer, Kind, Pointer};

mod sealed {
    pub trait Sealed {}
}

/// A [`Pointer`] of either kind or an [`AnyPointer`], or a reference to one. Sealed.
pub trait AsPointer: AsRef<str> + sealed::Sealed {}

impl<K: Kind> AsPointer for Pointer<K> {}
impl AsPointer for AnyPointer {}
impl<P: AsPointer> AsPointer for &P {}

impl<K: Kind> sealed::Sealed for Pointer<K> {}
impl sealed::Sealed for AnyPointer {}
impl<P: AsPointer> sealed::Sealed for &P {}
