//! `apply_as`: the round trip of a whole value.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::checked::{Names, RoundTrip};
use super::experiment::DecodeBudget;
use crate::edit::EditOptions;
use crate::patch::Patch;
use crate::typed::draft::capture::capture;
use crate::typed::draft::editor::Editor;
use crate::typed::error::TypedError;

/// Patching a copy of a Rust value.
impl Patch {
    /// Applies the patch to the JSON form of `value`, and decodes the result as a new value.
    ///
    /// This is for types that cannot derive [`Fields`](trait@crate::Fields). Otherwise use
    /// `apply_in_place`, because what the JSON does not show cannot come
    /// back: **a field that serde skips gets its default**.
    ///
    /// `Ok` means that every place which the patch did not name serializes as it did before, and
    /// that no write was ignored, as one to a misspelt field would be. Writing a known field with
    /// the value that it leaves out, such as `null`, is fine.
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
    /// An operation fails, the result is not a `T`, a write would be lost, or a place would change
    /// that the patch does not name.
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
        edit_copy(value, &DecodeBudget::new(&options.limits), &|editor| editor.apply(self, options))
    }
}

/// Runs `edit` on a draft of `value`, and decodes the result.
pub(crate) fn edit_copy<T: Serialize + DeserializeOwned, E: From<TypedError>>(
    value: &T,
    budget: &DecodeBudget<'_>,
    edit: &dyn Fn(&mut Editor<'_, '_>) -> Result<(), E>,
) -> Result<T, E> {
    let root = capture(value).map_err(|cause| TypedError::unencodable("", cause))?;
    let mut editor = Editor::for_copy(root);
    edit(&mut editor)?;
    let original = || capture(value);
    let round_trip = RoundTrip {
        decode: &|input| T::deserialize(input.lending()),
        capture: &capture,
        original: Some(&original),
        names: Names::Read,
        base: "",
        budget,
    };
    Ok(round_trip.decode_checked(&mut editor.finish())?.0)
}
