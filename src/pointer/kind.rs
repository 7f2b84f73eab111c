use core::fmt::Debug;
use core::hash::Hash;

pub(super) mod sealed {
    pub trait SealedKind {
        const NAME: &'static str;
        const APPENDS: bool;
    }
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
