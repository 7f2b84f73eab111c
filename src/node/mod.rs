//! The traits that a tree implements so that pointers can walk and edit it.
//!
//! `json` and `toml` implement them. `tree` compares, clones and measures any tree without
//! recursion, and `compact` measures a `Value` as JSON text. `number` and `order` hide the
//! differences that the features of `serde_json` make. `sort` is a sort that all modules share, to
//! save compile time.

#[cfg(any(feature = "diff", feature = "refs"))]
pub(crate) mod compact;
mod json;
pub(crate) mod number;
pub(crate) mod order;
pub(crate) mod sort;
#[cfg(feature = "toml")]
mod toml;
pub(crate) mod tree;

use core::fmt;

/// The JSON type of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeKind {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool,
    /// An integer or a float.
    Number,
    /// Text.
    String,
    /// Elements by index.
    Array,
    /// Members by name.
    Object,
    /// A scalar that JSON lacks, such as a TOML date.
    Other,
}

impl NodeKind {
    #[inline]
    pub(crate) fn is_container(self) -> bool {
        matches!(self, Self::Array | Self::Object)
    }
}

impl fmt::Display for NodeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Null => "null",
            Self::Bool => "boolean",
            Self::Number => "number",
            Self::String => "string",
            Self::Array => "array",
            Self::Object => "object",
            Self::Other => "scalar",
        })
    }
}

/// A tree that pointers can read.
///
/// `serde_json::Value` implements it, and `toml::Value` with the `toml` feature.
/// The example `own_tree` implements it for a new type, and `mixed_trees` for a
/// trait object that spans two.
pub trait Node {
    /// A short name for this type of tree, such as `"json"`. Errors carry it.
    fn tree_name(&self) -> &'static str;

    /// What this node is.
    fn kind(&self) -> NodeKind;

    /// The number of members or elements; 0 for a scalar.
    fn child_count(&self) -> usize;

    /// The member called `name`, if this is an object that has one.
    fn member(&self, name: &str) -> Option<&Self>;

    /// The element at `index`, if this is an array that has one.
    fn element(&self, index: usize) -> Option<&Self>;

    /// Every member, in order; none if this is not an object.
    fn members(&self) -> impl Iterator<Item = (&str, &Self)>;
}

/// A tree that pointers can edit.
///
/// The crate inserts and removes only where it has checked that the node has the right kind
/// and that the position is in range.
pub trait NodeMut: Node + Sized {
    /// An object without members.
    fn empty_object() -> Self;

    /// An array without elements.
    fn empty_array() -> Self;

    /// As [`Node::member`].
    fn member_mut(&mut self, name: &str) -> Option<&mut Self>;

    /// As [`Node::element`].
    fn element_mut(&mut self, index: usize) -> Option<&mut Self>;

    /// Adds a member that the object lacks, so that it has `position` members before it.
    /// A tree that keeps no order ignores `position`.
    fn insert_member(&mut self, position: usize, name: &str, value: Self);

    /// Removes a member and keeps the order of the others. Returns the position that
    /// [`insert_member`](Self::insert_member) needs to put it back, and its value.
    fn remove_member(&mut self, name: &str) -> Option<(usize, Self)>;

    /// Inserts an element before `index`, which may be the array's length.
    fn insert_element(&mut self, index: usize, value: Self);

    /// Removes an element and closes the gap.
    fn remove_element(&mut self, index: usize) -> Option<Self>;

    /// Whether two scalars of one kind are equal for `test`: numbers by exact value.
    fn scalar_eq(&self, other: &Self) -> bool;

    /// The bytes that a scalar holds on the heap, which count towards
    /// [`Limit::CopyBytes`](crate::Limit::CopyBytes).
    fn scalar_bytes(&self) -> usize {
        0
    }

    /// Drops a value that an edit refused. Override it if a plain drop of a very deep value
    /// would overflow the stack.
    fn discard(self) {}
}
