//! "Did you mean": the member name nearest to one that is missing.

use alloc::string::String;

/// Larger objects get no suggestion, so that a miss stays cheap.
pub(super) const MAX_MEMBERS: usize = 4096;
const MAX_NAME_BYTES: usize = 256;

/// The best name so far. The order in which names are offered does not matter.
pub(crate) struct Nearest<'a> {
    wanted: &'a str,
    offered: usize,
    best: Option<(usize, String)>,
}

impl<'a> Nearest<'a> {
    pub fn new(wanted: &'a str) -> Self {
        Self { wanted, offered: 0, best: None }
    }

    pub fn offer(&mut self, name: &str) {
        self.offered += 1;
        if self.offered > MAX_MEMBERS {
            self.best = None;
        } else if let Some(distance) = self.distance(name) {
            let is_better = |(least, best): &(usize, String)| (distance, name) < (*least, best);
            if self.best.as_ref().is_none_or(is_better) {
                self.best = Some((distance, name.into()));
            }
        }
    }

    pub fn finish(self) -> Option<String> {
        self.best.map(|(_, name)| name)
    }

    fn distance(&self, name: &str) -> Option<usize> {
        if name.eq_ignore_ascii_case(self.wanted) {
            return Some(0);
        }
        let allowed = match self.wanted.len() {
            3..=5 => 1,
            6..=MAX_NAME_BYTES => 2,
            _ => 0,
        };
        (1..=allowed).find(|&edits| is_within(self.wanted.as_bytes(), name.as_bytes(), edits))
    }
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
