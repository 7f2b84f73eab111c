//! Reading and writing a patch in the JSON form of RFC 6902. It is read in one pass, without an
//! intermediate `Value`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display};
use core::str::FromStr;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::{Action, Operation, OperationKind, Patch};
use crate::limits::{Limit, Limits};
use crate::message::Shown;
use crate::node::Node;
use crate::pointer::{AnyPointer, Pointer};

impl Serialize for Patch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.operations.serialize(serializer)
    }
}

impl Serialize for Operation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let optional =
            [self.source().is_some(), self.value().is_some(), self.description.is_some()];
        let len = 2 + optional.into_iter().filter(|&present| present).count();
        let mut map = serializer.serialize_map(Some(len))?;
        map.serialize_entry("op", self.kind().as_str())?;
        if let Some(from) = self.source() {
            map.serialize_entry("from", from)?;
        }
        map.serialize_entry("path", self.path_text())?;
        if let Some(value) = self.value() {
            map.serialize_entry("value", value)?;
        }
        if let Some(description) = self.description() {
            map.serialize_entry("description", description)?;
        }
        map.end()
    }
}

impl Display for Patch {
    #[inline] // So that only a caller compiles the two serializers.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_json(self, f)
    }
}

/// The RFC's form; `{:#}` indents.
impl Display for Operation {
    #[inline] // So that only a caller compiles the two serializers.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_json(self, f)
    }
}

fn write_json(value: &impl Serialize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let write = if f.alternate() { serde_json::to_string_pretty } else { serde_json::to_string };
    f.write_str(&write(value).map_err(|_| fmt::Error)?)
}

impl<'de> Deserialize<'de> for Patch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(PatchVisitor)
    }
}

impl<'de> Deserialize<'de> for Operation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut operations = Vec::with_capacity(1);
        OperationSeed { label: OperationLabel(None), operations: &mut operations }
            .deserialize(deserializer)?;
        operations.pop().ok_or_else(|| de::Error::missing_field("op"))
    }
}

/// Unlike `serde_json::from_str`, this reads a value of any depth that a document can have.
impl FromStr for Patch {
    type Err = serde_json::Error;

    #[inline] // So that only a caller compiles this instance of the parser.
    fn from_str(json: &str) -> Result<Self, Self::Err> {
        serde_json::from_str(json).or_else(|error| {
            // The patch and the operation are two levels of their own.
            if max_nesting(json) > Limits::new().get(Limit::Depth) + 2 {
                return Err(error);
            }
            let mut deserializer = serde_json::Deserializer::from_str(json);
            deserializer.disable_recursion_limit();
            let patch = Self::deserialize(&mut deserializer)?;
            deserializer.end().map(|()| patch)
        })
    }
}

/// The most brackets that are open at once, in text that need not be valid.
fn max_nesting(json: &str) -> usize {
    let (mut open, mut most, mut in_string) = (0_usize, 0, false);
    let mut bytes = json.bytes();
    while let Some(byte) = bytes.next() {
        match (byte, in_string) {
            (b'"', _) => in_string = !in_string,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => open += 1,
            (b']' | b'}', false) => open = open.saturating_sub(1),
            _ => {}
        }
        most = most.max(open);
    }
    most
}

struct PatchVisitor;

impl<'de> Visitor<'de> for PatchVisitor {
    type Value = Patch;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON Patch: an array of operations")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Patch, A::Error> {
        let mut operations = Vec::new();
        while seq
            .next_element_seed(OperationSeed {
                label: OperationLabel(Some(operations.len())),
                operations: &mut operations,
            })?
            .is_some()
        {}
        Ok(Patch { operations })
    }
}

/// Names an operation in messages, by its index.
#[derive(Clone, Copy)]
struct OperationLabel(Option<usize>);

impl Display for OperationLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(index) => write!(f, "operation {index}"),
            None => f.write_str("the operation"),
        }
    }
}

impl OperationLabel {
    #[cold]
    fn error<E: de::Error>(self, problem: fmt::Arguments<'_>) -> E {
        E::custom(format_args!("{self} {problem}"))
    }

    #[inline(always)]
    fn once<T, E: de::Error>(self, member: &str, slot: MemberSlot<T>) -> Result<T, E> {
        match slot {
            MemberSlot::Once(value) => Ok(value),
            MemberSlot::Missing => Err(self.error(format_args!("has no \"{member}\""))),
            MemberSlot::Repeated => Err(self.error(format_args!("has more than one \"{member}\""))),
        }
    }

