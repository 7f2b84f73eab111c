//! The tree that YAML and TOML share: values that remember where they stood in the text.
//!
//! It is a persistent data structure. Collections are behind an `Arc`, so a clone takes constant
//! time, an alias shares the memory of its anchor, and an edit copies only the collections on its
//! path. `node` implements the crate's tree traits, so that the usual edit rules run on it.
//! `equality` compares trees, and `to_json` converts them.

pub(super) mod equality;
pub(super) mod members;
mod node;
pub(super) mod scalar;
mod to_json;

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::num::NonZeroU32;
use core::ops::{Index, IndexMut};

use members::Members;
use scalar::Scalar;
use serde_json::Value;

use super::report::position::TextLocation;

/// An index into the table of nodes that a format's reader builds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(NonZeroU32);

impl NodeId {
    /// The longest text whose nodes can all be numbered: it has fewer than two for each byte.
    pub const MAX_TEXT_BYTES: usize = (u32::MAX / 2) as usize - 8;

    pub fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A format's table of nodes.
pub(crate) struct NodeTable<N>(pub Vec<N>);

impl<N> Index<NodeId> for NodeTable<N> {
    type Output = N;

    fn index(&self, id: NodeId) -> &N {
        &self.0[id.index()]
    }
}

impl<N> IndexMut<NodeId> for NodeTable<N> {
    fn index_mut(&mut self, id: NodeId) -> &mut N {
        &mut self.0[id.index()]
    }
}

impl<N> NodeTable<N> {
    /// The id that the next node will get.
    pub fn next_id(&self) -> NodeId {
        NodeId::new(self.0.len())
    }
}

#[derive(Clone)]
pub(crate) struct Tree {
    pub content: Content,
    /// The node that this value was read from, wherever the value is now.
    pub origin: Option<NodeId>,
    pub annotation: Option<Arc<Annotation>>,
    /// How another document of the same format wrote this value, if it comes from one.
    pub spelling: Option<Arc<Spelling>>,
    /// Whether the origin is a YAML alias.
    pub is_alias: bool,
    /// Whether an edit has gone into this collection.
    pub is_entered: bool,
    /// Whether a `copy` made it, so that the anchors at and below its origin are not its own.
    pub is_copy: bool,
}

#[derive(Clone)]
pub(crate) enum Content {
    Scalar(Scalar),
    Array(Arc<Vec<Child>>),
    Object(Arc<Members<Child>>),
}

/// An element of an array, or the value of a member.
#[derive(Clone)]
pub(crate) struct Child {
    pub tree: Tree,
    pub slot: Slot,
    pub key: KeyType,
}

/// Which entry of the text a child stands in, whatever its value is now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slot {
    /// The text has no such entry yet.
    New,
    /// The entry whose value was this node.
    Original(NodeId),
    /// The same, but the key has to be written anew.
    Renamed(NodeId),
    /// A YAML mapping gets this member through `<<`, so it has no entry of its own.
    Inherited,
}

impl Slot {
    pub fn node(self) -> Option<NodeId> {
        match self {
            Self::Original(id) | Self::Renamed(id) => Some(id),
            Self::New | Self::Inherited => None,
        }
    }
}

/// A pointer names a member by the text of its key, but other YAML readers give keys a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeyType {
    String,
    /// A plain YAML key such as `443` or `on`, which quotes would turn into a string.
    Implicit,
}

