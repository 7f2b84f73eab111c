//! Choosing the description of a field's type, by autoref specialization.
//!
//! A field may have a type that derives `Fields`, a container of such types and of others, or a
//! type that is only known to serde. Stable Rust cannot choose between these by trait bounds. But
//! method lookup can, where the type is spelled out: for `(&&&&Select::<T, _>::new(..)).select()`
//! it takes the first of the four traits below whose bounds hold, as it removes one `&` after
//! another. The derive writes that for each field, and in turn for the type's arguments, so that
//! `Vec<(Uuid, Device)>` is described down to the `Device`.
//!
//! The result is a zero-sized [`Marker`]. Arguments travel as a list of nested pairs, `(A, (B, ()))`.
#![allow(
    missing_debug_implementations,
    missing_docs,
    reason = "only generated code sees these types"
)]

use core::any::Any;
use core::marker::PhantomData;

use serde::Serialize;

use super::reflect::{AnyCodec, Describe, Serde, Structure, TypeInfo};

/// A type that a patch can change in place, as [`Patch::apply_in_place`](crate::Patch::apply_in_place)
/// does.
///
/// `#[derive(Fields)]` implements it for a type that has `Serialize` and `Deserialize` and does not
/// borrow. So do the standard scalars, collections, tuples and smart pointers of such types. Use it
/// as a bound in generic code; it cannot be implemented by hand.
///
/// A field may have any type that serde knows, such as a `Uuid` or a `Page<Uuid>`. Only the type
/// arguments of the root must be `PatchInPlace` themselves.
///
/// ```
/// use typed_json_pointer::{Patch, PatchInPlace, TypedError, pointer};
///
/// fn update<T: PatchInPlace>(record: &mut T, patch: &Patch) -> Result<(), TypedError> {
///     patch.apply_in_place(record)
/// }
///
/// let mut scores = vec![1, 2];
/// update(&mut scores, &Patch::builder().remove(pointer!("/0")).build())?;
/// assert_eq!(scores, [2]);
/// # Ok::<(), TypedError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be patched in place",
    label = "this needs `#[derive(Serialize, Deserialize, Fields)]` on a type that does not borrow",
    note = "a type that lacks `Deserialize` cannot take the patch's values, and one that borrows, as with a `&str` field, has nothing to borrow them from",
    note = "the type arguments of a generic type must derive `Fields` too, or be standard types",
    note = "for a type from another crate, use `apply_as`"
)]
pub trait PatchInPlace: Any + Sized {
    #[doc(hidden)]
    fn type_info() -> TypeInfo;
}

/// A generic type that can be described, given a marker for each of its type arguments.
pub trait Reflect<Arguments>: Any {
    fn structure() -> Structure;
}

/// Stands for one description of the type `T`.
pub trait Marker<T>: Copy + 'static {
    const NEW: Self;
    const DESCRIBE: &'static Describe = &Describe(Self::type_info);

    fn type_info() -> TypeInfo;
}

/// `T` describes itself.
pub struct Own<T>(PhantomData<fn() -> T>);

/// `T` is described with the help of markers for its arguments.
pub struct Applied<T, Arguments>(PhantomData<fn(Arguments) -> T>);

/// The type is only known to serde.
#[derive(Clone, Copy)]
pub struct Opaque;

/// The end of every list of arguments. It stands for those that the derive cannot see, because they
/// have a default or the type is an alias.
pub const UNSEEN_ARGUMENTS: Two<Two<()>> = (Opaque, (Opaque, (Opaque, (Opaque, ()))));

type Two<Rest> = (Opaque, (Opaque, Rest));

/// The type cannot be both serialized and deserialized.
#[derive(Clone, Copy)]
pub struct Undescribed;

macro_rules! markers {
    ($($marker:ident<$($parameter:ident),*> where [$($bound:tt)*] $type_info:expr;)*) => {$(
        impl<$($parameter),*> Clone for $marker<$($parameter),*> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<$($parameter),*> Copy for $marker<$($parameter),*> {}

        impl<$($parameter: 'static),*> Marker<T> for $marker<$($parameter),*> where $($bound)* {
            const NEW: Self = Self(PhantomData);

            #[inline]
            fn type_info() -> TypeInfo {
                $type_info
            }
        }

        impl<$($parameter: 'static),*> FieldMarker<T> for $marker<$($parameter),*> where $($bound)* {
            #[inline]
            fn field_info(self) -> TypeInfo {
                Self::type_info()
            }
        }
    )*};
}

markers! {
    Own<T> where [T: PatchInPlace] T::type_info();
    Applied<T, A> where [T: Reflect<A> + Serde]
        TypeInfo::new(T::codec(), T::structure());
}

impl<T: Serde> Marker<T> for Opaque {
    const NEW: Self = Self;

    #[inline]
    fn type_info() -> TypeInfo {
        TypeInfo::new(T::codec(), Structure::Opaque)
    }
}

impl<T: Serde> FieldMarker<T> for Opaque {
    #[inline]
    fn field_info(self) -> TypeInfo {
        <Self as Marker<T>>::type_info()
    }
}

/// What [`Select`] gives for the whole type `T` of a field, which is at least `Serialize`.
pub trait FieldMarker<T> {
    fn field_info(self) -> TypeInfo;
}

impl<T: Any + Serialize> FieldMarker<T> for Undescribed {
    #[inline]
    fn field_info(self) -> TypeInfo {
        TypeInfo::new(AnyCodec::write_only::<T>(), Structure::Opaque)
    }
}

/// The receiver of the method lookup.
///
/// Its traits ask for [`Serde`], not `DeserializeOwned`. Lookup ignores lifetimes, so
/// it would take a `&'static str` for `DeserializeOwned`, and the derive would then not compile.
pub struct Select<T: ?Sized, Arguments>(PhantomData<fn(&T, Arguments)>);

impl<T: ?Sized, A> Select<T, A> {
    pub const NEW: Self = Self(PhantomData);

    #[inline]
    pub fn new(_arguments: A) -> Self {
        Self(PhantomData)
    }
}

pub trait SelectOwn<T> {
    #[inline]
    fn select(&self) -> Own<T> {
        Own(PhantomData)
    }
}

pub trait SelectApplied<T, A> {
    #[inline]
    fn select(&self) -> Applied<T, A> {
        Applied(PhantomData)
    }
}

pub trait SelectOpaque {
    #[inline]
    fn select(&self) -> Opaque {
        Opaque
    }
}

pub trait SelectUndescribed {
    #[inline]
    fn select(&self) -> Undescribed {
        Undescribed
    }
}

impl<T: PatchInPlace, A> SelectOwn<T> for &&&Select<T, A> {}
impl<T: Reflect<A> + Serde, A> SelectApplied<T, A> for &&Select<T, A> {}
impl<T: Serde, A> SelectOpaque for &Select<T, A> {}
impl<T: ?Sized, A> SelectUndescribed for Select<T, A> {}

/// `(&&Select::<T, _>::new(())).compare(a, b)` compares two `T`s, if they can be compared.
pub trait CompareByPartialEq {
    fn compare(&self, a: &dyn Any, b: &dyn Any) -> Option<bool>;
}

pub trait CannotCompare {
    #[inline]
    fn compare(&self, _: &dyn Any, _: &dyn Any) -> Option<bool> {
        None
    }
}

impl<T: Any + PartialEq> CompareByPartialEq for &Select<T, ()> {
    fn compare(&self, a: &dyn Any, b: &dyn Any) -> Option<bool> {
        Some(a.downcast_ref::<T>()? == b.downcast_ref::<T>()?)
    }
}

impl<T> CannotCompare for Select<T, ()> {}
