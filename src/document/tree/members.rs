//! An object's members in order, each found, added and removed in constant time.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::collections::HashMap;

/// Up to this many entries, a linear search is quicker than hashing.
const MAX_UNINDEXED: usize = 16;

#[derive(Clone)]
pub(crate) struct Members<T> {
    /// A removed member leaves a tombstone, so that the others keep their positions.
    entries: Vec<(Arc<str>, Option<T>)>,
    /// The position of each member, in a large object.
    #[allow(clippy::box_collection, reason = "most objects have none, and stay small")]
    index: Option<Box<HashMap<Arc<str>, usize>>>,
    len: usize,
}

impl<T> Members<T> {
    pub fn new() -> Self {
        Self { entries: Vec::new(), index: None, len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.entries.iter().filter_map(|(name, value)| Some((&**name, value.as_ref()?)))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.iter_mut().filter_map(|(_, value)| value.as_mut())
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.entries[self.position(name)?].1.as_ref()
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        let position = self.position(name)?;
        self.entries[position].1.as_mut()
    }

    /// Adds a member that is not there yet.
    pub fn push(&mut self, name: Arc<str>, value: T) {
        if let Some(index) = &mut self.index {
            index.insert(name.clone(), self.entries.len());
        }
        self.entries.push((name, Some(value)));
        self.len += 1;
        if self.index.is_none() && self.entries.len() > MAX_UNINDEXED {
            let present = self.entries.iter().zip(0..).filter(|((_, value), _)| value.is_some());
            let positions = present.map(|((name, _), position)| (name.clone(), position));
            self.index = Some(Box::new(positions.collect()));
        }
    }

    pub fn remove(&mut self, name: &str) -> Option<T> {
        let position = self.position(name)?;
        self.index.as_mut().map(|index| index.remove(name));
        self.len -= 1;
        self.entries[position].1.take()
    }

    /// Gives a member a name that no other has, and keeps its position.
    pub fn rename(&mut self, old: &str, new: &str) -> Option<&mut T> {
        let position = self.position(old)?;
        if let Some(index) = &mut self.index {
            index.remove(old);
            index.insert(new.into(), position);
        }
        let old = core::mem::replace(&mut self.entries[position].0, new.into());
        self.entries.push((old, None));
        self.entries[position].1.as_mut()
    }

    /// Whether a member of this name was ever removed or renamed. This takes linear time.
    pub fn has_tombstone(&self, name: &str) -> bool {
        self.entries.iter().any(|(own, value)| value.is_none() && **own == *name)
    }

    /// Most objects are small, so spare capacity would be much of their size.
    pub fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
    }

    /// Positions rise with the members' order, but may have gaps.
    pub fn position(&self, name: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index.get(name).copied(),
            None => self.entries.iter().position(|(own, value)| **own == *name && value.is_some()),
        }
    }
}
