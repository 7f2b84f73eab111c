//! Applying a patch to JSON text: scanning it, editing a draft, and printing the result.
//!
//! The draft and the printer are much code that many programs never call. So the functions that lead
//! to them are generic or `#[inline]`, and they are compiled only in a crate that patches text.

use alloc::borrow::Cow;
use alloc::string::String;

use super::draft::Draft;
use super::draft::container::FromText;
use super::error::{TextError, TextErrorKind};
use super::print::print;
use super::scan::comments::blank_comments;
use super::scan::index::IndexedText;
use crate::edit::EditOptions;
use crate::node::{NodeMut, tree};
use crate::patch::apply::run_on_draft;
use crate::patch::journal::Change;
use crate::patch::{Operation, Patch};

/// What the text may hold, and the leniencies and limits of its edits.
#[derive(Clone, Debug, Default)]
pub struct TextOptions {
    comments: bool,
    pub(crate) edit: EditOptions,
}

impl TextOptions {
    /// Plain JSON, and RFC 6902 to the letter.
    pub const fn new() -> Self {
        Self { comments: false, edit: EditOptions::new() }
    }

    /// Allows `//` and `/* */` comments and trailing commas, and keeps them.
    ///
    /// Removing a member or an element removes only the comments inside it, and those after it on
    /// the same line.
    #[must_use]
    pub const fn comments(mut self, allow: bool) -> Self {
        self.comments = allow;
        self
    }

    /// Sets the leniencies and limits, which are the same as for a `Value`.
    #[must_use]
    pub const fn edit(mut self, options: EditOptions) -> Self {
        self.edit = options;
        self
    }
}

/// Patching JSON text.
impl Patch {
    /// Applies the patch to JSON text, without parsing it into a `Value`.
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
    /// The text is not JSON, an operation fails, or copies and new indentation would go over
    /// [`Limit::CopyBytes`](crate::Limit::CopyBytes).
    #[inline]
    pub fn apply_str(&self, json: &str) -> Result<String, TextError> {
        self.apply_str_with(json, &TextOptions::new())
    }

    /// [`apply_str`](Self::apply_str) with options.
    ///
    /// # Errors
    ///
    /// As `apply_str`, except for what the options allow.
    #[inline]
    pub fn apply_str_with(&self, json: &str, options: &TextOptions) -> Result<String, TextError> {
        to_string(self, json, options)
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
        to_writer(self, json, output, options)
    }
}

/// A patch in any format that can be applied to text.
pub(crate) trait Edit {
    fn edit<'t>(
        &'t self,
        draft: &mut Draft<'t>,
        options: &EditOptions,
    ) -> Result<(), TextErrorKind>;

    /// The size of the patch, as [`tree::extent`] estimates it. The text may grow in proportion to
    /// it without counting towards a limit.
    fn size(&self) -> usize;
}

impl Edit for Patch {
    #[inline]
    fn edit<'t>(
        &'t self,
        draft: &mut Draft<'t>,
        options: &EditOptions,
    ) -> Result<(), TextErrorKind> {
        run_on_draft(draft, self.as_slice(), options, Change::commit).map_err(TextErrorKind::Patch)
    }

    fn size(&self) -> usize {
        let size = |operation: &Operation| {
            let value = operation.value().map_or(tree::VALUE_BYTES, |it| tree::extent(it).bytes);
            operation.path_text().len() + value
        };
        self.iter().map(size).sum()
    }
}

/// Takes the output, a piece at a time.
type Sink<'s> = &'s mut dyn FnMut(&str) -> Result<(), TextErrorKind>;

/// What any edit may add, so that a low limit on copies does not refuse ordinary indentation.
const FREE_GROWTH: usize = 64 << 10;

/// Applies `patch`, and prints the result into each of `sinks` in turn.
#[inline]
fn run(
    patch: &dyn Edit,
    source: &str,
    options: &TextOptions,
    sinks: &mut [Sink<'_>],
) -> Result<(), TextError> {
    let json = if options.comments { blank_comments(source) } else { Cow::Borrowed(source) };
    let text =
        IndexedText::new(&json).map_err(|error| TextError::new(TextErrorKind::Input(error)))?;
    let mut draft = Draft::from_text(&text, text.root.clone());
    let free_bytes =
        source.len().saturating_add(patch.size()).saturating_mul(2).saturating_add(FREE_GROWTH);
    let mut outcome = patch.edit(&mut draft, &options.edit);
    for sink in sinks {
        outcome = outcome.and_then(|()| {
            print(&draft, source, &text, &options.edit.limits, free_bytes, &mut **sink)
        });
    }
    draft.discard();
    outcome.map_err(TextError::new)
}

#[inline]
pub(crate) fn to_string(
    patch: &dyn Edit,
    source: &str,
    options: &TextOptions,
) -> Result<String, TextError> {
    // The room to grow usually saves a reallocation.
    let mut output = String::with_capacity(source.len() + source.len() / 16 + 256);
    let mut append = |piece: &str| {
        output.push_str(piece);
        Ok(())
    };
    run(patch, source, options, &mut [&mut append])?;
    Ok(output)
}

#[cfg(feature = "std")]
pub(crate) fn to_writer(
    patch: &dyn Edit,
    source: &str,
    output: impl std::io::Write,
    options: &TextOptions,
) -> Result<(), TextError> {
    use std::io::{BufWriter, Write};

    let mut output = BufWriter::new(output);
    let mut write = |piece: &str| output.write_all(piece.as_bytes()).map_err(TextErrorKind::Output);
    // Printing can go over a limit, so a dry run comes first. Nothing is written if that fails.
    run(patch, source, options, &mut [&mut |_| Ok(()), &mut write])?;
    output.flush().map_err(|error| TextError::new(TextErrorKind::Output(error)))
}
