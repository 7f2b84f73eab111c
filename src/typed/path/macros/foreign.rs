//! What `try_path!` finds out about a foreign struct: one that does not derive `Fields`.
//!
//! A struct's `Deserialize` passes the list of its field names to `deserialize_struct`. That list
//! also has the aliases, and does not say which of a field's names is written. For such a field, we
//! deserialize a struct in which it has a sample value, serialize that, and look for the name.

use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt::Display;
use core::hash::{Hash, Hasher};
use core::{any, mem};

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeSeed, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};
use serde_json::Value;

use crate::typed::path::error::Cause;
use crate::typed::path::types::field_info::WhenMissing;

/// Values to try for a field, as JSON. They avoid default values, which `Serialize` might leave
/// out. The strings cover the types that parse one: base64, numbers, protobuf timestamps and
/// durations, and UUIDs.
const SAMPLES: &[&str] = &[
    r#""1111""#,
    "1",
    "true",
    r#"["1111"]"#,
    "[1]",
    "[true]",
    "[{}]",
    r#"{"1":"1111"}"#,
    r#"{"1":1}"#,
    r#"{"1":true}"#,
    r#"{"1":{}}"#,
    r#""2001-01-01T00:00:00Z""#,
    r#""1s""#,
    r#""11111111-1111-1111-1111-111111111111""#,
    "{}",
    "[]",
];

/// A member of the object that a struct is deserialized from: its name, and its value as JSON.
type SampleMember = (&'static str, &'static str);

/// Deserializes the struct from a probe, and calls whatever the caller wants to do with the result.
/// This keeps the search in this file from being compiled once for each struct.
type Attempt<'a> = &'a mut dyn FnMut(&StructProbe<'_>) -> Result<(), ProbeError>;

/// The JSON name of `field`, which is a `U`, in `T`. `serialize` is `T`'s `Serialize`, if it has one.
pub(super) fn name_of<'de, T: Deserialize<'de>, U>(
    field: &'static str,
    spelled: Option<&'static str>,
    serialize: Option<fn(&T) -> Option<Value>>,
) -> Result<&'static str, Cause> {
    let mut attempt = |probe: &StructProbe<'_>| {
        let value = T::deserialize(probe)?;
        if !probe.members.is_empty() {
            probe.serialized.set(serialize.and_then(|serialize| serialize(&value)));
        }
        Ok(())
    };
    // A transparent wrapper has the size of its one field, and gives the list of that field's type.
    let possible_wrapper = (size_of::<T>() == size_of::<U>()).then(any::type_name::<T>);
    let names = listed_names(&mut attempt, possible_wrapper);
    choose_name(&mut attempt, names, field.trim_start_matches("r#"), spelled)
}

/// What `T` does when its member `name` is missing. `is_none` looks at that field.
pub(super) fn when_missing<'de, T: Deserialize<'de>>(
    name: &'static str,
    is_none: impl Fn(&T) -> bool,
) -> WhenMissing {
    let (mut members, mut became_none) = (Vec::new(), true);
    let mut attempt =
        |probe: &StructProbe<'_>| T::deserialize(probe).map(|value| became_none = is_none(&value));
    add_required_members(&mut attempt, &mut members);
    if became_none && members.iter().all(|&(required, _)| required != name) {
        WhenMissing::Nothing
    } else {
        WhenMissing::NotNone
    }
}

fn listed_names(
    attempt: Attempt<'_>,
    possible_wrapper: Option<&str>,
) -> Option<&'static [&'static str]> {
    let (owner, names) = StructProbe::run(attempt, &[]).list.get()?;
    // pbjson puts the protobuf package before the struct's name.
    let owner = owner.rsplit('.').next().unwrap_or(owner);
    let is_owner = |path: &str| path.rsplit("::").next().is_some_and(|name| is_alike(name, owner));
    possible_wrapper.is_none_or(|name| name.split(['<', '>']).any(is_owner)).then_some(names)
}

fn choose_name(
    attempt: Attempt<'_>,
    names: Option<&'static [&'static str]>,
    field: &str,
    spelled: Option<&'static str>,
) -> Result<&'static str, Cause> {
    let Some(names) = names else { return spelled.ok_or(Cause::NoList) };
    let position = match spelled {
        Some(spelled) => {
            names.iter().position(|&name| name == spelled).ok_or(Cause::NotListed(names))?
        }
        None => names.iter().position(|name| is_alike(name, field)).ok_or(Cause::NoMatch(names))?,
    };
    let own = names_of_one_field(attempt, names, position);
    if spelled.is_none() && names.iter().any(|name| is_alike(name, field) && !own.contains(name)) {
        return Err(Cause::Ambiguous(names));
    }
    if let [only] = own {
        return Ok(only);
    }
    let written = written_name(attempt, own);
    let Some(spelled) = spelled else { return written.ok_or(Cause::Aliased(own)) };
    match written.or_else(|| primary_name(attempt, own)) {
        Some(name) if name != spelled => Err(Cause::WrittenAs(name)),
        // The written name is unknown, so the caller's is trusted, unless another differs from it
        // only in case or punctuation. `user_id` and `userId` are too easily confused.
        None if own.iter().any(|&name| name != spelled && is_alike(name, spelled)) => {
            Err(Cause::UnverifiedSpelling(own))
        }
        _ => Ok(spelled),
    }
}

