use crate::document::report::position::DocumentName;
use crate::limits::{Limit, Limits, MAX_RECURSION};

/// The most that [`Limit::Depth`] can be with [`ParseOptions::large_stack`].
const MAX_DEPTH_ON_LARGE_STACK: usize = 2000;

/// `limits`, with the depth lowered to `max_depth` if it is higher.
pub(crate) fn capped(limits: Limits, max_depth: usize) -> Limits {
    limits.with(Limit::Depth, limits.get(Limit::Depth).min(max_depth))
}

/// The limits for a text or a value that has already passed the caller's.
pub(crate) fn widest_limits() -> Limits {
    Limits::new().with(Limit::Depth, MAX_DEPTH_ON_LARGE_STACK).with(Limit::CopyBytes, usize::MAX)
}

/// How a [`Document`](crate::document::Document) is read.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::document::{Document, Format, ParseOptions};
///
/// let options = ParseOptions::new().all_documents(true);
/// let lines = Document::parse_with("{\"id\":1}\n{\"id\":2}\n", Format::Json, &options)?;
/// assert_eq!(lines.to_value()?, json!([{"id": 1}, {"id": 2}]));
/// # Ok::<(), typed_json_pointer::document::DocumentError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ParseOptions {
    pub(crate) limits: Limits,
    pub(crate) name: DocumentName,
    pub(crate) selection: Selection,
    has_large_stack: bool,
}

/// Which documents of a text are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Selection {
    /// The text must have only one.
    #[default]
    Only,
    Index(usize),
    All,
}

impl ParseOptions {
    /// One document, without a name, under the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits for reading, which are also the default for changes. [`Limit::Depth`] bounds
    /// the nesting, up to 256, and [`Limit::CopyBytes`] what YAML aliases expand to.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Lets [`Limit::Depth`] go up to 2,000 in place of 256. A document is changed and written by
    /// recursion, so every thread that uses it must then have 32 MiB of stack.
    #[doc(hidden)] // For the command only.
    #[must_use]
    pub fn large_stack(mut self, is_large: bool) -> Self {
        self.has_large_stack = is_large;
        self
    }

    /// The depth that no limit can raise.
    pub(crate) fn max_depth(&self) -> usize {
        if self.has_large_stack { MAX_DEPTH_ON_LARGE_STACK } else { MAX_RECURSION }
    }

    /// Sets the name, such as a file's path, that errors and warnings about this text start with.
    #[must_use]
    pub fn name(mut self, name: &str) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Reads the document with this index, from 0, of a YAML text that has several. Empty ones do
    /// not count. The others stay in the text as they are.
    #[must_use]
    pub fn document(mut self, index: usize) -> Self {
        self.selection = Selection::Index(index);
        self
    }

    /// Reads the documents of a YAML text, or the lines of JSON Lines, as one array. Its elements
    /// are written back as documents or lines.
    #[must_use]
    pub fn all_documents(mut self, all: bool) -> Self {
        if all || self.selection == Selection::All {
            self.selection = if all { Selection::All } else { Selection::Only };
        }
        self
    }
}
