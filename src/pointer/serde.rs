//! Pointers as strings in any serde format.

use core::fmt;

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::{Serialize, Serializer};

use super::{AnyPointer, Kind, Pointer};
use crate::message::Shown;
use crate::token::ParseError;

impl_for_every_pointer!(impl Serialize {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
});

impl<'de, K: Kind> Deserialize<'de> for Pointer<K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_parsed(deserializer, str::parse)
    }
}

impl<'de> Deserialize<'de> for AnyPointer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize_parsed(deserializer, str::parse)
    }
}

/// Reads a string and gives it to `parse`.
pub(crate) fn deserialize_parsed<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    parse: impl FnOnce(&str) -> Result<T, ParseError>,
) -> Result<T, D::Error> {
    struct Parsed<F>(F);

    impl<T, F: FnOnce(&str) -> Result<T, ParseError>> Visitor<'_> for Parsed<F> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a JSON pointer in a string")
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
            self.0(text).map_err(|error| E::custom(format_args!("\"{}\": {error}", Shown(text))))
        }
    }

    // `deserialize_str` would do for JSON, but `ciborium` then refuses a string that is long or
    // comes in chunks.
    deserializer.deserialize_string(Parsed(parse))
}

/// For `#[serde(with = "…")]`: a pointer of any kind as a URI fragment, **with** its `#`.
///
/// ```
/// use typed_json_pointer::{Pointer, as_fragment};
///
/// #[derive(serde::Deserialize)]
/// struct Reference {
///     #[serde(rename = "$ref", with = "as_fragment")]
///     target: Pointer,
/// }
///
/// let reference: Reference = serde_json::from_str(r##"{"$ref": "#/a%20b"}"##)?;
/// assert_eq!(reference.target, "/a b");
/// # Ok::<(), serde_json::Error>(())
/// ```
pub mod as_fragment {
    use alloc::string::String;

    use serde::{Deserializer, Serializer};

    use crate::pointer::{AsPointer, forms};
    use crate::token::ParseError;

    /// Writes the fragment.
    ///
    /// # Errors
    ///
    /// Those of the serializer.
    pub fn serialize<P: AsPointer, S: Serializer>(
        pointer: &P,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&forms::to_uri_fragment(pointer.as_ref()))
    }

    /// Reads the fragment.
    ///
    /// # Errors
    ///
    /// The value is not a fragment that holds a pointer of this kind.
    pub fn deserialize<'de, P, D>(deserializer: D) -> Result<P, D::Error>
    where
        P: AsPointer + TryFrom<String, Error = ParseError>,
        D: Deserializer<'de>,
    {
        super::deserialize_parsed(deserializer, forms::parse_uri_fragment)
    }
}

/// For `#[serde(with = "…")]`: a `Pointer<Nav>` whose last token may be a member named `-`.
///
/// Without it, such a pointer is written but refused when it is read back.
///
/// ```
/// use typed_json_pointer::{Pointer, as_member};
///
/// #[derive(serde::Deserialize)]
/// struct Watch(#[serde(with = "as_member")] Pointer);
///
/// let Watch(pointer) = serde_json::from_str(r#""/signs/-""#)?;
/// assert_eq!(pointer, Pointer::root() / "signs" / "-");
/// # Ok::<(), serde_json::Error>(())
/// ```
pub mod as_member {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::pointer::{AnyPointer, Nav, Pointer};

    /// Writes the plain form.
    ///
    /// # Errors
    ///
    /// Those of the serializer.
    pub fn serialize<S: Serializer>(
        pointer: &Pointer<Nav>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        pointer.serialize(serializer)
    }

    /// Reads the plain form, and a final `-` as a member name.
    ///
    /// # Errors
    ///
    /// The value is not a pointer.
    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Pointer<Nav>, D::Error> {
        AnyPointer::deserialize(deserializer).map(AnyPointer::into_member)
    }
}
