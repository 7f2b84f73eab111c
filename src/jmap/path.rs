use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::Selection;
use crate::decode::AccessError;
use crate::eval::EvalError;
use crate::eval::walk::{self, DecodedToken};
use crate::pointer::literal::checked_ends_in_dash;
use crate::pointer::{AnyPointer, Nav, Pointer, as_member};
use crate::token::{self, ParseError, raw};

/// A JSON Pointer in which `*` maps over an array (RFC 8620, section 3.7).
///
/// It is a type of its own so that a wildcard cannot reach [`Pointer::get`]. On an object, `*` is
/// a member name. One level is flattened for each wildcard, and one failing item fails the path.
///
/// ```
/// use serde_json::json;
/// use typed_json_pointer::jmap_path;
///
/// let doc = json!({"list": [{"ids": ["a", "b"]}, {"ids": ["c"]}]});
/// let ids: Vec<&str> = jmap_path!("/list/*/ids").get_as(&doc)?;
/// assert_eq!(ids, ["a", "b", "c"]);
/// # Ok::<(), typed_json_pointer::AccessError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(Pointer<Nav>);

/// A JMAP path that is checked while compiling.
///
/// Given a type and steps, it makes a [`jmap::TypedPath`](crate::jmap::TypedPath). The steps are those
/// of [`path!`](crate::path), without `[-]` and selectors, and `[*]` maps over a sequence.
///
/// Given text, it makes a [`jmap::Path`](crate::jmap::Path), of which only the syntax is checked.
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use typed_json_pointer::{Fields, jmap, jmap_path};
///
/// #[derive(Fields)]
/// struct GetResponse { list: Vec<Email> }
/// #[derive(Fields)]
/// #[serde(rename_all = "camelCase")]
/// struct Email { thread_id: String }
///
/// let typed: jmap::TypedPath<GetResponse, Vec<String>> = jmap_path!(GetResponse, list[*].thread_id);
/// const UNTYPED: jmap::Path = jmap_path!("/list/*/threadId");
/// assert_eq!(jmap::Path::from(typed), UNTYPED);
/// # }
/// ```
#[macro_export]
macro_rules! jmap_path {
    ($($input:tt)+) => {
        $crate::__jmap_path!([$($input)+] $($input)+)
    };
}

/// Looks for a comma with steps after it, and keeps the whole input in brackets meanwhile. Trying to
/// parse a type would not do, because a fragment that fails to parse is an error and not a mismatch.
#[doc(hidden)]
#[macro_export]
macro_rules! __jmap_path {
    (@typed $root:ty, $($step:tt)+) => {
        $crate::__steps!(@first exact jmap_one ($crate::__private::root::<$root>()) $($step)+)
    };
    (@text $text:expr $(,)?) => {{
        // Unlike the block below, an item is evaluated by `cargo check` too.
        const _: bool = $crate::__private::checked_ends_in_dash($text);
        const { $crate::__private::jmap_literal($text) }
    }};
    ([$($input:tt)+] $(,)?) => {
        $crate::__jmap_path!(@text $($input)+)
    };
    ([$($input:tt)+] , $($step:tt)+) => {
        $crate::__jmap_path!(@typed $($input)+)
    };
    ($input:tt $skipped:tt $($rest:tt)*) => {
        $crate::__jmap_path!($input $($rest)*)
    };
}

/// Panics on bad syntax, which in the macro is a compile error.
pub const fn literal(text: &'static str) -> Path {
    checked_ends_in_dash(text);
    Path(Pointer::from_valid(Cow::Borrowed(text)))
}

/// A wildcard that is being mapped.
struct Wildcard<'a> {
    items: &'a [Value],
    /// The item being visited.
    index: usize,
    /// The wildcard's place among the path's tokens.
    position: usize,
}

/// A token could not be followed. These are the wildcards that were being mapped at that moment.
struct FailedWalk<'a> {
    wildcards: Vec<Wildcard<'a>>,
}

