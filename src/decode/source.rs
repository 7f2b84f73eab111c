//! What can be decoded: JSON as a `Value` holds it, wherever it is stored.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use serde_json::Value;

/// One level of a value.
pub(crate) enum View<'de, S> {
    /// Null, a boolean or a number.
    Scalar(Value),
    String(Cow<'de, str>),
    Array(Vec<S>),
    Object(Vec<(Cow<'de, str>, S)>),
    /// A `null` that came from a Rust `Some` whose content serializes as `null`, such as
    /// `Some(None)`.
    Some(S),
    /// Something that no type reads without an error; see `probe`.
    InvalidBytes,
    /// A missing member, which only an `Option` reads.
    Missing,
}

impl<'de, S> View<'de, S> {
    /// The same view, with copies of its strings.
    pub fn into_owned(self) -> View<'static, S> {
        let owned = |text: Cow<'_, str>| Cow::Owned(text.into_owned());
        match self {
            Self::Scalar(scalar) => View::Scalar(scalar),
            Self::String(text) => View::String(owned(text)),
            Self::Array(elements) => View::Array(elements),
            Self::Object(members) => View::Object(
                members.into_iter().map(|(name, value)| (owned(name), value)).collect(),
            ),
            Self::Some(content) => View::Some(content),
            Self::InvalidBytes => View::InvalidBytes,
            Self::Missing => View::Missing,
        }
    }

    pub fn map<T>(self, wrap: impl Fn(S) -> T) -> View<'de, T> {
        match self {
            Self::Scalar(scalar) => View::Scalar(scalar),
            Self::String(text) => View::String(text),
            Self::Array(elements) => View::Array(elements.into_iter().map(wrap).collect()),
            Self::Object(members) => {
                View::Object(members.into_iter().map(|(name, value)| (name, wrap(value))).collect())
            }
            Self::Some(content) => View::Some(wrap(content)),
            Self::InvalidBytes => View::InvalidBytes,
            Self::Missing => View::Missing,
        }
    }
}

/// A cheap handle to one JSON value, which the decoder reads a level at a time.
pub(crate) trait Source<'de>: Copy {
    fn view(self) -> View<'de, Self>;

    /// The view with each child passed through `wrap`. A source can override this to save
    /// allocating the list of unwrapped children.
    fn view_wrapped<T>(self, wrap: impl Fn(Self) -> T) -> View<'de, T> {
        self.view().map(wrap)
    }

    /// The view for a type that takes any number of elements.
    fn view_as_list(self) -> View<'de, Self> {
        self.view()
    }

    fn element(self, index: usize) -> Option<Self> {
        let View::Array(elements) = self.view() else { return None };
        elements.get(index).copied()
    }

    /// The view with only the child that `token` names. It is `None` if there are at most `max`
    /// children, or if this source cannot leave the others out cheaply.
    fn pruned(self, _max: usize, _token: Option<&str>) -> Option<View<'de, Self>> {
        None
    }

    /// Whether an `Option` reads it as `None`.
    fn is_null(self) -> bool;

    fn is_missing(self) -> bool {
        false
    }

    /// What an `Option` that is `Some` reads its content from.
    fn option_content(self) -> Self {
        self
    }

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

    fn is_null(self) -> bool {
        Value::is_null(self)
    }

    fn text(self) -> Cow<'de, str> {
        alloc::format!("{self}").into()
    }
}
