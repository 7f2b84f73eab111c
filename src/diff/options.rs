use alloc::string::String;

use crate::pointer::AsPointer;
use crate::pointer::trie::Trie;

/// How [`diff_with`](crate::diff_with) compares. The default is what [`diff`](crate::diff) does.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::{DiffOptions, diff_with, pointer};
///
/// let old = json!({"seen": 1, "rows": [{"id": 1}, {"id": 2}, {"id": 3}]});
/// let new = json!({"seen": 2, "rows": [{"id": 3}, {"id": 1}, {"id": 2}]});
/// let options = DiffOptions::new().detect_moves(true).ignore(pointer!("/seen"));
/// assert_eq!(
///     diff_with(&old, &new, &options).to_string(),
///     r#"[{"op":"move","from":"/rows/2","path":"/rows/0"}]"#
/// );
/// ```
#[derive(Clone, Debug, Default)]
pub struct DiffOptions {
    pub(super) positional: bool,
    pub(super) detect_moves: bool,
    pub(super) guard: bool,
    pub(super) key: Option<String>,
    pub(super) ignored: Trie,
}

impl DiffOptions {
    /// Aligned arrays; only `add`, `remove` and `replace`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Compares arrays index by index, and removes trailing elements from the highest index
    /// down. Elements are then neither matched by key nor moved.
    #[must_use]
    pub fn positional(mut self, positional: bool) -> Self {
        self.positional = positional;
        self
    }

    /// Emits a `move` for an element that changed places in its array, and for a member that
    /// was renamed in its object.
    #[must_use]
    pub fn detect_moves(mut self, detect: bool) -> Self {
        self.detect_moves = detect;
        self
    }

    /// Puts a `test` of the old value before each `remove`, `replace` and `move`, so that the
    /// patch fails where the document has changed since. An `add` has no old value to test.
    #[must_use]
    pub fn guard(mut self, guard: bool) -> Self {
        self.guard = guard;
        self
    }

    /// Takes array elements that have the member `name` to be the same element exactly when
    /// that member is equal. Other elements are matched by content.
    #[must_use]
    pub fn match_by_key(mut self, name: impl Into<String>) -> Self {
        self.key = Some(name.into());
        self
    }

    /// Reports no change at or below `pointer`. Call it once for each pointer.
    ///
    /// An array that `pointer` indexes is compared by position, so that the index means the same
    /// in both documents. An ignored value still comes and goes with its parent, and an ignored
    /// element is added or removed when later elements need that to keep their indices.
    #[must_use]
    pub fn ignore(mut self, pointer: impl AsPointer) -> Self {
        self.ignored.insert(pointer.as_ref());
        self
    }
}
