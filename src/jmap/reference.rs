//! The wire types of RFC 8620, sections 3.2 and 3.7.

use alloc::string::String;
use core::fmt;

use serde::de::{self, IgnoredAny, MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::Path;

/// A method call or a response. Its wire form is `[name, arguments, callId]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invocation {
    /// The name of the method or of the response, such as `Email/get`.
    pub name: String,
    /// An object of named arguments.
    pub arguments: Value,
    /// The id that the client gave the call.
    pub call_id: String,
}

impl Invocation {
    /// Takes the parts in their wire order.
    pub fn new(name: impl Into<String>, arguments: Value, call_id: impl Into<String>) -> Self {
        Self { name: name.into(), arguments, call_id: call_id.into() }
    }
}

impl Serialize for Invocation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.name, &self.arguments, &self.call_id).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Invocation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (name, arguments, call_id) = Deserialize::deserialize(deserializer)?;
        Ok(Self { name, arguments: Value::Object(arguments), call_id })
    }
}

/// A reference to part of an earlier response: the value of an argument whose name starts
/// with `#`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ResultReference {
    /// `resultOf`: the call id of the earlier call.
    pub result_of: String,
    /// The name that its response must have.
    pub name: String,
    /// What to take from the response's arguments.
    pub path: Path,
}

impl ResultReference {
    /// Refers to `path` in the response `name` to the call `result_of`.
    pub fn new(
        result_of: impl Into<String>,
        name: impl Into<String>,
        path: impl Into<Path>,
    ) -> Self {
        Self { result_of: result_of.into(), name: name.into(), path: path.into() }
    }
}

impl Serialize for ResultReference {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(3))?;
        map.serialize_entry("resultOf", &self.result_of)?;
        map.serialize_entry("name", &self.name)?;
        map.serialize_entry("path", &self.path)?;
        map.end()
    }
}

impl<'de> Deserialize<'de> for ResultReference {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ReferenceVisitor)
    }
}

struct ReferenceVisitor;

impl<'de> Visitor<'de> for ReferenceVisitor {
    type Value = ResultReference;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with resultOf, name and path")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<ResultReference, A::Error> {
        let (mut result_of, mut name, mut path) = (None, None, None);
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "resultOf" => result_of = Some(map.next_value()?),
                "name" => name = Some(map.next_value()?),
                "path" => path = Some(map.next_value()?),
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok(ResultReference {
            result_of: result_of.ok_or_else(|| de::Error::missing_field("resultOf"))?,
            name: name.ok_or_else(|| de::Error::missing_field("name"))?,
            path: path.ok_or_else(|| de::Error::missing_field("path"))?,
        })
    }
}
