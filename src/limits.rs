//! Bounds on what untrusted input can make the crate build.
//!
//! Each bound is a variant of [`Limit`], with a field and a default in [`Limits`]. The code that
//! builds something calls `Limits::check` with its running total, before it allocates.
//!
//! For a new variant, the compiler finds what is missing in this file, but not elsewhere. It also
//! needs a flag in `src/bin/jptr/arguments.rs`, that flag's name in `src/bin/jptr/failure.rs`, and
//! a row in `docs/limits.md`.

use core::fmt;

const MIB: usize = 1 << 20;

/// The depth at which code that has to recurse gives up, whatever [`Limits`] allows.
pub(crate) const MAX_RECURSION: usize = 256;

/// Bounds on what a patch, a `$ref` or a JMAP request can make the crate build. The
/// [manual](crate::manual::limits) also lists the costs that no limit bounds.
///
/// ```
/// use typed_json_pointer::{Limit, Limits};
///
/// let limits = Limits::new().with(Limit::Depth, 32);
/// assert_eq!(limits.get(Limit::Depth), 32);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    depth: usize,
    copy_bytes: usize,
    expansion_bytes: usize,
    documents: usize,
    jmap_bytes: usize,
}

/// One of the bounds in [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Levels of arrays and objects that an edit or a `$ref` expansion may create.
    /// The default, 127, is the most that `serde_json` reads back.
    Depth,
    /// Estimated bytes of memory in the copies that one patch makes: by `copy`, and of moved
    /// values for its inverse. On JSON text it also bounds the text that is copied, and the
    /// indentation of what is new. The default is 128 MiB.
    CopyBytes,
    /// Bytes of compact JSON in a dereferenced or bundled document. The default is 256 MiB.
    ExpansionBytes,
    /// Documents that one call may load by following `$ref`s. The default is 10,000.
    Documents,
    /// Estimated bytes of memory that the result references of one JMAP request may
    /// produce. The default is 64 MiB.
    JmapBytes,
}

impl Limits {
    /// The defaults, which each [`Limit`] states.
    pub const fn new() -> Self {
        Self {
            depth: 127,
            copy_bytes: 128 * MIB,
            expansion_bytes: 256 * MIB,
            documents: 10_000,
            jmap_bytes: 64 * MIB,
        }
    }

    /// Sets one bound.
    #[must_use]
    pub const fn with(mut self, limit: Limit, max: usize) -> Self {
        *self.slot(limit) = max;
        self
    }

    /// The value of one bound.
    pub const fn get(mut self, limit: Limit) -> usize {
        *self.slot(limit)
    }

    const fn slot(&mut self, limit: Limit) -> &mut usize {
        match limit {
            Limit::Depth => &mut self.depth,
            Limit::CopyBytes => &mut self.copy_bytes,
            Limit::ExpansionBytes => &mut self.expansion_bytes,
            Limit::Documents => &mut self.documents,
            Limit::JmapBytes => &mut self.jmap_bytes,
        }
    }

    pub(crate) fn check(&self, limit: Limit, amount: usize) -> Result<(), LimitError> {
        let max = self.get(limit);
        if amount > max { Err(LimitError { limit, max, is_fixed: false }) } else { Ok(()) }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Depth => "nesting depth",
            Self::CopyBytes => "bytes added by copy",
            Self::ExpansionBytes => "bytes of $ref expansion",
            Self::Documents => "documents loaded",
            Self::JmapBytes => "bytes of JMAP results",
        })
    }
}

/// A [`Limit`] would have been exceeded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("over the limit on {limit}, which is {max}{}", if *is_fixed { " and cannot be raised" } else { "" })]
pub struct LimitError {
    limit: Limit,
    max: usize,
    is_fixed: bool,
}

impl LimitError {
    /// Refuses a depth that recursive code cannot take.
    #[cfg(feature = "refs")]
    pub(crate) fn check_recursion(depth: usize) -> Result<(), Self> {
        let error = Self { limit: Limit::Depth, max: MAX_RECURSION, is_fixed: true };
        if depth > MAX_RECURSION { Err(error) } else { Ok(()) }
    }

    /// Whether the bound is one of the crate's own, which no [`Limits`] raises.
    pub fn is_fixed(&self) -> bool {
        self.is_fixed
    }

    /// Which bound it was.
    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// The value that the bound had.
    pub fn max(&self) -> usize {
        self.max
    }
}
