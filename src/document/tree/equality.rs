//! Comparing trees. Member order and spelling never count.

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::{AnnotationKind, Child, Content, Tree};
use crate::node::{Node, NodeMut};
use crate::pointer::Pointer;

/// How much two trees must have in common to count as equal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Equality {
    /// As in a patch's `test`: equal JSON content, in which 1 equals 1.0, and the same tags.
    Test,
    /// The values mean the same to every reader, so `yes` differs from `"yes"`, and 1 from 1.0.
    Values,
    /// So do the keys: `443` differs from `"443"`.
    ValuesAndKeys,
}

impl Tree {
    pub fn equals(&self, other: &Self, equality: Equality) -> bool {
        self.reversed_difference(other, equality).is_none()
    }

    /// The first place where the two differ.
    pub fn difference(&self, other: &Self, equality: Equality) -> Option<Pointer> {
        let tokens = self.reversed_difference(other, equality)?;
        Some(Pointer::from_tokens(tokens.iter().rev().map(String::as_str)))
    }

    /// Each child, with the child of `other` that has the same name or index.
    pub fn paired_children<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = (Option<&'a str>, &'a Child, Option<&'a Child>)> {
        // Members are mostly in the same order, which spares looking them up.
        let mut in_order = other.children();
        self.children().map(move |(name, child)| {
            let counterpart = match in_order.next() {
                Some((other_name, next)) if other_name == name => Some(next),
                _ => name.and_then(|name| other.as_object()?.get(name)),
            };
            (name, child, counterpart)
        })
    }

    /// The tokens of the first difference, from the last to the first.
    fn reversed_difference(&self, other: &Self, equality: Equality) -> Option<Vec<String>> {
        let has_same_annotation = match equality {
            Equality::Test => self.non_json_annotation() == other.non_json_annotation(),
            _ => self.annotation_kind() == other.annotation_kind(),
        };
        if !has_same_annotation || self.kind() != other.kind() {
            return Some(Vec::new());
        }
        match (&self.content, &other.content) {
            (Content::Scalar(a), Content::Scalar(b)) => {
                let is_equal =
                    a.is_identical(b) || (equality == Equality::Test && self.scalar_eq(other));
                return (!is_equal).then(Vec::new);
            }
            (Content::Array(a), Content::Array(b)) if Arc::ptr_eq(a, b) => return None,
            (Content::Object(a), Content::Object(b)) if Arc::ptr_eq(a, b) => return None,
            _ => {}
        }
        for (index, (name, child, counterpart)) in self.paired_children(other).enumerate() {
            let inner = match counterpart {
                Some(other) if equality != Equality::ValuesAndKeys || child.key == other.key => {
                    child.tree.reversed_difference(&other.tree, equality)
                }
                _ => Some(Vec::new()),
            };
            if let Some(mut tokens) = inner {
                tokens.push(name.map_or_else(|| index.to_string(), String::from));
                return Some(tokens);
            }
        }
        (self.child_count() != other.child_count()).then(|| {
            let extra = other.members().find(|(name, _)| self.member(name).is_none());
            Vec::from_iter(extra.map(|(name, _)| name.into()))
        })
    }

    /// The annotation, if it keeps this value from being converted to JSON.
    pub fn non_json_annotation(&self) -> Option<&AnnotationKind> {
        self.annotation_kind()
            .filter(|kind| matches!(kind, AnnotationKind::Tag(_) | AnnotationKind::NotFinite))
    }
}
