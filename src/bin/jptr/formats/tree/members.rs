//! An object's members in order, each found, added and removed in constant time.

use std::collections::HashMap;

/// Up to this many members, searching is quicker than hashing.
const SEARCHED: usize = 16;

#[derive(Clone)]
pub struct Members<T> {
    /// A removed member leaves a hole, so that the others keep their places.
    places: Vec<Option<(String, T)>>,
    index: HashMap<String, usize>,
    len: usize,
}

impl<T> Members<T> {
    pub fn new() -> Self {
        Self { places: Vec::new(), index: HashMap::new(), len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.places.iter().flatten().map(|(name, value)| (name.as_str(), value))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.places.iter_mut().flatten().map(|(_, value)| value)
    }

    pub fn into_pairs(self) -> impl Iterator<Item = (String, T)> {
        self.places.into_iter().flatten()
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.places[self.place(name)?].as_ref().map(|(_, value)| value)
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        let place = self.place(name)?;
        self.places[place].as_mut().map(|(_, value)| value)
    }

    /// Adds a member that is not there yet.
    pub fn push(&mut self, name: String, value: T) {
        self.places.push(Some((name, value)));
        self.len += 1;
        let unindexed = match self.places.len() {
            ..=SEARCHED => return,
            count if count == SEARCHED + 1 => 0,
            count => count - 1,
        };
        let named = self.places[unindexed..].iter().zip(unindexed..);
        self.index
            .extend(named.filter_map(|(member, place)| Some((member.as_ref()?.0.clone(), place))));
    }

    /// Most objects are small, and spare room would be most of their size.
    pub fn shrink_to_fit(&mut self) {
        self.places.shrink_to_fit();
    }

    pub fn remove(&mut self, name: &str) -> Option<T> {
        let place = self.place(name)?;
        let (_, value) = self.places[place].take()?;
        self.len -= 1;
        Some(value)
    }

    fn place(&self, name: &str) -> Option<usize> {
        if self.places.len() > SEARCHED {
            return self.index.get(name).copied();
        }
        self.places.iter().position(|member| member.as_ref().is_some_and(|(own, _)| own == name))
    }
}

impl<T> FromIterator<(String, T)> for Members<T> {
    fn from_iter<I: IntoIterator<Item = (String, T)>>(pairs: I) -> Self {
        let mut members = Self::new();
        pairs.into_iter().for_each(|(name, value)| members.push(name, value));
        members.shrink_to_fit();
        members
    }
}
