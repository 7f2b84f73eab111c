//! The children of one array or object in a draft.
//!
//! A node for each child would take many times the size of a flat array's text. So the children are
//! divided into pages, and a page gets its nodes only when one of them is asked for.

use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::Range;

use super::names::NameIndex;
use crate::text::scan::index::{Child, IndexedText};
use crate::text::scan::lex::unquote;

const PAGE_LEN: usize = 64;

/// What a container needs to know of its nodes.
pub(crate) trait FromText<'t> {
    /// A node for the value at `span`.
    fn from_text(text: &'t IndexedText<'t>, span: Range<usize>) -> Self;

    /// Whether it is still the value at `span`, and no path has entered it.
    fn is_untouched(&self, span: &Range<usize>) -> bool;
}

/// Where a child stood in the text.
#[derive(Clone)]
pub(crate) struct TextSlot {
    /// How many children stood before it.
    pub ordinal: usize,
    pub child: Child,
}

#[derive(Clone)]
struct Entry<N> {
    /// `None` for a child that was inserted.
    slot: Option<TextSlot>,
    /// The name of a member that was inserted or renamed.
    new_name: Option<Rc<str>>,
    /// `None` for a member that was removed. Its entry stays, so that the others keep their index.
    node: Option<N>,
}

#[derive(Clone)]
struct Page<N> {
    /// The text from the start of its first original child to the end of its last.
    span: Range<usize>,
    ordinals: Range<usize>,
    /// The current index of its first element, after the insertions and removals before it.
    first_index: usize,
    entries: OnceCell<Vec<Entry<N>>>,
}

/// The number of a page, and a position in its entries.
type EntryIndex = (usize, usize);

/// A part of what a container holds now.
pub(crate) enum Part<'c, N> {
    /// Consecutive children that are exactly as the text has them.
    Untouched { span: Range<usize>, ordinals: Range<usize> },
    /// A child in an original slot, with its new name if it was renamed.
    InSlot(&'c TextSlot, Option<&'c str>, &'c N),
    /// A child that was inserted, with its name if it is a member.
    New(Option<&'c str>, &'c N),
}

#[derive(Clone)]
pub(crate) struct Container<'t, N> {
    /// The text and the offset of the opening bracket, unless the container is new.
    origin: Option<(&'t IndexedText<'t>, usize)>,
    pages: Vec<Page<N>>,
    /// The number of children in the text, repeated names included.
    pub original_len: usize,
    /// The number of entries. For an array, that is the number of elements that it has now.
    pub len: usize,
    /// The names in the text. Most objects are small and only looked into, and never need it.
    names: OnceCell<Rc<NameIndex<'t>>>,
    /// For each name that was given to a member, the index of the last entry that got it.
    new_names: BTreeMap<String, usize>,
    /// The members that were inserted, minus those that were removed.
    member_count_change: isize,
}

