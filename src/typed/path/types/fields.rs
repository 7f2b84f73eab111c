//! The step `.name`, and what the derive makes for it.

use alloc::borrow::{Cow, ToOwned};
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::collection::SerializesAsArray;
use super::field_info::{FieldInfo, WhenMissing};
use super::hint::{Hint, MissingBrackets, MissingQuestionMark};
use super::member_names::MemberNames;
use crate::typed::path::codec::Codec;
use crate::typed::path::condition::{Tagging, Variant};
use crate::typed::path::place::{Custom, Place, Slot};
use crate::typed::path::steps::ParentKind;

/// A type whose fields [`path!`](crate::path) can name. Derive it, with the feature `derive`.
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use typed_json_pointer::{Fields, path};
///
/// #[derive(serde::Serialize, Fields)]
/// #[serde(rename_all = "camelCase")]
/// struct User {
///     display_name: String,
/// }
///
/// assert_eq!(path!(User, display_name).pointer(), "/displayName");
/// # }
/// ```
///
/// The derive reads serde's attributes, and describes what `#[derive(Serialize)]` writes. It cannot
/// see a `Serialize` that is written by hand. To patch in place, it calls the functions that the
/// attributes name, so these must exist even if the serde trait that uses them is not derived.
///
/// | Attribute | A path |
/// |---|---|
/// | `rename`, `rename_all`, `rename_all_fields` | has the name that is serialized |
/// | `flatten`, `transparent` | names the field, which adds no token |
/// | `tag`, `content`, `untagged` | names the variant as a field, as in `shape.Circle.radius` |
/// | `with`, `serialize_with` | ends at the field, and writes and reads it with those functions |
/// | `default`, `deserialize_with` | is the same, but `remove` writes `null` if a missing field would not be `None` |
/// | `skip`, `skip_serializing` | does not compile for that field or variant |
/// | `into`, `remote`, or one that the derive does not know | The derive does not compile. |
#[diagnostic::on_unimplemented(
    message = "`path!` does not know the fields of `{Self}`",
    label = "`{Self}` does not derive `Fields`",
    note = "if the type is yours, add `#[derive(Fields)]` to it, with the feature `derive`",
    note = "if it is from another crate, use `try_path!` instead"
)]
pub trait Fields {
    /// A struct with the same field names and visibility as this type, in which each field is a
    /// [`FieldDescriptor`]. A path reads a field of it, so rustc checks the name and suggests fixes.
    #[doc(hidden)]
    type Descriptors;

    #[doc(hidden)]
    fn descriptors() -> Self::Descriptors;

    /// Adds the names that a map which is flattened into this type cannot have as keys.
    #[doc(hidden)]
    fn list_names(_: &mut MemberNames) {}
}

/// Where serde writes a field, relative to the value that has it.
#[derive(Clone, Copy, Debug)]
pub enum FieldLocation {
    /// Under this token, which is escaped already.
    Token(&'static str, ParentKind),
    /// In the place of that value, as a newtype's content is.
    Same,
    /// Among the other members of that value's object.
    Flattened,
}

/// Describes a field or a variant of the type `T`, which is in a place of the kind `P`.
#[derive(Debug)]
pub struct FieldDescriptor<T, P> {
    pub(crate) location: FieldLocation,
    pub(crate) info: FieldInfo,
    pub(crate) variant: Option<Variant>,
    pub(crate) codec: Option<Codec<T>>,
    place: PhantomData<fn() -> P>,
}

impl<T, P> FieldDescriptor<T, P> {
    #[inline]
    pub const fn new(location: FieldLocation, info: FieldInfo) -> Self {
        Self { location, info, variant: None, codec: None, place: PhantomData }
    }

    #[inline]
    pub const fn variant(location: FieldLocation, name: &'static str, tagging: Tagging) -> Self {
        // An enum has no value to give when it is missing, even if a variant holds an `Option`.
        let info = FieldInfo { when_missing: WhenMissing::NotNone, ..FieldInfo::UNKNOWN };
        let variant = Some(Variant { name, tagging, is_flattened: false });
        Self { variant, ..Self::new(location, info) }
    }
}

impl<T, P> FieldDescriptor<T, Custom<P>> {
    #[inline]
    pub const fn custom(location: FieldLocation, info: FieldInfo, codec: Codec<T>) -> Self {
        Self { codec: Some(codec), ..Self::new(location, info) }
    }
}

/// A field that a path can step into. The other fields have an [`obstacle`] for a descriptor.
#[diagnostic::on_unimplemented(
    message = "no path leads here, because this is `{Self}`",
    label = "serde gives it no fixed place in the JSON",
    note = "`replace` the value around it, or use an untyped pointer"
)]
pub trait ReachableField {
    type Target;
    type Place: Place;

