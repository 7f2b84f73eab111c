//! The children of one array or object, which are read a page at a time, when they are asked for.
//!
//! A node for each child would take many times the size of a flat array's text.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::Range;

use super::names::Names;
use crate::text::scan::index::{Child, Indexed};
use crate::text::scan::lex::unquote;

const PAGE: usize = 64;

/// A node that can stand for a value of the text.
pub(crate) trait Original<'t> {
    fn original(text: &'t Indexed<'t>, span: Range<usize>) -> Self;

    /// Whether it is the value at `span`, and no path has entered it.
    fn is_untouched(&self, span: &Range<usize>) -> bool;
}

/// Where a child stood in the text.
#[derive(Clone)]
pub(crate) struct Slot {
    /// How many children stood before it.
    pub ordinal: usize,
    pub child: Child,
}

#[derive(Clone)]
struct Entry<N> {
    /// `None` for a new element.
    slot: Option<Slot>,
    /// `None` for a removed member.
    node: Option<N>,
}

#[derive(Clone)]
struct Page<N> {
    /// From the start of its first child to the end of its last, and their ordinals.
    span: Range<usize>,
    ordinals: Range<usize>,
    /// The index that its first element has by now.
    first_index: usize,
    entries: OnceCell<Vec<Entry<N>>>,
}

pub(crate) enum Part<'c, N> {
    /// Children in a row that are as the text has them.
    Untouched {
        span: Range<usize>,
        ordinals: Range<usize>,
    },
    Kept(&'c Slot, &'c N),
    New(Option<&'c str>, &'c N),
}

#[derive(Clone)]
pub(crate) struct Container<'t, N> {
    /// The text and the opening bracket, unless the container is new.
    origin: Option<(&'t Indexed<'t>, usize)>,
    pages: Vec<Page<N>>,
    /// The children in the text, with their repetitions.
    original_len: usize,
    /// The elements by now.
    len: usize,
    /// The members of the text, for an object that is counted, listed or of several pages.
    names: OnceCell<Box<Names>>,
    removed_names: usize,
    /// New members come after the others, and leave a hole if they are removed again.
    added: Vec<Option<(String, N)>>,
    added_at: BTreeMap<String, usize>,
}

impl<N> Default for Container<'_, N> {
    fn default() -> Self {
        Self {
            origin: None,
            pages: Vec::new(),
            original_len: 0,
            len: 0,
            names: OnceCell::new(),
            removed_names: 0,
            added: Vec::new(),
            added_at: BTreeMap::new(),
        }
    }
}

