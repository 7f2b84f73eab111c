//! Decoding one pointer's target from a stream, without a tree.

use core::marker::PhantomData;

use serde::de::DeserializeSeed;
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_json::de::{Read, SliceRead, StrRead};

use super::pass::Pass;
use super::{AccessError, AccessErrorKind, scan};
use crate::pointer::trie::Trie;
use crate::{EvalError, Kind, Navigable, Pointer};

/// A `DeserializeSeed` that decodes a pointer's target and skips the rest, from
/// [`Pointer::seed`].
///
/// It yields `Err` inside `Ok` when the input is sound but lacks the target.
#[derive(Clone, Copy, Debug)]
pub struct Seed<'p, S> {
    pointer: &'p str,
    target: S,
}

impl<'de, S: DeserializeSeed<'de> + Clone> DeserializeSeed<'de> for Seed<'_, S> {
    type Value = Result<S::Value, EvalError>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let mut trie = Trie::default();
        trie.insert(self.pointer);
        Ok(Pass::run(&trie, self.target, deserializer)?.into_target(self.pointer))
    }
}

/// Runs `seed` over a whole JSON text.
pub(super) fn read_all<'de, S: DeserializeSeed<'de>>(
    seed: S,
    input: impl Read<'de>,
) -> serde_json::Result<S::Value> {
    let mut deserializer = serde_json::Deserializer::new(input);
    let value = seed.deserialize(&mut deserializer)?;
    deserializer.end()?;
    Ok(value)
}

/// Streaming. Results and errors are those of parsing and then [`get_as`](Self::get_as): the
/// whole input is checked, and the last of two equal keys wins. `docs/typed-access.md` lists the
/// few exceptions.
impl<K: Kind> Pointer<K> {
    /// Decodes the target from JSON text, and builds no tree.
    ///
    /// ```
    /// # use typed_json_pointer::pointer;
    /// let text = r#"{"users": [{"name": "Ada"}, {"name": "Alan"}]}"#;
    /// let name: String = pointer!("/users/1/name").decode_str(text)?;
    /// assert_eq!(name, "Alan");
    /// # Ok::<(), typed_json_pointer::AccessError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is not JSON, lacks the target, or holds no `T` there.
    pub fn decode_str<'de, T: Deserialize<'de>>(&self, json: &'de str) -> Result<T, AccessError>
    where
        K: Navigable,
    {
        match scan::target_text(json, self.as_str()).map(serde_json::from_str) {
            Some(Ok(decoded)) => Ok(decoded),
            // The seed finds the cause. A `Value` also settles keys that repeat inside the target.
            _ => self.decode_through_value(StrRead::new(json)),
        }
    }

    /// [`decode_str`](Self::decode_str) for bytes.
    ///
    /// # Errors
    ///
    /// As `decode_str`.
    pub fn decode_slice<'de, T: Deserialize<'de>>(&self, json: &'de [u8]) -> Result<T, AccessError>
    where
        K: Navigable,
    {
        // Checking UTF-8 once is faster than once for each string.
        match core::str::from_utf8(json) {
            Ok(text) => self.decode_str(text),
            Err(_) => self.decode_through_value(SliceRead::new(json)),
        }
    }

    /// [`decode_str`](Self::decode_str) for a reader, which it buffers. Memory follows the target
    /// and the longest string, not the input.
    ///
    /// # Errors
    ///
    /// As `decode_str`, or reading fails.
    #[cfg(feature = "std")]
    pub fn decode_reader<T: serde::de::DeserializeOwned>(
        &self,
        json: impl std::io::Read,
    ) -> Result<T, AccessError>
    where
        K: Navigable,
    {
        self.decode_through_value(serde_json::de::IoRead::new(std::io::BufReader::new(json)))
    }

    /// A seed that decodes the target as a `T` in any self-describing serde format.
    ///
    /// ```
    /// use serde::de::DeserializeSeed;
    /// use typed_json_pointer::pointer;
    ///
    /// let input = toml::Deserializer::parse("[server]\nports = [80, 443]")?;
    /// let port = pointer!("/server/ports/1").seed::<u16>().deserialize(input)??;
    /// assert_eq!(port, 443);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn seed<T>(&self) -> Seed<'_, PhantomData<T>>
    where
        K: Navigable,
    {
        self.seed_for(PhantomData)
    }

    /// Like [`seed`](Self::seed), but decodes the target with a clone of `target`: once for each
    /// time that repeated keys make it occur.
    pub fn seed_for<S: Clone>(&self, target: S) -> Seed<'_, S>
    where
        K: Navigable,
    {
        Seed { pointer: self.as_str(), target }
    }

    fn decode_through_value<'de, T: Deserialize<'de>>(
        &self,
        input: impl Read<'de>,
    ) -> Result<T, AccessError>
    where
        K: Navigable,
    {
        let found = read_all(self.seed::<Value>(), input)
            .map_err(|error| AccessError::new(self.as_str(), AccessErrorKind::Input(error)))?;
        AccessError::decoding(self.as_str(), T::deserialize(found?))
    }
}
