//! Finding out whether a type reads a place, by putting something unreadable there.
//!
//! For `flatten` and for tagged enums, serde copies a value into a buffer of its own and decodes
//! that, where no deserializer can watch. Poison survives the copy, and fails once it is read.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::cell::Cell;

use super::source::{Source, View};
use crate::token::raw;

/// One experiment.
pub(crate) struct Probe<'p> {
    place: &'p str,
    /// Without it, this is the control.
    is_poisoned: bool,
    is_taken_first: bool,
    /// How many values were looked at.
    pub work: Cell<usize>,
    /// The tokens up to the innermost element whose list was cut down.
    pub deepest_cut: Cell<usize>,
}

impl<'p> Probe<'p> {
    /// A member is added if `place` names a missing one.
    pub fn poisoning(place: &'p str) -> Self {
        Self {
            place,
            is_poisoned: true,
            is_taken_first: false,
            work: Cell::new(0),
            deepest_cut: Cell::new(0),
        }
    }

    pub fn control(place: &'p str) -> Self {
        Self { is_poisoned: false, ..Self::poisoning(place) }
    }

    /// Puts the members on the way before the others, which an error then spares.
    pub fn taken_first(self) -> Self {
        Self { is_taken_first: true, ..self }
    }

    /// Lists on the way to the place are cut down to the element that leads there, so that an
    /// experiment does not cost a whole document.
    pub fn on<S>(&'p self, root: S) -> Probed<'p, S> {
        Probed { source: root, rest: Some(self.place), probe: self }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Probed<'p, S> {
    source: S,
    /// The way from here to the place, if it is below.
    rest: Option<&'p str>,
    probe: &'p Probe<'p>,
}

impl<S> Probed<'_, S> {
    fn is_poison(&self) -> bool {
        self.probe.is_poisoned && self.rest == Some("")
    }
}

impl<'de, S: Source<'de>> Source<'de> for Probed<'_, S> {
    fn view(self) -> View<'de, Self> {
        if self.is_poison() {
            return View::Poison;
        }
        let step = self.rest.and_then(raw::split_first);
        let child = |source, is_on_the_way: bool| {
            self.probe.work.set(self.probe.work.get() + 1);
            Self { source, rest: step.filter(|_| is_on_the_way).map(|(_, rest)| rest), ..self }
        };
        match self.source.view() {
            View::Scalar(scalar) => View::Scalar(scalar),
            View::String(text) => {
                // Copying this many bytes costs about as much as a value does.
                self.probe.work.set(self.probe.work.get() + text.len() / 256);
                View::String(text)
            }
            View::Poison => View::Poison,
            View::Array(elements) => {
                let wanted = step.and_then(|(token, _)| token.index());
                let elements = elements.into_iter().enumerate();
                View::Array(elements.map(|(at, item)| child(item, Some(at) == wanted)).collect())
            }
            View::Object(members) => {
                let wanted = step.map(|(token, _)| token.name());
                let mut members: Vec<_> = (members.into_iter())
                    .map(|(name, value)| {
                        let value = child(value, wanted.as_deref() == Some(&*name));
                        (name, value)
                    })
                    .collect();
                let added = child(self.source, true);
                if added.is_poison() && members.iter().all(|(_, value)| value.rest.is_none()) {
                    members.extend(wanted.map(|name| (name.into_owned().into(), added)));
                }
                let on_the_way = members.iter().position(|(_, value)| value.rest.is_some());
                if let Some(at) = on_the_way.filter(|_| self.probe.is_taken_first) {
                    members[..=at].rotate_right(1);
                }
                View::Object(members)
            }
        }
    }

    fn view_as_list(self) -> View<'de, Self> {
        let only = self.rest.and_then(raw::split_first).and_then(|(token, rest)| {
            let source = self.source.element(token.index()?)?;
            self.probe.deepest_cut.set(raw::count(raw::before(self.probe.place, rest)));
            Some(Self { source, rest: Some(rest), ..self })
        });
        only.map_or_else(|| self.view(), |element| View::Array(alloc::vec![element]))
    }

    fn is_null(self) -> bool {
        !self.is_poison() && self.source.is_null()
    }

    fn text(self) -> Cow<'de, str> {
        if self.rest.is_some() && self.probe.is_poisoned { "".into() } else { self.source.text() }
    }
}