impl<'t, N: Original<'t>> Container<'t, N> {
    pub fn read(text: &'t Indexed<'t>, start: usize) -> Self {
        let (mut pages, mut len) = (Vec::<Page<N>>::with_capacity(1), 0);
        // Most containers are one page, which need not be scanned twice, or grown.
        let mut first = [[0; 4]; PAGE];
        for child in text.children(start) {
            match pages.last_mut().filter(|_| len % PAGE != 0) {
                Some(page) => (page.span.end, page.ordinals.end) = (child.value.end, len + 1),
                None => pages.push(Page {
                    span: child.name.start..child.value.end,
                    ordinals: len..len + 1,
                    first_index: len,
                    entries: OnceCell::new(),
                }),
            }
            if let Some(offsets) = first.get_mut(len) {
                *offsets = [child.name.start, child.name.end, child.value.start, child.value.end];
            }
            len += 1;
        }
        if let Some(page) = pages.first_mut() {
            let children =
                first.iter().take(len).map(|&[a, b, c, d]| Child { name: a..b, value: c..d });
            let entries =
                children.enumerate().map(|(ordinal, child)| Entry::original(text, ordinal, child));
            page.entries = Vec::from_iter(entries).into();
        }
        Self { origin: Some((text, start)), pages, original_len: len, len, ..Self::default() }
    }

    fn entries(&self, page: usize) -> Option<&Vec<Entry<N>>> {
        let Page { span, ordinals, entries, .. } = self.pages.get(page)?;
        Some(entries.get_or_init(|| {
            let Some((text, start)) = self.origin else { return Vec::new() };
            let children = ordinals.clone().zip(text.children_from(start, span.start));
            let mut entries = Vec::with_capacity(ordinals.len());
            entries.extend(children.map(|(ordinal, child)| Entry::original(text, ordinal, child)));
            entries
        }))
    }

    fn entries_mut(&mut self, page: usize) -> Option<&mut Vec<Entry<N>>> {
        self.entries(page)?;
        self.pages.get_mut(page)?.entries.get_mut()
    }

    fn node(&self, (page, at): (usize, usize)) -> Option<&N> {
        self.entries(page)?.get(at)?.node.as_ref()
    }

    fn node_mut(&mut self, (page, at): (usize, usize)) -> Option<&mut Option<N>> {
        Some(&mut self.entries_mut(page)?.get_mut(at)?.node)
    }

    pub fn original_len(&self) -> usize {
        self.original_len
    }

    /// Gives `visit` what the container holds by now, in order.
    pub fn for_each_part<'c>(&'c self, mut visit: impl FnMut(Part<'c, N>)) {
        for Page { span, ordinals, entries, .. } in &self.pages {
            let Some(entries) = entries.get() else {
                visit(Part::Untouched { span: span.clone(), ordinals: ordinals.clone() });
                continue;
            };
            let mut rest = entries.as_slice();
            while let Some((first, after)) = rest.split_first() {
                let start = first.slot.as_ref().map_or(0, |slot| slot.ordinal);
                let run = rest
                    .iter()
                    .zip(start..)
                    .take_while(|(entry, ordinal)| entry.is_untouched(*ordinal));
                rest = match (&first.slot, &first.node, run.last()) {
                    (Some(slot), _, Some((Entry { slot: Some(last), .. }, ordinal))) => {
                        let span = slot.child.name.start..last.child.value.end;
                        visit(Part::Untouched { span, ordinals: start..ordinal + 1 });
                        &after[ordinal - start..]
                    }
                    (slot, Some(node), _) => {
                        visit(
                            slot.as_ref()
                                .map_or(Part::New(None, node), |slot| Part::Kept(slot, node)),
                        );
                        after
                    }
                    (_, None, _) => after,
                };
            }
        }
        self.added.iter().flatten().for_each(|(name, node)| visit(Part::New(Some(name), node)));
    }

    /// Takes out every child that has a node.
    pub fn into_nodes(self) -> impl Iterator<Item = N> {
        let entries = self.pages.into_iter().filter_map(|page| page.entries.into_inner()).flatten();
        let added = self.added.into_iter().flatten().map(|(_, node)| node);
        entries.filter_map(|entry| entry.node).chain(added)
    }
}

/// An array.
impl<'t, N: Original<'t>> Container<'t, N> {
    pub fn element_count(&self) -> usize {
        self.len
    }

    /// The page of an index, and the place in it.
    fn locate(&self, index: usize) -> Option<(usize, usize)> {
        let page = self.pages.partition_point(|page| page.first_index <= index).checked_sub(1)?;
        Some((page, index - self.pages[page].first_index))
    }

    pub fn element(&self, index: usize) -> Option<&N> {
        self.node(self.locate(index)?)
    }

    pub fn element_mut(&mut self, index: usize) -> Option<&mut N> {
        self.node_mut(self.locate(index)?)?.as_mut()
    }

    pub fn insert_element(&mut self, index: usize, node: N) -> Option<()> {
        if self.pages.is_empty() {
            let entries = Vec::new().into();
            self.pages.push(Page { span: 0..0, ordinals: 0..0, first_index: 0, entries });
        }
        let (page, at) = self.locate(index.min(self.len))?;
        self.entries_mut(page)?.insert(at, Entry { slot: None, node: Some(node) });
        self.pages[page + 1..].iter_mut().for_each(|later| later.first_index += 1);
        self.len += 1;
        Some(())
    }

    pub fn remove_element(&mut self, index: usize) -> Option<N> {
        let (page, at) = self.locate(index).filter(|_| index < self.len)?;
        let removed = self.entries_mut(page)?.remove(at);
        self.pages[page + 1..].iter_mut().for_each(|later| later.first_index -= 1);
        self.len -= 1;
        removed.node
    }
}