    #[inline]
    fn kind<E: de::Error>(self, op: &str) -> Result<OperationKind, E> {
        OperationKind::ALL.into_iter().find(|kind| kind.as_str() == op).ok_or_else(|| {
            let op = Shown(op);
            self.error(format_args!(
                "has the op \"{op}\"; expected add, remove, replace, move, copy or test"
            ))
        })
    }

    #[inline]
    fn pointer<E: de::Error>(self, member: &str, text: &str) -> Result<AnyPointer, E> {
        text.parse().map_err(|error| {
            self.error(format_args!("has the {member} \"{}\": {error}", Shown(text)))
        })
    }

    fn source<E: de::Error>(self, from: MemberSlot<Value>) -> Result<Pointer, E> {
        match self.once("from", from)? {
            Value::String(text) => Ok(self.pointer("from", &text)?.into_member()),
            other => Err(self
                .error(format_args!("has a \"from\" of type {}; expected a string", other.kind()))),
        }
    }

    fn text<F>(self, role: &'static str, read: F) -> StrSeed<F> {
        StrSeed { label: self, role, read }
    }
}

/// What was read for one member of an operation.
enum MemberSlot<T> {
    Missing,
    Once(T),
    Repeated,
}

impl<T> MemberSlot<T> {
    #[inline]
    fn fill(&mut self, value: T) {
        *self = if matches!(self, Self::Missing) { Self::Once(value) } else { Self::Repeated };
    }
}

enum MemberName {
    Op,
    Path,
    From,
    Value,
    Description,
    Unknown,
}

impl MemberName {
    #[inline]
    fn named(name: &str) -> Self {
        match name {
            "op" => Self::Op,
            "path" => Self::Path,
            "from" => Self::From,
            "value" => Self::Value,
            "description" => Self::Description,
            _ => Self::Unknown,
        }
    }
}

/// Reads one operation and pushes it onto a list. Returning it instead would copy it through each of
/// serde's layers.
struct OperationSeed<'a> {
    label: OperationLabel,
    operations: &'a mut Vec<Operation>,
}

impl<'de> DeserializeSeed<'de> for OperationSeed<'_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for OperationSeed<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to be an object", self.label)
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self { label, operations } = self;
        let (mut op, mut path) = (MemberSlot::Missing, MemberSlot::Missing);
        // These two are checked last, because an operation that does not use one must ignore it
        // (RFC 6902, section 4).
        let (mut from, mut value) = (MemberSlot::Missing, MemberSlot::Missing);
        let mut description: Option<String> = None;
        while let Some(member) = map.next_key_seed(label.text("member name", MemberName::named))? {
            match member {
                MemberName::Op => {
                    op.fill(map.next_value_seed(label.text("op", |op: &str| label.kind(op)))??)
                }
                MemberName::Path => {
                    let read = |text: &str| label.pointer("path", text);
                    path.fill(map.next_value_seed(label.text("path", read))??);
                }
                MemberName::From => from.fill(map.next_value()?),
                MemberName::Value => value.fill(map.next_value()?),
                MemberName::Description => {
                    if let Value::String(text) = map.next_value()? {
                        description = Some(text);
                    }
                }
                MemberName::Unknown => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        let (op, path) = (label.once("op", op)?, label.once("path", path)?);
        let action = match op {
            OperationKind::Add => Action::Add { path, value: label.once("value", value)? },
            OperationKind::Remove => Action::Remove { path: path.into_member() },
            OperationKind::Replace => {
                Action::Replace { path: path.into_member(), value: label.once("value", value)? }
            }
            OperationKind::Move => Action::Move { from: label.source(from)?, path },
            OperationKind::Copy => Action::Copy { from: label.source(from)?, path },
            OperationKind::Test => {
                Action::Test { path: path.into_member(), value: label.once("value", value)? }
            }
        };
        operations.push(Operation { action, description });
        Ok(())
    }
}

/// Gives a string to `read` without copying it.
struct StrSeed<F> {
    label: OperationLabel,
    role: &'static str,
    read: F,
}

impl<'de, T, F: FnOnce(&str) -> T> DeserializeSeed<'de> for StrSeed<F> {
    type Value = T;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        // With `deserialize_str`, `ciborium` refuses a string that is long or comes in chunks.
        deserializer.deserialize_string(self)
    }
}

impl<T, F: FnOnce(&str) -> T> Visitor<'_> for StrSeed<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a string as the {} of {}", self.role, self.label)
    }

    #[inline]
    fn visit_str<E>(self, text: &str) -> Result<T, E> {
        Ok((self.read)(text))
    }
}
