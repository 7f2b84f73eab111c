//! Patch objects on a Rust value, in place.

use super::{PatchObject, PatchObjectError, PatchObjectOptions};
use crate::patch::Policy;
use crate::typed::PatchInPlace;
use crate::typed::in_place::apply::plan_in_place;
use crate::typed::round_trip::experiment::DecodeBudget;

/// Patching a Rust value in place.
impl PatchObject {
    /// Applies the patch to `record`, and changes only the properties that it names.
    ///
    /// The rules are those of [`Patch::apply_in_place`](crate::Patch::apply_in_place). `null` gives a
    /// field what serde gives a missing one.
    ///
    /// ```
    /// # use {serde_json::json, std::collections::BTreeMap, typed_json_pointer::{Fields, jmap::PatchObject}};
    /// #[derive(serde::Serialize, serde::Deserialize, Fields)]
    /// struct Email { keywords: BTreeMap<String, bool> }
    ///
    /// let mut email = Email { keywords: BTreeMap::new() };
    /// let patch: PatchObject = serde_json::from_value(json!({"keywords/$seen": true})).unwrap();
    /// patch.apply_in_place(&mut email).unwrap();
    /// assert!(email.keywords["$seen"]);
    /// ```
    ///
    /// # Errors
    ///
    /// As [`apply_as`](Self::apply_as). `record` is then exactly as it was.
    pub fn apply_in_place<T: PatchInPlace>(&self, record: &mut T) -> Result<(), PatchObjectError> {
        self.apply_in_place_with(record, &PatchObjectOptions::new())
    }

    /// [`apply_in_place`](Self::apply_in_place) with options.
    ///
    /// # Errors
    ///
    /// As `apply_in_place`.
    pub fn apply_in_place_with<T: PatchInPlace>(
        &self,
        record: &mut T,
        options: &PatchObjectOptions<'_>,
    ) -> Result<(), PatchObjectError> {
        Policy::new().apply_patch_object_with(self, record, options)
    }
}

impl Policy {
    /// [`apply`](Self::apply) for a JMAP patch object. A refusal is `invalidProperties`, as RFC 8620
    /// asks for a server-set property, and has the class [`Forbidden`](crate::ErrorClass::Forbidden).
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::{Fields, Policy, jmap::PatchObject, path}};
    /// #[derive(serde::Serialize, serde::Deserialize, Fields)]
    /// struct Mailbox { id: String, name: String }
    ///
    /// let policy = Policy::new().read_only(path!(Mailbox, id));
    /// let mut mailbox = Mailbox { id: "m1".into(), name: "Inbox".into() };
    /// let patch: PatchObject = serde_json::from_value(json!({"id": "m2", "name": "In"})).unwrap();
    /// assert_eq!(policy.apply_patch_object(&patch, &mut mailbox).unwrap_err().properties(), ["id"]);
    /// ```
    ///
    /// # Errors
    ///
    /// The policy refuses the patch, or it fails as in [`PatchObject::apply_in_place`].
    pub fn apply_patch_object<T: PatchInPlace>(
        &self,
        patch: &PatchObject,
        record: &mut T,
    ) -> Result<(), PatchObjectError> {
        self.apply_patch_object_with(patch, record, &PatchObjectOptions::new())
    }

    /// [`apply_patch_object`](Self::apply_patch_object) with options.
    ///
    /// # Errors
    ///
    /// As `apply_patch_object`.
    pub fn apply_patch_object_with<T: PatchInPlace>(
        &self,
        patch: &PatchObject,
        record: &mut T,
        options: &PatchObjectOptions<'_>,
    ) -> Result<(), PatchObjectError> {
        let plan = |patch: &PatchObject, budget: &DecodeBudget<'_>| {
            plan_in_place(record, self, budget, &|editor| patch.edit(editor, options))
        };
        patch.attempt(options, &plan).map(|commit| commit(record))
    }
}