/// An object. Of members with one name the last counts, as in a `Value`, and all are removed.
impl<'t, N: Original<'t>> Container<'t, N> {
    fn names(&self) -> Option<(&Names, &'t Indexed<'t>)> {
        let (text, start) = self.origin?;
        Some((self.names.get_or_init(|| Names::new(text, start, self.original_len).into()), text))
    }

    pub fn member_count(&self) -> usize {
        self.names().map_or(0, |(names, _)| names.distinct) - self.removed_names
            + self.added_at.len()
    }

    /// The page of the member whose name starts here, and the place in it.
    fn locate_offset(&self, start: usize) -> Option<(usize, usize)> {
        let page = self.pages.partition_point(|page| page.span.start <= start).checked_sub(1)?;
        let is_before = |entry: &Entry<N>| {
            entry.slot.as_ref().is_some_and(|slot| slot.child.name.start < start)
        };
        Some((page, self.entries(page)?.partition_point(is_before)))
    }

    /// The last member of the text with this name.
    fn locate_name(&self, name: &str) -> Option<(usize, usize)> {
        if self.pages.len() > 1 {
            let (names, text) = self.names()?;
            return self.locate_offset(names.find(text, name).next_back()?);
        }
        let json = self.origin?.0.json;
        let is_named = |slot: &Slot| {
            // An escape takes up to six times the bytes that it stands for.
            let quoted = &json[slot.child.name.clone()];
            let is_alike = |first: &u8| [*first, b'\\'].contains(&quoted.as_bytes()[1]);
            (name.len()..=6 * name.len()).contains(&(quoted.len() - 2))
                && name.as_bytes().first().is_none_or(is_alike)
                && unquote(quoted) == name
        };
        Some((
            0,
            self.entries(0)?.iter().rposition(|entry| entry.slot.as_ref().is_some_and(is_named))?,
        ))
    }

    pub fn member(&self, name: &str) -> Option<&N> {
        match self.added_at.get(name) {
            Some(&at) => Some(&self.added[at].as_ref()?.1),
            None => self.node(self.locate_name(name)?),
        }
    }

    pub fn member_mut(&mut self, name: &str) -> Option<&mut N> {
        match self.added_at.get(name) {
            Some(&at) => Some(&mut self.added[at].as_mut()?.1),
            None => self.node_mut(self.locate_name(name)?)?.as_mut(),
        }
    }

    /// In the order that a `Value` with `preserve_order` has.
    pub fn members(&self) -> impl Iterator<Item = (&str, &N)> {
        let entries = (0..).map_while(|page| self.entries(page)).flatten();
        let kept = entries.filter_map(|entry| {
            let ((names, text), start) = (self.names()?, entry.slot.as_ref()?.child.name.start);
            let (name, node) = (names.at(text, start), entry.node.as_ref()?);
            if names.distinct == self.original_len {
                return Some((name, node));
            }
            names.find(text, name).next().filter(|&first| first == start)?;
            Some((name, self.member(name)?))
        });
        kept.chain(self.added.iter().flatten().map(|(name, node)| (name.as_str(), node)))
    }

    pub fn add_member(&mut self, name: &str, node: N) {
        self.added_at.insert(name.into(), self.added.len());
        self.added.push(Some((name.into(), node)));
    }

    pub fn remove_member(&mut self, name: &str) -> Option<N> {
        if let Some(at) = self.added_at.remove(name) {
            return Some(self.added[at].take()?.1);
        }
        let removed = self.node_mut(self.locate_name(name)?)?.take()?;
        self.removed_names += 1;
        let (names, text) = self.names()?;
        for start in Vec::from_iter(names.find(text, name)) {
            *self.node_mut(self.locate_offset(start)?)? = None;
        }
        Some(removed)
    }
}

impl<'t, N: Original<'t>> Entry<N> {
    #[inline]
    fn is_untouched(&self, ordinal: usize) -> bool {
        matches!((&self.slot, &self.node), (Some(slot), Some(node)) if slot.ordinal == ordinal && node.is_untouched(&slot.child.value))
    }

    fn original(text: &'t Indexed<'t>, ordinal: usize, child: Child) -> Self {
        Self {
            node: Some(N::original(text, child.value.clone())),
            slot: Some(Slot { ordinal, child }),
        }
    }
}
