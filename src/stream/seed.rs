//! Decoding one pointer's target from a stream, without a tree.

use core::marker::PhantomData;

use serde::Deserializer;
use serde::de::DeserializeSeed;
use serde_json::de::Read;

use super::pass::Pass;
use crate::eval::EvalError;
use crate::pointer::trie::Trie;
use crate::pointer::{Kind, Navigable, Pointer};

/// A `DeserializeSeed` that decodes a pointer's target and skips the rest, from
/// [`Pointer::seed`].
///
/// It yields `Err` inside `Ok` when the input is valid but lacks the target.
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

/// Reading from a deserializer, in any serde format.
impl<K: Kind> Pointer<K> {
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
}
