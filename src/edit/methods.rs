//! The methods that edit a document at a pointer.

use super::error::EditError;
use super::ops;
use super::options::EditOptions;
use super::place::{Placed, Write};
use crate::eval::walk;
use crate::node::NodeMut;
use crate::pointer::{AsPointer, Kind, Navigable, Pointer, impl_for_every_pointer};

impl_for_every_pointer! {
    /// RFC 6902 `add`: inserts into an array, or writes a member whether or not it exists.
    /// Returns the member or root that it overwrote.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::pointer};
    /// let mut doc = json!({"tags": ["b"]});
    /// pointer!("/tags/0").add(&mut doc, json!("a"))?;
    /// pointer!("/tags/-").add(&mut doc, json!("c"))?;
    /// assert_eq!(doc, json!({"tags": ["a", "b", "c"]}));
    /// # Ok::<(), typed_json_pointer::EditError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The parent is missing or a scalar, the index is past the array's length, or the result
    /// would be too deep.
    pub fn add<N: NodeMut>(&self, doc: &mut N, value: N) -> Result<Option<N>, EditError> {
        self.add_with(doc, value, &EditOptions::new())
    }

    /// [`add`](Self::add) with options.
    ///
    /// # Errors
    ///
    /// As `add`, except for what the options allow.
    pub fn add_with<N: NodeMut>(
        &self,
        doc: &mut N,
        value: N,
        options: &EditOptions,
    ) -> Result<Option<N>, EditError> {
        ops::write(doc, self.as_str(), value, Write::Add, options).map(Placed::into_displaced)
    }

    /// Overwrites an existing value and returns it, or appends at a final `-`. Unlike `add`, it
    /// never shifts elements, and a mistyped name is an error instead of a new member.
    ///
    /// # Errors
    ///
    /// The target does not exist (see [`EditOptions::create_parents`]), or the result would be
    /// too deep.
    pub fn set<N: NodeMut>(&self, doc: &mut N, value: N) -> Result<Option<N>, EditError> {
        self.set_with(doc, value, &EditOptions::new())
    }

    /// [`set`](Self::set) with options.
    ///
    /// # Errors
    ///
    /// As `set`, except for what the options allow.
    pub fn set_with<N: NodeMut>(
        &self,
        doc: &mut N,
        value: N,
        options: &EditOptions,
    ) -> Result<Option<N>, EditError> {
        ops::write(doc, self.as_str(), value, Write::Set, options).map(Placed::into_displaced)
    }
}

/// Edits that need an existing value.
impl<K: Kind> Pointer<K> {
    /// RFC 6902 `remove`. Returns the value, and keeps the order of the other members.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::pointer};
    /// let mut doc = json!({"tags": ["a", "b"]});
    /// assert_eq!(pointer!("/tags/0").remove(&mut doc)?, "a");
    /// # Ok::<(), typed_json_pointer::EditError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The value does not exist, or is the root.
    pub fn remove<N: NodeMut>(&self, doc: &mut N) -> Result<N, EditError>
    where
        K: Navigable,
    {
        self.remove_with(doc, &EditOptions::new())?
            .ok_or_else(|| EditError::at_path(walk::explain(doc, self.as_str())))
    }

    /// [`remove`](Self::remove) with options. Returns `None` for a missing value that is ignored.
    ///
    /// # Errors
    ///
    /// As `remove`, except for what the options allow.
    pub fn remove_with<N: NodeMut>(
        &self,
        doc: &mut N,
        options: &EditOptions,
    ) -> Result<Option<N>, EditError>
    where
        K: Navigable,
    {
        Ok(ops::remove(doc, self.as_str(), options)?.map(|(_, value)| value))
    }

    /// RFC 6902 `replace`. Returns the old value.
    ///
    /// # Errors
    ///
    /// The value does not exist, or the result would be too deep.
    pub fn replace<N: NodeMut>(&self, doc: &mut N, value: N) -> Result<N, EditError>
    where
        K: Navigable,
    {
        self.replace_with(doc, value, &EditOptions::new())
    }

    /// [`replace`](Self::replace) with options. Only their limits have an effect.
    ///
    /// # Errors
    ///
    /// As `replace`.
    pub fn replace_with<N: NodeMut>(
        &self,
        doc: &mut N,
        value: N,
        options: &EditOptions,
    ) -> Result<N, EditError>
    where
        K: Navigable,
    {
        ops::write(doc, self.as_str(), value, Write::Replace, options)?
            .into_displaced()
            .ok_or_else(|| EditError::at_path(walk::explain(doc, self.as_str())))
    }

    /// RFC 6902 `move`: removes the value here, then adds it at `target`. Returns what it
    /// overwrote.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::pointer};
    /// let mut doc = json!({"todo": ["write"], "done": []});
    /// pointer!("/todo/0").move_to(&mut doc, pointer!("/done/-"))?;
    /// assert_eq!(doc, json!({"todo": [], "done": ["write"]}));
    /// # Ok::<(), typed_json_pointer::EditError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The value does not exist, `target` is inside it, or the `add` fails.
    pub fn move_to<N: NodeMut>(
        &self,
        doc: &mut N,
        target: impl AsPointer,
    ) -> Result<Option<N>, EditError>
    where
        K: Navigable,
    {
        self.move_to_with(doc, target, &EditOptions::new())
    }

    /// [`move_to`](Self::move_to) with options.
    ///
    /// # Errors
    ///
    /// As `move_to`, except for what the options allow.
    pub fn move_to_with<N: NodeMut>(
        &self,
        doc: &mut N,
        target: impl AsPointer,
        options: &EditOptions,
    ) -> Result<Option<N>, EditError>
    where
        K: Navigable,
    {
        let moved = ops::move_value(doc, self.as_str(), target.as_ref(), options)?;
        Ok(moved.and_then(|(_, placed)| placed.into_displaced()))
    }

    /// RFC 6902 `copy`: adds a clone of the value here at `target`. Returns what it overwrote.
    ///
    /// # Errors
    ///
    /// The value does not exist or is too large, or the `add` fails.
    pub fn copy_to<N: NodeMut + Clone>(
        &self,
        doc: &mut N,
        target: impl AsPointer,
    ) -> Result<Option<N>, EditError>
    where
        K: Navigable,
    {
        self.copy_to_with(doc, target, &EditOptions::new())
    }

    /// [`copy_to`](Self::copy_to) with options.
    ///
    /// # Errors
    ///
    /// As `copy_to`, except for what the options allow.
    pub fn copy_to_with<N: NodeMut + Clone>(
        &self,
        doc: &mut N,
        target: impl AsPointer,
        options: &EditOptions,
    ) -> Result<Option<N>, EditError>
    where
        K: Navigable,
    {
        let duplicate = |source: &N, extent| ops::CopyBudget::new(options).make(source, extent);
        ops::copy(doc, self.as_str(), target.as_ref(), options, duplicate)
            .map(Placed::into_displaced)
    }

    /// RFC 6902 `test`: whether the value exists and equals `expected`. Numbers compare by exact
    /// value, so 1 equals 1.0, and member order is ignored.
    #[must_use]
    pub fn test<N: NodeMut>(&self, doc: &N, expected: &N) -> bool
    where
        K: Navigable,
    {
        self.find(doc).is_some_and(|actual| ops::passes_test(actual, expected))
    }
}
