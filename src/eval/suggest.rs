//! "Did you mean": the member that a failed pointer was probably meant to name.
//!
//! There are two kinds of suggestion. A *near* name is within a small edit distance of the missing
//! one. A *joined* name contains a `/` that the pointer did not escape, and so equals several of its
//! tokens joined together.

use alloc::borrow::Cow;
use alloc::string::String;

use crate::node::Node;
use crate::token::raw;

/// Larger objects are not searched for near names, so that a failed lookup stays cheap.
pub(crate) const MAX_MEMBERS: usize = 4096;
const MAX_NAME_BYTES: usize = 256;

/// The best candidates among one object's names. They do not depend on the order of the names.
pub(crate) struct Suggestions<'p> {
    /// The part of the pointer that is left at this object.
    rest: &'p str,
    wanted: Cow<'p, str>,
    /// The nearest name so far, with its edit distance from the wanted one.
    nearest: Option<(usize, String)>,
    /// The longest joined name so far.
    joined: Option<String>,
}

impl<'p> Suggestions<'p> {
    pub fn new(rest: &'p str) -> Self {
        let wanted = raw::split_first(rest).map(|(token, _)| token.name()).unwrap_or_default();
        Self { rest, wanted, nearest: None, joined: None }
    }

    /// The suggestions among the members of `node`.
    pub fn of<N: Node + ?Sized>(node: &N, rest: &'p str) -> Self {
        let mut suggestions = Self { joined: joined_member(node, rest), ..Self::new(rest) };
        if node.child_count() <= MAX_MEMBERS {
            node.members().for_each(|(name, _)| suggestions.offer_near(name));
        }
        suggestions
    }

    /// Considers the next name of an object that is being streamed. `count` includes this one.
    #[inline]
    pub fn offer(&mut self, name: &str, count: usize) {
        match count {
            ..=MAX_MEMBERS => self.offer_near(name),
            _ => self.nearest = None,
        }
        let has_slash_after_wanted = name.as_bytes().get(self.wanted.len()) == Some(&b'/');
        let longest = self.joined.as_ref().map_or(0, String::len);
        if has_slash_after_wanted
            && name.len() > longest
            && longest_joined_name(self.rest, |joined| joined == name).is_some()
        {
            self.joined = Some(name.into());
        }
    }

    fn offer_near(&mut self, name: &str) {
        if name == self.wanted {
            return;
        }
        let allowed = match self.wanted.len() {
            3..=5 => 1,
            6..=MAX_NAME_BYTES => 2,
            _ => 0,
        };
        let distance = if name.eq_ignore_ascii_case(&self.wanted) {
            Some(0)
        } else {
            (1..=allowed).find(|&edits| {
                is_within_edit_distance(self.wanted.as_bytes(), name.as_bytes(), edits)
            })
        };
        let Some(distance) = distance else { return };
        if self.nearest.as_ref().is_none_or(|(least, best)| (distance, name) < (*least, best)) {
            self.nearest = Some((distance, name.into()));
        }
    }

    pub fn joined(&self) -> Option<&str> {
        self.joined.as_deref()
    }

    pub fn best(&self) -> Option<String> {
        self.joined().or(self.nearest.as_ref().map(|(_, name)| name.as_str())).map(String::from)
    }
}

/// The longest name in `node` that the first tokens of `rest` spell together.
pub(super) fn joined_member<N: Node + ?Sized>(node: &N, rest: &str) -> Option<String> {
    longest_joined_name(rest, |name| node.member(name).is_some())
}

/// The longest name that `exists`, among those made by joining the first two or more tokens of
/// `rest` with `/`.
fn longest_joined_name(rest: &str, exists: impl Fn(&str) -> bool) -> Option<String> {
    let mut tokens = raw::tokens(rest);
    let (mut name, mut longest) = (tokens.next()?.name(), None);
    for token in tokens {
        if name.len() + token.text.len() >= MAX_NAME_BYTES {
            break;
        }
        name.to_mut().extend(["/", &token.name()]);
        if exists(&name) {
            longest = Some(String::from(&*name));
        }
    }
    longest
}

/// Whether the edit distance of `a` and `b` is at most `edits`. An edit inserts, deletes or
/// substitutes a byte, or transposes two (the restricted Damerau-Levenshtein distance).
fn is_within_edit_distance(a: &[u8], b: &[u8], edits: usize) -> bool {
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
    is_within_edit_distance(&a[1..], b, edits)
        || is_within_edit_distance(a, &b[1..], edits)
        || is_within_edit_distance(&a[1..], &b[1..], edits)
        || (swapped && is_within_edit_distance(&a[2..], &b[2..], edits))
}
