//! A lazy tree, whose nodes stay ranges of the text until a path enters them.
//!
//! A [`Draft`] is one node. Once entered, it has a `Container` (in `container`) of its children,
//! which for a large object finds members through a `NameIndex` (in `names`). A draft implements
//! `NodeMut`, so the code that edits a `Value` edits it too. Copies share their containers until one
//! of them is changed (copy-on-write).

pub(super) mod container;
pub(crate) mod names;

use alloc::borrow::Cow;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::Range;

use container::{Container, FromText, Part};
use serde_json::Value;

use super::scan::index::IndexedText;
use super::scan::search::kind_of;
use crate::edit::{EditError, ops};
use crate::node::{Node, NodeKind, NodeMut, tree};
use crate::patch::apply::PatchTarget;

/// The estimated memory of each member that [`Container::costly_member_count`] counts.
const COSTLY_MEMBER_BYTES: usize = 128;

/// A shorter scalar is parsed again each time that it is needed.
const MIN_CACHED_SCALAR_BYTES: usize = 256;

#[derive(Clone)]
pub(crate) struct Draft<'t> {
    pub(super) origin: Origin<'t>,
    children: OnceCell<Rc<Container<'t, Self>>>,
    /// A long scalar of the text, once it is parsed. A patch may test or move it any number of times.
    parsed: OnceCell<Rc<Value>>,
}

/// Where a node came from.
#[derive(Clone)]
pub(super) enum Origin<'t> {
    Text(&'t IndexedText<'t>, Range<usize>),
    /// A scalar of the patch.
    Scalar(&'t Value),
    NewArray,
    NewObject,
}

impl<'t> FromText<'t> for Draft<'t> {
    fn from_text(text: &'t IndexedText<'t>, span: Range<usize>) -> Self {
        Self::new(Origin::Text(text, span))
    }

    #[inline]
    fn is_untouched(&self, span: &Range<usize>) -> bool {
        matches!(&self.origin, Origin::Text(_, own) if own == span) && self.entered().is_none()
    }
}

impl<'t> Draft<'t> {
    fn new(origin: Origin<'t>) -> Self {
        Self { origin, children: OnceCell::new(), parsed: OnceCell::new() }
    }

    /// The value of a node that is not an array or an object.
    pub fn scalar(&self) -> Value {
        self.borrow_scalar().into_owned()
    }

    /// An array or an object gives `null`.
    fn borrow_scalar(&self) -> Cow<'_, Value> {
        match &self.origin {
            Origin::Text(text, span) if !self.kind().is_container() => {
                let parse = || text.json[span.clone()].parse().unwrap_or_default();
                if span.len() < MIN_CACHED_SCALAR_BYTES {
                    return Cow::Owned(parse());
                }
                Cow::Borrowed(self.parsed.get_or_init(|| Rc::new(parse())))
            }
            Origin::Scalar(scalar) => Cow::Borrowed(scalar),
            _ => Cow::Owned(Value::Null),
        }
    }

    /// Renames a member of this object, which keeps its place and its comments. Returns `false`, and
    /// does nothing, unless the object has `old` and lacks `new`.
    #[cfg(feature = "document")]
    #[inline]
    pub fn rename_member(&mut self, old: &str, new: &str) -> bool {
        self.enter_mut(NodeKind::Object).and_then(|object| object.rename_member(old, new)).is_some()
    }

    /// Where it stood in the text, unless it is new.
    pub(super) fn span(&self) -> Option<Range<usize>> {
        if let Origin::Text(_, span) = &self.origin { Some(span.clone()) } else { None }
    }

    /// The children, if a path has entered them.
    pub(super) fn entered(&self) -> Option<&Container<'t, Self>> {
        self.children.get().map(Rc::as_ref)
    }

    /// The children, if this node is of the given kind. They are listed on the first call.
    #[inline]
    fn enter(&self, kind: NodeKind) -> Option<&Container<'t, Self>> {
        let read = || match &self.origin {
            Origin::Text(text, span) => Rc::new(Container::new(Some((text, span.start)))),
            _ => Rc::new(Container::new(None)),
        };
        (self.kind() == kind).then(|| &**self.children.get_or_init(read))
    }

    #[inline]
    fn enter_mut(&mut self, kind: NodeKind) -> Option<&mut Container<'t, Self>> {
        self.enter(kind)?;
        self.children.get_mut().map(Rc::make_mut)
    }
}

