//! A YAML or TOML document that remembers where each value stood, through any edit.
//!
//! A format's writer copies the text of whatever still has its origin, and spells the rest.

pub mod members;
mod node;
pub mod replay;

use std::rc::Rc;

use members::Members;
use serde_json::Value;
use typed_json_pointer::{Limit, Limits, Node, NodeMut, Pointer};

use super::lines::Position;

/// An index into the shapes that the format's reader found.
pub type ShapeId = usize;

type Likeness<'a> = &'a dyn Fn(&Tree, &Tree) -> bool;

/// How deep a tree may be read. The flag can only raise it, since it bounds what an edit creates.
pub fn max_depth(limits: &Limits) -> usize {
    limits.get(Limit::Depth).max(Limits::new().get(Limit::Depth))
}

#[derive(Clone)]
pub struct Tree {
    pub content: Content,
    /// The text that the value was read from, wherever it is now.
    pub origin: Option<ShapeId>,
    pub mark: Option<Mark>,
}

#[derive(Clone)]
pub enum Content {
    Scalar(Value),
    Array(Vec<Child>),
    Object(Members<Child>),
}

#[derive(Clone)]
pub struct Child {
    /// The value that stood here in the text, whatever stands here now.
    pub slot: Option<ShapeId>,
    pub tree: Tree,
}

/// What the content does not tell.
#[derive(Clone)]
pub enum Mark {
    /// A YAML tag that JSON lacks, as it is written.
    Tag(Rc<str>, Position),
    /// Infinity or NaN. The content is its YAML spelling.
    NotFinite(Position),
    /// A date or binary data, which is printed as a string.
    Typed,
    /// An integer spelled like this, which YAML 1.1 reads otherwise.
    LeadingZero(Rc<str>, Position),
    /// A string without quotes, such as `no`, which YAML 1.1 reads as a boolean.
    OldBoolean,
    /// The null of a YAML key with nothing after it.
    Blank,
}

impl From<Content> for Tree {
    fn from(content: Content) -> Self {
        Self { content, origin: None, mark: None }
    }
}

impl From<Tree> for Child {
    /// A child in the place that it was read from.
    fn from(tree: Tree) -> Self {
        Self { slot: tree.origin, tree }
    }
}

impl From<&Value> for Tree {
    fn from(value: &Value) -> Self {
        let child = |value| Child::from(Self::from(value));
        Self::from(match value {
            Value::Array(elements) => Content::Array(elements.iter().map(child).collect()),
            Value::Object(members) => Content::Object(
                members.iter().map(|(name, value)| (name.clone(), child(value))).collect(),
            ),
            scalar => Content::Scalar(scalar.clone()),
        })
    }
}

impl Tree {
    /// Each child, with its name if it is a member.
    pub fn children(&self) -> impl Iterator<Item = (Option<&str>, &Child)> {
        let (elements, members) = match &self.content {
            Content::Scalar(_) => (&[][..], None),
            Content::Array(elements) => (&elements[..], None),
            Content::Object(members) => (&[][..], Some(members)),
        };
        let members = members.into_iter().flat_map(Members::iter);
        (elements.iter().map(|child| (None, child))).chain(members.map(|(name, c)| (Some(name), c)))
    }

    pub fn scalar(&self) -> Option<&Value> {
        if let Content::Scalar(value) = &self.content { Some(value) } else { None }
    }

    pub fn tag(&self) -> Option<&str> {
        if let Some(Mark::Tag(tag, _)) = &self.mark { Some(tag) } else { None }
    }

    /// Why JSON cannot hold this very node, and where it stands.
    pub fn lack_of_json_form(&self) -> Option<(Position, String)> {
        match self.mark.as_ref()? {
            Mark::Tag(tag, at) => Some((*at, format!("the YAML tag {tag} has no JSON form"))),
            Mark::NotFinite(at) => {
                let number = self.scalar()?.as_str()?;
                Some((
                    *at,
                    format!("the number {number} has no JSON form; quote it to keep it as text"),
                ))
            }
            _ => None,
        }
    }

    /// The first node, from the top, that `pick` has something for.
    pub fn find_map<T>(&self, pick: &impl Fn(&Self) -> Option<T>) -> Option<T> {
        pick(self).or_else(|| self.children().find_map(|(_, child)| child.tree.find_map(pick)))
    }

    /// The content alone, except where `substitute` has a value for a node.
    pub fn to_value_with(&self, substitute: &mut impl FnMut(&Self) -> Option<Value>) -> Value {
        substitute(self).unwrap_or_else(|| match &self.content {
            Content::Scalar(value) => value.clone(),
            Content::Array(elements) => {
                elements.iter().map(|child| child.tree.to_value_with(substitute)).collect()
            }
            Content::Object(members) => {
                members.iter().map(|(name, c)| (name, c.tree.to_value_with(substitute))).collect()
            }
        })
    }

    pub fn to_value(&self) -> Value {
        self.to_value_with(&mut |_| None)
    }

    /// The first place where the two mean different things. Member order and spelling aside.
    pub fn difference(&self, other: &Self) -> Option<Pointer> {
        self.difference_with(other, &|_, _| true)
    }

    /// The same, where two nodes also differ unless they are `alike`.
    pub fn difference_with(&self, other: &Self, alike: Likeness<'_>) -> Option<Pointer> {
        let tokens = self.reversed_difference(other, alike)?;
        Some(Pointer::from_tokens(tokens.iter().rev().map(String::as_str)))
    }

    fn reversed_difference(&self, other: &Self, alike: Likeness<'_>) -> Option<Vec<String>> {
        let is_text = |tree: &Self| !matches!(tree.mark, Some(Mark::NotFinite(_) | Mark::Typed));
        if self.kind() != other.kind()
            || !alike(self, other)
            || (self.tag(), is_text(self)) != (other.tag(), is_text(other))
            || (self.scalar().is_some() && !self.scalar_eq(other))
        {
            return Some(Vec::new());
        }
        let differing = self.children().enumerate().find_map(|(index, (name, child))| {
            let twin = name.map_or_else(|| other.element(index), |name| other.member(name));
            let mut tokens =
                twin.map_or(Some(Vec::new()), |twin| child.tree.reversed_difference(twin, alike))?;
            tokens.push(name.map_or_else(|| index.to_string(), str::to_owned));
            Some(tokens)
        });
        differing.or_else(|| {
            let extra = || other.members().find(|(name, _)| self.member(name).is_none());
            (self.child_count() != other.child_count())
                .then(|| extra().map(|(name, _)| name.to_owned()).into_iter().collect())
        })
    }
}
