use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;
use std::io;
use std::path::PathBuf;

use super::location::{Brief, Location};
use super::uri;
#[cfg(feature = "yaml")]
use crate::document::DocumentError;
use crate::eval::EvalError;
use crate::limits::LimitError;
use crate::message::Shown;
use crate::pointer::{Nav, Pointer};
use crate::token::ParseError;

/// A reference does not resolve, or a document cannot be registered or expanded.
#[derive(Clone, Debug, thiserror::Error)]
pub struct RefError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    keyword: &'static str,
    reference: String,
    location: Option<Location>,
    kind: RefErrorKind,
    stopped_at_reference: bool,
}

/// The cause of a [`RefError`].
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RefErrorKind {
    /// It is not a URI reference, for this reason.
    #[error("not a valid URI reference: {0}")]
    InvalidUri(String),
    /// The fragment has a bad escape. The offset is in the reference.
    #[error(transparent)]
    InvalidFragment(ParseError),
    /// No document or `$id` has this URI.
    #[error(
        "no document is registered as {0}; nothing is fetched, so add it with Registry::insert"
    )]
    UnknownDocument(String),
    /// The loader did not deliver the document.
    #[error("cannot load {uri}: {error}")]
    #[non_exhaustive]
    Load {
        /// The document's URI.
        uri: String,
        /// What the loader said.
        error: Arc<LoadError>,
    },
    /// The fragment is not a pointer, and no schema has it as its anchor.
    #[error("no schema has the anchor \"{}\"; a pointer would start with \"#/\"", Shown(.0))]
    UnknownAnchor(String),
    /// The pointer names nothing. The error's pointer starts at the document's root.
    #[error(transparent)]
    Eval(EvalError),
    /// Two schemas that differ have this `$id` or anchor.
    #[error("two different schemas are identified as \"{}\"", Shown(.0))]
    Ambiguous(String),
    /// These references lead to one another, and never to a value.
    #[error("a loop of references: {}", LoopText(.0))]
    Loop(Arc<[Location]>),
    /// Another document was registered under this URI.
    #[error("a document with this URI is already registered")]
    AlreadyRegistered,
    /// Targets must be added to the output at this pointer, and it cannot be an object.
    #[error("the referenced values cannot be added, because \"{0}\" would not be an object")]
    NoRoom(Pointer<Nav>),
    /// The `$ref` is `null`, as YAML reads an unquoted `#/…`.
    #[error("it is null; in YAML, quote a reference that starts with \"#\"")]
    Null,
    /// The keyword at this location would mean something else in the output, and its schema cannot
    /// be embedded.
    #[error("the keyword at {} would mean something else in the output; use one dialect", Brief(.0))]
    MixedDialects(Location),
    /// A document or an expansion is too deep or too large, or there are too many documents.
    #[error(transparent)]
    Limit(#[from] LimitError),
    /// The reference stands in a schema that is embedded with its own `$id`, and from there its
    /// target, at this location, cannot be named.
    #[error("its schema must be embedded with an $id, and could then not refer to {}", Brief(.0))]
    NotEmbeddable(Location),
    /// The reference stands where it must be inlined, and its target contains it.
    #[error("it must be inlined here, but its target contains it; refer to a whole schema instead")]
    Endless,
}

impl From<uri::Invalid> for RefErrorKind {
    fn from(invalid: uri::Invalid) -> Self {
        Self::InvalidUri(invalid.0)
    }
}

struct LoopText<'a>(&'a [Location]);

impl fmt::Display for LoopText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 20;
        for location in &self.0[..self.0.len().min(LISTED)] {
            write!(f, "{} -> ", Brief(location))?;
        }
        if self.0.len() > LISTED {
            write!(f, "{} more -> ", self.0.len() - LISTED)?;
        }
        self.0.first().map_or(Ok(()), |first| Brief(first).fmt(f))
    }
}

impl RefError {
    pub(crate) fn new(reference: &str, location: Option<Location>, kind: RefErrorKind) -> Self {
        let (keyword, reference) = ("$ref", reference.into());
        Self(Box::new(Details { keyword, reference, location, kind, stopped_at_reference: false }))
    }

    pub(crate) fn with_keyword(mut self, keyword: &'static str) -> Self {
        self.0.keyword = keyword;
        self
    }

    pub(crate) fn with_stop(mut self, at_reference: bool) -> Self {
        self.0.stopped_at_reference = at_reference;
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> &RefErrorKind {
        &self.0.kind
    }

    /// The reference or URI, as it was written.
    pub fn reference(&self) -> &str {
        &self.0.reference
    }

    /// The object that holds the `$ref`, or `None` if the reference was an argument.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The member at [`location`](Self::location) that holds the reference: `$ref`, `$dynamicRef`
    /// or `$recursiveRef`.
    pub fn keyword(&self) -> &str {
        self.0.keyword
    }

    /// Whether the pointer met a `$ref` on its way, which
    /// [`RefOptions::through_refs`](super::RefOptions::through_refs) would have followed.
    pub fn stopped_at_reference(&self) -> bool {
        self.0.stopped_at_reference
    }

    /// The message and, for a pointer that cannot be followed, the carets of
    /// [`EvalError::report`].
    pub fn report(&self) -> String {
        let cause = if let RefErrorKind::Eval(error) = self.kind() { Some(error) } else { None };
        EvalError::report_under(self, cause)
    }
}

impl fmt::Display for RefError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (reference, kind) = (Shown(self.reference()), self.kind());
        match self.location() {
            Some(location) => {
                write!(f, "{} \"{reference}\" at {}: {kind}", self.keyword(), Brief(location))?
            }
            None => write!(f, "\"{reference}\": {kind}")?,
        }
        if self.stopped_at_reference() {
            f.write_str(" (that object is a $ref, which a pointer does not pass through)")?;
        }
        let lacks_document =
            matches!(kind, RefErrorKind::UnknownDocument(_) | RefErrorKind::Load { .. });
        if lacks_document
            && self.reference().starts_with('/')
            && !self.reference().contains(['#', '.'])
        {
            write!(f, " (for a pointer into the same document, write \"#{reference}\")")?;
        }
        Ok(())
    }
}

/// A [`Loader`](super::Loader) has no document for a URI.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The URI is not that of a local file.
    #[error(
        "it is not a local file, and nothing is fetched; add a copy with Registry::insert, \
             or its folder with Registry::register_folder"
    )]
    NotLocal,
    /// The file is outside this root folder.
    #[error("it is outside the root folder {}", .0.display())]
    OutsideRoot(PathBuf),
    /// The file, or a folder that it is in, has a name that starts with a dot.
    #[error("it is a hidden file, whose text is never included")]
    Hidden,
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The text is not JSON.
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    /// The text is not valid in another format, or has a value that JSON lacks.
    #[cfg(feature = "yaml")]
    #[error(transparent)]
    Document(#[from] DocumentError),
    /// A failure of your own loader.
    #[error(transparent)]
    Other(Box<dyn core::error::Error + Send + Sync>),
}

pub(crate) fn load_failure(uri: &str, error: LoadError) -> RefErrorKind {
    RefErrorKind::Load { uri: uri.into(), error: Arc::new(error) }
}
