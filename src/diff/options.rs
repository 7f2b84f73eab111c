use alloc::string::String;

use super::rules::{Rules, steps_of};
use crate::pointer::pattern::PatternStep;
use crate::pointer::{AsPointer, Pattern};
use crate::token::raw;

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
    pub(super) smallest: bool,
    pub(crate) shortest_f32: bool,
    pub(super) key: Option<String>,
    pub(super) rules: Rules,
}

impl DiffOptions {
    /// Aligned arrays; only `add`, `remove` and `replace`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Compares arrays index by index, and removes trailing elements from the highest index
    /// down. Elements are then neither matched by key nor moved, except in the arrays given to
    /// [`match_by_key_at`](Self::match_by_key_at) or [`unordered`](Self::unordered).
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

    /// Identifies array elements by their member `name`: two that have it are the same element
    /// exactly when it is equal. Other elements are matched by content.
    #[must_use]
    pub fn match_by_key(mut self, name: impl Into<String>) -> Self {
        self.key = Some(name.into());
        self
    }

    /// Like [`match_by_key`](Self::match_by_key), which it overrides, for the arrays that
    /// `arrays` matches.
    ///
    /// Where two patterns match one array, the more specific one wins: the first to have a token
    /// where the other has `*`.
    ///
    /// ```
    /// use serde_json::json;
    /// use typed_json_pointer::{DiffOptions, diff_with, pointer};
    ///
    /// let old = json!({"env": [{"name": "A", "value": 1}, {"name": "B", "value": 2}]});
    /// let new = json!({"env": [{"name": "B", "value": 1}]});
    /// let options = DiffOptions::new().match_by_key_at(pointer!("/env"), "name");
    /// assert_eq!(
    ///     diff_with(&old, &new, &options).to_string(),
    ///     r#"[{"op":"remove","path":"/env/0"},{"op":"replace","path":"/env/0/value","value":1}]"#
    /// );
    /// ```
    #[must_use]
    pub fn match_by_key_at(mut self, arrays: impl Into<Pattern>, name: impl Into<String>) -> Self {
        self.rules.entry(&mut steps_of(&arrays.into())).key = Some(name.into());
        self
    }

    /// Compares the arrays that `arrays` matches as multisets: order plays no part, and
    /// repetition does. Call it once for each pattern.
    ///
    /// The patch never moves their elements, so its result may have them in another order than
    /// `new`. An array that the pointer or pattern of an option indexes is still compared by
    /// position.
    ///
    /// ```
    /// use serde_json::json;
    /// use typed_json_pointer::{DiffOptions, diff_with, pointer};
    ///
    /// let options = DiffOptions::new().unordered(pointer!("/*/tags"));
    /// let old = json!([{"tags": ["a", "b", "b"]}]);
    /// assert!(diff_with(&old, &json!([{"tags": ["b", "a", "b"]}]), &options).is_empty());
    /// assert_eq!(diff_with(&old, &json!([{"tags": ["b", "a"]}]), &options).len(), 1);
    /// ```
    #[must_use]
    pub fn unordered(mut self, arrays: impl Into<Pattern>) -> Self {
        self.rules.entry(&mut steps_of(&arrays.into())).is_unordered = true;
        self
    }

    /// Replaces an array or an object whole wherever that takes fewer bytes of compact JSON than
    /// its changes do, counting the tests of [`guard`](Self::guard).
    ///
    /// The patch is never longer than without this option. Nor is it longer than one `replace` of
    /// the root, unless that would overwrite an ignored value, which no replacement does.
    ///
    /// ```
    /// use serde_json::json;
    /// use typed_json_pointer::{DiffOptions, diff_with};
    ///
    /// let patch = diff_with(&json!([1]), &json!([2, 3, 4]), &DiffOptions::new().smallest(true));
    /// assert_eq!(patch.to_string(), r#"[{"op":"replace","path":"","value":[2,3,4]}]"#);
    /// ```
    #[must_use]
    pub fn smallest(mut self, smallest: bool) -> Self {
        self.smallest = smallest;
        self
    }

    /// In [`diff_as_with`](crate::diff_as_with), writes an `f32` with the fewest digits that read
    /// back as the same `f32`, as `serde_json::to_string` does: 0.1. By default it is widened as in
    /// `serde_json::to_value`, to 0.10000000149011612. It has no effect on a diff of two `Value`s.
    #[must_use]
    pub fn shortest_f32(mut self, shortest: bool) -> Self {
        self.shortest_f32 = shortest;
        self
    }

    /// Makes any change inside a value that `pattern` matches one `replace` of that value.
    pub(crate) fn replace_whole<'p>(&mut self, pattern: impl Iterator<Item = PatternStep<'p>>) {
        self.rules.entry(&mut pattern.map(|step| (step, &[][..]))).is_replaced_whole = true;
    }

    /// Reports no change at or below `pointer`. Call it once for each pointer. A `*` in it is a
    /// member's name; [`ignore_pattern`](Self::ignore_pattern) has wildcards.
    ///
    /// An array that `pointer` indexes is compared by position, so that the index means the same
    /// in both documents. An ignored value is still added and removed along with its parent. An
    /// ignored element is added or removed only where another would otherwise get the wrong index.
    #[must_use]
    pub fn ignore(mut self, pointer: impl AsPointer) -> Self {
        let tokens = raw::tokens(pointer.as_ref());
        self.rules.ignore(&mut tokens.map(|token| (PatternStep::Only(token), &[][..])));
        self
    }

    /// Like [`ignore`](Self::ignore), for every place that `pattern` matches.
    ///
    /// An array that `*` passes through is still aligned, and the ignored values play no part in
    /// that.
    ///
    /// ```
    /// use serde_json::json;
    /// use typed_json_pointer::{DiffOptions, diff_with, pointer};
    ///
    /// let old = json!({"tasks": [{"id": 1, "updated": 10}, {"id": 2, "updated": 20}]});
    /// let new = json!({"tasks": [{"id": 2, "updated": 10}]});
    /// let options = DiffOptions::new().ignore_pattern(pointer!("/tasks/*/updated"));
    /// assert_eq!(
    ///     diff_with(&old, &new, &options).to_string(),
    ///     r#"[{"op":"remove","path":"/tasks/0"}]"#
    /// );
    /// ```
    #[must_use]
    pub fn ignore_pattern(mut self, pattern: impl Into<Pattern>) -> Self {
        self.rules.ignore(&mut steps_of(&pattern.into()));
        self
    }
}
