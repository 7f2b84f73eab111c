//! The nodes of a draft, and how they are loaded and copied.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::any::Any;
use core::{fmt, mem};

use serde::ser::Error as _;
use serde_json::{Error, Number, Value};

use super::object::{Member, Object, ObjectKind};
use crate::decode::serde_internals::raw_children;
use crate::node::{Node, NodeKind, tree};

/// `serde_json` reads no deeper than this, so neither does a `RawValue` that a patch looks into.
const MAX_RAW_DEPTH: usize = 128;

/// One value of a draft. `'a` is the lifetime of the Rust value that deferred nodes refer to.
#[derive(Debug)]
pub struct Draft<'a> {
    pub(crate) content: Content<'a>,
    pub(crate) state: State,
    /// The position that the value had in its parent, if it is still the same Rust value. It stays
    /// when the value shifts, or moves within that parent.
    pub(crate) origin: Option<usize>,
    /// Whether the patch has moved this member to another name in the same object.
    pub(crate) is_renamed: bool,
    /// Whether this is the root, or a field that is not an `Option`. Such a value cannot be removed
    /// and added anew, so writing over it updates it.
    pub(crate) is_required: bool,
}

/// What a patch has done to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Untouched,
    /// The patch wrote the value that was already there, so the Rust value can stay.
    Confirmed,
    /// The patch has changed something inside this container.
    Entered,
    /// The value comes from the patch, or from elsewhere in the document. So does all inside it.
    Written,
}

#[derive(Debug)]
pub(crate) enum Content<'a> {
    Deferred(Deferred<'a>),
    /// `some_depth` is 1 for `Some(None)` and `Some(Value::Null)`, and 0 for a plain `None`.
    Null {
        some_depth: u8,
        /// Whether a decoder is told of those `Some`s, which not every `Deserialize` expects.
        shows_some: bool,
    },
    Bool(bool),
    Number(Number),
    /// Kept apart from other numbers, as it has two spellings: 0.1 and 0.10000000149011612.
    F32(f32),
    /// NaN or infinity, which `serde_json` writes as `null`.
    NonFinite(f64),
    /// Shared, so that a `copy` of a long string takes no memory until it is decoded.
    String(Rc<str>),
    /// The text of a `RawValue`, or of a part of one.
    Raw(Rc<str>),
    Array(Array<'a>),
    Object(Box<Object<Draft<'a>>>),
}

#[derive(Debug)]
pub(crate) struct Array<'a> {
    pub elements: Vec<Draft<'a>>,
    pub kind: ArrayKind,
    /// Whether the patch has inserted or removed an element.
    pub is_rearranged: bool,
    /// Its text, if it was loaded from a `RawValue`. The box keeps every node small.
    pub raw_text: Option<Box<Rc<str>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArrayKind {
    List,
    /// A set that decides its own order, such as a `BTreeSet`.
    Set,
    /// A set whose order differs between equal values, such as a `HashSet`.
    UnorderedSet,
}

/// A Rust value that has not been serialized yet.
#[derive(Clone, Copy)]
pub(crate) struct Deferred<'a> {
    pub value: &'a dyn Any,
    pub loader: &'static dyn Load,
}

impl fmt::Debug for Deferred<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Deferred")
    }
}

pub(crate) trait Load {
    /// Sets the content of `node` to the top level of the JSON form of `value`.
    fn load<'a>(&self, value: &'a dyn Any, node: &mut Draft<'a>) -> Result<(), Error>;
}

impl<'a> Content<'a> {
    pub const NULL: Self = Self::Null { some_depth: 0, shows_some: false };

    pub fn array(elements: Vec<Draft<'a>>, kind: ArrayKind) -> Self {
        Self::Array(Array::new(elements, kind))
    }
}

impl<'a> Array<'a> {
    /// An array whose elements remember their positions.
    fn new(mut elements: Vec<Draft<'a>>, kind: ArrayKind) -> Self {
        elements.iter_mut().zip(0..).for_each(|(element, index)| element.origin = Some(index));
        Self { elements, kind, is_rearranged: false, raw_text: None }
    }
}

