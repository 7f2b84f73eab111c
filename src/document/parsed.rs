//! The type [`Document`]: reading it, and getting its value or its text back.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use std::io::Write;

use serde_json::Value;

use super::input::format::Format;
use super::input::options::{ParseOptions, Selection, capped};
use super::json::JsonText;
use super::report::error::{DocumentError, DocumentErrorKind};
use super::report::position::{DocumentName, Position};
use super::report::warning::Warning;
#[cfg(any(feature = "yaml", feature = "toml_edit"))]
use super::source::SourceTree;
use crate::limits::Limits;
use crate::pointer::Pointer;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A JSON, YAML or TOML text that can be changed without touching what the change does not name.
///
/// The [module's page](super) has an example.
#[derive(Clone)]
pub struct Document {
    pub(super) format: Format,
    pub(super) limits: Limits,
    /// The depth that no limit can raise, because the stack would overflow.
    pub(super) max_depth: usize,
    pub(super) name: DocumentName,
    pub(super) has_byte_order_mark: bool,
    pub(super) body: Body,
}

#[derive(Clone)]
pub(super) enum Body {
    Json(JsonText),
    #[cfg(any(feature = "yaml", feature = "toml_edit"))]
    Tree(SourceTree),
}

impl Document {
    /// Reads a text that holds one document. A byte-order mark is allowed, and kept.
    ///
    /// ```
    /// use typed_json_pointer::document::{Document, Format};
    ///
    /// let config = Document::parse("[80, /* soon */ 443,]", Format::Jsonc)?;
    /// assert_eq!(config.to_value()?, serde_json::json!([80, 443]));
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is not valid, has several documents or passes a limit; or the format's feature is
    /// off.
    pub fn parse(text: &str, format: Format) -> Result<Self, DocumentError> {
        Self::parse_with(text, format, &ParseOptions::new())
    }

    /// [`parse`](Self::parse) with options. A `String` is kept, and not copied.
    ///
    /// # Errors
    ///
    /// As `parse`, or the text lacks the document that the options ask for.
    pub fn parse_with(
        text: impl Into<String>,
        format: Format,
        options: &ParseOptions,
    ) -> Result<Self, DocumentError> {
        let mut text = text.into();
        let has_byte_order_mark = text.starts_with(BYTE_ORDER_MARK);
        if has_byte_order_mark {
            text.drain(..BYTE_ORDER_MARK.len());
        }
        let (name, max_depth) = (options.name.clone(), options.max_depth());
        let limits = capped(options.limits, max_depth);
        let options = &options.clone().limits(limits);
        let body = Body::parse(text, format, options).map_err(|error| error.in_document(&name))?;
        Ok(Self { format, limits, max_depth, name, has_byte_order_mark, body })
    }

    /// The format that it was read in, and is written in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether it is YAML or TOML without content: nothing but comments, blank lines and `---`.
    pub fn is_empty(&self) -> bool {
        match &self.body {
            Body::Json(_) => false,
            #[cfg(any(feature = "yaml", feature = "toml_edit"))]
            Body::Tree(tree) => tree.is_empty(),
        }
    }

    /// The content as JSON. A date becomes a string, and empty YAML becomes `null`.
    ///
    /// Member order and the digits of numbers survive as far as the features of `serde_json` allow.
    ///
    /// # Errors
    ///
    /// A value has no JSON form: it has a YAML tag such as `!Ref`, or is infinity or NaN.
    pub fn to_value(&self) -> Result<Value, DocumentError> {
        match &self.body {
            Body::Json(text) => text.to_value().map_err(|error| error.in_document(&self.name)),
            #[cfg(any(feature = "yaml", feature = "toml_edit"))]
            Body::Tree(tree) => tree.root.to_value(),
        }
    }

    /// [`to_value`](Self::to_value) for searching: tags are left out, and infinity and NaN become
    /// strings. Every value has the same pointer as in the document.
    ///
    /// # Errors
    ///
    /// `serde_json` cannot hold a JSON text, because a change nested it more than 127 deep or one
    /// of its numbers is out of range.
    pub fn to_value_lossy(&self) -> Result<Value, DocumentError> {
        match &self.body {
            Body::Json(_) => self.to_value(),
            #[cfg(any(feature = "yaml", feature = "toml_edit"))]
            Body::Tree(tree) => Ok(tree.root.to_value_lossy()),
        }
    }

