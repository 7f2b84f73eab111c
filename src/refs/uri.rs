//! Resolving and normalising URIs (RFC 3986). The fragment is split off first, because real files
//! put characters there that no URI parser accepts.

use alloc::string::{String, ToString};
use alloc::{format, vec};

use fluent_uri::{Uri, UriRef};
use percent_encoding::{AsciiSet, percent_decode_str, percent_encode, utf8_percent_encode};

use crate::pointer::forms::NOT_IN_FRAGMENT;

/// What a relative name of a document is resolved against.
pub(crate) const DEFAULT_BASE: &str = "memory:///";

/// Resolving a relative reference copies its base, so the length of a URI is bounded.
const MAX_BYTES: usize = 8192;

const NOT_IN_URI: &AsciiSet = &NOT_IN_FRAGMENT.remove(b'%');
const NOT_IN_AUTHORITY: &AsciiSet = &NOT_IN_URI.remove(b'[').remove(b']');
pub(crate) const NOT_IN_PATH: &AsciiSet = &NOT_IN_FRAGMENT.add(b'?');

/// Why a text is not a URI reference.
pub(crate) struct Invalid(pub String);

/// The part before the first `#`, and the part after it.
pub(crate) fn split(reference: &str) -> (&str, &str) {
    reference.split_once('#').unwrap_or((reference, ""))
}

pub(crate) fn check_strictly(reference: &str) -> Result<(), Invalid> {
    UriRef::parse(reference).map(drop).map_err(invalid)
}

pub(crate) fn is_absolute(reference: &str) -> bool {
    reference.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.'))
    })
}

/// Whether a normalised URI means nothing on another machine.
pub(crate) fn is_local(uri: &str) -> bool {
    uri.starts_with("file:") || uri.starts_with("memory:")
}

/// The last segment of the path, split into its stem and its extension.
pub(crate) fn file_name(uri: &str) -> (&str, Option<&str>) {
    let name = uri.rsplit(['/', ':']).find(|part| !part.is_empty()).unwrap_or_default();
    name.rsplit_once('.').map_or((name, None), |(stem, extension)| (stem, Some(extension)))
}

/// The normal form of `reference`, which has no fragment, against the absolute `base`.
pub(crate) fn join(base: &str, reference: &str) -> Result<String, Invalid> {
    let joined = match base.split_once(':') {
        // Many references only name a file. Bundling Vega-Lite's schema from 469 files takes 88
        // million instructions with this shortcut, 101 without, and 81 in `jsonschema::bundle`.
        Some((_, rest)) if can_append(rest, reference) => [folder(base), reference].concat(),
        // `fluent-uri` refuses a base such as `urn:a/b`, so a slash is added and then removed
        // again.
        Some((scheme, path))
            if !path.starts_with('/') && !reference.starts_with('/') && !is_absolute(reference) =>
        {
            resolve(&format!("{scheme}:/{path}"), reference)?.replacen(":/", ":", 1)
        }
        Some((scheme, path)) if !path.starts_with('/') => {
            resolve(&format!("{scheme}:/"), reference)?
        }
        _ => resolve(base, reference)?,
    };
    if joined.len() > MAX_BYTES {
        return Err(invalid(format_args!("it is over {MAX_BYTES} bytes, which cannot be raised")));
    }
    match joined.strip_prefix("file:///") {
        Some(path) if path.split('/').rev().skip(1).any(str::is_empty) || path.contains('%') => {
            resolve(&file_uri_of(path), "")
        }
        _ => Ok(joined),
    }
}

/// Whether `reference` is a relative path in normal form, and the base, of which `after_scheme` is
/// the part after the colon, has an authority, a path and no query.
fn can_append(after_scheme: &str, reference: &str) -> bool {
    reference.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._/".contains(&byte))
        && reference.split('/').all(|segment| !matches!(segment, "" | "." | ".."))
        && after_scheme.strip_prefix("//").is_some_and(|it| it.contains('/') && !it.contains('?'))
}

fn resolve(base: &str, reference: &str) -> Result<String, Invalid> {
    // Brackets belong around an IP address. Anywhere else they are part of a name.
    let authority_end =
        match reference.split_once('/').and_then(|(a, b)| Some((a, b.strip_prefix('/')?))) {
            Some((scheme, rest)) if scheme.is_empty() || scheme.ends_with(':') => {
                reference.len() - rest.len() + rest.find(['/', '?']).unwrap_or(rest.len())
            }
            _ => 0,
        };
    let (authority, path) = reference.split_at(authority_end);
    let mut encoded = String::with_capacity(reference.len());
    for (part, escaped) in [(authority, NOT_IN_AUTHORITY), (path, NOT_IN_URI)] {
        encoded.extend(utf8_percent_encode(part, escaped));
    }
    let reference = UriRef::parse(&*encoded).map_err(invalid)?;
    let joined = reference.resolve_against(&Uri::parse(base).map_err(invalid)?).map_err(invalid)?;
    Ok(joined.normalize().into_string())
}

/// A file system reads `a//b` and `a%2Fb` as `a/b`. With one spelling, a file is loaded once.
fn file_uri_of(path: &str) -> String {
    let (path, query) = path.split_at(path.find('?').unwrap_or(path.len()));
    let mut bytes = vec![b'/'];
    for byte in percent_decode_str(path) {
        if byte != b'/' || bytes.last() != Some(&b'/') {
            bytes.push(byte);
        }
    }
    format!("file://{}{query}", percent_encode(&bytes, NOT_IN_PATH))
}

/// A relative reference from `base` to `target`, if they have the same scheme and authority.
pub(crate) fn relative(base: &str, target: &str) -> Option<String> {
    let (base, target) = (Uri::parse(base).ok()?, Uri::parse(target).ok()?);
    let origin =
        |uri: &Uri<&str>| (uri.scheme().to_string(), uri.authority().map(|a| a.to_string()));
    if origin(&base) != origin(&target) || !base.path().is_absolute() {
        return None;
    }
    let (from, to) = (base.path().as_str(), target.path().as_str());
    let mut shared = folder(from);
    while !to.starts_with(shared) {
        shared = folder(&shared[..shared.len() - 1]);
    }
    let path = "../".repeat(from[shared.len()..].matches('/').count()) + &to[shared.len()..];
    let needs_dot =
        path.is_empty() || path.split('/').next().is_some_and(|first| first.contains(':'));
    let query = target.query().map_or(String::new(), |query| format!("?{query}"));
    Some(format!("{}{path}{query}", if needs_dot { "./" } else { "" }))
}

/// `path` up to and including its last slash.
fn folder(path: &str) -> &str {
    path.trim_end_matches(|c| c != '/')
}

/// `uri`, with the fragment of `reference` if that has one.
pub(crate) fn with_fragment_of(uri: &str, reference: &str) -> String {
    [uri, &reference[split(reference).0.len()..]].concat()
}

fn invalid(error: impl ToString) -> Invalid {
    Invalid(error.to_string())
}
