//! Finding out how a type treats one place, by decoding with a sentinel value there.
//!
//! A [`Probe`] wraps a source, and hands the decoder the same JSON except at that place. The caller
//! then compares outcomes. For example, if decoding still succeeds with a value that no type
//! accepts, the type ignores that place. The document itself is never copied or changed.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::cell::Cell;

use super::source::{Source, View};
use crate::token::raw;

/// With more children than this, a container is taken for a list or a map, not a struct.
const MANY: usize = 32;

/// What a probe puts at its place. A member is added if the place names a missing one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sentinel {
    /// Bytes that are not UTF-8. They survive the copy into serde's buffer, and no type reads them.
    InvalidBytes,
    /// A string that no variant has as its name. Unlike bytes, it can pass through a `Value`.
    UnknownString,
    /// What serde's derive decodes a field from when its member is missing.
    Missing,
    /// The member as it is, but twice, which a derived struct refuses by the field's own name.
    Duplicate,
    /// The value of the object's first member, which is a valid one if the object is a map.
    Sibling,
    /// No change. This is the control that other outcomes are compared with.
    None,
}

/// How much of the document a probe hands to the decoder. Less is faster. An array that the type
/// reads as a list is always cut down to the element that leads to the place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ProbeExtent {
    /// The rest is as it stands, so that errors keep their order.
    InOrder,
    /// The members that lead to the place come first, so that after an error there the others need
    /// not be decoded.
    PathFirst,
    /// Every container of many children is cut down too, even in one of serde's buffers. The type
    /// may then fail for other reasons.
    Pruned,
}

/// One trial decoding: a place, and the sentinel that is put there.
pub(crate) struct Probe<'p> {
    place: Option<&'p str>,
    sentinel: Sentinel,
    extent: ProbeExtent,
    /// How many values were looked at. Callers add this up, to bound the time of a search.
    pub work: Cell<usize>,
}

impl<'p> Probe<'p> {
    pub fn new(place: &'p str, sentinel: Sentinel, extent: ProbeExtent) -> Self {
        Self { place: Some(place), sentinel, extent, work: Cell::new(work_of(place)) }
    }

    /// Shows the document as it is. With it, a plain decoding and a probe share their compiled code.
    pub fn transparent() -> Self {
        Self { place: None, ..Self::new("", Sentinel::None, ProbeExtent::InOrder) }
    }

    pub fn on<S>(&'p self, root: S) -> Probed<'p, S> {
        Probed { source: root, rest: self.place, probe: self }
    }

    fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }
}

/// The work of reading `text`, counted in values: 256 bytes cost about as much as one value.
fn work_of(text: &str) -> usize {
    text.len() / 256
}

/// A source as a probe shows it.
#[derive(Clone, Copy)]
pub(crate) struct Probed<'p, S> {
    source: S,
    /// The pointer from here to the probe's place, if that is at or below this value.
    rest: Option<&'p str>,
    probe: &'p Probe<'p>,
}

