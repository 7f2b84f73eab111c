//! Everything that relies on the internal words of `serde` and `serde_json`: their error messages,
//! their private marker names, and the names of the types that the derive generates.
//!
//! None of this is covered by their semver promise. So each assumption has a test at the end of
//! this file, which says what has changed when a new version breaks it.
//!
//! Two other files rely on what the derive does, though not on its words: `probe` on the buffering
//! for `flatten` and tagged enums, and `typed/path/macros/foreign.rs` on how aliases are listed.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::type_name;
use core::{fmt, iter};

use serde::de::value::MapDeserializer;
use serde::de::{self, DeserializeSeed, Error as _, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Error;

/// With `arbitrary_precision`, a number passes through serde as a struct or a map of this name.
pub(crate) const NUMBER: &str = "$serde_json::private::Number";
/// A `RawValue` passes through serde as a struct or a map of this name, which holds its text.
pub(crate) const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// The text of a decoding error. serde's errors have no structure, so this reads their English.
#[derive(PartialEq, Eq)]
pub(crate) struct Message(String);

impl Message {
    pub fn of(error: &Error) -> Self {
        Self(error.to_string())
    }

    /// The required field that an object lacks.
    pub fn missing_field(&self) -> Option<&str> {
        self.0.strip_prefix("missing field `")?.strip_suffix('`')
    }

    /// The field that was given twice. This is its own name, even if it was given by an alias.
    pub fn duplicate_field(&self) -> Option<&str> {
        self.0.strip_prefix("duplicate field `")?.strip_suffix('`')
    }

    /// Whether `deny_unknown_fields` refused a member.
    pub fn is_unknown_field(&self) -> bool {
        self.0.starts_with("unknown field `")
    }

    pub fn names_unknown_field(&self, name: &str) -> bool {
        self.0.starts_with(&format!("unknown field `{name}`"))
    }

    pub fn names_unknown_variant(&self, name: &str) -> bool {
        self.0.starts_with(&format!("unknown variant `{name}`"))
    }

    /// Whether an array of `length` elements was too long or too short.
    pub fn names_length(&self, length: usize) -> bool {
        self.0.starts_with(&format!("invalid length {length},"))
    }

    /// Whether it says that `value` has the wrong type, or is not valid for its type.
    pub fn describes(&self, value: Unexpected<'_>) -> bool {
        let Some(said) =
            self.0.strip_prefix("invalid type").or(self.0.strip_prefix("invalid value"))
        else {
            return false;
        };
        // `serde_json` has its own words for some values, such as "null" for a unit.
        let described = Error::invalid_type(value, &"").to_string();
        said.starts_with(described.trim_start_matches("invalid type"))
    }

    /// What the type would have taken, such as "u32".
    pub fn expectation(&self) -> Option<&str> {
        Some(self.0.rsplit_once(", expected ")?.1)
    }

    /// Whether the error arose while decoding a `serde_json::Value`.
    pub fn is_from_value(&self) -> bool {
        self.expectation() == Some("any valid JSON value")
    }

    /// An error that says the same, without the value that the message quotes.
    pub fn redacted(&self) -> Error {
        let starts = ["invalid type", "invalid value", "invalid length", "unknown "];
        let is_serdes = starts.iter().any(|start| self.0.starts_with(start));
        match self.expectation() {
            _ if self.missing_field().is_some() => Error::custom(&self.0),
            Some(expected) if is_serdes => Error::custom(format_args!("expected {expected}")),
            _ => Error::custom("it is not valid there"),
        }
    }
}

/// Gives `text`, which must be JSON, to the visitor of a `Box<RawValue>`.
pub(crate) fn visit_raw_value<'de, V: Visitor<'de>>(
    text: String,
    visitor: V,
) -> Result<V::Value, Error> {
    visitor.visit_map(MapDeserializer::new(iter::once((RAW_VALUE, text))))
}

/// The text of each child of the array or object in a `RawValue`. An element has an empty name.
///
/// The type `RawValue` cannot be named here, as its feature is on only if the caller turned it on.
pub(crate) fn raw_children(json: &str) -> Result<Vec<(String, &str)>, Error> {
    struct Text;

    impl<'de> DeserializeSeed<'de> for Text {
        type Value = &'de str;

        fn deserialize<D: Deserializer<'de>>(self, child: D) -> Result<&'de str, D::Error> {
            child.deserialize_newtype_struct(RAW_VALUE, self)
        }
    }

    impl<'de> Visitor<'de> for Text {
        type Value = &'de str;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("the text of a value")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<&'de str, A::Error> {
            let entry = map.next_entry::<&str, &str>()?;
            entry.map(|(_, text)| text).ok_or_else(|| de::Error::invalid_length(0, &self))
        }
    }

    struct RawChildren;

    impl<'de> Visitor<'de> for RawChildren {
        type Value = Vec<(String, &'de str)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an array or an object")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Self::Value, A::Error> {
            let mut children = Vec::new();
            while let Some(text) = array.next_element_seed(Text)? {
                children.push((String::new(), text));
            }
            Ok(children)
        }

        fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self::Value, A::Error> {
            let mut children = Vec::new();
            while let Some(name) = object.next_key()? {
                children.push((name, object.next_value_seed(Text)?));
            }
            Ok(children)
        }
    }

    serde_json::Deserializer::from_str(json).deserialize_any(RawChildren)
}

/// Whether the `Deserialize` of `T` is the one that serde derives, field by field, so that it
/// cannot hold a check of the value as a whole.
///
/// The derive defines its visitor inside `T::deserialize`, which shows in the visitor's type name.
/// It has no visitor of its own for `transparent`, `untagged`, `from` and `try_from`, so these
/// give `false`, as a `Deserialize` that is written by hand does.
pub(crate) fn is_derived<'de, T: Deserialize<'de>>() -> bool {
    matches!(T::deserialize(FirstVisitor), Err(VisitorName(name)) if is_defined_by(name, type_name::<T>()))
}

/// `visitor` is like `app::_::<impl Deserialize for app::User>::deserialize::__Visitor`.
fn is_defined_by(visitor: &str, owner: &str) -> bool {
    // It searches for single characters only, because this runs for each struct that a patch enters.
    fn without_parameters(name: &str) -> &str {
        name.split_once('<').map_or(name, |(path, _)| path)
    }
    let mut brackets = visitor.match_indices('>').map(|(at, _)| visitor.split_at(at));
    let Some((header, _)) = brackets.find(|(_, rest)| rest.starts_with(">::deserialize::__"))
    else {
        return false;
    };
    let mut spaces = header.rmatch_indices(' ').map(|(at, _)| header.split_at(at + 1));
    let implementor = spaces.find(|(before, _)| before.ends_with(" for "));
    implementor.is_some_and(|(_, name)| {
        name == owner || without_parameters(name) == without_parameters(owner)
    })
}

/// A deserializer that fails at once, with the type name of the visitor that it was given.
struct FirstVisitor;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct VisitorName(&'static str);

impl de::Error for VisitorName {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self("")
    }
}

impl<'de> Deserializer<'de> for FirstVisitor {
    type Error = VisitorName;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, VisitorName> {
        Err(VisitorName(type_name::<V>()))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// Why a text is not JSON. `serde_json` tells these apart only by its messages.
#[cfg(feature = "document")]
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum SyntaxCause {
    TrailingComma,
    TooDeep,
    TrailingCharacters,
    UnexpectedToken,
    Other,
}

/// The kind of a syntax error, and its message without the line and the column.
#[cfg(feature = "document")]
pub(crate) fn syntax_cause(error: &Error) -> (SyntaxCause, String) {
    let whole = error.to_string();
    let message = whole.rsplit_once(" at line ").map_or(&*whole, |(message, _)| message);
    let cause = match message {
        "trailing comma" => SyntaxCause::TrailingComma,
        "recursion limit exceeded" => SyntaxCause::TooDeep,
        "trailing characters" => SyntaxCause::TrailingCharacters,
        _ if message.starts_with("expected") || message.starts_with("key must") => {
            SyntaxCause::UnexpectedToken
        }
        _ => SyntaxCause::Other,
    };
    (cause, message.into())
}

#[cfg(test)]
mod tests {
    use alloc::boxed::Box;

    use serde::Serialize;
    use serde_json::value::RawValue;
    use serde_json::{Value, json};

    use super::*;

    #[derive(Debug, Deserialize, Serialize)]
    #[serde(deny_unknown_fields)]
    struct Pair {
        #[serde(alias = "a")]
        first: (u8, u8),
        second: Option<Colour>,
    }

    #[derive(Debug, Deserialize, Serialize)]
    enum Colour {
        Red,
    }

    fn message(json: Value) -> Message {
        Message::of(&Pair::deserialize(json).unwrap_err())
    }

    #[test]
    fn serde_names_a_missing_field() {
        assert_eq!(message(json!({})).missing_field(), Some("first"));
    }

    #[test]
    fn serde_names_a_duplicate_field_by_its_own_name() {
        let twice = MapDeserializer::new([("a", json!([1, 2])), ("a", json!([1, 2]))].into_iter());
        let error: Error = Pair::deserialize(twice).unwrap_err();
        assert_eq!(Message::of(&error).duplicate_field(), Some("first"));
    }

    #[test]
    fn serde_names_an_unknown_field_and_an_unknown_variant() {
        let unknown = message(json!({"third": 1}));
        assert!(
            unknown.is_unknown_field() && unknown.names_unknown_field("third"),
            "{}",
            unknown.0
        );
        let unknown = message(json!({"second": "Blue"}));
        assert!(unknown.names_unknown_variant("Blue"), "{}", unknown.0);
    }

    #[test]
    fn serde_describes_a_wrong_value_and_what_it_expected() {
        // As from one of serde's buffers. With `arbitrary_precision`, a `Value` would parse the digits
        // itself, and only say "invalid number".
        let wrong =
            Message::of(&u8::deserialize(de::value::U64Deserializer::new(256)).unwrap_err());
        assert!(wrong.describes(Unexpected::Unsigned(256)), "{}", wrong.0);
        assert_eq!(wrong.expectation(), Some("u8"));
        assert_eq!(wrong.redacted().to_string(), "expected u8");
        assert!(message(json!({"first": null})).describes(Unexpected::Unit));
        assert!(message(json!({"first": [1]})).names_length(1));
    }

    #[test]
    fn a_value_refuses_bytes_in_words_of_its_own() {
        let error: Error = Value::deserialize(de::value::BytesDeserializer::new(&[1])).unwrap_err();
        let refusal = Message::of(&error);
        assert!(refusal.is_from_value() && refusal.describes(Unexpected::Bytes(&[])), "{error}");
    }

    #[test]
    fn a_raw_value_travels_under_its_private_name() {
        struct Owned;

        impl<'de> Deserializer<'de> for Owned {
            type Error = Error;

            fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
                visit_raw_value("[1.00]".into(), visitor)
            }

            serde::forward_to_deserialize_any! {
                bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
                unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
            }
        }

        let raw = Box::<RawValue>::deserialize(Owned).unwrap();
        assert_eq!(raw.get(), "[1.00]");
        assert_eq!(raw_children(raw.get()).unwrap(), [(String::new(), "1.00")]);
        assert_eq!(toml::to_string(&raw).unwrap(), format!("\"{RAW_VALUE}\" = \"[1.00]\"\n"));
    }

    #[test]
    fn a_number_with_its_digits_travels_under_its_private_name() {
        let seen = toml::to_string(&json!({"n": 1})).unwrap();
        assert_eq!(seen.contains(NUMBER), crate::node::number::keeps_digits(), "{seen}");
    }

    #[test]
    fn the_derived_visitor_is_named_after_its_type() {
        #[derive(Deserialize)]
        #[serde(tag = "type")]
        enum Tagged<T> {
            Only(T),
        }

        struct Checked;

        impl<'de> Deserialize<'de> for Checked {
            fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
                Pair::deserialize(json).map(|_| Self)
            }
        }

        assert!(is_derived::<Pair>() && is_derived::<Colour>() && is_derived::<Tagged<Pair>>());
        assert!(!is_derived::<Checked>() && !is_derived::<Option<Pair>>());
    }

    #[cfg(feature = "document")]
    #[test]
    fn serde_json_names_the_cause_of_a_syntax_error_before_its_position() {
        for (json, expected) in [
            ("[1,]", SyntaxCause::TrailingComma),
            (&"[".repeat(200), SyntaxCause::TooDeep),
            ("1 2", SyntaxCause::TrailingCharacters),
            ("[/", SyntaxCause::UnexpectedToken),
            ("{/", SyntaxCause::UnexpectedToken),
        ] {
            let (cause, message) = syntax_cause(&serde_json::from_str::<Value>(json).unwrap_err());
            assert_eq!(cause, expected, "{message}");
            assert!(!message.contains("line"), "{message}");
        }
    }
}
