//! Valid JSON text, with an index of where its large containers end.
//!
//! Listing a container's children can then jump over each large child. Without that, a path would
//! scan the innermost value once for every level above it.

use alloc::vec::Vec;
use core::ops::Range;

use super::lex::{self, peek};
use super::{Input, MAX_DEPTH, Observer, Scanner, scan};

/// A container of fewer bytes is not indexed, but scanned again.
const MIN_INDEXED_BYTES: usize = 128;

pub(crate) struct IndexedText<'t> {
    pub json: &'t str,
    /// The outermost value, without the white space around it.
    pub root: Range<usize>,
    /// In the order in which they open.
    containers: Vec<IndexedContainer>,
}

struct IndexedContainer {
    span: Range<usize>,
    /// How many of the indexed containers after this one are inside it.
    descendant_count: usize,
}

/// A member or an element. An element's `name` is the empty range at the start of its value.
#[derive(Clone)]
pub(crate) struct Child {
    /// With its quotes.
    pub name: Range<usize>,
    pub value: Range<usize>,
}

struct Indexer {
    /// For each depth, the position in `containers` of the one that is open there.
    open: [usize; MAX_DEPTH + 1],
    containers: Vec<IndexedContainer>,
}

impl Observer for Indexer {
    #[inline(always)]
    fn open(&mut self, depth: usize, _: u8, start: usize) {
        self.open[depth] = self.containers.len();
        self.containers.push(IndexedContainer { span: start..start, descendant_count: 0 });
    }

    #[inline(always)]
    fn close(&mut self, depth: usize, end: usize) {
        let (position, count) = (self.open[depth], self.containers.len());
        let container = &mut self.containers[position];
        (container.span.end, container.descendant_count) = (end, count - position - 1);
        if container.span.len() < MIN_INDEXED_BYTES {
            self.containers.truncate(position);
        }
    }
}

impl<'t> IndexedText<'t> {
    pub fn new(json: &'t str) -> serde_json::Result<Self> {
        let mut indexer = Indexer { open: [0; MAX_DEPTH + 1], containers: Vec::new() };
        let root = scan(json, &mut indexer)?;
        Ok(Self { json, root, containers: indexer.containers })
    }

    /// The children of the container whose opening bracket is at the offset `container`.
    pub fn children(&self, container: usize) -> Children<'_> {
        self.children_from(container, container + 1)
    }

    /// Like [`children`](Self::children), but only those that start at or after the offset `at`.
    pub fn children_from(&self, container: usize, at: usize) -> Children<'_> {
        let has_names = self.json.as_bytes().get(container) == Some(&b'{');
        let passed = self.containers.partition_point(|container| container.span.start < at);
        Children { json: self.json, indexed: &self.containers[passed..], at, has_names }
    }
}

pub(crate) struct Children<'i> {
    json: &'i str,
    /// The indexed containers from `at` on.
    indexed: &'i [IndexedContainer],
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
        self.at = match (first, self.indexed.split_first()) {
            (_, Some((next, rest))) if next.span.start == at => {
                self.indexed = &rest[next.descendant_count..];
                next.span.end
            }
            (b'[' | b'{', _) => {
                Scanner::default().run(self.json, at, Input::Complete, &mut ()).ok()?
            }
            _ => lex::scalar(bytes, at, first).ok()?,
        };
        Some(Child { name, value: at..self.at })
    }
}
