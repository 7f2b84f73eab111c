//! Finding out whether a type reads a place, by putting something unreadable there.
//!
//! For `flatten` and for tagged enums, serde copies a value into a buffer of its own and decodes
//! that, where no deserializer can watch. Poison survives the copy, and fails once it is read.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::cell::Cell;

use super::source::{Source, View};
use crate::token::raw;

/// With more children than this, a container is taken for a list or a map, not a struct.
const MANY: usize = 32;

/// What a probe puts at its place. A member is added if the place names a missing one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bait {
    Poison,
    /// For a type that goes through a `Value`, which refuses poison whether it is read or not.
    OddString,
    /// This is the control.
    Nothing,
}

/// How much of the document a probe shows. A list on the way is always cut down to the element
/// that leads to the place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// The rest is as it stands, so that errors keep their order.
    InOrder,
    /// The members on the way come first, so that an error spares the others.
    WayFirst,
    /// Every container of many children is cut down too, even in one of serde's buffers. The type
    /// may then fail for other reasons.
    Narrow,
}

/// One experiment.
pub(crate) struct Probe<'p> {
    place: &'p str,
    bait: Bait,
    scope: Scope,
    /// How many values were looked at.
    pub work: Cell<usize>,
    /// The tokens up to the innermost element whose list was cut down.
    pub deepest_cut: Cell<usize>,
}

impl<'p> Probe<'p> {
    pub fn new(place: &'p str, bait: Bait, scope: Scope) -> Self {
        Self { place, bait, scope, work: Cell::new(work_of(place)), deepest_cut: Cell::new(0) }
    }

    pub fn on<S>(&'p self, root: S) -> Probed<'p, S> {
        Probed { source: root, rest: Some(self.place), probe: self }
    }

    fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }
}

/// Going over this many bytes costs about as much as a value does.
fn work_of(text: &str) -> usize {
    text.len() / 256
}

#[derive(Clone, Copy)]
pub(crate) struct Probed<'p, S> {
    source: S,
    /// The way from here to the place, if it is below.
    rest: Option<&'p str>,
    probe: &'p Probe<'p>,
}

impl<S> Probed<'_, S> {
    fn is_bait(&self) -> bool {
        self.probe.bait != Bait::Nothing && self.rest == Some("")
    }
}

impl<'de, S: Source<'de>> Source<'de> for Probed<'_, S> {
    fn view(self) -> View<'de, Self> {
        match self.probe.bait {
            Bait::Poison if self.is_bait() => return View::Poison,
            Bait::OddString if self.is_bait() => {
                return View::String("\0 not like any other".into());
            }
            _ => {}
        }
        let step = self.rest.and_then(raw::split_first);
        let child = |source, is_on_the_way: bool| {
            self.probe.spend(1);
            Self { source, rest: step.filter(|_| is_on_the_way).map(|(_, rest)| rest), ..self }
        };
        let wanted = step.map(|(token, _)| token.name());
        let narrowed = (self.probe.scope == Scope::Narrow)
            .then(|| self.source.narrowed(MANY, wanted.as_deref()))
            .flatten();
        let is_narrowed = narrowed.is_some();
        match narrowed.unwrap_or_else(|| self.source.view()) {
            View::Scalar(scalar) => View::Scalar(scalar),
            View::String(text) => {
                self.probe.spend(work_of(&text));
                View::String(text)
            }
            View::Poison => View::Poison,
            View::Array(elements) => {
                let wanted =
                    if is_narrowed { Some(0) } else { step.and_then(|(token, _)| token.index()) };
                let elements = elements.into_iter().enumerate();
                View::Array(elements.map(|(at, item)| child(item, Some(at) == wanted)).collect())
            }
            View::Object(members) => {
                let mut members = Vec::from_iter(members.into_iter().map(|(name, value)| {
                    self.probe.spend(work_of(&name));
                    let value = child(value, wanted.as_deref() == Some(&*name));
                    (name, value)
                }));
                let added = child(self.source, true);
                if added.is_bait() && members.iter().all(|(_, value)| value.rest.is_none()) {
                    members.extend(wanted.map(|name| (name.into_owned().into(), added)));
                }
                let on_the_way = members.iter().position(|(_, value)| value.rest.is_some());
                if let Some(at) = on_the_way.filter(|_| self.probe.scope != Scope::InOrder) {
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
        !self.is_bait() && self.source.is_null()
    }

    /// A `RawValue` keeps all that is in it, so bait anywhere below makes it fail.
    fn text(self) -> Cow<'de, str> {
        if self.rest.is_some() && self.probe.bait != Bait::Nothing {
            "".into()
        } else {
            self.source.text()
        }
    }
}