/// Whether two names are equal apart from case and punctuation.
fn is_alike(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

/// All names of the field that has `names[position]`. The list has them side by side.
fn names_of_one_field(
    attempt: Attempt<'_>,
    names: &'static [&'static str],
    position: usize,
) -> &'static [&'static str] {
    let mut field_of = |name| StructProbe::run(attempt, &[(name, "")]).field_id.get();
    let own = field_of(names[position]);
    let (mut start, mut end) = (position, position + 1);
    // If the type does not read its keys into an enum, every name has the same id, even this one.
    if field_of("\0") != own {
        while start > 0 && field_of(names[start - 1]) == own {
            start -= 1;
        }
        while end < names.len() && field_of(names[end]) == own {
            end += 1;
        }
    }
    &names[start..end]
}

/// Which of a field's `names` the type's `Serialize` writes.
fn written_name(attempt: Attempt<'_>, names: &[&'static str]) -> Option<&'static str> {
    SAMPLES.iter().find_map(|sample| {
        let mut members = alloc::vec![(names[0], *sample)];
        add_required_members(attempt, &mut members);
        let serialized = StructProbe::run(attempt, &members).serialized.take()?;
        names.iter().copied().find(|name| serialized.get(name).is_some())
    })
}

/// Which of a field's `names` is not an alias: the one that the type reports if it is given twice.
fn primary_name(attempt: Attempt<'_>, names: &[&'static str]) -> Option<&'static str> {
    let member = (names[0], accepted_sample(attempt, names[0])?);
    match attempt(&StructProbe::new(&[member, member])) {
        Err(ProbeError::DuplicateField(name)) if names.contains(&name) => Some(name),
        _ => None,
    }
}

/// Adds a sample for each member that the type reports as missing, as far as one can be found.
fn add_required_members(attempt: Attempt<'_>, members: &mut Vec<SampleMember>) {
    while let Err(ProbeError::MissingField(name)) = attempt(&StructProbe::new(members)) {
        if members.iter().any(|&(given, _)| given == name) {
            return;
        }
        members.push((name, accepted_sample(attempt, name).unwrap_or("null")));
    }
}

fn accepted_sample(attempt: Attempt<'_>, name: &'static str) -> Option<&'static str> {
    let mut is_accepted =
        |sample| StructProbe::run(attempt, &[(name, sample)]).values_read.get() == 1;
    SAMPLES.iter().copied().find(|&sample| is_accepted(sample))
}

/// A deserializer that gives a struct some members, and records what the struct does with them.
#[derive(Default)]
struct StructProbe<'a> {
    members: &'a [SampleMember],
    values_read: Cell<usize>,
    /// The struct's name, and the names of its fields.
    list: Cell<Option<(&'static str, &'static [&'static str])>>,
    /// Identifies the field that the struct took the last member for.
    field_id: Cell<Option<u64>>,
    /// The struct that was deserialized, serialized again.
    serialized: Cell<Option<Value>>,
}

impl<'a> StructProbe<'a> {
    fn new(members: &'a [SampleMember]) -> Self {
        Self { members, ..Self::default() }
    }

    /// For callers that want what was recorded, whether or not deserializing succeeds.
    fn run(attempt: Attempt<'_>, members: &'a [SampleMember]) -> Self {
        let probe = Self::new(members);
        _ = attempt(&probe);
        probe
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the type does not accept the probe's members")]
enum ProbeError {
    MissingField(&'static str),
    DuplicateField(&'static str),
    Other,
}

impl de::Error for ProbeError {
    fn custom<T: Display>(_: T) -> Self {
        Self::Other
    }

    fn missing_field(name: &'static str) -> Self {
        Self::MissingField(name)
    }

    fn duplicate_field(name: &'static str) -> Self {
        Self::DuplicateField(name)
    }
}

impl<'de> Deserializer<'de> for &StructProbe<'_> {
    type Error = ProbeError;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, ProbeError> {
        Err(ProbeError::Other)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        owner: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ProbeError> {
        self.list.set(Some((owner, names)));
        visitor.visit_map(self)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for &StructProbe<'_> {
    type Error = ProbeError;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, ProbeError> {
        let Some((name, _)) = self.members.get(self.values_read.get()) else { return Ok(None) };
        let key = seed.deserialize(StrDeserializer::<ProbeError>::new(name))?;
        // The derive reads each key into a private enum that has a variant for each field. So two
        // names belong to one field exactly if they give the same discriminant.
        let mut discriminant = DiscriminantBytes(0);
        mem::discriminant(&key).hash(&mut discriminant);
        self.field_id.set(Some(discriminant.finish()));
        Ok(Some(key))
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(
        &mut self,
        seed: V,
    ) -> Result<V::Value, ProbeError> {
        let value = seed.deserialize(self.next_sample()?).map_err(|_| ProbeError::Other)?;
        self.values_read.set(self.values_read.get() + 1);
        Ok(value)
    }
}

impl StructProbe<'_> {
    fn next_sample(&self) -> Result<Value, ProbeError> {
        let member = self.members.get(self.values_read.get());
        member.and_then(|(_, json)| json.parse().ok()).ok_or(ProbeError::Other)
    }
}

/// A `Hasher` that keeps its input, which is the only way to read a `mem::Discriminant`.
struct DiscriminantBytes(u64);

impl Hasher for DiscriminantBytes {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.0 = self.0.rotate_left(8) ^ u64::from(byte));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
