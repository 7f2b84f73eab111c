//! Patch objects on Rust values.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::patch_object::{check, check_overlap, property};
use super::{PatchObject, PatchObjectError, PatchObjectErrorKind, PatchObjectOptions};
use crate::decode::serde_internals::Message;
use crate::limits::Limit;
use crate::node::{order, sort, tree};
use crate::patch::ErrorClass;
use crate::pointer::Pointer;
use crate::token::raw;
use crate::typed::canonical::{encode_for_diff, has_the_nulls};
use crate::typed::draft::editor::Editor;
use crate::typed::round_trip::apply::edit_copy;
use crate::typed::round_trip::experiment::DecodeBudget;
use crate::typed::{TypedError, TypedErrorKind};

/// Each invalid property that an error lists costs one more attempt. The list ends at this length,
/// or once the values that the attempts have decoded pass [`Limit::CopyBytes`].
const MAX_INVALID: usize = 32;

#[derive(Debug)]
pub(super) enum Failure {
    Patch(PatchObjectError),
    Type(TypedError),
}

impl From<TypedError> for Failure {
    fn from(error: TypedError) -> Self {
        // The error is made to be sent, so it quotes nothing of the record.
        Self::Type(error.redacted())
    }
}

/// Patching Rust values.
impl PatchObject {
    /// Applies the patch to the JSON form of `record`, and decodes the result as a new value.
    ///
    /// As with [`Patch::apply_as`](crate::Patch::apply_as), **fields that serde skips come back as
    /// their defaults**. `null` gives a field what serde gives a missing one.
    ///
    /// ```
    /// # use {serde_json::json, typed_json_pointer::jmap::PatchObject};
    /// #[derive(Debug, serde::Serialize, serde::Deserialize)]
    /// struct Mailbox { name: String, order: u32 }
    ///
    /// let patch: PatchObject = serde_json::from_value(json!({"colour": "red", "order": -1}))?;
    /// let error = patch.apply_as(&Mailbox { name: "Inbox".into(), order: 0 }).unwrap_err();
    /// assert_eq!(error.error_type(), "invalidProperties");
    /// assert_eq!(error.properties(), ["colour", "order"]);
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`apply`](Self::apply); or, as `invalidProperties`, a property is unknown to the type or
    /// its value does not fit. Up to 32 such keys are listed, and fewer for a very large record.
    pub fn apply_as<T: Serialize + DeserializeOwned>(
        &self,
        record: &T,
    ) -> Result<T, PatchObjectError> {
        self.apply_as_with(record, &PatchObjectOptions::new())
    }

    /// [`apply_as`](Self::apply_as) with options.
    ///
    /// # Errors
    ///
    /// As `apply_as`.
    pub fn apply_as_with<T: Serialize + DeserializeOwned>(
        &self,
        record: &T,
        options: &PatchObjectOptions<'_>,
    ) -> Result<T, PatchObjectError> {
        self.attempt(options, &|patch, budget| {
            edit_copy(record, budget, &|editor| patch.edit(editor, options))
        })
    }

    /// [`diff`](Self::diff) of the JSON forms of two records.
    ///
    /// A field that becomes `None` gets `null`, provided that [`apply_as`](Self::apply_as) then gives
    /// `new`.
    ///
    /// # Errors
    ///
    /// As `diff`, or a record has no JSON form.
    pub fn diff_as<T: Serialize + DeserializeOwned>(
        old: &T,
        new: &T,
    ) -> Result<Self, PatchObjectError> {
        let [before, after] =
            [old, new].map(|record| encode_for_diff(record).map_err(|error| unfit(&error)));
        let (before, after) = (before?, after?);
        Self::diff(&before, &after).or_else(|error| {
            let is_nulled = |property: &Pointer| property.find(&after).is_some_and(Value::is_null);
            let top_level_null = |property: &Pointer| {
                (raw::count(property.as_str()) == 1 && is_nulled(property)).then_some(Value::Null)
            };
            let patch = Self::diff_with(
                &before,
                &after,
                &PatchObjectOptions::new().defaults(top_level_null),
            )?;
            let is_exact = patch.apply_as(old).is_ok_and(|value| has_the_nulls(&value, &after));
            if is_exact { Ok(patch) } else { Err(error) }
        })
    }

    /// Runs the patch on a draft.
    pub(super) fn edit(
        &self,
        editor: &mut Editor<'_, '_>,
        options: &PatchObjectOptions<'_>,
    ) -> Result<(), Failure> {
        let mut properties = Vec::with_capacity(self.0.len());
        for (key, value) in &self.0 {
            // A key that is no pointer is refused by `check`.
            property(key).map_or(Ok(()), |property| editor.prepare_write(property.as_str()))?;
            let property = check(key, value, editor.root(), options).map_err(|mut kind| {
                if let PatchObjectErrorKind::Parent(missing) = &mut kind {
                    editor.redact(missing);
                }
                Failure::Patch(PatchObjectError::new(key, kind))
            });
            properties.push(property?);
        }
        check_overlap(&properties).map_err(Failure::Patch)?;
        for (property, value) in properties.iter().zip(self.0.values()) {
            let default = value.is_null().then(|| options.default_of(property)).flatten();
            editor.set(
                property.as_str(),
                if value.is_null() { default.as_ref() } else { Some(value) },
            );
        }
        Ok(())
    }

    /// Calls `run` with this patch. If a property is at fault, it calls it again without that one,
    /// and so on, because RFC 8620 asks for a list of all that are invalid.
    pub(super) fn attempt<R>(
        &self,
        options: &PatchObjectOptions<'_>,
        run: &dyn Fn(&Self, &DecodeBudget<'_>) -> Result<R, Failure>,
    ) -> Result<R, PatchObjectError> {
        let budget = DecodeBudget::new(&options.limits);
        match run(self, &budget) {
            Ok(result) => Ok(result),
            Err(Failure::Patch(error)) => Err(error),
            Err(Failure::Type(error)) if is_about_a_property(&error) => {
                // Each attempt also copies the patch's values into a draft.
                let patch_bytes: usize = self.0.values().map(|it| tree::extent(it).bytes).sum();
                let mut spent = budget.total();
                Err(self.invalid_properties(error, &mut |rest| {
                    let budget = DecodeBudget::new(&options.limits);
                    let failure = (spent
                        <= options.limits.get(Limit::CopyBytes) / tree::VALUE_BYTES)
                        .then(|| run(rest, &budget).err())?;
                    spent = spent.saturating_add(budget.total() + patch_bytes / tree::VALUE_BYTES);
                    failure
                }))
            }
            Err(Failure::Type(error)) => Err(unfit(&error)),
        }
    }

    fn invalid_properties(
        &self,
        first: TypedError,
        retry: &mut dyn FnMut(&Self) -> Option<Failure>,
    ) -> PatchObjectError {
        let (mut rest, mut properties, mut next) = (self.clone(), Vec::new(), None);
        while properties.len() < MAX_INVALID {
            let blamed = rest.keys_at_fault(next.as_ref().unwrap_or(&first));
            if blamed.is_empty() {
                // No key is near: another key has changed what is expected there.
                if properties.is_empty() {
                    properties.extend(rest.as_map().keys().cloned());
                }
                break;
            }
            order::remove_all(&mut rest.0, blamed.iter().map(String::as_str));
            properties.extend(blamed);
            match retry(&rest) {
                Some(Failure::Type(error)) if is_about_a_property(&error) => next = Some(error),
                _ => break,
            }
        }
        sort::sort_by(&mut properties, Ord::cmp);
        let key = properties.first().cloned().unwrap_or_default();
        let kind = match first.kind() {
            TypedErrorKind::Policy(refusal) => {
                PatchObjectErrorKind::Forbidden { properties, refusal: refusal.clone() }
            }
            _ => PatchObjectErrorKind::InvalidProperties { properties, reason: first.to_string() },
        };
        PatchObjectError::new(&key, kind)
    }

    /// The keys at, above or below the value at fault.
    fn keys_at_fault(&self, error: &TypedError) -> Vec<String> {
        let mut place = error.pointer().clone();
        if let TypedErrorKind::Decode(cause) = error.kind() {
            place.extend(Message::of(cause).missing_field());
        }
        let is_near = |key: &&String| {
            property(key).is_ok_and(|own| own.starts_with(&place) || place.starts_with(&own))
        };
        self.as_map().keys().filter(is_near).cloned().collect()
    }
}

fn is_about_a_property(error: &TypedError) -> bool {
    matches!(error.class(), ErrorClass::CannotApply | ErrorClass::Forbidden)
}

fn unfit(error: &TypedError) -> PatchObjectError {
    let kind = match error.kind() {
        TypedErrorKind::Edit(edit) => edit.limit_error().map(PatchObjectErrorKind::Limit),
        _ => None,
    };
    let key = error.pointer().as_str().get(1..).unwrap_or_default();
    PatchObjectError::new(
        key,
        kind.unwrap_or_else(|| PatchObjectErrorKind::Encode(error.to_string())),
    )
}
