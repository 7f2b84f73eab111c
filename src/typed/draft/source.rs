//! Decoding a Rust type from a draft that has no deferred nodes.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::convert::identity;
use core::fmt::Write;

use serde::Deserializer;
use serde_json::{Error, Value};

use super::tree::{Content, Draft};
use crate::decode::decoder::{DecodeError, ErrorPath};
use crate::decode::probe::Probe;
use crate::decode::source::{Source, View};
use crate::node::{Node, NodeKind};
use crate::token::parse_index;

/// What a type is decoded from: a draft, as one probe shows it.
#[derive(Clone, Copy)]
#[allow(missing_debug_implementations, reason = "only generated code sees it")]
pub struct Input<'a> {
    draft: &'a Draft<'a>,
    probe: &'a Probe<'a>,
    error_path: &'a ErrorPath,
}

impl<'a> Input<'a> {
    /// A deserializer that lends its strings.
    pub fn lending(self) -> impl Deserializer<'a, Error = Error> {
        let source = DraftSource::new(Reference::Lent(self.draft));
        self.error_path.decoder(self.probe.on(source))
    }

    /// A deserializer that gives copies of its strings, for a type that is only known to implement
    /// `Deserialize<'static>`.
    pub fn owning(self) -> impl Deserializer<'static, Error = Error> {
        let source = DraftSource::new(Reference::Copied(self.draft));
        self.error_path.decoder(self.probe.on(source))
    }
}

/// Runs `decode` on `draft` under `probe`, and places its error.
pub(crate) fn decode<T>(
    draft: &Draft<'_>,
    probe: &Probe<'_>,
    decode: &dyn Fn(Input<'_>) -> Result<T, Error>,
) -> Result<T, DecodeError> {
    let error_path = ErrorPath::default();
    decode(Input { draft, probe, error_path: &error_path }).map_err(|cause| error_path.fault(cause))
}

/// The two cases are one type, so that a user's `Deserialize` is compiled once for both.
#[derive(Clone, Copy)]
enum Reference<'a, 'de> {
    Lent(&'de Draft<'de>),
    Copied(&'a Draft<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct DraftSource<'a, 'de> {
    node: Reference<'a, 'de>,
    /// How many levels of `Some` around a `null` have been read.
    depth_read: u8,
}

impl<'a, 'de> DraftSource<'a, 'de> {
    fn new(node: Reference<'a, 'de>) -> Self {
        Self { node, depth_read: 0 }
    }

    pub fn of(draft: &'de Draft<'de>) -> Self {
        Self::new(Reference::Lent(draft))
    }

    fn node<'s>(self) -> &'s Draft<'s>
    where
        'a: 's,
        'de: 's,
    {
        match self.node {
            Reference::Lent(node) => node,
            Reference::Copied(node) => node,
        }
    }

    fn view_of<T>(self, children: Children<'_>, wrap: impl Fn(Self) -> T) -> View<'de, T> {
        match self.node {
            _ if self.has_unread_some() => View::Some(wrap(self.option_content())),
            Reference::Lent(node) => {
                view(node, children, |child| wrap(Self::new(Reference::Lent(child))))
            }
            Reference::Copied(node) => {
                view(node, children, |child| wrap(Self::new(Reference::Copied(child)))).into_owned()
            }
        }
    }

    fn has_unread_some(self) -> bool {
        matches!(self.node().content, Content::Null { some_depth, shows_some: true } if some_depth > self.depth_read)
    }
}

/// Which children a view shows.
#[derive(Clone, Copy)]
enum Children<'t> {
    All,
    Only(Option<&'t str>),
    Element(usize),
}

fn view<'d, T>(
    node: &'d Draft<'d>,
    children: Children<'_>,
    wrap: impl Fn(&'d Draft<'d>) -> T,
) -> View<'d, T> {
    match &node.content {
        Content::String(text) => View::String(Cow::Borrowed(text)),
        Content::Array(array) => {
            let index = match children {
                Children::All => return View::Array(array.elements.iter().map(wrap).collect()),
                Children::Only(token) => token.and_then(parse_index),
                Children::Element(index) => Some(index),
            };
            View::Array(Vec::from_iter(index.and_then(|index| array.elements.get(index)).map(wrap)))
        }
        Content::Object(object) => {
            let shown = match children {
                Children::All => object.members(),
                Children::Only(Some(name)) => {
                    object.position(name).map_or(&[][..], |at| &object.members()[at..=at])
                }
                _ => &[],
            };
            let mut members = Vec::with_capacity(shown.len());
            members.extend(
                shown
                    .iter()
                    .filter_map(|it| Some((Cow::Borrowed(&*it.name), wrap(it.value.as_ref()?)))),
            );
            View::Object(members)
        }
        // Only a `RawValue` can read a container that is still text, and it asks for the text.
        Content::Raw(_) if node.kind().is_container() => View::InvalidBytes,
        Content::Deferred(_) => View::InvalidBytes,
        _ => match node.scalar_value() {
            Value::String(text) => View::String(text.into()),
            scalar => View::Scalar(scalar),
        },
    }
}

impl<'de> Source<'de> for DraftSource<'_, 'de> {
    fn view(self) -> View<'de, Self> {
        self.view_wrapped(identity)
    }

    fn view_wrapped<T>(self, wrap: impl Fn(Self) -> T) -> View<'de, T> {
        self.view_of(Children::All, wrap)
    }

    fn element(self, index: usize) -> Option<Self> {
        let View::Array(mut only) = self.view_of(Children::Element(index), identity) else {
            return None;
        };
        only.pop()
    }

    fn pruned(self, max: usize, token: Option<&str>) -> Option<View<'de, Self>> {
        (self.node().child_count() > max).then(|| self.view_of(Children::Only(token), identity))
    }

    fn is_null(self) -> bool {
        // A `RawValue` of the text `null` is a value, and so `Some`.
        let is_raw = matches!(self.node().content, Content::Raw(_));
        self.node().kind() == NodeKind::Null && !is_raw && !self.has_unread_some()
    }

    fn option_content(self) -> Self {
        Self { depth_read: self.depth_read.saturating_add(1), ..self }
    }

    fn text(self) -> Cow<'de, str> {
        let mut text = String::new();
        print(self.node(), &mut text);
        text.into()
    }
}

/// Appends compact JSON, in which each part of a `RawValue` that is still text stays as it is.
fn print(node: &Draft<'_>, out: &mut String) {
    if let Some(text) = node.raw_text() {
        return out.push_str(text);
    }
    match &node.content {
        Content::Array(array) => {
            out.push('[');
            for (index, element) in array.elements.iter().enumerate() {
                out.push_str(if index > 0 { "," } else { "" });
                print(element, out);
            }
            out.push(']');
        }
        Content::Object(object) => {
            out.push('{');
            for (index, (name, value)) in object.iter().enumerate() {
                _ = write!(out, "{}{}:", if index > 0 { "," } else { "" }, Value::from(name));
                print(value, out);
            }
            out.push('}');
        }
        _ => _ = write!(out, "{}", node.to_value()),
    }
}
