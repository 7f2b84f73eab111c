use alloc::vec::Vec;
use core::marker::PhantomData;

use serde::Deserializer;
use serde::de::DeserializeSeed;
use serde_json::Value;
use serde_json::de::{SliceRead, StrRead};

use super::pass::Pass;
use super::seed::read_all;
use crate::eval::{EvalError, walk};
use crate::pointer::trie::Trie;
use crate::pointer::{Nav, Navigable, Pointer};

/// Pointers whose targets are read from a stream in one pass.
///
/// There is one result for each pointer, in the order they were given. Pointers may repeat, and one
/// may be a prefix of another. `&PointerSet` is a `DeserializeSeed`, for other formats.
///
/// ```
/// use typed_json_pointer::{PointerSet, pointer};
///
/// let set = PointerSet::from_iter([pointer!("/b/0"), pointer!("/c"), pointer!("/a")]);
/// let found = set.decode_str(r#"{"a": 1, "b": [2]}"#)?;
/// assert_eq!(found[0], Ok(2.into()));
/// assert!(found[1].is_err());
/// assert_eq!(found[2], Ok(1.into()));
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct PointerSet {
    pointers: Vec<Pointer<Nav>>,
    trie: Trie,
}

impl PointerSet {
    /// A set without pointers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a pointer after the others.
    pub fn push<K: Navigable>(&mut self, pointer: impl Into<Pointer<K>>) {
        let pointer = pointer.into();
        self.trie.insert(pointer.as_str());
        self.pointers.push(pointer.cast());
    }

    /// The pointers, in the order of their results.
    pub fn as_slice(&self) -> &[Pointer<Nav>] {
        &self.pointers
    }

    /// Reads every target from JSON text.
    ///
    /// # Errors
    ///
    /// The text is not JSON.
    #[inline] // So that only a caller compiles this instance of the parser.
    pub fn decode_str(&self, json: &str) -> serde_json::Result<Vec<Result<Value, EvalError>>> {
        read_all(self, StrRead::new(json))
    }

    /// Reads every target from JSON bytes.
    ///
    /// # Errors
    ///
    /// The bytes are not JSON.
    #[inline] // So that only a caller compiles this instance of the parser.
    pub fn decode_slice(&self, json: &[u8]) -> serde_json::Result<Vec<Result<Value, EvalError>>> {
        read_all(self, SliceRead::new(json))
    }

    /// Reads every target from a reader, which it buffers.
    ///
    /// # Errors
    ///
    /// The input is not JSON, or reading fails.
    #[cfg(feature = "std")]
    pub fn decode_reader(
        &self,
        json: impl std::io::Read,
    ) -> serde_json::Result<Vec<Result<Value, EvalError>>> {
        read_all(self, serde_json::de::IoRead::new(std::io::BufReader::new(json)))
    }
}

impl<'de> DeserializeSeed<'de> for &PointerSet {
    type Value = Vec<Result<Value, EvalError>>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let pass = Pass::run(&self.trie, PhantomData::<Value>, deserializer)?;
        let results = self.pointers.iter().map(|pointer| {
            let pointer = pointer.as_str();
            pass.locate(pointer, |outer, _, rest| walk::get_rest(outer, pointer, rest).cloned())
        });
        Ok(results.collect())
    }
}

impl<K: Navigable> Extend<Pointer<K>> for PointerSet {
    fn extend<I: IntoIterator<Item = Pointer<K>>>(&mut self, pointers: I) {
        pointers.into_iter().for_each(|pointer| self.push(pointer));
    }
}

impl<K: Navigable> FromIterator<Pointer<K>> for PointerSet {
    fn from_iter<I: IntoIterator<Item = Pointer<K>>>(pointers: I) -> Self {
        let mut set = Self::new();
        set.extend(pointers);
        set
    }
}
