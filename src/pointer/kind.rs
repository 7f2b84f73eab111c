use core::fmt::Debug;
use core::hash::Hash;

use super::{AnyPointer, Pointer};

pub(super) mod sealed {
    pub trait SealedKind {
        const NAME: &'static str;
        const APPENDS: bool;
    }

    pub trait Sealed {}
}

/// The kind of a pointer that can name an existing value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Nav {}

/// The kind of a pointer that ends in `-`, the place after an array's last element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Append {}

/// [`Nav`] or [`Append`]. Sealed.
pub trait Kind: sealed::SealedKind + Copy + Debug + Ord + Hash + Send + Sync + 'static {}

/// The bound on operations that need an existing value. Only [`Nav`] meets it.
#[diagnostic::on_unimplemented(
    message = "this needs a `Pointer<Nav>`, but the pointer is a `Pointer<Append>`",
    label = "a pointer that ends in `/-` names the end of an array, where there is no value",
    note = "it can only be written to: by `add`, by `set`, or as the target of a move or a copy",
    note = "for an object member that is really named \"-\", call `.into_member()` first"
)]
pub trait Navigable: Kind {}

impl sealed::SealedKind for Nav {
    const NAME: &'static str = "Nav";
    const APPENDS: bool = false;
}

impl sealed::SealedKind for Append {
    const NAME: &'static str = "Append";
    const APPENDS: bool = true;
}

impl Kind for Nav {}
impl Kind for Append {}
impl Navigable for Nav {}

/// A [`Pointer`] of either kind or an [`AnyPointer`], or a reference to one. Sealed.
pub trait AsPointer: AsRef<str> + sealed::Sealed {}

impl<K: Kind> AsPointer for Pointer<K> {}
impl AsPointer for AnyPointer {}
impl<P: AsPointer> AsPointer for &P {}

impl<K: Kind> sealed::Sealed for Pointer<K> {}
impl sealed::Sealed for AnyPointer {}
impl<P: AsPointer> sealed::Sealed for &P {}
