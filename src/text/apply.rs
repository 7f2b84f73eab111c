//! JSON Patch on text.

use alloc::string::String;

use super::draft::Draft;
use super::edit::{self, Edit};
use super::error::{TextError, TextErrorKind};
use super::options::TextOptions;
use crate::edit::EditOptions;
use crate::patch::Patch;
use crate::patch::apply::run_on_draft;
use crate::patch::journal::Change;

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

impl Edit for Patch {
    fn edit<'t>(
        &'t self,
        draft: &mut Draft<'t>,
        options: &EditOptions,
    ) -> Result<(), TextErrorKind> {
        run_on_draft(draft, self.as_slice(), options, Change::commit).map_err(TextErrorKind::Patch)
    }
}
