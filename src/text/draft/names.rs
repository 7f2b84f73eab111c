//! Looking up the members of an object in the text, in logarithmic time and little memory.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use crate::node::sort;
use crate::text::scan::index::{Child, Indexed};
use crate::text::scan::lex::unquote;

/// A hash and an offset for each member, in eight bytes, sorted by hash, name and offset.
#[derive(Clone, Default)]
pub(crate) struct Names {
    keys: Vec<u64>,
    pub distinct: usize,
    /// By their offsets, those that have an escape.
    unescaped: BTreeMap<usize, String>,
}

/// Enough for a terabyte of text.
const OFFSET_BITS: u32 = 40;

fn offset(key: u64) -> usize {
    (key & ((1 << OFFSET_BITS) - 1)) as usize
}

/// It only spares comparisons: colliding names are sorted too.
fn hash(name: &str) -> u64 {
    let mix = |hash: u64, byte| {
        (hash.rotate_left(5) ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    name.bytes().fold(0, mix) >> OFFSET_BITS
}

impl Names {
    pub fn new(text: &Indexed<'_>, container: usize, len: usize) -> Self {
        let (mut keys, mut unescaped) = (Vec::with_capacity(len), BTreeMap::new());
        for Child { name: span, .. } in text.children(container) {
            let name = unquote(&text.json[span.clone()]);
            keys.push(hash(&name) << OFFSET_BITS | span.start as u64);
            if let Cow::Owned(name) = name {
                unescaped.insert(span.start, name);
            }
        }
        keys.sort_unstable();
        let mut names = Self { keys: Vec::new(), distinct: 0, unescaped };
        for alike in keys.chunk_by_mut(|a, b| a >> OFFSET_BITS == b >> OFFSET_BITS) {
            let name = |key: &u64| names.at(text, offset(*key));
            sort::sort_by(alike, |a, b| name(a).cmp(name(b)));
            names.distinct += alike.chunk_by(|a, b| name(a) == name(b)).count();
        }
        Self { keys, ..names }
    }

    pub fn at<'a>(&'a self, text: &'a Indexed<'_>, start: usize) -> &'a str {
        self.unescaped
            .get(&start)
            .map_or_else(|| text.string_at(start).trim_matches('"'), String::as_str)
    }

    /// The offsets of the members with this name, in order.
    pub fn find(
        &self,
        text: &Indexed<'_>,
        name: &str,
    ) -> impl DoubleEndedIterator<Item = usize> + use<'_> {
        let hash = hash(name);
        let order = |key: &u64| {
            (key >> OFFSET_BITS).cmp(&hash).then_with(|| self.at(text, offset(*key)).cmp(name))
        };
        let from = &self.keys[self.keys.partition_point(|key| order(key).is_lt())..];
        from[..from.partition_point(|key| order(key).is_le())].iter().copied().map(offset)
    }
}
