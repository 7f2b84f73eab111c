//! Looking up an object's members by name, and finding repeated names, in eight bytes per member.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::Range;

use crate::node::sort;
use crate::text::scan::lex::{string_at, unquote};

/// The low bits of an entry are an offset. This many are enough for a terabyte of text.
const OFFSET_BITS: u32 = 40;

/// The member names of an object in the text. A name is identified by the offset of its quote.
pub(crate) struct NameIndex<'t> {
    json: &'t str,
    /// A hash and an offset for each member, sorted by hash, then name, then offset.
    entries: Vec<u64>,
    /// The decoded form of each name that has an escape, in the order of their offsets.
    unescaped: Vec<(usize, String)>,
    distinct: OnceCell<Vec<(u64, usize)>>,
}

impl<'t> NameIndex<'t> {
    /// `names` are the spans of the names in `json`, in order.
    pub fn new(json: &'t str, names: &mut dyn Iterator<Item = Range<usize>>) -> Self {
        let mut index =
            Self { json, entries: Vec::new(), unescaped: Vec::new(), distinct: OnceCell::new() };
        names.for_each(|span| index.push(span));
        index.sort_from(0);
        index
    }

    fn push(&mut self, span: Range<usize>) {
        let name = unquote(&self.json[span.clone()]);
        self.entries.push(hash(&name) << OFFSET_BITS | span.start as u64);
        if let Cow::Owned(name) = name {
            self.unescaped.push((span.start, name));
        }
    }

    fn sort_from(&mut self, first: usize) {
        let mut entries = core::mem::take(&mut self.entries);
        entries[first..].sort_unstable();
        for same_hash in entries[first..].chunk_by_mut(|a, b| a >> OFFSET_BITS == b >> OFFSET_BITS)
        {
            sort::sort_by(same_hash, |&a, &b| self.name(offset(a)).cmp(self.name(offset(b))));
        }
        self.entries = entries;
    }

    /// The sorted entries from `first` on, in groups that have the same name.
    fn groups(&self, first: usize) -> impl Iterator<Item = &[u64]> {
        self.entries[first..].chunk_by(|&a, &b| {
            a >> OFFSET_BITS == b >> OFFSET_BITS && self.name(offset(a)) == self.name(offset(b))
        })
    }

    /// The decoded name at an offset.
    pub fn name(&self, offset: usize) -> &str {
        match self.unescaped.binary_search_by_key(&offset, |entry| entry.0) {
            Ok(index) => &self.unescaped[index].1,
            Err(_) => string_at(self.json, offset).trim_matches('"'),
        }
    }

    /// The offsets of the members that have this name, in order.
    pub fn find(&self, name: &str) -> impl DoubleEndedIterator<Item = usize> + use<'_> {
        let hash = hash(name);
        let order = |&entry: &u64| {
            (entry >> OFFSET_BITS).cmp(&hash).then_with(|| self.name(offset(entry)).cmp(name))
        };
        let rest = &self.entries[self.entries.partition_point(|entry| order(entry).is_lt())..];
        rest[..rest.partition_point(|entry| order(entry).is_le())]
            .iter()
            .map(|&entry| offset(entry))
    }

    /// Each name once, with the offset of its last member, which is the one that counts. The order
    /// is that of their first members, as in a `Value` with `preserve_order`.
    pub fn distinct(&self) -> impl ExactSizeIterator<Item = (&str, usize)> {
        let first_and_last = self.distinct.get_or_init(|| {
            let ends = |group: &[u64]| (offset(group[0]) as u64, offset(group[group.len() - 1]));
            let mut offsets: Vec<_> = self.groups(0).map(ends).collect();
            offsets.sort_unstable();
            offsets
        });
        first_and_last.iter().map(|&(_, last)| (self.name(last), last))
    }
}

fn offset(entry: u64) -> usize {
    (entry & ((1 << OFFSET_BITS) - 1)) as usize
}

/// The hash only saves comparisons. Names that collide are sorted too, so lookups stay logarithmic.
fn hash(name: &str) -> u64 {
    let mix = |hash: u64, byte| {
        (hash.rotate_left(5) ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    name.bytes().fold(0, mix) >> OFFSET_BITS
}

/// The span of a member name that repeats an earlier one in its object: the first such name in the
/// first such object to close. Scanning stops where `json` is invalid.
#[cfg(feature = "document")]
pub(crate) fn first_repeated_name(json: &str) -> Option<Range<usize>> {
    use crate::text::scan::{Input, Observer, Scanner};

    /// Uses the index as a stack, which holds the names of the open objects.
    struct RepeatFinder<'t> {
        names: NameIndex<'t>,
        /// For each open container, how many entries there were before it.
        open: Vec<usize>,
        found: Option<usize>,
    }

    impl Observer for RepeatFinder<'_> {
        fn name(&mut self, _: usize, _: &str, span: Range<usize>) {
            self.names.push(span);
        }

        fn open(&mut self, _: usize, _: u8, _: usize) {
            self.open.push(self.names.entries.len());
        }

        fn close(&mut self, _: usize, _: usize) {
            let first = self.open.pop().unwrap_or(0);
            if let Some(start) = self.names.entries.get(first).copied().map(offset) {
                self.names.sort_from(first);
                let repeats = self.names.groups(first).filter_map(|group| group.get(1));
                self.found = self.found.or(repeats.map(|&entry| offset(entry)).min());
                self.names.entries.truncate(first);
                let unescaped = &mut self.names.unescaped;
                unescaped.truncate(unescaped.partition_point(|name| name.0 < start));
            }
        }
    }

    let names = NameIndex::new(json, &mut core::iter::empty());
    let mut finder = RepeatFinder { names, open: Vec::new(), found: None };
    let _ = Scanner::default().run(json, 0, Input::Complete, &mut finder);
    finder.found.map(|start| start..start + string_at(json, start).len())
}
