use alloc::vec::Vec;

use crate::document::input::options::capped;
use crate::edit::EditOptions;
use crate::limits::Limits;
use crate::pointer::Pointer;

/// Where and how leniently a [`Document`](crate::document::Document) is changed.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::document::{ChangeOptions, Document, Format};
/// use typed_json_pointer::pointer;
///
/// let mut list = Document::parse(r#"[{"n": 1}, {"n": 2}, {"n": 3}]"#, Format::Json)?;
/// let options = ChangeOptions::new().at([pointer!("/0"), pointer!("/2")]);
/// list.set_with(pointer!("/n"), &json!(0), &options)?;
/// assert_eq!(list.to_text()?, r#"[{"n": 0}, {"n": 2}, {"n": 0}]"#);
/// # Ok::<(), typed_json_pointer::document::DocumentError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ChangeOptions {
    leniencies: EditOptions,
    limits: Option<Limits>,
    pub(crate) follow_aliases: bool,
    /// Sorted so that a change at one of them moves none of those that follow it in this list.
    pub(crate) bases: Vec<Pointer>,
}

impl Default for ChangeOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl ChangeOptions {
    /// One change at the root, without leniency, under the limits that the document was read with.
    pub fn new() -> Self {
        Self {
            leniencies: EditOptions::new(),
            limits: None,
            follow_aliases: false,
            bases: alloc::vec![Pointer::root()],
        }
    }

    /// As [`EditOptions::create_parents`]. A YAML key with nothing after it counts as missing.
    #[must_use]
    pub fn create_parents(mut self, create: bool) -> Self {
        self.leniencies = self.leniencies.create_parents(create);
        self
    }

    /// As [`EditOptions::ignore_missing`].
    #[must_use]
    pub fn ignore_missing(mut self, ignore: bool) -> Self {
        self.leniencies = self.leniencies.ignore_missing(ignore);
        self
    }

    /// Sets other limits for this change.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = Some(limits);
        self
    }

    /// Lets a change of a YAML anchor also reach its aliases, and the mappings that merge it with
    /// `<<`. They are updated once, after the whole change.
    #[must_use]
    pub fn follow_aliases(mut self, follow: bool) -> Self {
        self.follow_aliases = follow;
        self
    }

    /// Makes the change at each of these places, all or nothing. The change's own pointers are
    /// appended to each. Places are meant as they are before the change, and each counts once.
    #[must_use]
    pub fn at(mut self, places: impl IntoIterator<Item = Pointer>) -> Self {
        // Descending order puts children before parents, and later elements before earlier ones.
        self.bases = places.into_iter().collect();
        self.bases.sort_unstable();
        self.bases.dedup();
        self.bases.reverse();
        self
    }

    pub(crate) fn edit_options(&self, default_limits: Limits, max_depth: usize) -> EditOptions {
        self.leniencies.clone().limits(capped(self.limits.unwrap_or(default_limits), max_depth))
    }
}
