//! JSON Patch on text.

use alloc::string::String;

use serde_json::Value;

use super::draft::Draft;
use super::edit::{self, Edit};
use super::error::{TextError, TextErrorKind};
use super::options::TextOptions;
use crate::edit::ops::{self, Copies};
use crate::edit::place::{Placed, Write};
use crate::edit::{EditError, EditOptions};
use crate::eval::walk;
use crate::node::NodeMut;
use crate::patch::{Action, Patch, PatchError};

/// Patching text.
impl Patch {
    /// Applies the patch to JSON text, and builds no `Value` of it.
    ///
    /// Parsing the result gives what [`apply`](Self::apply) gives on the parsed input, and the same
    /// operations fail. Every byte that no operation touches is copied. What is new takes the
    /// indentation and separators of its neighbours.
    ///
    /// ```
    /// # use typed_json_pointer::{Patch, pointer};
    /// let patch = Patch::builder().replace(pointer!("/v"), 2).add(pointer!("/w"), true).build();
    /// let patched = patch.apply_str(r#"{ "n": 1E5, "v": 1 }"#)?;
    /// assert_eq!(patched, r#"{ "n": 1E5, "v": 2, "w": true }"#);
    /// # Ok::<(), typed_json_pointer::text::TextError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is not JSON, or an operation fails.
    pub fn apply_str(&self, json: &str) -> Result<String, TextError> {
        self.apply_str_with(json, &TextOptions::new())
    }

    /// [`apply_str`](Self::apply_str) with options.
    ///
    /// # Errors
    ///
    /// As `apply_str`, less what the options allow.
    pub fn apply_str_with(&self, json: &str, options: &TextOptions) -> Result<String, TextError> {
        edit::to_string(self, json, options)
    }

    /// [`apply_str_with`](Self::apply_str_with) into a writer, which it buffers and flushes.
    /// Nothing is written unless the whole patch applies.
    ///
    /// # Errors
    ///
    /// As `apply_str_with`, or writing fails.
    #[cfg(feature = "std")]
    pub fn apply_str_to(
        &self,
        json: &str,
        output: impl std::io::Write,
        options: &TextOptions,
    ) -> Result<(), TextError> {
        edit::to_writer(self, json, output, options)
    }
}

/// A draft that fails is dropped, so there is no undo log.
impl Edit for Patch {
    fn edit<'t>(
        &'t self,
        draft: &mut Draft<'t>,
        options: &EditOptions,
    ) -> Result<(), TextErrorKind> {
        let mut copies = Copies::new(options);
        for (index, operation) in self.iter().enumerate() {
            let displaced =
                step(draft, operation.action(), options, &mut copies).map_err(|error| {
                    TextErrorKind::Patch(PatchError::new(index, operation.kind(), error))
                })?;
            displaced.into_iter().for_each(Draft::discard);
        }
        Ok(())
    }
}

/// Returns the value that is no longer in the draft.
fn step<'t>(
    draft: &mut Draft<'t>,
    action: &'t Action,
    options: &EditOptions,
    copies: &mut Copies<'_>,
) -> Result<Option<Draft<'t>>, EditError> {
    let placed = match action {
        Action::Add { path, value } => {
            Some(ops::write(draft, path.as_str(), Draft::from_value(value), Write::Add, options)?)
        }
        Action::Replace { path, value } => Some(ops::write(
            draft,
            path.as_str(),
            Draft::from_value(value),
            Write::Replace,
            options,
        )?),
        Action::Move { from, path } => {
            ops::move_value(draft, from.as_str(), path.as_str(), options)?.map(|(_, placed)| placed)
        }
        Action::Copy { from, path } => {
            Some(ops::copy(draft, from.as_str(), path.as_str(), options, copies)?)
        }
        Action::Remove { path } => {
            return Ok(ops::remove(draft, path.as_str(), options)?.map(|(_, removed)| removed));
        }
        Action::Test { path, value } => return test(draft, path.as_str(), value).map(|()| None),
    };
    Ok(placed.and_then(Placed::into_displaced))
}

fn test(draft: &Draft<'_>, path: &str, expected: &Value) -> Result<(), EditError> {
    let actual = walk::get(draft, path).map_err(EditError::at_path)?.to_value();
    let outcome = ops::test(path, &actual, expected);
    actual.discard();
    outcome
}
