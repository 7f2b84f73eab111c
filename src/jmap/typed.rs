//! Patch objects on Rust values.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::patch_object::property;
use super::{PatchObject, PatchObjectError, PatchObjectErrorKind, PatchObjectOptions};
use crate::decode::locate::missing_field;
use crate::node::order;
use crate::pointer::Pointer;
use crate::token::raw;
use crate::typed::rebuild::{has_the_nulls, rebuild, sent_to};
use crate::typed::{TypedError, TypedErrorKind, encode};

/// Each invalid property costs one more decoding.
const MAX_INVALID: usize = 32;

#[derive(Debug)]
enum Failure {
    Patch(PatchObjectError),
    Type(TypedError),
}

impl From<TypedError> for Failure {
    fn from(error: TypedError) -> Self {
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
    /// its value does not fit. The first 32 such keys are listed.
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
        // The error is made to be sent, so it quotes nothing of the record.
        let mut error = match self.rebuild(record, options) {
            Ok(value) => return Ok(value),
            Err(Failure::Patch(error)) => return Err(error),
            Err(Failure::Type(error)) if !is_about_a_property(&error) => return Err(unfit(&error)),
            Err(Failure::Type(error)) => error,
        };
        let (reason, mut rest, mut properties) = (error.to_string(), self.clone(), Vec::new());
        while properties.len() < MAX_INVALID {
            let blamed = rest.keys_at_fault(&error);
            if blamed.is_empty() {
                // No key is near: another key has changed what is expected there.
                if properties.is_empty() {
                    properties.extend(rest.as_map().keys().cloned());
                }
                break;
            }
            order::remove_all(&mut rest.0, blamed.iter().map(String::as_str));
            properties.extend(blamed);
            match rest.rebuild(record, options) {
                Err(Failure::Type(next)) if is_about_a_property(&next) => error = next,
                _ => break,
            }
        }
        properties.sort_unstable();
        let key = properties.first().cloned().unwrap_or_default();
        Err(PatchObjectError::new(
            &key,
            PatchObjectErrorKind::InvalidProperties { properties, reason },
        ))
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
            [old, new].map(|record| encode(record).map_err(|error| unfit(&error)));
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

    fn rebuild<T: Serialize + DeserializeOwned>(
        &self,
        record: &T,
        options: &PatchObjectOptions<'_>,
    ) -> Result<T, Failure> {
        rebuild(record, &options.limits, |doc| {
            // A key that is no pointer is refused below.
            let places =
                self.as_map().iter().filter_map(|(key, value)| Some((property(key).ok()?, value)));
            let (absent, written): (Vec<_>, Vec<_>) =
                places.partition(|(place, value)| value.is_null() && place.find(doc).is_none());
            self.apply_with(doc, options).map_err(Failure::Patch)?;
            let mut sent = sent_to(written.into_iter().map(|(place, _)| place), doc);
            sent.extend(absent.into_iter().map(|(place, _)| (place, Value::Null)));
            Ok(sent)
        })
    }

    /// The keys at, above or below the value at fault.
    fn keys_at_fault(&self, error: &TypedError) -> Vec<String> {
        let mut place = error.pointer().clone();
        if let TypedErrorKind::Decode(cause) = error.kind() {
            place.extend(missing_field(&cause.to_string()));
        }
        let is_near = |key: &&String| {
            property(key).is_ok_and(|own| own.starts_with(&place) || place.starts_with(&own))
        };
        self.as_map().keys().filter(is_near).cloned().collect()
    }
}

fn is_about_a_property(error: &TypedError) -> bool {
    matches!(error.kind(), TypedErrorKind::Decode(_) | TypedErrorKind::Dropped)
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
