//! Decoding a target as a Rust type, and saying where that fails.
//!
//! A `source` is JSON wherever it is stored: in a `Value`, in text or in a draft. The `decoder` is
//! a serde deserializer over any source, and records the place of an error. It leaves member names
//! to `key`.
//!
//! For `flatten` and for tagged enums, serde copies a value into a buffer of its own and decodes
//! that, where no deserializer can watch. A `probe` finds out what happens there: it decodes again
//! with a sentinel in one place, and sees whether the outcome changes. `locate` uses probes to
//! place an error inside such a buffer.
//!
//! `serde_internals` is the only file that may read serde's error messages or use its private
//! names.

pub(crate) mod decoder;
mod error;
pub(crate) mod key;
pub(crate) mod locate;
pub(crate) mod probe;
pub(crate) mod serde_internals;
pub(crate) mod source;

pub use error::{AccessError, AccessErrorKind};
