//! Where the values that a patch wrote have ended up, after its later operations shifted them.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use crate::edit::place::{Placed, Position};
use crate::patch::journal::Change;
use crate::pointer::Pointer;
use crate::token::raw::{self, RawToken};
use crate::token::{push_index, push_name};

/// It is as deep as the paths, which lead through what `Serialize` has already recursed into.
#[derive(Default)]
pub(super) struct Written<'p> {
    is_whole: bool,
    named: BTreeMap<Cow<'p, str>, Self>,
    /// In order. A member whose name is digits is here too, and never shifts.
    numbered: Vec<(usize, Self)>,
}

impl<'p> Written<'p> {
    pub fn note(&mut self, change: &Change<'p>) {
        let whole = Self { is_whole: true, ..Self::default() };
        match change {
            Change::Wrote(placed) => self.put(placed, whole),
            Change::Removed { path, position, .. } => drop(self.take(path, *position)),
            Change::RemovedMembers { .. } => {}
            Change::Moved(moved) => {
                let parent = |path| raw::split_last(path).map(|(parent, _)| parent);
                // An element that stays in its array keeps its type, so nothing new is in it.
                let taken = self.take(moved.from, moved.position);
                self.put(
                    &moved.placed,
                    taken.filter(|_| parent(moved.from) == parent(moved.target)).unwrap_or(whole),
                );
            }
        }
    }

    /// `None` inside a value that is written whole.
    fn at(&mut self, path: &'p str) -> Option<&mut Self> {
        let partial = |node: &'_ &mut Self| !node.is_whole;
        raw::tokens(path)
            .try_fold(self, |node, token| Some(node).filter(partial).map(|node| node.child(token)))
            .filter(partial)
    }

    fn child(&mut self, token: RawToken<'p>) -> &mut Self {
        let Some(index) = token.index() else { return self.named.entry(token.name()).or_default() };
        let at = self.numbered.partition_point(|(other, _)| *other < index);
        if self.numbered.get(at).is_none_or(|(other, _)| *other != index) {
            self.numbered.insert(at, (index, Self::default()));
        }
        &mut self.numbered[at].1
    }

    fn put(&mut self, placed: &Placed<'p, serde_json::Value>, value: Self) {
        match *placed {
            Placed::New { path, index: Some(index) } => {
                let Some(array) = raw::split_last(path).and_then(|(array, _)| self.at(array))
                else {
                    return;
                };
                let at = array.numbered.partition_point(|(other, _)| *other < index);
                array.numbered[at..].iter_mut().for_each(|(later, _)| *later += 1);
                array.numbered.insert(at, (index, value));
            }
            Placed::New { path, .. } | Placed::Over { path, .. } => {
                if let Some(node) = self.at(path) {
                    *node = value;
                }
            }
        }
    }

    /// What was written in an element that is removed. A removed member is simply not found later.
    fn take(&mut self, path: &'p str, position: Position) -> Option<Self> {
        let Position::Element(index) = position else { return None };
        let (array, token) = raw::split_last(path)?;
        let array = self.at(array)?;
        array.child(token);
        let at = array.numbered.partition_point(|(other, _)| *other < index);
        array.numbered[at + 1..].iter_mut().for_each(|(later, _)| *later -= 1);
        Some(array.numbered.remove(at).1)
    }

    pub fn places(&self) -> Vec<Pointer> {
        let mut places = Vec::new();
        self.collect(&mut String::with_capacity(64), &mut places);
        places
    }

    fn collect(&self, path: &mut String, places: &mut Vec<Pointer>) {
        if self.is_whole {
            return places.push(Pointer::copied(path));
        }
        let len = path.len();
        for (index, child) in &self.numbered {
            push_index(path, *index);
            child.collect(path, places);
            path.truncate(len);
        }
        for (name, child) in &self.named {
            push_name(path, name);
            child.collect(path, places);
            path.truncate(len);
        }
    }
}
