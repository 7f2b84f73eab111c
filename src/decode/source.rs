//! What can be decoded: JSON as a `Value` holds it, wherever it is stored.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use serde_json::Value;

use crate::token::parse_index;

/// One level of a value.
pub(crate) enum View<'de, S> {
    /// Null, a boolean or a number.
    Scalar(Value),
    String(Cow<'de, str>),
    Array(Vec<S>),
    /// Each name once, in the order that a `Value` has them.
    Object(Vec<(Cow<'de, str>, S)>),
    /// Something that no type reads without an error; see `probe`.
    Poison,
}

impl<'de, S> View<'de, S> {
    pub fn map<T>(self, wrap: impl Fn(S) -> T) -> View<'de, T> {
        match self {
            Self::Scalar(scalar) => View::Scalar(scalar),
            Self::String(text) => View::String(text),
            Self::Array(elements) => View::Array(elements.into_iter().map(wrap).collect()),
            Self::Object(members) => {
                View::Object(members.into_iter().map(|(name, value)| (name, wrap(value))).collect())
            }
            Self::Poison => View::Poison,
        }
    }
}

pub(crate) trait Source<'de>: Copy {
    fn view(self) -> View<'de, Self>;

    /// The view for a type that takes any number of elements.
    fn view_as_list(self) -> View<'de, Self> {
        self.view()
    }

    fn element(self, index: usize) -> Option<Self> {
        let View::Array(elements) = self.view() else { return None };
        elements.get(index).copied()
    }

    /// The view with only the child that `token` names, if there are more than `max` children and
    /// that is cheap.
    fn narrowed(self, _max: usize, _token: Option<&str>) -> Option<View<'de, Self>> {
        None
    }

    fn is_null(self) -> bool;

    /// The JSON text, for `RawValue` and for integers too wide for a `Value`.
    fn text(self) -> Cow<'de, str>;
}

impl<'de> Source<'de> for &'de Value {
    fn view(self) -> View<'de, Self> {
        match self {
            Value::String(text) => View::String(text.into()),
            Value::Array(elements) => View::Array(elements.iter().collect()),
            Value::Object(members) => {
                View::Object(members.iter().map(|(name, value)| (name.into(), value)).collect())
            }
            scalar => View::Scalar(scalar.clone()),
        }
    }

    fn element(self, index: usize) -> Option<Self> {
        self.get(index)
    }

    fn narrowed(self, max: usize, token: Option<&str>) -> Option<View<'de, Self>> {
        match self {
            Value::Array(elements) if elements.len() > max => Some(View::Array(
                token.and_then(|token| elements.get(parse_index(token)?)).into_iter().collect(),
            )),
            Value::Object(members) if members.len() > max => {
                let only = token.and_then(|name| members.get_key_value(name));
                Some(View::Object(
                    only.map(|(name, value)| (name.into(), value)).into_iter().collect(),
                ))
            }
            _ => None,
        }
    }

    fn is_null(self) -> bool {
        Value::is_null(self)
    }

    fn text(self) -> Cow<'de, str> {
        alloc::format!("{self}").into()
    }
}
