use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::{ptr, slice};

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use crate::decode::AccessError;
use crate::decode::decoder::decode;
use crate::decode::locate::locate_in_buffer;
use crate::decode::source::{Source, View};
use crate::node::tree;
use crate::pointer::Pointer;
use crate::token::Token;

/// What a [`Path`](super::Path) selects. It serializes as the value that it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Selection<'a> {
    /// No wildcard was used.
    One(&'a Value),
    /// The items of the array that the wildcards made, already flattened.
    Many(Vec<&'a Value>),
}

impl<'a> Selection<'a> {
    /// An owned copy of the value.
    pub fn to_value(&self) -> Value {
        match self {
            Self::One(value) => tree::duplicate(*value),
            Self::Many(items) => items.iter().map(|&item| tree::duplicate(item)).collect(),
        }
    }

    /// The memory that [`to_value`](Self::to_value) would take, estimated.
    pub(super) fn bytes(&self) -> usize {
        let values = match self {
            Self::One(value) => slice::from_ref(value),
            Self::Many(items) => items,
        };
        let array = if matches!(self, Self::Many(_)) { tree::VALUE_BYTES } else { 0 };
        array + values.iter().map(|&value| tree::extent(value).bytes).sum::<usize>()
    }

    /// Decodes what `path` selected in `doc`.
    pub(super) fn decode<T: Deserialize<'a>>(
        self,
        path: &str,
        doc: &Value,
    ) -> Result<T, AccessError> {
        let items = match self {
            Self::One(value) => return AccessError::decode(path, value),
            Self::Many(items) => items,
        };
        let source = Selected::Items(&items);
        decode(source).map_err(|fault| {
            let inside = locate_in_buffer::<T>(source, &fault);
            let place = inside.split_first().and_then(|(index, rest)| {
                Some(pointer_to(items.get(index.index()?)?, doc)?.concat(&rest))
            });
            AccessError::undecodable(
                path,
                place.unwrap_or_else(|| Pointer::copied(path)),
                fault.cause,
            )
        })
    }
}

impl Serialize for Selection<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::One(value) => value.serialize(serializer),
            Self::Many(items) => items.serialize(serializer),
        }
    }
}

/// The pointer to `wanted`, which is a reference into `doc`. It is found by its address.
fn pointer_to(wanted: &Value, doc: &Value) -> Option<Pointer> {
    let mut place = Pointer::root();
    let mut open = alloc::vec![(doc, tree::children(doc).enumerate())];
    loop {
        let (parent, children) = open.last_mut()?;
        let Some((index, (name, child))) = children.next() else {
            open.pop();
            place.pop();
            continue;
        };
        place.push(if parent.is_array() { Token::from(index) } else { Token::from(name) });
        if ptr::eq(child, wanted) {
            return Some(place);
        }
        open.push((child, tree::children(child).enumerate()));
    }
}

/// The array that wildcards made, or a value in it. It is decoded without copying the items.
#[derive(Clone, Copy)]
enum Selected<'s, 'a> {
    Items(&'s [&'a Value]),
    Value(&'a Value),
}

impl<'a> Source<'a> for Selected<'_, 'a> {
    fn view(self) -> View<'a, Self> {
        match self {
            Self::Items(items) => View::Array(items.iter().copied().map(Self::Value).collect()),
            Self::Value(value) => value.view().map(Self::Value),
        }
    }

    fn is_null(self) -> bool {
        matches!(self, Self::Value(Value::Null))
    }

    fn text(self) -> Cow<'a, str> {
        match self {
            Self::Items(items) => serde_json::to_string(items).unwrap_or_default().into(),
            Self::Value(value) => value.text(),
        }
    }
}
