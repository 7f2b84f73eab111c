//! What a path asks of a document besides its pointer: that an enum holds a variant, as in
//! `shape.Circle`, or that an element has a key, as in `[.field == value]` and `[. == value]`.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use serde_json::Value;

use super::encoded::Encoded;
use super::types::field_info::MemberList;
use super::types::member_names::ListNames;
use crate::message::{Shown, preview};
use crate::token::raw;

/// An enum variant that a path goes through.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variant {
    /// The name that serde gives it.
    pub name: &'static str,
    pub tagging: Tagging,
    /// Whether the enum shares its object with other members, as under `flatten`.
    pub is_flattened: bool,
}

impl Variant {
    pub fn is_untagged(&self) -> bool {
        matches!(self.tagging, Tagging::Untagged { .. })
    }
}

/// How to recognize a variant in JSON. See serde's "Enum representations".
#[derive(Clone, Copy, Debug)]
pub enum Tagging {
    /// The object has a member with the variant's name.
    External,
    /// Internally or adjacently tagged: the member with this name holds the variant's name.
    Tag(&'static str),
    /// Only the content tells.
    Untagged {
        /// The variant's members, if it is an object whose members all have fixed names.
        members: Option<MemberList>,
        /// The member names of all the enum's variants.
        enum_names: ListNames,
        /// Whether the enum's `Deserialize` gives this variant. It is `None` if that fails, or if the
        /// enum has no `Deserialize`.
        is_read_as: fn(Value) -> Option<bool>,
    },
}

/// Something that a step asks of the document, which the pointer's text does not say.
#[derive(Clone, Debug)]
pub(crate) enum Condition {
    /// The next token is a placeholder for the index of the element that this selects.
    Selector(Selector),
    /// The value is an enum, and must hold this variant.
    Variant(Variant),
}

/// What an element must hold to be selected.
#[derive(Clone, Debug)]
pub(crate) struct Selector {
    /// The pointer from an element to its key.
    pub key: String,
    /// The value that the key must have, or why that has no JSON form.
    pub value: Result<Encoded, String>,
    /// For each enum on the way to the key: the pointer to it, and the variant that it must hold.
    pub variants: Vec<(String, Variant)>,
    /// For finding out what the key is in an element whose JSON lacks it.
    pub round_trip: Option<RoundTrip>,
}

/// Deserializes JSON as some type, and serializes the result.
pub type RoundTrip = fn(Value) -> Option<Value>;

/// As it is written in a path, but with the serialized names: `[.name == "app"]`.
impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.key.is_empty() { "[." } else { "[" })?;
        for token in raw::tokens(&self.key) {
            write!(f, ".{}", Shown(&token.name()))?;
        }
        write!(
            f,
            " == {}]",
            self.value.as_ref().map_or_else(|_| "…".into(), |value| preview(&value.json))
        )
    }
}

/// What a selector can compare a key of the type `K` with. Like `==`, it only borrows the value.
#[diagnostic::on_unimplemented(
    message = "the selector's key is a `{K}`, but it is compared with a `{Self}`",
    label = "give a `{K}`, or a reference to one",
    note = "if the key is an `Option`, put `?` after it, as in `[.name? == \"http\"]`"
)]
pub trait ComparedWith<K> {
    fn with_key<O>(&self, use_key: impl FnOnce(&K) -> O) -> O;
}

#[diagnostic::do_not_recommend]
impl<K> ComparedWith<K> for K {
    fn with_key<O>(&self, use_key: impl FnOnce(&K) -> O) -> O {
        use_key(self)
    }
}

#[diagnostic::do_not_recommend]
impl<K> ComparedWith<K> for &K {
    fn with_key<O>(&self, use_key: impl FnOnce(&K) -> O) -> O {
        use_key(self)
    }
}

macro_rules! string_keys {
    ($($(#[$attribute:meta])* $key:ty: $($given:ty),*;)*) => {$(
        $(#[$attribute])*
        const _: () = {$(
            #[diagnostic::do_not_recommend]
            impl<'a> ComparedWith<$key> for $given {
                #[inline]
                fn with_key<O>(&self, use_key: impl FnOnce(&$key) -> O) -> O {
                    use_key(&String::from(&self[..]).into())
                }
            }
        )*};
    )*};
}

string_keys! {
    String: str, &'a str, &&'a str, Cow<'a, str>;
    Box<str>: str, &'a str, String, &'a String;
    Cow<'a, str>: str, &str, String, &String;
    Rc<str>: str, &'a str, String, &'a String;
    #[cfg(target_has_atomic = "ptr")]
    alloc::sync::Arc<str>: str, &'a str, String, &'a String;
}
