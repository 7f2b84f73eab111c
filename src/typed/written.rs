//! Where the values that a patch wrote have ended up, after its later operations shifted them.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use serde_json::Value;

use crate::edit::place::{Placed, Position};
use crate::patch::journal::Change;
use crate::pointer::Pointer;
use crate::token::raw::{self, RawToken};
use crate::token::{ends_in_dash, push_index, push_name};

#[derive(Default)]
pub(super) struct Written<'p> {
    /// Writes that nothing has shifted, with the index of an appended element. Most patches have
    /// only these, and spare the tree.
    recent: Vec<(&'p str, Option<usize>)>,
    earlier: Tree<'p>,
}

impl<'p> Written<'p> {
    pub fn note(&mut self, change: &Change<'p>) {
        match *change {
            Change::Wrote(Placed::Over { path, .. } | Placed::New { path, index: None }) => {
                self.recent.push((path, None))
            }
            Change::Wrote(Placed::New { path, index }) if ends_in_dash(path) => {
                self.recent.push((path, index))
            }
            Change::Removed { position: Position::Member(_), .. }
            | Change::RemovedMembers { .. } => {}
            _ => {
                for (path, index) in self.recent.drain(..) {
                    self.earlier.put(&Placed::New { path, index }, Tree::whole());
                }
                self.earlier.note(change);
            }
        }
    }

    /// None of them is inside another.
    pub fn places(self) -> Vec<Pointer> {
        let spell = |(path, index): (&str, Option<usize>)| match index.zip(raw::split_last(path)) {
            Some((index, (array, _))) => {
                let mut text = String::with_capacity(array.len() + 8);
                text.push_str(array);
                push_index(&mut text, index);
                Pointer::from_valid(text.into())
            }
            None => Pointer::copied(path),
        };
        let mut places = Vec::from_iter(self.recent.into_iter().map(spell));
        self.earlier.collect(&mut String::new(), &mut places);
        places.sort_unstable_by(|a, b| raw::parents_first(a.as_str(), b.as_str()));
        places.dedup_by(|later, earlier| later.starts_with(&*earlier));
        places
    }
}

/// It is as deep as the paths, which lead through what `Serialize` has already recursed into.
#[derive(Default)]
struct Tree<'p> {
    is_whole: bool,
    named: BTreeMap<Cow<'p, str>, Self>,
    /// In order. A member whose name is digits is here too, and never shifts.
    numbered: Vec<(usize, Self)>,
}

impl<'p> Tree<'p> {
    fn whole() -> Self {
        Self { is_whole: true, ..Self::default() }
    }

    fn note(&mut self, change: &Change<'p>) {
        let whole = Self::whole();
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

    fn put(&mut self, placed: &Placed<'p, Value>, value: Self) {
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
