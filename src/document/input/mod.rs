//! What is decided before a text is parsed: its encoding, its format, and the options.

pub(super) mod encoding;
pub(super) mod format;
pub(super) mod options;
