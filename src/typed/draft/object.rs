//! The members of an object in a draft.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::OnceCell;

/// Up to this many members, a linear search costs less than an index.
const FEW_MEMBERS: usize = 16;

/// What wrote an object, as far as a serializer can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ObjectKind {
    /// A struct or an enum.
    Struct,
    /// A struct with `#[serde(flatten)]`, which serde writes as a map of unknown length.
    Flattened,
    /// A map whose order is part of its value, such as an `IndexMap`.
    OrderedMap,
    /// Any other map, or an object from a patch.
    Map,
}

impl ObjectKind {
    pub fn is_map(self) -> bool {
        matches!(self, Self::OrderedMap | Self::Map)
    }
}

#[derive(Debug)]
pub(crate) struct Member<V> {
    pub name: Cow<'static, str>,
    /// `None` once the patch has removed the member.
    pub value: Option<V>,
}

/// Members in the order that they were written, repeated names included. Of those, a pointer
/// names the last, as it does in a `Value`.
///
/// A removed member keeps its position, and new ones are appended. So the first `original_len`
/// members correspond one to one to the entries or fields of the Rust value.
#[derive(Debug)]
pub(crate) struct Object<V> {
    pub kind: ObjectKind,
    /// Whether some key is not a string in Rust, so that it may have several spellings in JSON.
    pub has_typed_keys: bool,
    members: Vec<Member<V>>,
    original_len: usize,
    present: usize,
    /// These two are boxed because few objects have them, and a patch can make millions of objects.
    rare: Option<Box<RareDetails>>,
    index: OnceCell<Box<Index>>,
}

#[derive(Debug, Default)]
struct RareDetails {
    omitted: Vec<&'static str>,
    removals: Vec<String>,
    raw_text: Option<Rc<str>>,
}

#[derive(Debug, Default)]
struct Index {
    last_positions: BTreeMap<String, usize>,
    has_repeats: bool,
}

impl<V> Object<V> {
    pub fn new(kind: ObjectKind, capacity: usize) -> Self {
        Self {
            kind,
            has_typed_keys: false,
            rare: None,
            members: Vec::with_capacity(capacity),
            original_len: 0,
            present: 0,
            index: OnceCell::new(),
        }
    }

    /// Appends a member of the Rust value. All of these come before the first [`push`](Self::push).
    pub fn push_original(&mut self, member: Member<V>) {
        self.push(member);
        self.original_len += 1;
    }

    pub fn push(&mut self, member: Member<V>) {
        if let Some(index) = self.index.get_mut() {
            index.last_positions.insert(member.name.as_ref().into(), self.members.len());
        }
        self.present += usize::from(member.value.is_some());
        self.members.push(member);
    }

    /// Whether `skip_serializing_if` left out this field. serde says so only for a plain struct.
    pub fn omits(&self, field: &str) -> bool {
        self.rare.as_ref().is_some_and(|rare| rare.omitted.contains(&field))
    }

    pub fn push_omitted(&mut self, field: &'static str) {
        self.rare.get_or_insert_default().omitted.push(field);
    }

    /// The names that a Merge Patch or a JMAP patch set to `null` although they were not there.
    pub fn absent_removals(&self) -> &[String] {
        self.rare.as_ref().map_or(&[], |rare| &rare.removals)
    }

    pub fn push_absent_removal(&mut self, name: &str) {
        self.rare.get_or_insert_default().removals.push(name.into());
    }

    /// Its text, if it was loaded from a `RawValue`.
    pub fn raw_text(&self) -> Option<&Rc<str>> {
        self.rare.as_ref()?.raw_text.as_ref()
    }

    pub fn set_raw_text(&mut self, text: Rc<str>) {
        self.rare.get_or_insert_default().raw_text = Some(text);
    }

    /// Forgets the members that were added and removed again, so that they do not pile up.
    pub fn forget_removed_additions(&mut self) {
        let (len, mut position) = (self.members.len(), 0);
        self.members.retain(|member| {
            position += 1;
            position <= self.original_len || member.value.is_some()
        });
        if self.members.len() < len {
            self.index.take();
        }
    }

    /// The number of members that have not been removed.
    pub fn len(&self) -> usize {
        self.present
    }

    pub fn original_len(&self) -> usize {
        self.original_len
    }

    /// Whether the patch has added or removed a member, or has tried to remove one.
    pub fn is_resized(&self) -> bool {
        let (original, added) = self.members.split_at(self.original_len);
        original.iter().any(|member| member.value.is_none())
            || added.iter().any(|member| member.value.is_some())
            || !self.absent_removals().is_empty()
    }

    /// Every member, removed ones too.
    pub fn members(&self) -> &[Member<V>] {
        &self.members
    }

    /// The name of the member at `position`, and its value unless it has been removed.
    pub fn member_at(&mut self, position: usize) -> (&str, Option<&mut V>) {
        let Member { name, value } = &mut self.members[position];
        (name, value.as_mut())
    }

    pub fn into_members(self) -> Vec<Member<V>> {
        self.members
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &V)> {
        self.members.iter().filter_map(|member| Some((&*member.name, member.value.as_ref()?)))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.members.iter_mut().filter_map(|member| member.value.as_mut())
    }

    /// The position of the last member of this name, even if that has been removed.
    pub fn position(&self, name: &str) -> Option<usize> {
        if self.members.len() <= FEW_MEMBERS {
            return self.members.iter().rposition(|member| member.name == name);
        }
        let index = self.index.get_or_init(|| {
            let mut index = Box::<Index>::default();
            for (position, member) in self.members.iter().enumerate() {
                let earlier = index.last_positions.insert(member.name.as_ref().into(), position);
                index.has_repeats |= earlier.is_some_and(|at| self.members[at].value.is_some());
            }
            index
        });
        index.last_positions.get(name).copied()
    }

    pub fn get(&self, name: &str) -> Option<&V> {
        self.members[self.position(name)?].value.as_ref()
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut V> {
        let position = self.position(name)?;
        self.members[position].value.as_mut()
    }

    /// Removes every member of this name, since an earlier one would otherwise take its place.
    pub fn remove(&mut self, name: &str) -> Option<V> {
        let last = self.position(name)?;
        if self.index.get().is_none_or(|index| index.has_repeats) {
            (0..last).for_each(|position| {
                if self.members[position].name == name {
                    self.remove_at(position);
                }
            });
        }
        self.remove_at(last)
    }

    pub fn remove_at(&mut self, position: usize) -> Option<V> {
        let value = self.members[position].value.take();
        self.present -= usize::from(value.is_some());
        value
    }
}
