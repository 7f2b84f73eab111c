use alloc::vec::Vec;

use serde_json::{Map, Value};

use super::{Node, NodeKind, NodeMut, number, order};

impl Node for Value {
    fn tree_name(&self) -> &'static str {
        "json"
    }

    #[inline]
    fn kind(&self) -> NodeKind {
        match self {
            Self::Null => NodeKind::Null,
            Self::Bool(_) => NodeKind::Bool,
            Self::Number(_) => NodeKind::Number,
            Self::String(_) => NodeKind::String,
            Self::Array(_) => NodeKind::Array,
            Self::Object(_) => NodeKind::Object,
        }
    }

    #[inline]
    fn child_count(&self) -> usize {
        match self {
            Self::Array(elements) => elements.len(),
            Self::Object(members) => members.len(),
            _ => 0,
        }
    }

    #[inline]
    fn member(&self, name: &str) -> Option<&Self> {
        self.as_object()?.get(name)
    }

    #[inline]
    fn element(&self, index: usize) -> Option<&Self> {
        self.as_array()?.get(index)
    }

    fn members(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value))
    }
}

impl NodeMut for Value {
    fn empty_object() -> Self {
        Self::Object(Map::new())
    }

    fn empty_array() -> Self {
        Self::Array(Vec::new())
    }

    #[inline]
    fn member_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.as_object_mut()?.get_mut(name)
    }

    #[inline]
    fn element_mut(&mut self, index: usize) -> Option<&mut Self> {
        self.as_array_mut()?.get_mut(index)
    }

    fn insert_member(&mut self, position: usize, name: &str, value: Self) {
        if let Self::Object(members) = self {
            order::insert(members, position, name, value);
        }
    }

    fn remove_member(&mut self, name: &str) -> Option<(usize, Self)> {
        order::remove(self.as_object_mut()?, name)
    }

    fn insert_element(&mut self, index: usize, value: Self) {
        if let Self::Array(elements) = self {
            elements.insert(index.min(elements.len()), value);
        }
    }

    fn remove_element(&mut self, index: usize) -> Option<Self> {
        let elements = self.as_array_mut()?;
        (index < elements.len()).then(|| elements.remove(index))
    }

    fn scalar_eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => number::equal(a, b),
            _ => self == other,
        }
    }

    fn scalar_bytes(&self) -> usize {
        match self {
            Self::String(text) => text.len(),
            Self::Number(value) => number::digits(value).map_or(0, str::len),
            _ => 0,
        }
    }

    #[inline]
    fn discard(self) {
        if self.child_count() > 0 {
            drop_iteratively(self);
        }
    }
}

/// Drops a value without recursion, by taking the containers out of it one at a time.
fn drop_iteratively(value: Value) {
    let mut pending = Vec::new();
    let mut next = Some(value);
    while let Some(value) = next {
        let has_children = |child: &Value| child.child_count() > 0;
        match value {
            Value::Array(elements) => pending.extend(elements.into_iter().filter(has_children)),
            Value::Object(members) => pending.extend(members.into_values().filter(has_children)),
            _ => {}
        }
        next = pending.pop();
    }
}
