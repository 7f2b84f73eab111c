use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;

use super::{Append, Kind, Nav, Pointer};
use crate::token::ParseError;
use crate::token::ends_in_dash;

/// A pointer whose kind is known only at run time.
///
/// ```
/// use typed_json_pointer::AnyPointer;
///
/// match "/tags/-".parse()? {
///     AnyPointer::Nav(_) => unreachable!(),
///     AnyPointer::Append(end) => assert_eq!(end.parent().unwrap(), "/tags"),
/// }
/// # Ok::<(), typed_json_pointer::ParseError>(())
/// ```
#[derive(Clone)]
pub enum AnyPointer {
    /// It can name an existing value, even a member `-` if it came from `into_member`.
    Nav(Pointer<Nav>),
    /// It ends in `-`.
    Append(Pointer<Append>),
}

impl AnyPointer {
    /// `text` must be a valid pointer.
    #[inline]
    pub(crate) fn from_valid(text: Cow<'static, str>) -> Self {
        if ends_in_dash(&text) {
            Self::Append(Pointer::from_valid(text))
        } else {
            Self::Nav(Pointer::from_valid(text))
        }
    }

    /// As `from_valid`, on a copy of `text`.
    #[inline]
    pub(crate) fn copied(text: &str) -> Self {
        if ends_in_dash(text) {
            Self::Append(Pointer::copied(text))
        } else {
            Self::Nav(Pointer::copied(text))
        }
    }

    /// The plain form: escaped tokens, each after a `/`.
    #[inline]
    pub fn as_str(&self) -> &str {
        match self {
            Self::Nav(pointer) => pointer.as_str(),
            Self::Append(pointer) => pointer.as_str(),
        }
    }

    /// Whether this is the `Nav` variant.
    pub fn is_nav(&self) -> bool {
        matches!(self, Self::Nav(_))
    }

    /// Whether this is the `Append` variant.
    pub fn is_append(&self) -> bool {
        !self.is_nav()
    }

    /// The pointer, if it is a `Nav`. `try_into` takes it by value.
    pub fn as_nav(&self) -> Option<&Pointer<Nav>> {
        match self {
            Self::Nav(pointer) => Some(pointer),
            Self::Append(_) => None,
        }
    }

    /// The pointer, if it is an `Append`. `try_into` takes it by value.
    pub fn as_append(&self) -> Option<&Pointer<Append>> {
        match self {
            Self::Nav(_) => None,
            Self::Append(pointer) => Some(pointer),
        }
    }

    /// A `Nav` in either case: a final `-` is read as a member name, as by
    /// [`Pointer::into_member`].
    #[inline]
    pub fn into_member(self) -> Pointer<Nav> {
        match self {
            Self::Nav(pointer) => pointer,
            Self::Append(pointer) => pointer.into_member(),
        }
    }
}

impl<K: Kind> From<Pointer<K>> for AnyPointer {
    fn from(pointer: Pointer<K>) -> Self {
        if K::APPENDS { Self::Append(pointer.cast()) } else { Self::Nav(pointer.cast()) }
    }
}

impl<K: Kind> From<&Pointer<K>> for AnyPointer {
    fn from(pointer: &Pointer<K>) -> Self {
        pointer.clone().into()
    }
}

impl From<&Self> for AnyPointer {
    fn from(pointer: &Self) -> Self {
        pointer.clone()
    }
}

impl<K: Kind> TryFrom<AnyPointer> for Pointer<K> {
    type Error = ParseError;

    #[inline]
    fn try_from(pointer: AnyPointer) -> Result<Self, ParseError> {
        Self::check_kind(pointer.as_str(), pointer.is_append())?;
        Ok(pointer.into_member().cast())
    }
}

impl From<AnyPointer> for String {
    fn from(pointer: AnyPointer) -> Self {
        pointer.into_member().into()
    }
}

impl fmt::Debug for AnyPointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nav(pointer) => pointer.fmt(f),
            Self::Append(pointer) => pointer.fmt(f),
        }
    }
}
