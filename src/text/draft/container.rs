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
pub(crate) struct Slot {
    /// How many children stood before it.
    pub ordinal: usize,
    pub child: Child,
    /// For a renamed member, its position in [`Container::added`].
    renamed: Option<usize>,
}

#[derive(Clone)]
struct Entry<N> {
    /// `None` for a new element.
    slot: Option<Slot>,
    /// `None` for a member that was removed or renamed.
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

#[derive(Clone)]
struct AddedMember<N> {
    name: String,
    node: N,
    /// Whether it is an original member under a new name, which keeps its place in the text.
    is_renamed: bool,
}

/// A part of what a container holds now.
pub(crate) enum Part<'c, N> {
    /// Consecutive children that are exactly as the text has them.
    Untouched { span: Range<usize>, ordinals: Range<usize> },
    /// A child in an original slot, with its new name if it was renamed.
    InSlot(&'c Slot, Option<&'c str>, &'c N),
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
    /// For an array, the number of elements that it has now.
    pub element_count: usize,
    /// The names in the text. Most objects are small and only looked into, and never need it.
    names: OnceCell<Rc<NameIndex<'t>>>,
    removed_name_count: usize,
    /// New members, which come after the others. One that is removed again leaves a `None`.
    added: Vec<Option<AddedMember<N>>>,
    /// The latest position in `added` for each name.
    added_by_name: BTreeMap<String, usize>,
    added_count: usize,
}

impl<'t, N: FromText<'t>> Container<'t, N> {
    pub fn empty() -> Self {
        Self {
            origin: None,
            pages: Vec::new(),
            original_len: 0,
            element_count: 0,
            names: OnceCell::new(),
            removed_name_count: 0,
            added: Vec::new(),
            added_by_name: BTreeMap::new(),
            added_count: 0,
        }
    }

    /// Lists the children of the container whose opening bracket is at `start`.
    pub fn read(text: &'t IndexedText<'t>, start: usize) -> Self {
        let (mut pages, mut len) = (Vec::<Page<N>>::with_capacity(1), 0);
        // Most containers have one page, so the first is loaded at once and not scanned twice.
        let mut first_page = Vec::with_capacity(PAGE_LEN);
        for child in text.children(start) {
            match pages.last_mut().filter(|_| len % PAGE_LEN != 0) {
                Some(page) => (page.span.end, page.ordinals.end) = (child.value.end, len + 1),
                None => pages.push(Page {
                    span: child.name.start..child.value.end,
                    ordinals: len..len + 1,
                    first_index: len,
                    entries: OnceCell::new(),
                }),
            }
            if len < PAGE_LEN {
                first_page.push(child);
            }
            len += 1;
        }
        if let Some(page) = pages.first_mut() {
            let entry = |ordinal| Entry::from_text(text, ordinal, first_page[ordinal].clone());
            page.entries = Vec::from_iter((0..first_page.len()).map(entry)).into();
        }
        Self {
            origin: Some((text, start)),
            pages,
            original_len: len,
            element_count: len,
            ..Self::empty()
        }
    }

    /// The entries of a page, which is loaded if need be.
    fn entries(&self, page: usize) -> Option<&Vec<Entry<N>>> {
        let Page { span, ordinals, entries, .. } = self.pages.get(page)?;
        Some(entries.get_or_init(|| {
            let mut entries = Vec::with_capacity(ordinals.len().max(1));
            if let Some((text, start)) = self.origin {
                for (ordinal, child) in ordinals.clone().zip(text.children_from(start, span.start))
                {
                    entries.push(Entry::from_text(text, ordinal, child));
                }
            }
            entries
        }))
    }

    fn entries_mut(&mut self, page: usize) -> Option<&mut Vec<Entry<N>>> {
        self.entries(page)?;
        self.pages.get_mut(page)?.entries.get_mut()
    }

    fn node(&self, (page, position): EntryIndex) -> Option<&N> {
        self.entries(page)?.get(position)?.node.as_ref()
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
            for Entry { slot, node } in entries {
                match (slot, node) {
                    (Some(Slot { ordinal, child, .. }), Some(node))
                        if node.is_untouched(&child.value) =>
                    {
                        let span = child.name.start..child.value.end;
                        visit(Part::Untouched { span, ordinals: *ordinal..ordinal + 1 });
                    }
                    (Some(slot), Some(node)) => visit(Part::InSlot(slot, None, node)),
                    (Some(slot), None) => {
                        if let Some(member) = slot.renamed.and_then(|at| self.added[at].as_ref()) {
                            visit(Part::InSlot(slot, Some(&member.name), &member.node));
                        }
                    }
                    (None, Some(node)) => visit(Part::New(None, node)),
                    (None, None) => {}
                }
            }
        }
        for member in self.added.iter().flatten().filter(|member| !member.is_renamed) {
            visit(Part::New(Some(&member.name), &member.node));
        }
    }

    /// Takes out every child that has a node.
    pub fn drain(self, visit: &mut dyn FnMut(N)) {
        for page in self.pages {
            let entries = page.entries.into_inner().unwrap_or_default();
            entries.into_iter().filter_map(|entry| entry.node).for_each(&mut *visit);
        }
        self.added.into_iter().filter_map(|member| Some(member?.node)).for_each(visit);
    }
}

