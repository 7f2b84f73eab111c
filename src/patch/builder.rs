use alloc::string::String;

use serde::Serialize;
use serde_json::to_value;

use super::argument::{IntoAnyPointer, IntoPointer, IntoValue};
use super::{Action, Patch};
use crate::pointer::Navigable;

/// Builds a [`Patch`] whose pointers have the right kinds, or does not compile.
///
/// Each pointer is given by value, or by reference to be cloned, and a value is anything that is
/// `Into<Value>`. [`Patch::builder_for`] also checks fields and values against a Rust type.
///
/// ```
/// use typed_json_pointer::{Patch, pointer};
///
/// let patch = Patch::builder()
///     .test(pointer!("/version"), 3)
///     .add(pointer!("/tags/-"), "rust")
///     .describe("tag the release")
///     .move_to(pointer!("/draft"), pointer!("/text"))
///     .build();
/// assert_eq!(patch.len(), 3);
/// ```
///
/// ```compile_fail
/// # use typed_json_pointer::{Patch, pointer};
/// Patch::builder().remove(pointer!("/tags/-")); // there is nothing at the end to remove
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "call `build` to get the patch"]
pub struct PatchBuilder {
    patch: Patch,
}

impl Patch {
    /// Starts a patch whose pointer kinds are checked at compile time.
    pub fn builder() -> PatchBuilder {
        PatchBuilder::default()
    }
}

impl PatchBuilder {
    /// Appends an `add`.
    pub fn add(self, path: impl IntoAnyPointer, value: impl IntoValue) -> Self {
        self.then(Action::Add { path: path.into_any_pointer(), value: value.into_value() })
    }

    /// Appends a `remove`.
    pub fn remove<K: Navigable>(self, path: impl IntoPointer<K>) -> Self {
        self.then(Action::Remove { path: path.into_pointer().cast() })
    }

    /// Appends a `replace`.
    pub fn replace<K: Navigable>(self, path: impl IntoPointer<K>, value: impl IntoValue) -> Self {
        self.then(Action::Replace { path: path.into_pointer().cast(), value: value.into_value() })
    }

    /// Appends a `move`.
    pub fn move_to<K: Navigable>(
        self,
        from: impl IntoPointer<K>,
        path: impl IntoAnyPointer,
    ) -> Self {
        self.then(Action::Move { from: from.into_pointer().cast(), path: path.into_any_pointer() })
    }

    /// Appends a `copy`.
    pub fn copy_to<K: Navigable>(
        self,
        from: impl IntoPointer<K>,
        path: impl IntoAnyPointer,
    ) -> Self {
        self.then(Action::Copy { from: from.into_pointer().cast(), path: path.into_any_pointer() })
    }

    /// Appends a `test`.
    pub fn test<K: Navigable>(self, path: impl IntoPointer<K>, value: impl IntoValue) -> Self {
        self.then(Action::Test { path: path.into_pointer().cast(), value: value.into_value() })
    }

    /// [`add`](Self::add) for any `Serialize` value.
    ///
    /// # Errors
    ///
    /// The value has no JSON form, such as a map whose keys are lists.
    pub fn add_as(
        self,
        path: impl IntoAnyPointer,
        value: impl Serialize,
    ) -> Result<Self, serde_json::Error> {
        Ok(self.add(path, to_value(value)?))
    }

    /// [`replace`](Self::replace) for any `Serialize` value.
    ///
    /// # Errors
    ///
    /// The value has no JSON form, such as a map whose keys are lists.
    pub fn replace_as<K: Navigable>(
        self,
        path: impl IntoPointer<K>,
        value: impl Serialize,
    ) -> Result<Self, serde_json::Error> {
        Ok(self.replace(path, to_value(value)?))
    }

    /// [`test`](Self::test) for any `Serialize` value.
    ///
    /// # Errors
    ///
    /// The value has no JSON form, such as a map whose keys are lists.
    pub fn test_as<K: Navigable>(
        self,
        path: impl IntoPointer<K>,
        value: impl Serialize,
    ) -> Result<Self, serde_json::Error> {
        Ok(self.test(path, to_value(value)?))
    }

    /// Sets the description of the operation before it, if there is one.
    pub fn describe(mut self, description: impl Into<String>) -> Self {
        if let Some(last) = self.patch.operations.last_mut() {
            last.description = Some(description.into());
        }
        self
    }

    /// The finished patch.
    pub fn build(self) -> Patch {
        self.patch
    }

    fn then(mut self, action: Action) -> Self {
        self.patch.push(action);
        self
    }
}
