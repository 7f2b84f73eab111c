//! The public calls that read the value at a pointer.

use super::error::{EvalError, Found};
use super::walk;
use crate::node::{Node, NodeMut};
use crate::pointer::{Kind, Navigable, Pointer};
use crate::token::{self, ParseError};

/// Looks up a pointer that is given as text, without making a [`Pointer`] of it.
///
/// It allocates nothing, unless a token of over 256 bytes has an escape. A final `-` names a member.
///
/// ```
/// # use {serde_json::json, typed_json_pointer::lookup};
/// let doc = json!({"a/b": [1]});
/// assert_eq!(lookup("/a~1b/0", &doc), Ok(Some(&json!(1))));
/// assert_eq!(lookup("/c", &doc), Ok(None));
/// assert!(lookup("c", &doc).is_err());
/// ```
///
/// # Errors
///
/// `pointer` is not a JSON Pointer.
#[inline]
pub fn lookup<'a, N: Node + ?Sized>(
    pointer: &str,
    doc: &'a N,
) -> Result<Option<&'a N>, ParseError> {
    token::check_pointer(pointer)?;
    Ok(walk::find(doc, pointer))
}

/// Reading. A walk takes one lookup per token.
impl<K: Kind> Pointer<K> {
    /// The value that the pointer names.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::pointer};
    /// let doc = json!({"users": [{"name": "Ada"}]});
    /// assert_eq!(pointer!("/users/0/name").get(&doc)?, "Ada");
    /// # Ok::<(), typed_json_pointer::EvalError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A token cannot be followed.
    #[inline]
    pub fn get<'a, N: Node + ?Sized>(&self, doc: &'a N) -> Result<&'a N, EvalError>
    where
        K: Navigable,
    {
        walk::get(doc, self.as_str())
    }

    /// Like [`get`](Self::get), but builds no error. Use it where the value is often absent.
    #[inline]
    pub fn find<'a, N: Node + ?Sized>(&self, doc: &'a N) -> Option<&'a N>
    where
        K: Navigable,
    {
        walk::find(doc, self.as_str())
    }

    /// The value that the pointer names, to change in place.
    ///
    /// # Errors
    ///
    /// A token cannot be followed.
    pub fn get_mut<'a, N: NodeMut>(&self, doc: &'a mut N) -> Result<&'a mut N, EvalError>
    where
        K: Navigable,
    {
        // The borrow checker keeps `doc` borrowed after a failed mutable walk, so the error is built
        // by an immutable walk first.
        self.get(doc)?;
        let tree = doc.tree_name();
        self.find_mut(doc)
            .ok_or_else(|| EvalError::new(self.as_str(), self.as_str(), Found::nothing(tree)))
    }

    /// Like [`get_mut`](Self::get_mut), but builds no error, and walks once instead of twice.
    #[inline]
    pub fn find_mut<'a, N: NodeMut>(&self, doc: &'a mut N) -> Option<&'a mut N>
    where
        K: Navigable,
    {
        walk::find_mut(doc, self.as_str())
    }
}
