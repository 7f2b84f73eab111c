use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::eval::EvalError;
use crate::limits::LimitError;
use crate::message::Shown;
use crate::patch::{ErrorClass, PolicyError};
use crate::token::ParseError;

/// The references of a method call do not resolve.
///
/// It serializes as JMAP's method-level error: `{"type": …, "description": …}`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ResolveError(Box<(Option<String>, ResolveErrorKind)>);

/// The cause of a [`ResolveError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ResolveErrorKind {
    /// The arguments are not an object.
    #[error("the arguments are not an object")]
    NotAnObject,
    /// The argument is there both with and without `#`.
    #[error("it is also given without the \"#\"")]
    GivenTwice,
    /// The value is not a result reference, for this reason.
    #[error("not a result reference: {}", Shown(.0))]
    Malformed(String),
    /// No earlier response has this call id.
    #[error("no earlier response has the call id \"{}\"", Shown(.0))]
    UnknownCall(String),
    /// The first response with the call id has another name.
    #[error("the response is \"{}\", not \"{}\"", Shown(found), Shown(expected))]
    #[non_exhaustive]
    WrongName {
        /// The name in the reference.
        expected: String,
        /// The name of the response.
        found: String,
    },
    /// The path cannot be followed.
    #[error(transparent)]
    Eval(EvalError),
    /// The request's references produce too much.
    #[error(transparent)]
    Limit(LimitError),
}

impl ResolveError {
    pub(super) fn new(argument: Option<&String>, kind: ResolveErrorKind) -> Self {
        Self(Box::new((argument.cloned(), kind)))
    }

    /// What went wrong.
    pub fn kind(&self) -> &ResolveErrorKind {
        &self.0.1
    }

    /// The argument at fault, with its `#`.
    pub fn argument(&self) -> Option<&str> {
        self.0.0.as_deref()
    }

    /// The JMAP error type: `invalidArguments` or `invalidResultReference`.
    pub fn error_type(&self) -> &'static str {
        match self.kind() {
            ResolveErrorKind::NotAnObject | ResolveErrorKind::GivenTwice => "invalidArguments",
            _ => "invalidResultReference",
        }
    }
}

impl fmt::Display for ResolveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.argument() {
            Some(argument) => write!(f, "argument \"{}\": {}", Shown(argument), self.kind()),
            None => self.kind().fmt(f),
        }
    }
}

impl Serialize for ResolveError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("type", self.error_type()), ("description", &self.to_string())])
    }
}

/// A [`PatchObject`](super::PatchObject) cannot be applied or made.
///
/// It serializes as JMAP's `SetError`: `{"type": "invalidPatch", "description": …}`, with
/// `properties` if the type is `invalidProperties`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct PatchObjectError(Box<(String, PatchObjectErrorKind)>);

/// The cause of a [`PatchObjectError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PatchObjectErrorKind {
    /// The key is not a pointer. The offset is in the key.
    #[error(transparent)]
    Syntax(ParseError),
    /// The key leads into an array.
    #[error("it leads into an array, which can only be replaced whole")]
    InsideArray,
    /// A parent is missing, or is not an object.
    #[error(transparent)]
    Parent(EvalError),
    /// This other key is a prefix of the key, by tokens.
    #[error("the key \"{}\" is a prefix of it", Shown(.0))]
    Overlap(String),
    /// The result would be too deep.
    #[error(transparent)]
    Limit(LimitError),
    /// When making a patch: the pointer is the root. The key is empty.
    #[error("no key can name the whole record")]
    Root,
    /// When making a patch: a record is not an object. The key is empty.
    #[error("a patch can only be made between two objects")]
    NotAnObject,
    /// When making a patch: the property becomes `null` though its default is something else, or
    /// goes away though it has a default.
    #[error("null would not give this property its new state, as it means default or remove")]
    Inexpressible,
    /// With [`into_arrays`](super::PatchObjectOptions::into_arrays): the key has a `-` for an
    /// index, or its value is `null` for an element.
    #[error("an element can be replaced, but not added or removed; replace the whole array")]
    ResizesArray,
    /// When applying to a Rust type: it does not know these properties, or their values do not fit.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidProperties {
        /// The keys at fault, sorted.
        properties: Vec<String>,
        /// What is wrong with one of them.
        reason: String,
    },
    /// A record of a Rust type has no JSON form, or none that it reads, for this reason.
    #[error("{0}")]
    Encode(String),
    /// A [`Policy`](crate::Policy) refuses a property. RFC 8620 counts that as `invalidProperties`.
    #[error("{refusal}")]
    #[non_exhaustive]
    Forbidden {
        /// The keys at fault, sorted.
        properties: Vec<String>,
        /// The rule that one of them breaks.
        refusal: PolicyError,
    },
}