impl Path {
    /// The path as text.
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }

    /// What the path selects, borrowed from `doc`.
    ///
    /// # Errors
    ///
    /// A token cannot be followed. The error's pointer has an index for each wildcard that was
    /// passed, such as `/list/7/id`.
    pub fn get<'a>(&self, doc: &'a Value) -> Result<Selection<'a>, EvalError> {
        self.get_counting(doc, &mut 0)
    }

    /// Adds the number of values that it visits to `steps`.
    pub(super) fn get_counting<'a>(
        &self,
        doc: &'a Value,
        steps: &mut usize,
    ) -> Result<Selection<'a>, EvalError> {
        self.select(doc, steps).map_err(|failure| self.explain(doc, &failure))
    }

    /// Like [`get`](Self::get), but builds no error.
    pub fn find<'a>(&self, doc: &'a Value) -> Option<Selection<'a>> {
        self.select(doc, &mut 0).ok()
    }

    /// Decodes the selection as a `T`, which may borrow. For a list, ask for a `Vec`.
    ///
    /// # Errors
    ///
    /// A token cannot be followed, or the selection is not a `T`.
    pub fn get_as<'a, T: Deserialize<'a>>(&self, doc: &'a Value) -> Result<T, AccessError> {
        self.get(doc)?.decode(self.as_str(), doc)
    }

    /// Like [`get_as`](Self::get_as), with `default` where the path cannot be followed.
    ///
    /// # Errors
    ///
    /// The selection is not a `T`.
    pub fn get_as_or<'a, T: Deserialize<'a>>(
        &self,
        doc: &'a Value,
        default: T,
    ) -> Result<T, AccessError> {
        self.find(doc).map_or(Ok(default), |selection| selection.decode(self.as_str(), doc))
    }

    #[inline]
    fn select<'a>(
        &self,
        doc: &'a Value,
        steps: &mut usize,
    ) -> Result<Selection<'a>, FailedWalk<'a>> {
        let keys: Vec<_> = raw::tokens(self.as_str()).map(DecodedToken::new).collect();
        let (mut wildcards, mut selected) = (Vec::new(), Vec::new());
        // The value to visit, and the position of its token.
        let (mut node, mut position) = (doc, 0);
        loop {
            *steps += 1;
            match (keys.get(position), node) {
                (None, _) if wildcards.is_empty() => return Ok(Selection::One(node)),
                (None, Value::Array(items)) => selected.extend(items),
                (None, _) => selected.push(node),
                (Some(key), Value::Array(items)) if key.name() == "*" => {
                    selected.reserve(items.len());
                    // The loop below adds one to the index, which wraps it to the first item.
                    wildcards.push(Wildcard { items, index: usize::MAX, position });
                }
                (Some(key), _) => {
                    let Some(child) = key.step(node) else {
                        return Err(FailedWalk { wildcards });
                    };
                    (node, position) = (child, position + 1);
                    continue;
                }
            }
            (node, position) = loop {
                let Some(innermost) = wildcards.last_mut() else {
                    return Ok(Selection::Many(selected));
                };
                innermost.index = innermost.index.wrapping_add(1);
                if let Some(item) = innermost.items.get(innermost.index) {
                    break (item, innermost.position + 1);
                }
                wildcards.pop();
            };
        }
    }

    fn explain(&self, doc: &Value, failure: &FailedWalk<'_>) -> EvalError {
        let mut concrete = String::new();
        let mut wildcards = failure.wildcards.iter().peekable();
        for (position, token) in raw::tokens(self.as_str()).enumerate() {
            match wildcards.next_if(|wildcard| wildcard.position == position) {
                Some(wildcard) => token::push_index(&mut concrete, wildcard.index),
                None => concrete.extend(["/", token.text]),
            }
        }
        walk::explain(doc, &concrete)
    }
}

/// A token `*` of the pointer becomes a wildcard. As a pointer's token, it names nothing in an array.
impl From<Pointer<Nav>> for Path {
    fn from(pointer: Pointer<Nav>) -> Self {
        Self(pointer)
    }
}

impl FromStr for Path {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Ok(Self(text.parse::<AnyPointer>()?.into_member()))
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Path {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Path {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        as_member::deserialize(deserializer).map(Self)
    }
}