    fn descriptor(&self) -> &FieldDescriptor<Self::Target, Self::Place>;
}

#[diagnostic::do_not_recommend]
impl<T, P: Place> ReachableField for FieldDescriptor<T, P> {
    type Target = T;
    type Place = P;

    #[inline]
    fn descriptor(&self) -> &Self {
        self
    }
}

/// Why a field or a variant cannot be followed. The names show in the compile error.
pub mod obstacle {
    #[derive(Debug)]
    pub struct SkippedBySerde;
    #[derive(Debug)]
    pub struct WithoutContent;
    #[derive(Debug)]
    pub struct WrittenByItsOwnFunction;
    #[derive(Debug)]
    pub struct AtAnUncertainPosition;
}

macro_rules! pointers {
    ($($(#[$attribute:meta])* $pointer:ty),*) => {$(
        $(#[$attribute])*
        impl<T: Fields + ?Sized> Fields for $pointer {
            type Descriptors = T::Descriptors;

            #[inline]
            fn descriptors() -> T::Descriptors {
                T::descriptors()
            }

            fn list_names(names: &mut MemberNames) {
                T::list_names(names);
            }
        }
    )*};
}

pointers!(&T, &mut T, Box<T>, Rc<T>, #[cfg(target_has_atomic = "ptr")] alloc::sync::Arc<T>);

impl<T: Fields + ToOwned + ?Sized> Fields for Cow<'_, T> {
    type Descriptors = T::Descriptors;

    fn descriptors() -> T::Descriptors {
        T::descriptors()
    }

    fn list_names(names: &mut MemberNames) {
        T::list_names(names);
    }
}

macro_rules! tuples {
    ($([$($element:ident $position:literal)*])*) => {$(
        impl<$($element),*> SerializesAsArray<serde_json::Value> for ($($element,)*) {}

        #[diagnostic::do_not_recommend]
        impl<$($element),*> Fields for ($($element,)*) {
            type Descriptors = ($(FieldDescriptor<$element, Slot>,)*);

            #[inline]
            fn descriptors() -> Self::Descriptors {
                ($(FieldDescriptor::new(FieldLocation::Token(stringify!($position), ParentKind::Tuple), FieldInfo::UNKNOWN),)*)
            }
        }
    )*};
}

tuples! {
    [A 0]
    [A 0 B 1]
    [A 0 B 1 C 2]
    [A 0 B 1 C 2 D 3]
    [A 0 B 1 C 2 D 3 E 4]
    [A 0 B 1 C 2 D 3 E 4 F 5]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10]
    [A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11]
}

/// Gives the types that people mistake for structs a compile error that says what to write.
macro_rules! hints {
    ($($(#[$attribute:meta])* [$($parameter:tt)*] $type:ty: $hint:ident;)*) => {$(
        $(#[$attribute])*
        #[doc(hidden)]
        impl<$($parameter)*> Fields for $type
        where
            for<'never> Hint<Self>: $hint,
        {
            type Descriptors = <Hint<Self> as $hint>::Unknown;

            fn descriptors() -> Self::Descriptors {
                <Hint<Self> as $hint>::unknown()
            }
        }
    )*};
}

hints! {
    [T] Option<T>: MissingQuestionMark;
    [T] Vec<T>: MissingBrackets;
    [K, V] alloc::collections::BTreeMap<K, V>: MissingBrackets;
    #[cfg(feature = "std")]
    [K, V, S] std::collections::HashMap<K, V, S>: MissingBrackets;
    #[cfg(feature = "indexmap")]
    [K, V, S] indexmap::IndexMap<K, V, S>: MissingBrackets;
    #[cfg(feature = "smallvec")]
    [A: smallvec::Array] smallvec::SmallVec<A>: MissingBrackets;
    [] serde_json::Value: MissingBrackets;
}