/// What a value means beyond its JSON content, and where it was read.
pub(crate) struct Annotation {
    pub kind: AnnotationKind,
    pub location: TextLocation,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum AnnotationKind {
    /// A YAML tag of an application, such as `!Ref`.
    Tag(Box<str>),
    /// `!!timestamp` or `!!binary`. The content is a string.
    StringTag(&'static str),
    /// Infinity, NaN, or a number too large for `serde_json`. The content is its YAML spelling.
    NotFinite,
    /// A TOML date or time, or a plain YAML timestamp. The content is its text.
    Date,
    /// A plain scalar with this spelling, such as `yes` or `0644`, which YAML 1.1 reads differently.
    Yaml11(Box<str>),
}

/// The style of a value in the document that it comes from.
pub(crate) enum Spelling {
    /// A scalar's text. In YAML it is on one line, and `fits_flow` if it can stand in brackets.
    Scalar { text: Box<str>, fits_flow: bool },
    /// A YAML block scalar: its `|` or `>` with the chomping indicator, and its unindented lines.
    BlockScalar { header: Box<str>, lines: Box<str> },
    /// A collection in brackets.
    Flow,
    /// A YAML collection in block style.
    Block,
}

impl From<Content> for Tree {
    fn from(content: Content) -> Self {
        Self {
            content,
            origin: None,
            annotation: None,
            spelling: None,
            is_alias: false,
            is_entered: false,
            is_copy: false,
        }
    }
}

impl From<Scalar> for Tree {
    fn from(scalar: Scalar) -> Self {
        Content::Scalar(scalar).into()
    }
}

impl From<Vec<Child>> for Content {
    fn from(elements: Vec<Child>) -> Self {
        Self::Array(Arc::new(elements))
    }
}

impl From<Members<Child>> for Content {
    fn from(members: Members<Child>) -> Self {
        Self::Object(Arc::new(members))
    }
}

impl Child {
    pub fn new(tree: Tree) -> Self {
        Self { tree, slot: Slot::New, key: KeyType::String }
    }

    /// A child in the entry that it was read from.
    pub fn original(tree: Tree) -> Self {
        Self { slot: tree.origin.map_or(Slot::New, Slot::Original), ..Self::new(tree) }
    }
}

impl Tree {
    /// This recurses, so the caller bounds the depth of `value`.
    pub fn from_json(value: &Value) -> Self {
        let child = |value| Child::new(Self::from_json(value));
        match value {
            Value::Null => Scalar::Null.into(),
            Value::Bool(flag) => Scalar::Bool(*flag).into(),
            Value::Number(number) => Scalar::number(&alloc::format!("{number}")).into(),
            Value::String(text) => Scalar::string(text).into(),
            Value::Array(elements) => Self::array(elements.iter().map(child)),
            Value::Object(members) => {
                Self::object(members.iter().map(|(name, value)| (&**name, child(value))))
            }
        }
    }

    pub fn array(elements: impl IntoIterator<Item = Child>) -> Self {
        Content::from(Vec::from_iter(elements)).into()
    }

    /// The names must differ.
    pub fn object<'a>(pairs: impl IntoIterator<Item = (&'a str, Child)>) -> Self {
        let mut members = Members::new();
        pairs.into_iter().for_each(|(name, child)| members.push(name.into(), child));
        members.shrink_to_fit();
        Content::from(members).into()
    }

    /// Each child, with its name if it is a member.
    pub fn children(&self) -> impl Iterator<Item = (Option<&str>, &Child)> {
        let (elements, members) = match &self.content {
            Content::Scalar(_) => (&[][..], None),
            Content::Array(elements) => (&elements[..], None),
            Content::Object(members) => (&[][..], Some(&**members)),
        };
        let members = members.into_iter().flat_map(Members::iter);
        let elements = elements.iter().map(|child| (None, child));
        elements.chain(members.map(|(name, child)| (Some(name), child)))
    }

    /// The same content, with each child replaced by what `convert` makes of it.
    pub fn map_children<E>(
        &self,
        convert: &mut dyn FnMut(&Child) -> Result<Child, E>,
    ) -> Result<Content, E> {
        Ok(match &self.content {
            Content::Scalar(_) => self.content.clone(),
            Content::Array(elements) => {
                elements.iter().map(convert).collect::<Result<Vec<_>, E>>()?.into()
            }
            Content::Object(members) => {
                let mut members = Members::clone(members);
                for child in members.values_mut() {
                    *child = convert(child)?;
                }
                members.into()
            }
        })
    }

    pub fn as_scalar(&self) -> Option<&Scalar> {
        if let Content::Scalar(scalar) = &self.content { Some(scalar) } else { None }
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Content::Scalar(Scalar::String(text)) = &self.content { Some(text) } else { None }
    }

    pub fn as_object(&self) -> Option<&Members<Child>> {
        if let Content::Object(members) = &self.content { Some(members) } else { None }
    }

    /// Copies the members first if another tree shares them.
    pub fn as_object_mut(&mut self) -> Option<&mut Members<Child>> {
        let Content::Object(members) = &mut self.content else { return None };
        self.is_entered = true;
        Some(Arc::make_mut(members))
    }

    /// Copies the elements first if another tree shares them.
    pub fn as_array_mut(&mut self) -> Option<&mut Vec<Child>> {
        let Content::Array(elements) = &mut self.content else { return None };
        self.is_entered = true;
        Some(Arc::make_mut(elements))
    }

    /// Whether it is the null of a YAML key or document with nothing after it.
    pub fn is_blank(&self) -> bool {
        matches!(self.content, Content::Scalar(Scalar::Blank))
    }

    pub fn annotation_kind(&self) -> Option<&AnnotationKind> {
        self.annotation.as_ref().map(|annotation| &annotation.kind)
    }

    /// Its YAML tag, if that is an application's.
    pub fn tag(&self) -> Option<&str> {
        if let Some(AnnotationKind::Tag(tag)) = self.annotation_kind() { Some(tag) } else { None }
    }
}
