use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use std::io;

use super::mistake::JsonMistake;
use super::position::{DocumentName, Position, TextLocation};
use crate::edit::EditError;
use crate::eval::EvalError;
use crate::jmap::PatchObjectError;
use crate::limits::{Limit, LimitError};
use crate::merge::DiffError;
use crate::message::Shown;
use crate::patch::PatchError;
use crate::pointer::Pointer;
use crate::text::TextErrorKind;

/// A document could not be read, changed or written. A failed change leaves it as it was.
///
/// ```
/// use typed_json_pointer::document::{Document, Format, ParseOptions, Position};
///
/// let options = ParseOptions::new().name("a.json");
/// let error = Document::parse_with("[1,\n]", Format::Json, &options).unwrap_err();
/// assert_eq!(error.position(), Some(Position { line: 2, column: 1 }));
/// assert!(error.to_string().starts_with("a.json: line 2, column 1: a trailing comma"));
/// ```
#[derive(Debug, thiserror::Error)]
#[error("{}{}", .0.location, .0.kind)]
pub struct DocumentError(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: DocumentErrorKind,
    location: TextLocation,
}

/// The cause of a [`DocumentError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DocumentErrorKind {
    /// The bytes are not UTF-8 or UTF-16.
    #[error("{0}")]
    Encoding(String),
    /// The text is not JSON.
    #[error("{0}")]
    Json(JsonMistake),
    /// The text is not valid in its format, or holds what no pointer can name, such as a key that
    /// is a list.
    #[error("{}", Shown(.0))]
    Syntax(String),
    /// The format needs this feature of the crate, which is off.
    #[error("reading this format needs the feature `{0}` of typed-json-pointer")]
    MissingFeature(&'static str),
    /// The text is nested too deep, or its aliases expand too far.
    #[error("{}", describe_limit(.0))]
    Limit(LimitError),
    /// The text holds this many documents, and the options do not say which to read.
    #[error("a second YAML document follows the first")]
    SeveralDocuments(usize),
    /// The options ask for a document that the text does not have.
    #[error("there is no document {index}; documents count from 0, and the last is {last}")]
    #[non_exhaustive]
    NoSuchDocument {
        /// The index that was asked for.
        index: usize,
        /// The index of the last document.
        last: usize,
    },
    /// An edited JSON text has this name twice in one object.
    #[error(
        "the member name \"{}\" is repeated, and readers disagree on which value counts; remove one",
        Shown(.0)
    )]
    RepeatedName(String),
    /// A value, such as one with a YAML tag, has no form in the format that it is needed in.
    #[error("{}", Shown(.0))]
    Inconvertible(String),
    /// The document that was given as a patch is not one.
    #[error("{0}")]
    InvalidPatch(String),
    /// A YAML overlay is a single scalar, which is nearly always a typing mistake.
    #[error(
        "the overlay is a single YAML scalar, which would replace everything; \
         a key needs a colon and a space after it"
    )]
    ScalarOverlay,
    /// A member of a YAML overlay seems to lack a space, as in `replicas:3`. Quoting a scalar says
    /// that it is meant.
    #[error("{0}")]
    OverlayTypo(String),
    /// A pointer names nothing.
    #[error(transparent)]
    Eval(EvalError),
    /// An operation of a JSON Patch failed.
    #[error(transparent)]
    Patch(PatchError),
    /// A `set` or a merge failed.
    #[error(transparent)]
    Edit(EditError),
    /// A JMAP patch object does not fit the document.
    #[error(transparent)]
    PatchObject(PatchObjectError),
    /// No merge patch can describe the difference.
    #[error(transparent)]
    MergeDiff(DiffError),
    /// The edit cannot be written, because a YAML anchor, alias or `<<` would give this place
    /// another value than the edit leaves there.
    #[error(
        "the value at \"{}\" would not be what the edit leaves there; \
         an anchor, an alias or `<<` ties it to another place",
        Shown(.0.as_str())
    )]
    SharedValue(Pointer),
    /// The edit cannot be written in the document's format, for this reason.
    #[error("{0}")]
    Unwritable(String),
    /// The writer failed.
    #[error("cannot write the document: {0}")]
    Output(io::Error),
}

fn describe_limit(error: &LimitError) -> String {
    match error.limit() {
        Limit::Depth => format!("the values are nested more than {} deep", error.max()),
        _ => format!("YAML aliases expand past the limit of {} bytes", error.max()),
    }
}

impl DocumentError {
    pub(crate) fn new(kind: DocumentErrorKind, location: TextLocation) -> Self {
        Self(Box::new(Details { kind, location }))
    }

    /// The error of a change that failed.
    pub(crate) fn of_change(cause: TextErrorKind) -> Self {
        Self::from(match cause {
            TextErrorKind::Patch(error) => DocumentErrorKind::Patch(error),
            TextErrorKind::Edit(error) => DocumentErrorKind::Edit(error),
            TextErrorKind::Output(error) => DocumentErrorKind::Output(error),
            TextErrorKind::Input(error) => DocumentErrorKind::Json(JsonMistake::of(&error, "")),
        })
    }

    /// Names the document, unless the error already names the one that its value came from.
    pub(crate) fn in_document(mut self, name: &DocumentName) -> Self {
        self.0.location.name = self.0.location.name.take().or_else(|| name.clone());
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> &DocumentErrorKind {
        &self.0.kind
    }

    /// What went wrong, by value.
    pub fn into_kind(self) -> DocumentErrorKind {
        self.0.kind
    }

    /// Where the cause stands in the text that it was read from.
    pub fn position(&self) -> Option<Position> {
        self.0.location.position
    }

    /// The message and, for a pointer that cannot be followed, the carets of
    /// [`EvalError::report`].
    pub fn report(&self) -> String {
        match self.kind() {
            DocumentErrorKind::Eval(error) => error.report(),
            DocumentErrorKind::Patch(error) => error.report(),
            DocumentErrorKind::Edit(error) => error.report(),
            DocumentErrorKind::PatchObject(error) => error.report(),
            _ => self.to_string(),
        }
    }
}

impl DocumentErrorKind {
    pub(crate) fn at(self, position: Position) -> DocumentError {
        DocumentError::new(self, TextLocation { name: None, position: Some(position) })
    }
}

impl From<DocumentErrorKind> for DocumentError {
    fn from(kind: DocumentErrorKind) -> Self {
        Self::new(kind, TextLocation::default())
    }
}