    /// A warning for each value that means less, or for some readers something else, as JSON.
    ///
    /// ```
    /// # #[cfg(feature = "yaml")] {
    /// use typed_json_pointer::document::{Document, Format, WarningKind};
    ///
    /// let warnings = Document::parse("mode: 0644", Format::Yaml)?.conversion_warnings();
    /// assert_eq!(warnings[0].kind(), WarningKind::LeadingZero);
    /// assert_eq!(warnings[0].pointer().as_str(), "/mode");
    /// # }
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    pub fn conversion_warnings(&self) -> Vec<Warning> {
        match &self.body {
            Body::Json(_) => Vec::new(),
            #[cfg(any(feature = "yaml", feature = "toml_edit"))]
            Body::Tree(tree) => tree.root.conversion_warnings(),
        }
    }

    /// Where each pointer's target starts in the text, or `None` if there is no such value. Ask
    /// before changing the document: afterwards a position may be missing or out of date.
    ///
    /// ```
    /// use typed_json_pointer::document::{Document, Format, Position};
    /// use typed_json_pointer::pointer;
    ///
    /// let positions = Document::parse("[1,\n 2]", Format::Json)?.positions(&[pointer!("/1")]);
    /// assert_eq!(positions, [Some(Position { line: 2, column: 2 })]);
    /// # Ok::<(), typed_json_pointer::document::DocumentError>(())
    /// ```
    pub fn positions(&self, pointers: &[Pointer]) -> Vec<Option<Position>> {
        match &self.body {
            Body::Json(text) => text.positions(pointers),
            #[cfg(any(feature = "yaml", feature = "toml_edit"))]
            Body::Tree(tree) => tree.positions(pointers),
        }
    }

    /// The text with the changes made so far. New YAML and TOML is read back and compared with what
    /// the changes should give.
    ///
    /// # Errors
    ///
    /// The changes cannot be written without changing something else: for example, an edit of an
    /// anchor would reach its aliases, TOML cannot hold a `null`, or a JSON text repeats a name.
    pub fn to_text(&self) -> Result<String, DocumentError> {
        let mut text = match &self.body {
            Body::Json(text) => text.to_text(),
            #[cfg(any(feature = "yaml", feature = "toml_edit"))]
            Body::Tree(tree) => tree.to_text(),
        }
        .map_err(|error| error.in_document(&self.name))?;
        text.insert_str(0, self.byte_order_mark());
        Ok(text)
    }

    /// [`to_text`](Self::to_text) into a writer. A JSON text is not copied on the way.
    ///
    /// # Errors
    ///
    /// As `to_text`, when nothing is written; or writing fails.
    pub fn write_to(&self, output: &mut dyn Write) -> Result<(), DocumentError> {
        let mut write = |piece: &str| {
            output
                .write_all(piece.as_bytes())
                .map_err(|error| DocumentErrorKind::Output(error).into())
        };
        match &self.body {
            Body::Json(text) => {
                let pieces =
                    text.checked_pieces().map_err(|error| error.in_document(&self.name))?;
                write(self.byte_order_mark())?;
                pieces.iter().try_for_each(|piece| write(piece))
            }
            #[cfg(any(feature = "yaml", feature = "toml_edit"))]
            Body::Tree(_) => write(&self.to_text()?),
        }
    }

    fn byte_order_mark(&self) -> &'static str {
        if self.has_byte_order_mark { BYTE_ORDER_MARK } else { "" }
    }

    pub(super) fn error(&self, kind: DocumentErrorKind) -> DocumentError {
        DocumentError::from(kind).in_document(&self.name)
    }
}

impl Body {
    fn parse(text: String, format: Format, options: &ParseOptions) -> Result<Self, DocumentError> {
        match (format, options.selection) {
            (Format::Json | Format::Jsonc | Format::Toml, Selection::Index(index @ 1..)) => {
                Err(DocumentErrorKind::NoSuchDocument { index, last: 0 }.into())
            }
            (Format::Jsonc | Format::Toml, Selection::All) => {
                let cause = "only YAML and JSON Lines can hold several documents".into();
                Err(DocumentErrorKind::Syntax(cause).into())
            }
            (Format::Json | Format::Jsonc, _) => {
                JsonText::parse(text, format, options).map(Self::Json)
            }
            #[cfg(feature = "yaml")]
            (Format::Yaml, _) => SourceTree::parse_yaml(text, options).map(Self::Tree),
            #[cfg(not(feature = "yaml"))]
            (Format::Yaml, _) => Err(DocumentErrorKind::MissingFeature("yaml").into()),
            #[cfg(feature = "toml_edit")]
            (Format::Toml, _) => SourceTree::parse_toml(text, options).map(Self::Tree),
            #[cfg(not(feature = "toml_edit"))]
            (Format::Toml, _) => Err(DocumentErrorKind::MissingFeature("toml_edit").into()),
        }
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("format", &self.format)
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}