/// The methods for an array.
impl<'t, N: FromText<'t>> Container<'t, N> {
    fn locate_index(&self, index: usize) -> Option<EntryIndex> {
        let page = self.pages.partition_point(|page| page.first_index <= index).checked_sub(1)?;
        Some((page, index - self.pages[page].first_index))
    }

    pub fn element(&self, index: usize) -> Option<&N> {
        self.node(self.locate_index(index)?)
    }

    pub fn element_mut(&mut self, index: usize) -> Option<&mut N> {
        self.entry_mut(self.locate_index(index)?)?.node.as_mut()
    }

    pub fn insert_element(&mut self, index: usize, node: N) -> Option<()> {
        if self.pages.is_empty() {
            let page =
                Page { span: 0..0, ordinals: 0..0, first_index: 0, entries: OnceCell::new() };
            self.pages = alloc::vec![page];
        }
        let (page, position) = self.locate_index(index.min(self.element_count))?;
        self.entries_mut(page)?.insert(position, Entry { slot: None, node: Some(node) });
        self.pages[page + 1..].iter_mut().for_each(|later| later.first_index += 1);
        self.element_count += 1;
        Some(())
    }

    pub fn remove_element(&mut self, index: usize) -> Option<N> {
        let (page, position) = self.locate_index(index).filter(|_| index < self.element_count)?;
        let removed = self.entries_mut(page)?.remove(position);
        self.pages[page + 1..].iter_mut().for_each(|later| later.first_index -= 1);
        self.element_count -= 1;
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

    fn original_member_count(&self) -> usize {
        self.names().map_or(0, |names| names.distinct().len()) - self.removed_name_count
    }

    pub fn member_count(&self) -> usize {
        self.original_member_count() + self.added_count
    }

    /// The members that take more memory here than in a `Value`: those that were added, and those
    /// that a `Value` would not hold because they were removed or their name is repeated.
    pub fn costly_member_count(&self) -> usize {
        self.added.len() + self.original_len - self.original_member_count()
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
        Some((0, self.entries(0)?.iter().rposition(has_name)?))
    }

    pub fn member(&self, name: &str) -> Option<&N> {
        match self.added_by_name.get(name) {
            Some(&at) => Some(&self.added[at].as_ref()?.node),
            None => self.node(self.locate_name(name)?),
        }
    }

    pub fn member_mut(&mut self, name: &str) -> Option<&mut N> {
        match self.added_by_name.get(name) {
            Some(&at) => Some(&mut self.added[at].as_mut()?.node),
            None => self.entry_mut(self.locate_name(name)?)?.node.as_mut(),
        }
    }

    /// In the order that a `Value` with `preserve_order` has.
    pub fn members(&self) -> Vec<(&str, &N)> {
        let mut members = Vec::new();
        if let Some(names) = self.names() {
            for (name, offset) in names.distinct() {
                if let Some(node) = self.locate_offset(offset).and_then(|at| self.node(at)) {
                    members.push((name, node));
                }
            }
        }
        for member in self.added.iter().flatten() {
            members.push((&member.name, &member.node));
        }
        members
    }

    pub fn add_member(&mut self, name: &str, node: N) {
        self.push_member(AddedMember { name: name.into(), node, is_renamed: false });
    }

    fn push_member(&mut self, member: AddedMember<N>) {
        self.added_by_name.insert(member.name.clone(), self.added.len());
        self.added.push(Some(member));
        self.added_count += 1;
    }

    pub fn remove_member(&mut self, name: &str) -> Option<N> {
        if let Some(&at) = self.added_by_name.get(name) {
            let member = self.added[at].take()?;
            self.added_count -= 1;
            return Some(member.node);
        }
        let removed = self.entry_mut(self.locate_name(name)?)?.node.take()?;
        self.removed_name_count += 1;
        for offset in Rc::clone(self.names()?).find(name) {
            self.entry_mut(self.locate_offset(offset)?)?.node = None;
        }
        Some(removed)
    }

    /// Renames a member where it stands. It does nothing unless `old` exists and `new` does not.
    pub fn rename_member(&mut self, old: &str, new: &str) -> Option<()> {
        if self.member(new).is_some() {
            return None;
        }
        if let Some(&at) = self.added_by_name.get(old) {
            self.added[at].as_mut()?.name = new.into();
            self.added_by_name.insert(old.into(), self.added.len());
            self.added.push(None);
            self.added_by_name.insert(new.into(), at);
        } else {
            let (entry, node) = (self.locate_name(old)?, self.remove_member(old)?);
            self.entry_mut(entry)?.slot.as_mut()?.renamed = Some(self.added.len());
            self.push_member(AddedMember { name: new.into(), node, is_renamed: true });
        }
        Some(())
    }
}

impl<'t, N: FromText<'t>> Entry<N> {
    fn from_text(text: &'t IndexedText<'t>, ordinal: usize, child: Child) -> Self {
        let node = N::from_text(text, child.value.clone());
        Self { node: Some(node), slot: Some(Slot { ordinal, child, renamed: None }) }
    }
}