impl<'t> PatchTarget<'t> for Draft<'t> {
    #[inline]
    fn from_value(value: &'t Value) -> Self {
        tree::convert(value, |scalar| Self::new(Origin::Scalar(scalar)))
    }

    #[inline]
    fn test(&self, path: &str, expected: &Value) -> Result<(), EditError> {
        let actual = tree::convert(self, Self::scalar);
        let outcome = ops::test(path, &actual, expected);
        actual.discard();
        outcome
    }

    #[inline]
    fn duplicate(&self, _: usize) -> Self {
        self.clone()
    }

    /// A copy repeats the text as it stands, with its white space, comments, escapes, long numbers
    /// and repeated names, none of which a `Value` keeps.
    #[inline]
    fn overhead_bytes(&self) -> usize {
        // Each node comes with the span that an ancestor's text already accounts for, if any.
        let (mut bytes, mut pending) = (0, alloc::vec![(self, None)]);
        while let Some((node, counted)) = pending.pop() {
            if node.span() != counted {
                bytes += node.span().map_or(0, |span| span.len());
            }
            let Some(container) = node.entered() else { continue };
            if node.kind() == NodeKind::Object {
                bytes += container.costly_member_count() * COSTLY_MEMBER_BYTES;
            }
            container.for_each_part(&mut |part| match part {
                Part::Untouched { .. } => {}
                Part::InSlot(slot, _, child) => {
                    pending.push((child, Some(slot.child.value.clone())))
                }
                Part::New(_, child) => pending.push((child, None)),
            });
        }
        bytes
    }
}

impl Node for Draft<'_> {
    fn tree_name(&self) -> &'static str {
        "json"
    }

    fn kind(&self) -> NodeKind {
        match &self.origin {
            Origin::Text(text, span) => kind_of(text.json.as_bytes()[span.start]),
            Origin::Scalar(scalar) => scalar.kind(),
            Origin::NewArray => NodeKind::Array,
            Origin::NewObject => NodeKind::Object,
        }
    }

    #[inline]
    fn child_count(&self) -> usize {
        let elements = self.enter(NodeKind::Array).map(|array| array.len);
        elements.or_else(|| self.enter(NodeKind::Object).map(Container::member_count)).unwrap_or(0)
    }

    #[inline]
    fn member(&self, name: &str) -> Option<&Self> {
        self.enter(NodeKind::Object)?.member(name)
    }

    #[inline]
    fn element(&self, index: usize) -> Option<&Self> {
        self.enter(NodeKind::Array)?.element(index)
    }

    #[inline]
    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.enter(NodeKind::Object).map(Container::members).unwrap_or_default().into_iter()
    }
}

impl NodeMut for Draft<'_> {
    fn empty_object() -> Self {
        Self::new(Origin::NewObject)
    }

    fn empty_array() -> Self {
        Self::new(Origin::NewArray)
    }

    #[inline]
    fn member_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.enter_mut(NodeKind::Object)?.member_mut(name)
    }

    #[inline]
    fn element_mut(&mut self, index: usize) -> Option<&mut Self> {
        self.enter_mut(NodeKind::Array)?.element_mut(index)
    }

    /// The member always comes last, whatever position is asked for. Only a rollback asks for
    /// another, and a draft is never rolled back.
    #[inline]
    fn insert_member(&mut self, _: usize, name: &str, value: Self) {
        self.enter_mut(NodeKind::Object).and_then(|object| object.add_member(name, value));
    }

    #[inline]
    fn remove_member(&mut self, name: &str) -> Option<(usize, Self)> {
        Some((0, self.enter_mut(NodeKind::Object)?.remove_member(name)?))
    }

    #[inline]
    fn insert_element(&mut self, index: usize, value: Self) {
        self.enter_mut(NodeKind::Array).and_then(|array| array.insert_element(index, value));
    }

    #[inline]
    fn remove_element(&mut self, index: usize) -> Option<Self> {
        self.enter_mut(NodeKind::Array)?.remove_element(index)
    }

    fn scalar_eq(&self, other: &Self) -> bool {
        self.borrow_scalar().scalar_eq(&other.borrow_scalar())
    }

    fn scalar_bytes(&self) -> usize {
        self.borrow_scalar().scalar_bytes()
    }

    #[inline]
    fn discard(self) {
        let (mut next, mut pending) = (self.children.into_inner(), Vec::new());
        while let Some(shared) = next {
            if let Some(container) = Rc::into_inner(shared) {
                container.drain(&mut |child| pending.extend(child.children.into_inner()));
            }
            next = pending.pop();
        }
    }
}
