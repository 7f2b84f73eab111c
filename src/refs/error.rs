use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;

use super::LoadError;
use super::uri::DEFAULT_BASE;
use crate::eval::EvalError;
use crate::limits::LimitError;
use crate::message::Shown;
use crate::pointer::{Nav, Pointer};
use crate::token::ParseError;

/// A place in a document of a [`Registry`](super::Registry). It displays as `uri#pointer`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub(super) uri: Arc<str>,
    pub(super) pointer: Pointer<Nav>,
}

impl Location {
    /// The normalised URI under which the document was inserted or loaded.
    pub fn uri(&self) -> &str {
        &self.uri
    }

    /// The pointer from that document's root.
    pub fn pointer(&self) -> &Pointer<Nav> {
        &self.pointer
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let uri = if self.uri() == DEFAULT_BASE { "" } else { self.uri() };
        write!(f, "{uri}{}", self.pointer.to_uri_fragment())
    }
}

/// A reference does not resolve, or a document cannot be registered or expanded.
#[derive(Clone, Debug, thiserror::Error)]
pub struct RefError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    reference: String,
    location: Option<Location>,
    kind: RefErrorKind,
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
    /// The fragment is no pointer, and no schema has it as its anchor.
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
    /// The keyword at this location would mean something else in the output's dialect.
    #[error("the keyword at {0} means something else in the output's dialect; use one dialect")]
    MixedDialects(Location),
    /// A document or an expansion is too deep or too large, or there are too many documents.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

struct LoopText<'a>(&'a [Location]);

impl fmt::Display for LoopText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 20;
        self.0.iter().take(LISTED).try_for_each(|location| write!(f, "{location} -> "))?;
        if self.0.len() > LISTED {
            write!(f, "{} more -> ", self.0.len() - LISTED)?;
        }
        self.0.first().map_or(Ok(()), |first| first.fmt(f))
    }
}

impl RefError {
    pub(super) fn new(reference: &str, location: Option<Location>, kind: RefErrorKind) -> Self {
        Self(Box::new(Details { reference: reference.into(), location, kind }))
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
            Some(location) => write!(f, "$ref \"{reference}\" at {location}: {kind}")?,
            None => write!(f, "\"{reference}\": {kind}")?,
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
