//! The pointer types and their written forms.
//!
//! `kinded` has `Pointer<K>`, `kind` its two kinds, `any` the enum of both, and `as_pointer` the
//! trait for an argument that may be any of these. The methods that they share are written once
//! with the macro below: `parts` takes a pointer apart, `compare` orders pointers, `forms` and
//! `serde` read and write them. `literal` is the `pointer!` macro. `pattern` and `relative` are two
//! related syntaxes, and `trie` holds many pointers at once.

/// Gives `Pointer<K>` and `AnyPointer` the same methods, or the same trait.
macro_rules! impl_for_every_pointer {
    (impl $name:ty { $($item:item)* }) => {
        impl<K: $crate::pointer::Kind> $name for $crate::pointer::Pointer<K> { $($item)* }
        impl $name for $crate::pointer::AnyPointer { $($item)* }
    };
    ($($item:item)*) => {
        impl<K: $crate::pointer::Kind> $crate::pointer::Pointer<K> { $($item)* }
        impl $crate::pointer::AnyPointer { $($item)* }
    };
}
pub(crate) use impl_for_every_pointer;

mod any;
mod as_pointer;
mod compare;
pub(crate) mod forms;
mod kind;
mod kinded;
pub(crate) mod literal;
mod parts;
pub(crate) mod pattern;
pub(crate) mod relative;
pub(crate) mod serde;
pub(crate) mod trie;

pub use self::serde::{as_fragment, as_member};
pub use any::AnyPointer;
pub use as_pointer::AsPointer;
pub use kind::{Append, Kind, Nav, Navigable};
pub use kinded::Pointer;
pub use parts::Tokens;
pub use pattern::Pattern;
pub use relative::RelativePointer;
