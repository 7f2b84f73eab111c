//! The traits that let pointers and patches walk and edit a [`Tree`].

use alloc::vec::Vec;

use serde_json::Value;

use super::members::Members;
use super::{Child, Content, Tree};
use crate::edit::{EditError, ops};
use crate::node::{Node, NodeKind, NodeMut};
use crate::patch::apply::PatchTarget;

impl Node for Tree {
    fn tree_name(&self) -> &'static str {
        "json"
    }

    fn kind(&self) -> NodeKind {
        match &self.content {
            Content::Scalar(scalar) => scalar.kind(),
            Content::Array(_) => NodeKind::Array,
            Content::Object(_) => NodeKind::Object,
        }
    }

    fn child_count(&self) -> usize {
        match &self.content {
            Content::Scalar(_) => 0,
            Content::Array(elements) => elements.len(),
            Content::Object(members) => members.len(),
        }
    }

    fn member(&self, name: &str) -> Option<&Self> {
        Some(&self.as_object()?.get(name)?.tree)
    }

    fn element(&self, index: usize) -> Option<&Self> {
        let Content::Array(elements) = &self.content else { return None };
        Some(&elements.get(index)?.tree)
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.children().map_while(|(name, child)| Some((name?, &child.tree)))
    }
}

impl NodeMut for Tree {
    fn empty_object() -> Self {
        Content::from(Members::new()).into()
    }

    fn empty_array() -> Self {
        Content::from(Vec::new()).into()
    }

    fn member_mut(&mut self, name: &str) -> Option<&mut Self> {
        Some(&mut self.as_object_mut()?.get_mut(name)?.tree)
    }

    fn element_mut(&mut self, index: usize) -> Option<&mut Self> {
        Some(&mut self.as_array_mut()?.get_mut(index)?.tree)
    }

    /// A new member always comes last. Only a failed edit asks for another position, and then the
    /// whole tree is dropped.
    fn insert_member(&mut self, _position: usize, name: &str, tree: Self) {
        if let Some(members) = self.as_object_mut() {
            members.push(name.into(), Child::new(tree));
        }
    }

    fn remove_member(&mut self, name: &str) -> Option<(usize, Self)> {
        let members = self.as_object_mut()?;
        members.remove(name).map(|child| (members.len(), child.tree))
    }

    fn insert_element(&mut self, index: usize, tree: Self) {
        if let Some(elements) = self.as_array_mut() {
            elements.insert(index, Child::new(tree));
        }
    }

    fn remove_element(&mut self, index: usize) -> Option<Self> {
        let elements = self.as_array_mut()?;
        (index < elements.len()).then(|| elements.remove(index).tree)
    }

    fn scalar_eq(&self, other: &Self) -> bool {
        let scalars = self.as_scalar().zip(other.as_scalar());
        scalars.is_some_and(|(a, b)| a.to_json().scalar_eq(&b.to_json()))
    }

    fn scalar_bytes(&self) -> usize {
        match self.kind() {
            NodeKind::Number | NodeKind::String => self.as_scalar().map_or(0, |s| s.text().len()),
            _ => 0,
        }
    }
}

impl PatchTarget<'_> for Tree {
    fn from_value(value: &Value) -> Self {
        Self::from_json(value)
    }

    fn test(&self, path: &str, expected: &Value) -> Result<(), EditError> {
        ops::test(path, &self.to_value_with_visible_tags(), expected)
    }

    fn duplicate(&self, _height: usize) -> Self {
        Self { is_copy: true, ..self.clone() }
    }
}
