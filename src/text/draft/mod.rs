//! A tree whose nodes stay spans of the text until a path enters them.
//!
//! It implements `NodeMut`, so the code that edits a `Value` edits it too.

pub(super) mod container;
mod names;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::Range;

use serde_json::Value;

use super::scan::index::Indexed;
use super::scan::search::kind_of;
use crate::edit::{EditError, ops};
use crate::node::{Node, NodeKind, NodeMut, tree};
use crate::patch::apply::PatchTarget;
use container::{Container, Original};

#[derive(Clone)]
pub(crate) struct Draft<'t> {
    pub(super) origin: Origin<'t>,
    children: OnceCell<Box<Container<'t, Self>>>,
}

#[derive(Clone)]
pub(super) enum Origin<'t> {
    Text(&'t Indexed<'t>, Range<usize>),
    /// A scalar of the patch.
    Scalar(&'t Value),
    NewArray,
    NewObject,
}

impl<'t> Original<'t> for Draft<'t> {
    fn original(text: &'t Indexed<'t>, span: Range<usize>) -> Self {
        Self::new(Origin::Text(text, span))
    }

    #[inline]
    fn is_untouched(&self, span: &Range<usize>) -> bool {
        matches!(&self.origin, Origin::Text(_, own) if own == span) && self.entered().is_none()
    }
}

impl<'t> Draft<'t> {
    fn new(origin: Origin<'t>) -> Self {
        Self { origin, children: OnceCell::new() }
    }

    fn scalar(&self) -> Value {
        match &self.origin {
            Origin::Text(text, span) => text.json[span.clone()].parse().unwrap_or_default(),
            Origin::Scalar(scalar) => Value::clone(scalar),
            Origin::NewArray | Origin::NewObject => Value::Null,
        }
    }

    /// Where it stood in the text.
    pub(super) fn span(&self) -> Option<Range<usize>> {
        if let Origin::Text(_, span) = &self.origin { Some(span.clone()) } else { None }
    }

    /// The children, if a path has entered them.
    pub(super) fn entered(&self) -> Option<&Container<'t, Self>> {
        self.children.get().map(Box::as_ref)
    }

    fn enter(&self, kind: NodeKind) -> Option<&Container<'t, Self>> {
        let read = || match &self.origin {
            Origin::Text(text, span) => Box::new(Container::read(text, span.start)),
            _ => Box::default(),
        };
        (self.kind() == kind).then(|| &**self.children.get_or_init(read))
    }

    fn enter_mut(&mut self, kind: NodeKind) -> Option<&mut Container<'t, Self>> {
        self.enter(kind)?;
        self.children.get_mut().map(Box::as_mut)
    }
}

impl<'t> PatchTarget<'t> for Draft<'t> {
    fn from_value(value: &'t Value) -> Self {
        tree::convert(value, |scalar| Self::new(Origin::Scalar(scalar)))
    }

    fn test(&self, path: &str, expected: &Value) -> Result<(), EditError> {
        let actual = tree::convert(self, Self::scalar);
        let outcome = ops::test(path, &actual, expected);
        actual.discard();
        outcome
    }

    fn duplicate(&self, height: usize) -> Self {
        tree::duplicate_of_height(self, height)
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

    fn child_count(&self) -> usize {
        let elements = self.enter(NodeKind::Array).map(Container::element_count);
        elements.or_else(|| self.enter(NodeKind::Object).map(Container::member_count)).unwrap_or(0)
    }

    fn member(&self, name: &str) -> Option<&Self> {
        self.enter(NodeKind::Object)?.member(name)
    }

    fn element(&self, index: usize) -> Option<&Self> {
        self.enter(NodeKind::Array)?.element(index)
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.enter(NodeKind::Object).into_iter().flat_map(Container::members)
    }
}

impl NodeMut for Draft<'_> {
    fn empty_object() -> Self {
        Self::new(Origin::NewObject)
    }

    fn empty_array() -> Self {
        Self::new(Origin::NewArray)
    }

    fn member_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.enter_mut(NodeKind::Object)?.member_mut(name)
    }

    fn element_mut(&mut self, index: usize) -> Option<&mut Self> {
        self.enter_mut(NodeKind::Array)?.element_mut(index)
    }

    /// Only a rollback inserts before the end, and a draft that fails is dropped.
    fn insert_member(&mut self, _: usize, name: &str, value: Self) {
        if let Some(object) = self.enter_mut(NodeKind::Object) {
            object.add_member(name, value);
        }
    }

    fn remove_member(&mut self, name: &str) -> Option<(usize, Self)> {
        Some((0, self.enter_mut(NodeKind::Object)?.remove_member(name)?))
    }

    fn insert_element(&mut self, index: usize, value: Self) {
        self.enter_mut(NodeKind::Array).and_then(|array| array.insert_element(index, value));
    }

    fn remove_element(&mut self, index: usize) -> Option<Self> {
        self.enter_mut(NodeKind::Array)?.remove_element(index)
    }

    fn scalar_eq(&self, other: &Self) -> bool {
        self.scalar().scalar_eq(&other.scalar())
    }

    fn scalar_bytes(&self) -> usize {
        match self.origin {
            Origin::Scalar(scalar) => scalar.scalar_bytes(),
            _ if self.kind().is_container() => 0,
            _ => self.scalar().scalar_bytes(),
        }
    }

    fn discard(self) {
        let (mut next, mut pending) = (self.children.into_inner(), Vec::new());
        while let Some(container) = next {
            pending.extend(container.into_nodes().filter_map(|node| node.children.into_inner()));
            next = pending.pop();
        }
    }
}
