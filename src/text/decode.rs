//! Decoding one pointer's target from JSON text.

use serde::Deserialize;
use serde_json::Value;
use serde_json::de::{Read, SliceRead, StrRead};

use super::scan;
use crate::access::{AccessError, AccessErrorKind};
use crate::pointer::{Kind, Navigable, Pointer};
use crate::stream::seed::read_all;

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
