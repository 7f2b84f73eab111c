//! What lets the library's pointers walk and edit a [`Tree`].

use typed_json_pointer::{Node, NodeKind, NodeMut};

use super::members::Members;
use super::{Child, Content, Tree};

impl Node for Tree {
    fn tree_name(&self) -> &'static str {
        "json"
    }

    fn kind(&self) -> NodeKind {
        match &self.content {
            Content::Scalar(value) => value.kind(),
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
        let Content::Object(members) = &self.content else { return None };
        members.get(name).map(|child| &child.tree)
    }

    fn element(&self, index: usize) -> Option<&Self> {
        let Content::Array(elements) = &self.content else { return None };
        elements.get(index).map(|child| &child.tree)
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.children().map_while(|(name, child)| Some((name?, &child.tree)))
    }
}

/// A new member always comes last. Only a failed edit puts one back, and its tree is dropped.
impl NodeMut for Tree {
    fn empty_object() -> Self {
        Content::Object(Members::new()).into()
    }

    fn empty_array() -> Self {
        Content::Array(Vec::new()).into()
    }

    fn member_mut(&mut self, name: &str) -> Option<&mut Self> {
        let Content::Object(members) = &mut self.content else { return None };
        members.get_mut(name).map(|child| &mut child.tree)
    }

    fn element_mut(&mut self, index: usize) -> Option<&mut Self> {
        let Content::Array(elements) = &mut self.content else { return None };
        elements.get_mut(index).map(|child| &mut child.tree)
    }

    fn insert_member(&mut self, _position: usize, name: &str, tree: Self) {
        if let Content::Object(members) = &mut self.content {
            members.push(name.into(), Child { slot: None, tree });
        }
    }

    fn remove_member(&mut self, name: &str) -> Option<(usize, Self)> {
        let Content::Object(members) = &mut self.content else { return None };
        members.remove(name).map(|child| (members.len(), child.tree))
    }

    fn insert_element(&mut self, index: usize, tree: Self) {
        if let Content::Array(elements) = &mut self.content {
            elements.insert(index, Child { slot: None, tree });
        }
    }

    fn remove_element(&mut self, index: usize) -> Option<Self> {
        let Content::Array(elements) = &mut self.content else { return None };
        (index < elements.len()).then(|| elements.remove(index).tree)
    }

    fn scalar_eq(&self, other: &Self) -> bool {
        self.scalar().zip(other.scalar()).is_some_and(|(a, b)| a.scalar_eq(b))
    }

    fn scalar_bytes(&self) -> usize {
        self.scalar().map_or(0, NodeMut::scalar_bytes)
    }
}
