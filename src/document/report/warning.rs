use alloc::string::String;
use core::fmt;

use super::position::{Position, TextLocation};
use crate::message::Shown;
use crate::pointer::Pointer;

/// Something that a change or a conversion to JSON loses, with its place.
///
/// ```
/// # #[cfg(feature = "yaml")] {
/// use typed_json_pointer::document::{Document, Format, WarningKind};
/// use typed_json_pointer::pointer;
///
/// let mut stack = Document::parse("Url: !Sub a-${B}\n", Format::Yaml)?;
/// let warnings = stack.set(pointer!("/Url"), &serde_json::json!("c-${B}"))?;
/// assert_eq!(warnings[0].kind(), WarningKind::Tag);
/// assert_eq!(warnings[0].to_string(), "line 1, column 6: the YAML tag !Sub is dropped");
/// # }
/// # Ok::<(), typed_json_pointer::document::DocumentError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) kind: WarningKind,
    pub(crate) message: String,
    pub(crate) pointer: Pointer,
    pub(crate) location: TextLocation,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A YAML tag is dropped.
    Tag,
    /// Infinity or NaN becomes a string.
    NotFinite,
    /// A date or a time becomes a string.
    Date,
    /// An integer such as `0644` is read as decimal, where YAML 1.1 reads it as octal.
    LeadingZero,
    /// A scalar such as `yes` is read as in YAML 1.2, and has another type in YAML 1.1.
    Yaml11,
}

impl Warning {
    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The value's place in the document that holds it.
    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    /// The value's place in the text that it was read from.
    pub fn position(&self) -> Option<Position> {
        self.location.position
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.location, Shown(&self.message))
    }
}
