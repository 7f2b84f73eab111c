//! Reading and writing Rust values in a `Value`.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::decode::{AccessError, AccessErrorKind};
use crate::edit::EditOptions;
use crate::pointer::{Kind, Navigable, Pointer, impl_for_every_pointer};

/// Typed access to a `serde_json::Value`.
impl<K: Kind> Pointer<K> {
    /// Decodes the value as a `T`, which may borrow from `doc`.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::pointer};
    /// let doc = json!({"tags": ["a", "b"]});
    /// let tags: Vec<&str> = pointer!("/tags").get_as(&doc)?;
    /// assert_eq!(tags, ["a", "b"]);
    /// # Ok::<(), typed_json_pointer::AccessError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The value does not exist, or is not a `T`.
    pub fn get_as<'a, T: Deserialize<'a>>(&self, doc: &'a Value) -> Result<T, AccessError>
    where
        K: Navigable,
    {
        AccessError::decode(self.as_str(), self.get(doc)?)
    }

    /// Like [`get_as`](Self::get_as), with `default` where the pointer names nothing.
    ///
    /// # Errors
    ///
    /// The value exists, even as `null`, and is not a `T`.
    pub fn get_as_or<'a, T: Deserialize<'a>>(
        &self,
        doc: &'a Value,
        default: T,
    ) -> Result<T, AccessError>
    where
        K: Navigable,
    {
        self.find(doc).map_or(Ok(default), |target| AccessError::decode(self.as_str(), target))
    }

    /// Decodes the value, passes it to `update` and writes the result in its place. Members that
    /// `T` does not keep are lost.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::pointer};
    /// let mut doc = json!({"visits": 1});
    /// pointer!("/visits").update_as(&mut doc, |visits: u32| visits + 1)?;
    /// assert_eq!(doc, json!({"visits": 2}));
    /// # Ok::<(), typed_json_pointer::AccessError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`get_as`](Self::get_as) and [`set_as`](Self::set_as).
    pub fn update_as<T: DeserializeOwned, U: Serialize>(
        &self,
        doc: &mut Value,
        update: impl FnOnce(T) -> U,
    ) -> Result<(), AccessError>
    where
        K: Navigable,
    {
        let updated = update(self.get_as(doc)?);
        self.set_as(doc, updated).map(drop)
    }

    /// Like [`update_as`](Self::update_as), but starts from `default` where the pointer names
    /// nothing, and creates missing parents.
    ///
    /// # Errors
    ///
    /// As [`get_as_or`](Self::get_as_or) and [`set_as`](Self::set_as).
    pub fn update_as_or<T: DeserializeOwned, U: Serialize>(
        &self,
        doc: &mut Value,
        default: T,
        update: impl FnOnce(T) -> U,
    ) -> Result<(), AccessError>
    where
        K: Navigable,
    {
        let updated = update(self.get_as_or(doc, default)?);
        self.set_as_with(doc, updated, &EditOptions::new().create_parents(true)).map(drop)
    }
}

impl_for_every_pointer! {
    /// [`set`](Self::set) for any `Serialize` value. As in `serde_json`, NaN and infinity
    /// become `null`.
    ///
    /// # Errors
    ///
    /// The value has no JSON form, or `set` fails.
    pub fn set_as(&self, doc: &mut Value, value: impl Serialize) -> Result<Option<Value>, AccessError> {
        self.set_as_with(doc, value, &EditOptions::new())
    }

    /// [`set_as`](Self::set_as) with options.
    ///
    /// # Errors
    ///
    /// As `set_as`, less what the options allow.
    pub fn set_as_with(
        &self,
        doc: &mut Value,
        value: impl Serialize,
        options: &EditOptions,
    ) -> Result<Option<Value>, AccessError> {
        let value = serde_json::to_value(value)
            .map_err(|error| AccessError::new(self.as_str(), AccessErrorKind::Encode(error)))?;
        Ok(self.set_with(doc, value, options)?)
    }
}
