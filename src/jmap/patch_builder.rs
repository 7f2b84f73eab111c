//! Making a `PatchObject` with the typed builder.

use super::PatchObject;
use crate::typed::{TypedError, TypedPatchBuilder};

const FORMAT: &str = "a JMAP patch object";

impl<R: ?Sized> TypedPatchBuilder<R> {
    /// The same edits as a JMAP patch object (RFC 8620, section 5.3). `replace` acts as `add` does,
    /// and the server refuses a key whose parent is missing.
    ///
    /// ```
    /// # #[cfg(feature = "derive")] {
    /// use std::collections::BTreeMap;
    /// use serde_json::json;
    /// use typed_json_pointer::{Fields, Patch, path};
    ///
    /// #[derive(Fields)]
    /// struct Email { keywords: BTreeMap<String, bool> }
    ///
    /// let mut edit = Patch::builder_for::<Email>();
    /// edit.add(path!(Email, keywords["$seen"]), true).remove(path!(Email, keywords["$draft"]));
    /// let patch = edit.build_patch_object().unwrap();
    /// assert_eq!(json!(patch), json!({"keywords/$seen": true, "keywords/$draft": null}));
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// As [`build`](Self::build), or the format cannot express an operation. Those are a `test`, a
    /// move, a copy, an edit inside an array or of the whole record, and writing a `null` that is not
    /// the same as a missing field.
    pub fn build_patch_object(&mut self) -> Result<PatchObject, TypedError> {
        let mut patch = PatchObject::new();
        for mut write in self.build_member_writes(FORMAT)? {
            write.check_null(FORMAT)?;
            if patch.insert(&write.pointer, write.value.take().unwrap_or_default()).is_err() {
                let reason = [FORMAT, " has no key for the whole record"].concat();
                return Err(write.inexpressible(&write.pointer, reason));
            }
        }
        Ok(patch)
    }
}
