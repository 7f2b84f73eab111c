//! Rust types: paths into them, and patches that are built for them or applied to them.
//!
//! There are two pipelines, and both rest on `#[derive(Fields)]`.
//!
//! **Building.** `path` turns `path!(User, tags[0])` into a pointer whose type holds the root, the
//! target and the kind of place, so that rustc checks it. `builder` collects edits at such paths, and
//! writes them out as a JSON Patch, a Merge Patch or a JMAP patch object.
//!
//! **Applying.** A patch of any of the three formats runs on a `draft`: the value's JSON form as a
//! tree that remembers what the patch touched. Two back ends turn the draft into a Rust value again.
//! `round_trip` decodes all of it, which works for any serde type, and then verifies that nothing
//! else has changed. `in_place` follows the derive's description of the type to the touched fields,
//! and uses `round_trip` for those alone. Either way nothing is changed until every check has
//! passed. `protection` holds a `Policy` against the difference between an old and a new value.
//!
//! The other files stand alone: `value` and `serialized` read and write one typed value by pointer,
//! `diff` compares two by their `canonical` forms, and `finite` finds the floats that JSON lacks.

pub(crate) mod builder;
pub(crate) mod canonical;
#[cfg(feature = "diff")]
mod diff;
pub(crate) mod draft;
mod error;
mod finite;
#[cfg(feature = "derive")]
pub(crate) mod in_place;
pub(crate) mod path;
mod protection;
pub(crate) mod round_trip;
mod serialized;
mod value;

pub use builder::TypedPatchBuilder;
pub use builder::error::{BuildError, BuildErrorKind};
pub use builder::options::BuildOptions;
#[cfg(feature = "diff")]
pub use diff::{diff_as, diff_as_with};
pub(crate) use error::encode;
pub use error::{TypedError, TypedErrorKind};
#[cfg(feature = "derive")]
pub use in_place::select::PatchInPlace;
pub use path::{
    EditPath, Fields, PathError, PathErrorKind, PathFrom, SelectorPath, TypedPath, ValueFor, place,
};

/// Keeps the derive's description of a type only if patching in place is compiled. The derive's own
/// crate can be used without the feature.
#[cfg(feature = "derive")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_in_place {
    ($($item:item)*) => { $($item)* };
}

#[cfg(not(feature = "derive"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_in_place {
    ($($item:item)*) => {};
}
