//! "Did you mean": the member name nearest to one that is missing.

use alloc::string::String;

/// Larger objects get no suggestion, so that a miss stays cheap.
pub(crate) const MAX_MEMBERS: usize = 4096;
const MAX_NAME_BYTES: usize = 256;

/// The nearest of `names`, if one is near. Their order does not matter.
pub(super) fn nearest<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Option<String> {
    let allowed = match wanted.len() {
        3..=5 => 1,
        6..=MAX_NAME_BYTES => 2,
        _ => 0,
    };
    let distance = |name: &str| {
        if name.eq_ignore_ascii_case(wanted) {
            return Some(0);
        }
        (1..=allowed).find(|&edits| is_within(wanted.as_bytes(), name.as_bytes(), edits))
    };
    names.filter_map(|name| Some((distance(name)?, name))).min().map(|(_, name)| name.into())
}

/// Whether at most `edits` insertions, removals, changes or swaps of a byte turn `a` into `b`.
fn is_within(a: &[u8], b: &[u8], edits: usize) -> bool {
    if a.len().abs_diff(b.len()) > edits {
        return false;
    }
    let shared = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[shared..], &b[shared..]);
    if a.is_empty() || b.is_empty() {
        return true;
    }
    let Some(edits) = edits.checked_sub(1) else { return false };
    let swapped = matches!((a, b), ([p, q, ..], [r, s, ..]) if p == s && q == r);
    is_within(&a[1..], b, edits)
        || is_within(a, &b[1..], edits)
        || is_within(&a[1..], &b[1..], edits)
        || (swapped && is_within(&a[2..], &b[2..], edits))
}
