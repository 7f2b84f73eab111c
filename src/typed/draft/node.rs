//! How the crate's edit rules see a draft: its `Node` and `NodeMut` implementations.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde_json::Value;

use super::object::{Member, Object, ObjectKind};
use super::tree::{ArrayKind, Content, Draft, shortest};
use crate::node::{Node, NodeKind, NodeMut, number};

impl Node for Draft<'_> {
    fn tree_name(&self) -> &'static str {
        "json"
    }

    fn kind(&self) -> NodeKind {
        match &self.content {
            Content::Deferred(_) => NodeKind::Other,
            Content::Null { .. } | Content::NonFinite(_) => NodeKind::Null,
            Content::Bool(_) => NodeKind::Bool,
            Content::Number(_) | Content::F32(_) => NodeKind::Number,
            Content::String(_) => NodeKind::String,
            Content::Array(_) => NodeKind::Array,
            Content::Object(_) => NodeKind::Object,
            Content::Raw(text) => match text.trim_start().bytes().next() {
                Some(b'{') => NodeKind::Object,
                Some(b'[') => NodeKind::Array,
                Some(b'"') => NodeKind::String,
                Some(b't' | b'f') => NodeKind::Bool,
                Some(b'n') => NodeKind::Null,
                _ => NodeKind::Number,
            },
        }
    }

    fn child_count(&self) -> usize {
        match &self.content {
            Content::Array(array) => array.elements.len(),
            Content::Object(object) => object.len(),
            _ => 0,
        }
    }

    fn member(&self, name: &str) -> Option<&Self> {
        self.as_object()?.get(name)
    }

    fn element(&self, index: usize) -> Option<&Self> {
        self.as_array()?.elements.get(index)
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.as_object().into_iter().flat_map(Object::iter)
    }
}

/// The edit rules reach a place through these methods, so each marks the container as entered.
impl NodeMut for Draft<'_> {
    fn empty_object() -> Self {
        Self::written(Content::Object(Box::new(Object::new(ObjectKind::Map, 0))))
    }

    fn empty_array() -> Self {
        Self::written(Content::array(Vec::new(), ArrayKind::List))
    }

    fn member_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.enter();
        if let Content::Object(object) = &mut self.content { object.get_mut(name) } else { None }
    }

    fn element_mut(&mut self, index: usize) -> Option<&mut Self> {
        self.enter();
        if let Content::Array(array) = &mut self.content {
            array.elements.get_mut(index)
        } else {
            None
        }
    }

    fn insert_member(&mut self, _: usize, name: &str, value: Self) {
        self.enter();
        if let Content::Object(object) = &mut self.content {
            object.push(Member { name: String::from(name).into(), value: Some(value) });
        }
    }

    fn remove_member(&mut self, name: &str) -> Option<(usize, Self)> {
        self.enter();
        let Content::Object(object) = &mut self.content else { return None };
        Some((object.len(), object.remove(name)?))
    }

    fn insert_element(&mut self, index: usize, value: Self) {
        self.enter();
        if let Content::Array(array) = &mut self.content {
            array.is_rearranged = true;
            array.elements.insert(index.min(array.elements.len()), value);
        }
    }

    fn remove_element(&mut self, index: usize) -> Option<Self> {
        self.enter();
        let Content::Array(array) = &mut self.content else { return None };
        array.is_rearranged = true;
        (index < array.elements.len()).then(|| array.elements.remove(index))
    }

    /// An `f32` equals both of its spellings.
    fn scalar_eq(&self, other: &Self) -> bool {
        match (&self.content, &other.content) {
            (Content::String(own), Content::String(other)) => own == other,
            (Content::Number(own), Content::Number(other)) => number::equal(own, other),
            (Content::F32(own), Content::F32(other)) => own == other,
            (_, Content::F32(_)) => other.scalar_eq(self),
            (Content::F32(float), _) => {
                let other = other.scalar_value();
                [f64::from(*float), shortest(*float)].into_iter().any(|spelling| {
                    // `serde_json` may read a long number one bit off, unless `float_roundtrip` is on.
                    let exact = Value::from(spelling);
                    exact.scalar_eq(&other)
                        || exact
                            .to_string()
                            .parse::<Value>()
                            .is_ok_and(|read| read.scalar_eq(&other))
                })
            }
            _ => self.scalar_value().scalar_eq(&other.scalar_value()),
        }
    }

    fn scalar_bytes(&self) -> usize {
        match &self.content {
            Content::String(text) | Content::Raw(text) => text.len(),
            Content::Number(value) => number::digits(value).map_or(0, str::len),
            _ => 0,
        }
    }

    fn discard(self) {
        let mut pending = Vec::new();
        let mut next = Some(self);
        while let Some(node) = next {
            match node.content {
                Content::Array(array) => pending.extend(array.elements),
                Content::Object(object) => {
                    pending.extend(
                        object.into_members().into_iter().filter_map(|member| member.value),
                    );
                }
                _ => {}
            }
            next = pending.pop();
        }
    }
}
