//! What kind of place a [`TypedPath`](crate::TypedPath) ends at, which decides what can be done there.
//!
//! | Place | As in | `replace`, `test` | `add` | `remove` | Source of `move_to` | Target of `move_to`, `copy_to` |
//! |---|---|---|---|---|---|---|
//! | [`Root`] | `path!(User)` | yes | yes | | | yes |
//! | [`Field`] | `name` | yes | yes | | | yes |
//! | [`Optional`] | `address?` | yes | yes | yes | yes | yes |
//! | [`Item`] | `tags[0]`, `quota[disk]`, `tags[. == "x"]` | yes | yes | yes | yes | yes |
//! | [`End`] | `tags[-]` | | yes | | | yes |
//! | [`Slot`] | `point.0` | yes | overwrites | | | |
//! | [`Nullable`] | `scores[0]?` | yes | overwrites | writes `null` | | |
//! | [`Custom`] | a field with `with` | yes | yes | | | |
//! | [`Inline`] | a field with `flatten` | | | | | |
//!
//! The traits are sealed. They are public so that your functions can take any fitting path.

use core::marker::PhantomData;

use serde::{Deserialize, Serialize};

use super::codec::{Codec, Json};
use super::encoded::Encoded;
use super::types::hint::{Hint, NotSeparable, StaysAsNull, WrittenWhole};
use super::value::ValueFor;
use crate::decode::AccessError;
use crate::pointer::{Append, Kind, Nav, Pointer};

mod sealed {
    pub trait Sealed {}
}

/// The whole value.
#[derive(Clone, Copy, Debug)]
pub enum Root {}

/// A named field.
#[derive(Clone, Copy, Debug)]
pub enum Field {}

/// The content of an `Option` in a named field.
#[derive(Clone, Copy, Debug)]
pub enum Optional {}

/// An element of a sequence, or an entry of a map.
#[derive(Clone, Copy, Debug)]
pub enum Item {}

/// The place after a sequence's last element.
#[derive(Clone, Copy, Debug)]
pub enum End {}

/// A position in a tuple or an array of fixed length, the content of a variant, or an `Option` that
/// would not be `None` if it were left out.
#[derive(Clone, Copy, Debug)]
pub enum Slot {}

/// The content of an `Option` that is not a named field, so that `None` is always `null`.
#[derive(Clone, Copy, Debug)]
pub enum Nullable {}

/// A value whose members are mixed with others in one object: it is flattened, or an internally tagged variant.
/// A path can only go on from here.
#[derive(Clone, Copy, Debug)]
pub enum Inline {}

/// The place `P`, with a value that a function of its own serializes.
#[derive(Clone, Copy, Debug)]
pub struct Custom<P>(PhantomData<P>);

/// One of the types in this module.
pub trait Place: sealed::Sealed + Sized + 'static {
    /// The kind of the path's pointer.
    type Kind: Kind;
    /// Where a path that ends at `P` ends once this one is joined to it.
    type After<P: Place>: Place;
    /// Where a path ends after a `?` at this place.
    #[doc(hidden)]
    type Unwrapped: Place;
    /// Whether RFC 6902's `add` and `remove` would be wrong here, because they would shift a
    /// tuple's other elements or leave out a value that has to be there.
    #[doc(hidden)]
    const IS_FIXED: bool;
}

macro_rules! places {
    ($($place:ty: $kind:ty, after $after:ty, unwrapped $unwrapped:ty, fixed $is_fixed:literal;)*) => {$(
        impl sealed::Sealed for $place {}

        impl Place for $place {
            type Kind = $kind;
            type After<P: Place> = $after;
            type Unwrapped = $unwrapped;
            const IS_FIXED: bool = $is_fixed;
        }
    )*};
}

places! {
    Root: Nav, after P, unwrapped Nullable, fixed false;
    Field: Nav, after Self, unwrapped Optional, fixed false;
    Optional: Nav, after Self, unwrapped Nullable, fixed false;
    Item: Nav, after Self, unwrapped Nullable, fixed false;
    End: Append, after Self, unwrapped Self, fixed false;
    Slot: Nav, after Self, unwrapped Nullable, fixed true;
    Nullable: Nav, after Self, unwrapped Self, fixed true;
    Inline: Nav, after Self, unwrapped Self, fixed true;
}

impl<Q> sealed::Sealed for Custom<Q> {}

impl<Q: Place> Place for Custom<Q> {
    type Kind = Nav;
    type After<P: Place> = Custom<Q::After<P>>;
    type Unwrapped = Self;
    const IS_FIXED: bool = Q::IS_FIXED;
}

/// A place that a path can go on from.
#[diagnostic::on_unimplemented(
    message = "a path cannot go on from here",
    label = "the step before this one has to be the last",
    note = "`[-]` is the end of a sequence, where there is no value: `add` a whole element there",
    note = "a field with `#[serde(with)]`, `serialize_with` or `serde_as` has a form that only its own function knows: end the path at its name, and `replace` it whole"
)]
pub trait Open: Place {}

