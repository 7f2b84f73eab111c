use alloc::format;
use alloc::sync::Arc;

use serde_json::{Number, Value};

use crate::node::NodeKind;

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Scalar {
    Null,
    /// The null of a YAML key or document with nothing after it.
    Blank,
    Bool(bool),
    /// JSON text, so that every digit stays whichever features `serde_json` has.
    Number(Arc<str>),
    String(Arc<str>),
}

impl Scalar {
    pub fn string(text: &str) -> Self {
        Self::String(text.into())
    }

    /// `json` must be a JSON number. Its exponent gets one spelling, as in `1e+5`.
    pub fn number(json: &str) -> Self {
        Self::Number(match json.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => {
                let sign = if exponent.starts_with(['+', '-']) { "" } else { "+" };
                format!("{mantissa}e{sign}{exponent}").into()
            }
            None => json.into(),
        })
    }

    pub fn kind(&self) -> NodeKind {
        match self {
            Self::Null | Self::Blank => NodeKind::Null,
            Self::Bool(_) => NodeKind::Bool,
            Self::Number(_) => NodeKind::Number,
            Self::String(_) => NodeKind::String,
        }
    }

    /// The JSON text of anything but a string, and a string's content.
    pub fn text(&self) -> &str {
        match self {
            Self::Null | Self::Blank => "null",
            Self::Bool(true) => "true",
            Self::Bool(false) => "false",
            Self::Number(text) | Self::String(text) => text,
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Number(json) if !json.contains(['.', 'e']))
    }

    /// Whether `serde_json` can hold it. Without `arbitrary_precision`, it cannot hold `1e999`.
    pub fn fits_json(&self) -> bool {
        !matches!(self, Self::Number(json) if (json.len() > 300 || json.contains('e')) && json.parse::<Number>().is_err())
    }

    /// A number that does not [fit](Self::fits_json) becomes a string.
    pub fn to_json(&self) -> Value {
        match self {
            Self::Null | Self::Blank => Value::Null,
            Self::Bool(flag) => Value::Bool(*flag),
            Self::Number(json) => json.parse().map_or_else(|_| Value::from(&**json), Value::Number),
            Self::String(text) => Value::from(&**text),
        }
    }

    /// Equality of kind and digits: 1, 1.0 and 1.00 all differ.
    pub fn is_identical(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) if a != b => {
                let is_zero = |json: &str| matches!(json, "0" | "-0");
                // `1e+5` is written `1.0e+5` in YAML.
                (is_zero(a) && is_zero(b)) || a.replace(".0e", "e") == b.replace(".0e", "e")
            }
            _ => self.kind() == other.kind() && self.text() == other.text(),
        }
    }
}