impl<'t, N: FromText<'t>> Container<'t, N> {
    /// Divides the children of a container in the text into pages. `None` gives an empty container.
    pub fn new(origin: Option<(&'t IndexedText<'t>, usize)>) -> Self {
        // An empty container has a page too, to insert into.
        let entries = Vec::with_capacity(usize::from(origin.is_none())).into();
        let mut pages = alloc::vec![Page { span: 0..0, ordinals: 0..0, first_index: 0, entries }];
        let mut len = 0;
        if let Some((text, start)) = origin {
            // Most containers have one page, so the first is loaded from this same scan. Scanning
            // it again made 1,000 replaces in twitter.json take 23% more instructions.
            let mut first_page = Vec::with_capacity(PAGE_LEN);
            for child in text.children(start) {
                if len % PAGE_LEN == 0 {
                    let (span, entries) = (child.name.start..0, OnceCell::new());
                    pages.truncate(len / PAGE_LEN);
                    pages.push(Page { span, ordinals: len..0, first_index: len, entries });
                }
                let page = &mut pages[len / PAGE_LEN];
                len += 1;
                (page.span.end, page.ordinals.end) = (child.value.end, len);
                if len <= PAGE_LEN {
                    first_page.push(child);
                }
            }
            pages[0].entries = Self::load(text, 0..first_page.len(), first_page.into_iter()).into();
        }
        let (names, new_names, member_count_change) = Default::default();
        Self { origin, pages, original_len: len, len, names, new_names, member_count_change }
    }

    fn load(
        text: &'t IndexedText<'t>,
        ordinals: Range<usize>,
        children: impl Iterator<Item = Child>,
    ) -> Vec<Entry<N>> {
        let mut entries = Vec::with_capacity(ordinals.len());
        for (ordinal, child) in ordinals.zip(children) {
            let node = Some(N::from_text(text, child.value.clone()));
            entries.push(Entry { slot: Some(TextSlot { ordinal, child }), new_name: None, node });
        }
        entries
    }

    /// The entries of a page, which is loaded if need be.
    fn entries(&self, page: usize) -> Option<&Vec<Entry<N>>> {
        let Page { span, ordinals, entries, .. } = self.pages.get(page)?;
        let Some((text, start)) = self.origin else { return entries.get() };
        let children = || text.children_from(start, span.start);
        Some(entries.get_or_init(|| Self::load(text, ordinals.clone(), children())))
    }

    fn entries_mut(&mut self, page: usize) -> Option<&mut Vec<Entry<N>>> {
        self.entries(page)?;
        self.pages.get_mut(page)?.entries.get_mut()
    }

    fn entry(&self, (page, position): EntryIndex) -> Option<&Entry<N>> {
        self.entries(page)?.get(position)
    }

    fn entry_mut(&mut self, (page, position): EntryIndex) -> Option<&mut Entry<N>> {
        self.entries_mut(page)?.get_mut(position)
    }

    /// Passes what the container holds now to `visit`, in order.
    pub fn for_each_part<'c>(&'c self, visit: &mut dyn FnMut(Part<'c, N>)) {
        for Page { span, ordinals, entries, .. } in &self.pages {
            let Some(entries) = entries.get() else {
                visit(Part::Untouched { span: span.clone(), ordinals: ordinals.clone() });
                continue;
            };
            for Entry { slot, new_name, node } in entries {
                let (Some(node), name) = (node, new_name.as_deref()) else { continue };
                visit(match slot {
                    Some(TextSlot { ordinal, child })
                        if name.is_none() && node.is_untouched(&child.value) =>
                    {
                        let span = child.name.start..child.value.end;
                        Part::Untouched { span, ordinals: *ordinal..ordinal + 1 }
                    }
                    Some(slot) => Part::InSlot(slot, name, node),
                    None => Part::New(name, node),
                });
            }
        }
    }

    /// Takes out every child that has a node.
    pub fn drain(self, visit: &mut dyn FnMut(N)) {
        for page in self.pages {
            let entries = page.entries.into_inner().unwrap_or_default();
            entries.into_iter().filter_map(|entry| entry.node).for_each(&mut *visit);
        }
    }
}

/// Access by index. For an object, an index counts every entry, removed members included.
impl<'t, N: FromText<'t>> Container<'t, N> {
    fn locate_index(&self, index: usize) -> Option<EntryIndex> {
        let page = self.pages.partition_point(|page| page.first_index <= index).checked_sub(1)?;
        Some((page, index - self.pages[page].first_index))
    }

    pub fn element(&self, index: usize) -> Option<&N> {
        self.entry(self.locate_index(index)?)?.node.as_ref()
    }

    pub fn element_mut(&mut self, index: usize) -> Option<&mut N> {
        self.entry_mut(self.locate_index(index)?)?.node.as_mut()
    }

    pub fn insert_element(&mut self, index: usize, node: N) -> Option<()> {
        let (page, position) = self.locate_index(index.min(self.len))?;
        let entry = Entry { slot: None, new_name: None, node: Some(node) };
        self.entries_mut(page)?.insert(position, entry);
        self.pages[page + 1..].iter_mut().for_each(|later| later.first_index += 1);
        self.len += 1;
        Some(())
    }

    pub fn remove_element(&mut self, index: usize) -> Option<N> {
        let (page, position) = self.locate_index(index).filter(|_| index < self.len)?;
        let removed = self.entries_mut(page)?.remove(position);
        self.pages[page + 1..].iter_mut().for_each(|later| later.first_index -= 1);
        self.len -= 1;
        removed.node
    }
}