/// A place that has a pointer of its own.
#[diagnostic::on_unimplemented(
    message = "this path ends at a value that has no place of its own in the JSON",
    label = "it is flattened or an internally tagged variant, so its members are mixed with others in one object",
    note = "go on to one of its fields"
)]
pub trait Located: Place {}

/// A place that can hold a value.
#[diagnostic::on_unimplemented(
    message = "this needs a path to a value that exists",
    label = "there is no value of its own at a `{Self}`",
    note = "`[-]` is the end of a sequence, which only `add` and the target of a move or a copy can take",
    note = "from a flattened field or an internally tagged variant, go on to one of its fields"
)]
pub trait Existing: Located<Kind = Nav> {}

/// A place that can be without its value.
#[diagnostic::on_unimplemented(
    message = "only an `Option`'s content, an element or a map entry can be removed",
    label = "this path ends at a `{Self}`, which cannot be left out",
    note = "if the field is an `Option`, put `?` after it; if it is required, `replace` its value"
)]
pub trait Removable: Place {}

/// A place that a value can be moved out of.
#[diagnostic::on_unimplemented(
    message = "only an optional field's content, an element or a map entry can be moved away",
    label = "this path ends at a `{Self}`, which cannot be left out",
    note = "if the field is an `Option`, put `?` after it; otherwise use `copy_to`, and then `replace`"
)]
pub trait Detachable: Place {}

/// A place whose value is in its type's own form, so that it can be copied elsewhere.
#[diagnostic::on_unimplemented(
    message = "a value cannot be copied from a `{Self}`",
    label = "there is no value here in its type's own form",
    note = "give the value itself to `add` or `replace`"
)]
pub trait Copyable: Place {}

/// A place that a move or a copy can write to.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be the target of a move or a copy",
    label = "RFC 6902 would insert beside this place, or write another form than it needs",
    note = "give the value itself to `replace`"
)]
pub trait Receiving: Place {}

macro_rules! abilities {
    ($($ability:ident: $($place:ty),*;)*) => { $($(#[diagnostic::do_not_recommend] impl $ability for $place {})*)* };
}

abilities! {
    Open: Root, Field, Optional, Item, Slot, Nullable, Inline;
    Located: Root, Field, Optional, Item, End, Slot, Nullable;
    Existing: Root, Field, Optional, Item, Slot, Nullable;
    Removable: Optional, Item, Nullable;
    Detachable: Optional, Item;
    Copyable: Root, Field, Optional, Item, Slot, Nullable;
    Receiving: Root, Field, Optional, Item, End;
}

/// Gives these places a compile error of their own. The general one advises adding a `?`, which
/// does not help here.
macro_rules! hints {
    ($([$($parameter:ident)?] $place:ty: $hint:ident for $ability:ident;)*) => {$(
        #[doc(hidden)]
        impl<$($parameter: Place)?> $ability for $place where for<'never> Hint<Self>: $hint {}
    )*};
}

hints! {
    [P] Custom<P>: WrittenWhole for Removable;
    [P] Custom<P>: WrittenWhole for Detachable;
    [] Inline: NotSeparable for Removable;
    [] Inline: NotSeparable for Detachable;
    [] Nullable: StaysAsNull for Detachable;
}

impl<P: Located> Located for Custom<P> {}
impl<P: Located> Existing for Custom<P> {}

/// A place where a `T` can be written: `T` is `Serialize`, or the place is [`Custom`].
pub trait Writes<T>: Place {
    #[doc(hidden)]
    fn encode(value: impl ValueFor<T>, codec: Option<Codec<T>>) -> serde_json::Result<Encoded>;
}

/// A place where a `T` can be read: `T` is `Deserialize`, or the place is [`Custom`].
pub trait Reads<'de, T>: Place {
    #[doc(hidden)]
    fn read(pointer: &Pointer, json: Json<'de>, codec: Option<Codec<T>>) -> Result<T, AccessError>;
}

macro_rules! plain {
    ($($place:ty),*) => {$(
        impl<T: Serialize> Writes<T> for $place {
            #[inline]
            fn encode(value: impl ValueFor<T>, _: Option<Codec<T>>) -> serde_json::Result<Encoded> {
                value.into_json()
            }
        }

        impl<'de, T: Deserialize<'de>> Reads<'de, T> for $place {
            fn read(pointer: &Pointer, json: Json<'de>, _: Option<Codec<T>>) -> Result<T, AccessError> {
                json.read(pointer)
            }
        }
    )*};
}

// `Inline` and `End` are included so that misuse gets only one error, from the trait that explains it.
plain!(Root, Field, Optional, Item, End, Slot, Nullable, Inline);

impl<T, P: Place> Writes<T> for Custom<P> {
    fn encode(value: impl ValueFor<T>, codec: Option<Codec<T>>) -> serde_json::Result<Encoded> {
        value.with_ref(|value| codec.unwrap_or_default().write(value))
    }
}

impl<'de, T, P: Place> Reads<'de, T> for Custom<P> {
    fn read(pointer: &Pointer, json: Json<'de>, codec: Option<Codec<T>>) -> Result<T, AccessError> {
        codec.unwrap_or_default().read(pointer, json)
    }
}