impl PatchObjectError {
    pub(super) fn new(key: &str, kind: PatchObjectErrorKind) -> Self {
        Self(Box::new((key.into(), kind)))
    }

    /// What went wrong.
    pub fn kind(&self) -> &PatchObjectErrorKind {
        &self.0.1
    }

    /// The key at fault.
    pub fn key(&self) -> &str {
        &self.0.0
    }

    /// For `invalidProperties`, the keys at fault.
    pub fn properties(&self) -> &[String] {
        match self.kind() {
            PatchObjectErrorKind::InvalidProperties { properties, .. }
            | PatchObjectErrorKind::Forbidden { properties, .. } => properties,
            _ => &[],
        }
    }

    /// The JMAP error type: `invalidPatch` or, for a Rust type only, `invalidProperties` or
    /// `serverFail`.
    pub fn error_type(&self) -> &'static str {
        match self.kind() {
            PatchObjectErrorKind::InvalidProperties { .. }
            | PatchObjectErrorKind::Forbidden { .. } => "invalidProperties",
            PatchObjectErrorKind::Encode(_) => "serverFail",
            _ => "invalidPatch",
        }
    }

    /// The message and, for a key that cannot be followed, the carets of [`EvalError::report`].
    pub fn report(&self) -> String {
        match self.kind() {
            PatchObjectErrorKind::Parent(cause) => EvalError::report_under(self, Some(cause)),
            _ => self.to_string(),
        }
    }

    /// Whose fault it is, for a server's answer.
    pub fn class(&self) -> ErrorClass {
        match self.kind() {
            PatchObjectErrorKind::Syntax(_) | PatchObjectErrorKind::Overlap(_) => {
                ErrorClass::Malformed
            }
            PatchObjectErrorKind::Limit(_) => ErrorClass::OverLimit,
            PatchObjectErrorKind::Forbidden { .. } => ErrorClass::Forbidden,
            PatchObjectErrorKind::InsideArray
            | PatchObjectErrorKind::Parent(_)
            | PatchObjectErrorKind::ResizesArray
            | PatchObjectErrorKind::InvalidProperties { .. } => ErrorClass::CannotApply,
            PatchObjectErrorKind::Root
            | PatchObjectErrorKind::NotAnObject
            | PatchObjectErrorKind::Inexpressible
            | PatchObjectErrorKind::Encode(_) => ErrorClass::Internal,
        }
    }
}

impl fmt::Display for PatchObjectError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            kind @ (PatchObjectErrorKind::InvalidProperties { .. }
            | PatchObjectErrorKind::Forbidden { .. }
            | PatchObjectErrorKind::Encode(_)) => kind.fmt(f),
            kind => write!(f, "key \"{}\": {kind}", Shown(self.key())),
        }
    }
}

impl Serialize for PatchObjectError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let properties = Some(self.properties()).filter(|properties| !properties.is_empty());
        let mut map = serializer.serialize_map(Some(2 + usize::from(properties.is_some())))?;
        map.serialize_entry("type", self.error_type())?;
        map.serialize_entry("description", &self.to_string())?;
        properties.map(|properties| map.serialize_entry("properties", properties)).transpose()?;
        map.end()
    }
}