/// The methods for an object. Where a name is repeated, the last member counts, as in a `Value`, and
/// removing the name removes them all.
impl<'t, N: FromText<'t>> Container<'t, N> {
    fn names(&self) -> Option<&Rc<NameIndex<'t>>> {
        let (text, start) = self.origin?;
        let index = || NameIndex::new(text.json, &mut text.children(start).map(|child| child.name));
        Some(self.names.get_or_init(|| Rc::new(index())))
    }

    pub fn member_count(&self) -> usize {
        let original = self.names().map_or(0, |names| names.distinct().len());
        original.saturating_add_signed(self.member_count_change)
    }

    /// The entries that take more memory here than in a `Value`: those with a new name, and those
    /// that a `Value` would not hold because they were removed or their name is repeated.
    pub fn costly_member_count(&self) -> usize {
        self.new_names.len() + self.len - self.member_count()
    }

    /// The original member whose name is at the offset `start`.
    fn locate_offset(&self, start: usize) -> Option<EntryIndex> {
        let page = self.pages.partition_point(|page| page.span.start <= start).checked_sub(1)?;
        let is_before = |entry: &Entry<N>| {
            entry.slot.as_ref().is_some_and(|slot| slot.child.name.start < start)
        };
        Some((page, self.entries(page)?.partition_point(is_before)))
    }

    /// The last original member that has this name.
    fn locate_name(&self, name: &str) -> Option<EntryIndex> {
        if self.pages.len() > 1 {
            return self.locate_offset(self.names()?.find(name).next_back()?);
        }
        let json = self.origin?.0.json;
        let has_name = |entry: &Entry<N>| {
            let quoted = entry.slot.as_ref().map_or("", |slot| &json[slot.child.name.clone()]);
            // Most names are ruled out without decoding them: by their length, as an escape takes
            // at most six times the bytes that it stands for, or by their first byte.
            (name.len() + 2..=6 * name.len() + 2).contains(&quoted.len())
                && name
                    .bytes()
                    .next()
                    .is_none_or(|first| [first, b'\\'].contains(&quoted.as_bytes()[1]))
                && unquote(quoted) == name
        };
        Some((0, self.entries(0)?[..self.original_len].iter().rposition(has_name)?))
    }

    /// The entry that has this name now. Its member may have been removed.
    fn locate_member(&self, name: &str) -> Option<EntryIndex> {
        let (at, new_name) = match self.new_names.get(name) {
            Some(&index) => (self.locate_index(index)?, Some(name)),
            None => (self.locate_name(name)?, None),
        };
        (self.entry(at)?.new_name.as_deref() == new_name).then_some(at)
    }

    pub fn member(&self, name: &str) -> Option<&N> {
        self.entry(self.locate_member(name)?)?.node.as_ref()
    }

    pub fn member_mut(&mut self, name: &str) -> Option<&mut N> {
        self.entry_mut(self.locate_member(name)?)?.node.as_mut()
    }

    /// In the order that a `Value` with `preserve_order` has.
    pub fn members(&self) -> Vec<(&str, &N)> {
        let original = self.names().into_iter().flat_map(|names| names.distinct());
        let original =
            original.filter_map(|(name, at)| Some((name, self.entry(self.locate_offset(at)?)?)));
        let added = (self.original_len..self.len)
            .filter_map(|i| Some(("", self.entry(self.locate_index(i)?)?)));
        let mut members = Vec::new();
        for (name, Entry { new_name, node, .. }) in original.chain(added) {
            members.extend(node.as_ref().map(|node| (new_name.as_deref().unwrap_or(name), node)));
        }
        members
    }

    pub fn add_member(&mut self, name: &str, node: N) -> Option<()> {
        self.insert_element(self.len, node)?;
        self.member_count_change += 1;
        self.set_name(self.locate_index(self.len - 1)?, name)
    }

    pub fn remove_member(&mut self, name: &str) -> Option<N> {
        let at = self.locate_member(name)?;
        let removed = self.entry_mut(at)?.node.take()?;
        self.member_count_change -= 1;
        self.remove_repeats(name, at);
        Some(removed)
    }

    /// Renames a member where it stands. It does nothing unless `old` exists and `new` does not.
    #[cfg(feature = "document")]
    pub fn rename_member(&mut self, old: &str, new: &str) -> Option<()> {
        self.member(old).filter(|_| self.member(new).is_none())?;
        let at = self.locate_member(old)?;
        self.remove_repeats(old, at);
        self.set_name(at, new)
    }

    fn set_name(&mut self, at: EntryIndex, name: &str) -> Option<()> {
        self.new_names.insert(name.into(), self.pages[at.0].first_index + at.1);
        self.entry_mut(at)?.new_name = Some(name.into());
        Some(())
    }

    /// Removes the earlier members that have the same name as the member at `at`, unless that one
    /// was renamed or inserted.
    fn remove_repeats(&mut self, name: &str, at: EntryIndex) -> Option<()> {
        self.entry(at).filter(|entry| entry.new_name.is_none())?;
        for offset in Rc::clone(self.names()?).find(name).rev().skip(1) {
            self.entry_mut(self.locate_offset(offset)?)?.node = None;
        }
        Some(())
    }
}