impl<'a> Object<Draft<'a>> {
    /// Appends a member of the Rust value, which remembers its position.
    pub fn push_value(&mut self, name: impl Into<Cow<'static, str>>, mut value: Draft<'a>) {
        value.origin = Some(self.original_len());
        self.push_original(Member { name: name.into(), value: Some(value) });
    }
}

impl<'a> Draft<'a> {
    pub(crate) fn untouched(content: Content<'a>) -> Self {
        Self {
            content,
            state: State::Untouched,
            origin: None,
            is_renamed: false,
            is_required: false,
        }
    }

    pub(crate) fn written(content: Content<'a>) -> Self {
        Self { state: State::Written, ..Self::untouched(content) }
    }

    /// A value from a patch. It does not recurse, as the value's depth is checked only later.
    pub(crate) fn from_json(value: &Value) -> Self {
        tree::convert(value, |scalar| Self::written(scalar_content(scalar)))
    }

    pub(crate) fn take(&mut self) -> Self {
        mem::replace(self, Self::written(Content::NULL))
    }

    pub(crate) fn as_object(&self) -> Option<&Object<Self>> {
        if let Content::Object(object) = &self.content { Some(object) } else { None }
    }

    pub(crate) fn as_array(&self) -> Option<&Array<'a>> {
        if let Content::Array(array) = &self.content { Some(array) } else { None }
    }

    /// Whether the Rust value behind this node can stay as it is.
    pub(crate) fn is_unchanged(&self) -> bool {
        matches!(self.state, State::Untouched | State::Confirmed)
    }

    /// Records that something inside this container changes.
    pub(crate) fn enter(&mut self) {
        if self.is_unchanged() {
            self.state = State::Entered;
        }
    }

    /// Calls `visit` on each child, without marking this node as entered.
    pub(crate) fn each_child<E>(
        &mut self,
        visit: &mut dyn FnMut(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        match &mut self.content {
            Content::Array(array) => array.elements.iter_mut().try_for_each(visit),
            Content::Object(object) => object.values_mut().try_for_each(visit),
            _ => Ok(()),
        }
    }

    /// Serializes the top level of a deferred value.
    pub(crate) fn load_deferred(&mut self) -> Result<(), Error> {
        // A `Box` or an `Option` loads as its content, which is deferred in turn.
        while let Content::Deferred(Deferred { value, loader }) = self.content {
            loader.load(value, self)?;
        }
        Ok(())
    }

    /// Makes the children of this value visible to a pointer.
    pub(crate) fn load(&mut self) -> Result<(), Error> {
        self.load_deferred()?;
        let Content::Raw(text) = &self.content else { return Ok(()) };
        let raw = |text: &str| Self::untouched(Content::Raw(text.into()));
        self.content = match self.kind() {
            NodeKind::Array => {
                let elements = raw_children(text)?.iter().map(|(_, text)| raw(text)).collect();
                let raw_text = Some(Box::new(text.clone()));
                Content::Array(Array { raw_text, ..Array::new(elements, ArrayKind::List) })
            }
            NodeKind::Object => {
                let mut object = Object::new(ObjectKind::Map, 0);
                for (name, text) in raw_children(text)? {
                    object.push_value(name, raw(text));
                }
                object.set_raw_text(text.clone());
                Content::Object(Box::new(object))
            }
            // A scalar stays text, so that it keeps its digits and its escapes.
            _ => return Ok(()),
        };
        Ok(())
    }

    /// The text of a part of a `RawValue` that the patch has not changed.
    pub(crate) fn raw_text(&self) -> Option<&Rc<str>> {
        match &self.content {
            Content::Raw(text) => Some(text),
            Content::Array(array) if self.is_unchanged() => array.raw_text.as_deref(),
            Content::Object(object) if self.is_unchanged() => object.raw_text(),
            _ => None,
        }
    }

    /// Serializes every deferred value in this one, so that it can be decoded.
    pub(crate) fn load_all_deferred(&mut self) -> Result<(), Error> {
        self.load_deferred()?;
        self.each_child(&mut Self::load_all_deferred)
    }

    /// Loads every level, of a `RawValue` too, so that this value can be compared or copied.
    pub(crate) fn load_all(&mut self) -> Result<(), Error> {
        self.load_levels(0)
    }

    pub(crate) fn into_loaded(mut self) -> Result<Self, Error> {
        self.load_all().map(|()| self)
    }

    fn load_levels(&mut self, mut raw_depth: usize) -> Result<(), Error> {
        if self.state == State::Written {
            return Ok(());
        }
        self.load_deferred()?;
        raw_depth += usize::from(matches!(self.content, Content::Raw(_)));
        if raw_depth > MAX_RAW_DEPTH {
            return Err(Error::custom("a RawValue is nested too deeply"));
        }
        self.load()?;
        self.each_child(&mut |child| child.load_levels(raw_depth))
    }

    /// A copy of a fully loaded value, as a patch would write it: plain JSON, with no link to the
    /// Rust value.
    pub(crate) fn written_copy<'b>(&self) -> Draft<'b> {
        Draft::written(match &self.content {
            Content::Deferred(_) | Content::Null { .. } => Content::NULL,
            Content::Bool(flag) => Content::Bool(*flag),
            Content::Number(number) => Content::Number(number.clone()),
            Content::F32(float) => Content::F32(*float),
            Content::NonFinite(float) => Content::NonFinite(*float),
            Content::String(text) => Content::String(text.clone()),
            // A number stays text, so that a copy inside a `RawValue` keeps its digits.
            Content::Raw(text) if self.kind() == NodeKind::Number => Content::Raw(text.clone()),
            Content::Raw(_) => scalar_content(&self.scalar_value()),
            Content::Array(array) => {
                let elements = array.elements.iter().map(Draft::written_copy).collect();
                Content::Array(Array {
                    elements,
                    kind: ArrayKind::List,
                    is_rearranged: false,
                    raw_text: None,
                })
            }
            Content::Object(object) => {
                let mut copy = Object::new(ObjectKind::Map, object.len());
                for Member { name, value } in
                    object.members().iter().filter(|it| it.value.is_some())
                {
                    copy.push(Member {
                        name: name.clone(),
                        value: value.as_ref().map(Draft::written_copy),
                    });
                }
                Content::Object(Box::new(copy))
            }
        })
    }

    /// The value of a null, a boolean, a number or a string, as `serde_json::to_value` gives it.
    pub(crate) fn scalar_value(&self) -> Value {
        match &self.content {
            Content::Bool(flag) => Value::Bool(*flag),
            Content::Number(number) => Value::Number(number.clone()),
            Content::F32(float) => Value::from(*float),
            Content::String(text) => Value::from(&**text),
            Content::Raw(text) => text.parse().unwrap_or_default(),
            _ => Value::Null,
        }
    }

    /// A fully loaded value as a `Value`, with each `f32` as `serde_json::to_string` writes it.
    pub(crate) fn to_value(&self) -> Value {
        tree::convert(self, |scalar| match scalar.content {
            Content::F32(float) => Value::from(shortest(float)),
            _ => scalar.scalar_value(),
        })
    }
}

/// The `f64` with the digits that `float` is printed with: 0.1, not 0.10000000149011612.
pub(super) fn shortest(float: f32) -> f64 {
    float.to_string().parse().unwrap_or(float.into())
}

fn scalar_content<'a>(scalar: &Value) -> Content<'a> {
    match scalar {
        Value::Bool(flag) => Content::Bool(*flag),
        Value::Number(number) => Content::Number(number.clone()),
        Value::String(text) => Content::String(text.as_str().into()),
        _ => Content::NULL,
    }
}
