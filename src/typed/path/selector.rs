//! The steps `[.field == value]` and `[. == value]`, which pick an array's element by its key.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use serde_json::Value;

use super::encoded::Encoded;
use crate::message::{Shown, preview};
use crate::token::raw;

/// What an element must hold to be selected.
#[derive(Clone, Debug)]
pub(crate) struct Selector {
    /// The pointer from an element to its key.
    pub key: String,
    /// The value that the key must have, or why that has no JSON form.
    pub value: Result<Encoded, String>,
    /// For each enum on the way to the key: the pointer to its tag, and the variant's name.
    pub tags: Vec<(String, Value)>,
}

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
