//! Checked text, in which any container's children can be listed without scanning all that is
//! below them. That keeps a walk linear in its depth.

use alloc::vec::Vec;
use core::ops::Range;

use super::lex::{self, peek};
use super::{Extent, MAX_DEPTH, Observer, Scanner, scan};

/// A container of fewer bytes is scanned again instead of being remembered.
const LARGE: usize = 128;

pub(crate) struct Indexed<'t> {
    pub json: &'t str,
    pub root: Range<usize>,
    /// The large containers, by their start.
    large: Vec<Range<usize>>,
}

/// A member or an element. An element's name is empty, and at its value.
#[derive(Clone)]
pub(crate) struct Child {
    pub name: Range<usize>,
    pub value: Range<usize>,
}

struct Indexer {
    starts: [usize; MAX_DEPTH + 1],
    large: Vec<Range<usize>>,
}

impl Observer for Indexer {
    #[inline(always)]
    fn open(&mut self, depth: usize, _: u8, start: usize) {
        self.starts[depth & MAX_DEPTH] = start;
    }

    #[inline(always)]
    fn close(&mut self, depth: usize, end: usize) {
        let start = self.starts[depth & MAX_DEPTH];
        if end - start >= LARGE {
            self.large.push(start..end);
        }
    }
}

impl<'t> Indexed<'t> {
    pub(crate) fn new(json: &'t str) -> serde_json::Result<Self> {
        let mut indexer = Indexer { starts: [0; MAX_DEPTH + 1], large: Vec::new() };
        let root = scan(json, &mut indexer)?;
        indexer.large.sort_unstable_by_key(|span| span.start);
        Ok(Self { json, root, large: indexer.large })
    }

    /// The children of the container that opens at `container`.
    pub(crate) fn children(&self, container: usize) -> Children<'_> {
        self.children_from(container, container + 1)
    }

    /// The same, from the child at or after `at` on.
    pub(crate) fn children_from(&self, container: usize, at: usize) -> Children<'_> {
        let has_names = self.json.as_bytes().get(container) == Some(&b'{');
        Children { json: self.json, large: after(&self.large, at), at, has_names }
    }

    /// The string token at `start`.
    pub(crate) fn string_at(&self, start: usize) -> &'t str {
        &self.json[start..lex::string(self.json.as_bytes(), start).unwrap_or(start)]
    }
}

fn after(large: &[Range<usize>], at: usize) -> &[Range<usize>] {
    &large[large.partition_point(|span| span.start < at)..]
}

pub(crate) struct Children<'i> {
    json: &'i str,
    /// Those from `at` on.
    large: &'i [Range<usize>],
    at: usize,
    has_names: bool,
}

impl Iterator for Children<'_> {
    type Item = Child;

    #[inline]
    fn next(&mut self) -> Option<Child> {
        let (bytes, mut at) = (self.json.as_bytes(), self.at);
        let mut first = peek(bytes, &mut at)?;
        if first == b',' {
            at += 1;
            first = peek(bytes, &mut at)?;
        }
        if matches!(first, b']' | b'}') {
            return None;
        }
        let mut name = at..at;
        if self.has_names {
            name.end = lex::string(bytes, at).ok()?;
            at = name.end;
            peek(bytes, &mut at);
            at += 1;
            first = peek(bytes, &mut at)?;
        }
        self.at = match (first, self.large.first()) {
            (_, Some(large)) if large.start == at => {
                // Most have few large ones inside, so the search starts near.
                let near = (1..usize::BITS).map(|bits| 1 << bits).find(|&at| {
                    self.large.get(at).is_none_or(|next: &Range<usize>| next.start >= large.end)
                });
                let inside = &self.large[..near.unwrap_or(usize::MAX).min(self.large.len())];
                self.large = &self.large[inside.partition_point(|span| span.start < large.end)..];
                large.end
            }
            (b'[' | b'{', _) => {
                Scanner::default().run(self.json, at, Extent::Whole, &mut ()).ok()?
            }
            _ => lex::scalar(bytes, at, first).ok()?,
        };
        Some(Child { name, value: at..self.at })
    }
}