impl<'p, 'de, S: Source<'de>> Probed<'p, S> {
    /// What is shown in place of this value, if anything.
    fn sentinel(&self) -> Option<View<'de, Self>> {
        match self.probe.sentinel {
            _ if self.rest != Some("") => None,
            Sentinel::InvalidBytes => Some(View::InvalidBytes),
            Sentinel::UnknownString => Some(View::String("\0 not like any other".into())),
            Sentinel::Missing => Some(View::Missing),
            Sentinel::Duplicate | Sentinel::Sibling | Sentinel::None => None,
        }
    }

    fn child(self, source: S, rest: Option<&'p str>) -> Self {
        self.probe.spend(1);
        Self { source, rest, ..self }
    }

    fn members(self, members: Vec<(Cow<'de, str>, S)>) -> Vec<(Cow<'de, str>, Self)> {
        let step = self.rest.and_then(raw::split_first).map(|(token, rest)| (token.name(), rest));
        let mut members = Vec::from_iter(members.into_iter().map(|(name, value)| {
            self.probe.spend(work_of(&name));
            let rest = step.as_ref().filter(|(wanted, _)| *wanted == name).map(|(_, rest)| *rest);
            (name, self.child(value, rest))
        }));
        let Some((wanted, rest)) = step else { return members };
        let position = members.iter().position(|(_, value)| value.rest.is_some());
        let added = match (self.probe.sentinel, position) {
            _ if !rest.is_empty() => None,
            (Sentinel::Duplicate, Some(position)) => Some(members[position].1.source),
            (Sentinel::Sibling, None) => members.first().map(|(_, value)| value.source),
            (Sentinel::InvalidBytes | Sentinel::UnknownString, None) => Some(self.source),
            _ => None,
        };
        if let Some(position) = position.filter(|_| self.probe.extent != ProbeExtent::InOrder) {
            members[..=position].rotate_right(1);
        }
        if let Some(source) = added {
            let at = if self.probe.extent == ProbeExtent::InOrder { members.len() } else { 0 };
            members.insert(at, (wanted.into_owned().into(), self.child(source, Some(""))));
        }
        members
    }
}

impl<'de, S: Source<'de>> Source<'de> for Probed<'_, S> {
    fn view(self) -> View<'de, Self> {
        if let Some(sentinel) = self.sentinel() {
            return sentinel;
        }
        if self.rest.is_none() && self.probe.extent != ProbeExtent::Pruned {
            let view = self.source.view_wrapped(|source| self.child(source, None));
            match &view {
                View::String(text) => self.probe.spend(work_of(text)),
                View::Object(members) => {
                    members.iter().for_each(|(name, _)| self.probe.spend(work_of(name)))
                }
                _ => {}
            }
            return view;
        }
        let step = self.rest.and_then(raw::split_first);
        let pruned = (self.probe.extent == ProbeExtent::Pruned)
            .then(|| self.source.pruned(MANY, step.map(|(token, _)| token.name()).as_deref()))
            .flatten();
        let is_pruned = pruned.is_some();
        match pruned.unwrap_or_else(|| self.source.view()) {
            View::Array(elements) => {
                let wanted =
                    if is_pruned { Some(0) } else { step.and_then(|(token, _)| token.index()) };
                let rest = |index| step.filter(|_| wanted == Some(index)).map(|(_, rest)| rest);
                let numbered = elements.into_iter().enumerate();
                View::Array(numbered.map(|(index, item)| self.child(item, rest(index))).collect())
            }
            View::Object(members) => View::Object(self.members(members)),
            View::String(text) => {
                self.probe.spend(work_of(&text));
                View::String(text)
            }
            other => other.map(|source| Self { source, ..self }),
        }
    }

    fn view_as_list(self) -> View<'de, Self> {
        let only = self.rest.and_then(raw::split_first).and_then(|(token, rest)| {
            Some(Self { source: self.source.element(token.index()?)?, rest: Some(rest), ..self })
        });
        only.map_or_else(|| self.view(), |element| View::Array(alloc::vec![element]))
    }

    fn is_null(self) -> bool {
        self.sentinel().map_or_else(|| self.source.is_null(), |view| matches!(view, View::Missing))
    }

    fn option_content(self) -> Self {
        Self { source: self.source.option_content(), ..self }
    }

    fn is_missing(self) -> bool {
        matches!(self.sentinel(), Some(View::Missing))
    }

    fn text(self) -> Cow<'de, str> {
        match self.rest {
            // A `RawValue` keeps all that is in it, so a sentinel anywhere below must make it fail.
            Some(_) if self.probe.sentinel != Sentinel::None => "".into(),
            None if self.probe.extent == ProbeExtent::Pruned => "null".into(),
            _ => {
                let text = self.source.text();
                // Text that is parsed costs far more for each byte than text that is copied.
                self.probe.spend(text.len() / 16);
                text
            }
        }
    }
}
