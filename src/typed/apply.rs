use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::TypedError;
use super::rebuild::{rebuild, sent_to};
use super::written::Written;
use crate::edit::EditOptions;
use crate::patch::Patch;

/// Patching Rust values.
impl Patch {
    /// Applies the patch to the JSON form of `value`, and decodes the result as a new value.
    ///
    /// **Fields that serde skips come back as their defaults**, and so does one that is written
    /// under another name than it is read by.
    ///
    /// A write that the type would ignore, such as one to a misspelt field, is refused. Writing a
    /// known field with the value that it leaves out, such as `null`, is not.
    ///
    /// ```
    /// use typed_json_pointer::{Patch, pointer};
    ///
    /// #[derive(Debug, serde::Serialize, serde::Deserialize)]
    /// struct User { name: String }
    ///
    /// let user = User { name: "Ada".into() };
    /// let rename = Patch::builder().add(pointer!("/name"), "Alan").build();
    /// assert_eq!(rename.apply_as(&user)?.name, "Alan");
    ///
    /// let typo = Patch::builder().add(pointer!("/nmae"), "Alan").build();
    /// assert_eq!(typo.apply_as(&user).unwrap_err().pointer(), "/nmae");
    /// # Ok::<(), typed_json_pointer::TypedError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// An operation fails, the result is not a `T`, or a write would be lost.
    pub fn apply_as<T: Serialize + DeserializeOwned>(&self, value: &T) -> Result<T, TypedError> {
        self.apply_as_with(value, &EditOptions::new())
    }

    /// [`apply_as`](Self::apply_as) with options.
    ///
    /// # Errors
    ///
    /// As `apply_as`, less what the options allow.
    pub fn apply_as_with<T: Serialize + DeserializeOwned>(
        &self,
        value: &T,
        options: &EditOptions,
    ) -> Result<T, TypedError> {
        rebuild(value, &options.limits, |doc| {
            let mut written = Written::default();
            self.apply_observed(doc, options, |change| written.note(change))?;
            Ok(sent_to(written.places(), doc))
        })
    }
}
