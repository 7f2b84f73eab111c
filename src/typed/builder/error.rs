use alloc::string::String;
use core::fmt;

use crate::message::At;
use crate::pointer::Pointer;

/// Why a builder cannot turn one of the things that it was given into its result. It is the cause
/// inside a [`TypedError`](crate::TypedError).
///
/// ```
/// use typed_json_pointer::{BuildErrorKind, Patch, TypedErrorKind, path};
///
/// let mut edit = Patch::builder_for::<Vec<String>>();
/// edit.remove(path!(Vec<String>, [. == "draft"]));
/// let error = edit.build_against(&vec![]).unwrap_err();
///
/// let TypedErrorKind::Build(cause) = error.kind() else { unreachable!() };
/// assert_eq!((cause.index(), cause.kind()), (0, BuildErrorKind::NoMatch));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct BuildError {
    pub(crate) index: usize,
    /// The name of the builder's call, such as `remove`.
    pub(crate) call: &'static str,
    pub(crate) pointer: Pointer,
    pub(crate) kind: BuildErrorKind,
    pub(crate) reason: String,
}

/// The cause of a [`BuildError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BuildErrorKind {
    /// The path has a selector, which only `build_against` and its variants can resolve.
    NeedsDocument,
    /// No element has the key that a selector asks for.
    NoMatch,
    /// More than one element has that key.
    SeveralMatches,
    /// The path goes through an enum variant that the document does not hold.
    OtherVariant,
    /// The format has no way to say this, as a merge patch has none for an edit at an index.
    Inexpressible,
}

impl BuildError {
    /// Which of the builder's operations is at fault, from 0. Those that the builder adds by itself
    /// are not counted.
    pub fn index(&self) -> usize {
        self.index
    }

    /// What went wrong.
    pub fn kind(&self) -> BuildErrorKind {
        self.kind
    }

    /// The value at fault. For a selector, that is the array which it searches.
    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { index, call, pointer, reason, .. } = self;
        write!(f, "operation {index} ({call}) at {}: {reason}", At(pointer.as_str()))
    }
}
