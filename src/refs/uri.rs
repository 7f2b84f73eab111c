//! Resolving and normalising URIs (RFC 3986). The fragment is split off first, because real files
//! put characters there that no URI parser accepts.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};

use fluent_uri::{Uri, UriRef};
use percent_encoding::{AsciiSet, utf8_percent_encode};

use super::RefErrorKind;
use crate::pointer::forms::NOT_IN_FRAGMENT;

/// What a relative name of a document is resolved against.
pub(super) const DEFAULT_BASE: &str = "memory:///";

const NOT_IN_URI: &AsciiSet = &NOT_IN_FRAGMENT.remove(b'%').remove(b'[').remove(b']');

/// The part before the first `#`, and the part after it.
pub(super) fn split(reference: &str) -> (&str, &str) {
    reference.split_once('#').unwrap_or((reference, ""))
}

pub(super) fn check_strictly(reference: &str) -> Result<(), RefErrorKind> {
    UriRef::parse(reference).map(drop).map_err(invalid)
}

/// The normal form of `reference`, which has no fragment, against the absolute `base`.
pub(super) fn join(base: &str, reference: &str) -> Result<String, RefErrorKind> {
    let encoded: Cow<'_, str> = utf8_percent_encode(reference, NOT_IN_URI).into();
    let reference = UriRef::parse(&*encoded).map_err(invalid)?;
    let joined = reference.resolve_against(&Uri::parse(base).map_err(invalid)?).map_err(invalid)?;
    Ok(joined.normalize().into_string())
}

fn invalid(error: impl ToString) -> RefErrorKind {
    RefErrorKind::InvalidUri(error.to_string())
}
