//! What the macros build a path with: one method call for each step.

use core::marker::PhantomData;

use serde::Deserialize;

use super::foreign::{PathError, PathErrorKind, name_of};
use crate::pointer::Pattern;
use crate::token::escape;
use crate::typed::path::codec::Codec;
use crate::typed::path::place::{End, Field, Item, Located, Open, Place, Root};
use crate::typed::path::steps::{ParentKind, Steps};
use crate::typed::path::typed_path::TypedPath;
use crate::typed::path::types::collection::{Collection, HasEnd, Index, OptionLike};
use crate::typed::path::types::fields::{
    FieldLocation, Fields, Hint, MissingQuestionMark, ReachableField,
};

#[derive(Debug)]
pub struct Cursor<R, T, P> {
    steps: Steps,
    codec: Option<Codec<T>>,
    /// The first, which only `try_path!` can have.
    error: Option<PathError>,
    types: PhantomData<fn(R) -> P>,
}

#[inline]
pub fn root<R>() -> Cursor<R, R, Root> {
    Cursor { steps: Steps::new(), codec: None, error: None, types: PhantomData }
}

type After<R, L, P> =
    Cursor<R, <L as ReachableField>::Target, <<L as ReachableField>::Place as Place>::After<P>>;

impl<R, T, P: Place> Cursor<R, T, P> {
    #[inline]
    fn then<U, Q>(self, codec: Option<Codec<U>>) -> Cursor<R, U, Q> {
        Cursor { steps: self.steps, codec, error: self.error, types: PhantomData }
    }

    #[inline]
    pub fn field<L: ReachableField>(
        mut self,
        select: impl FnOnce(&T::Descriptors) -> &L,
    ) -> After<R, L, P>
    where
        T: Fields,
        P: Open,
    {
        let descriptors = T::descriptors();
        let descriptor = select(&descriptors).descriptor();
        match descriptor.location {
            FieldLocation::Token(token, parent) => self.steps.push_escaped(token, parent),
            FieldLocation::BesideTag => self.steps.parents.mark_tag(),
            FieldLocation::Inline => {}
        }
        self.then(descriptor.codec)
    }

    #[inline]
    pub fn content<U>(self) -> Cursor<R, U, P::Unwrapped>
    where
        T: OptionLike<Content = U>,
        P: Open,
    {
        self.then(None)
    }

    #[inline]
    pub fn index<I, Q>(mut self, index: &I) -> Cursor<R, T::Item, Q>
    where
        T: Collection,
        I: Index<T::Indexing, Place = Q> + ?Sized,
        P: Open,
    {
        index.push_to(&mut self.steps);
        self.then(None)
    }

    #[inline]
    pub fn end(mut self) -> Cursor<R, T::Item, End>
    where
        T: Collection<Indexing: HasEnd>,
        P: Open,
    {
        self.steps.push_escaped("-", ParentKind::Array);
        self.then(None)
    }

    pub fn any(mut self) -> Cursor<R, T::Item, Item>
    where
        T: Collection,
        P: Open,
    {
        self.steps.push_escaped("*", ParentKind::NotCreatable);
        self.then(None)
    }

    #[inline]
    pub fn path(self) -> TypedPath<R, T, P> {
        TypedPath::new(self.steps, self.codec)
    }

    pub fn pattern(self) -> Pattern
    where
        P: Located,
    {
        self.path().into()
    }

    #[inline]
    pub fn checked<O>(mut self, finish: impl FnOnce(Self) -> O) -> Result<O, PathError> {
        self.error.take().map_or_else(|| Ok(finish(self)), Err)
    }

    #[inline]
    pub fn target(&self) -> Target<T> {
        Target(PhantomData)
    }
}

/// `try_path!` calls `(&&&target).source()`. Method lookup takes the first of these three traits
/// whose bounds hold, as it removes one `&` after another.
#[derive(Debug)]
pub struct Target<T>(PhantomData<T>);

pub trait ViaOption {
    fn source(&self) -> StillOptional {
        StillOptional
    }
}

pub trait ViaFields {
    #[inline]
    fn source(&self) -> Derived {
        Derived
    }
}

pub trait ViaSerdeNames {
    #[inline]
    fn source(&self) -> Listed {
        Listed
    }
}

impl<T> ViaOption for &&Target<Option<T>> {}
impl<T: Fields> ViaFields for &Target<T> {}
impl<T> ViaSerdeNames for Target<T> {}

/// A field as the path has it, and its JSON name if that is spelled out.
type Spelling = (&'static str, Option<&'static str>);

#[derive(Debug)]
pub struct StillOptional;

impl StillOptional {
    pub fn field<R, T, P, U>(
        self,
        cursor: Cursor<R, Option<T>, P>,
        _: impl FnOnce(&T) -> &U,
        _: Spelling,
    ) -> Cursor<R, U, Field>
    where
        P: Place,
        Hint<T>: MissingQuestionMark,
    {
        cursor.then(None)
    }
}

#[derive(Debug)]
pub struct Derived;

impl Derived {
    #[inline]
    pub fn field<R, T: Fields, P: Open, L: ReachableField>(
        self,
        mut cursor: Cursor<R, T, P>,
        select: impl Fn(&T::Descriptors) -> &L,
        (field, spelled): Spelling,
    ) -> After<R, L, P> {
        let is_known = |name| matches!(select(&T::descriptors()).descriptor().location, FieldLocation::Token(token, _) if token == escape(name));
        if !spelled.is_none_or(is_known) {
            cursor
                .error
                .get_or_insert_with(|| PathError::new::<T>(field, PathErrorKind::WrongName, &[]));
        }
        cursor.field(select)
    }
}

#[derive(Debug)]
pub struct Listed;

impl Listed {
    /// The closure only gives rustc the field to check, and its type.
    pub fn field<'de, R, T: Deserialize<'de>, P: Open, U>(
        self,
        mut cursor: Cursor<R, T, P>,
        _: impl FnOnce(&T) -> &U,
        (field, spelled): Spelling,
    ) -> Cursor<R, U, Field> {
        match name_of::<T, U>(field, spelled) {
            Ok(name) => cursor.steps.push_name(name, ParentKind::Object),
            Err(error) => _ = cursor.error.get_or_insert(error),
        }
        cursor.then(None)
    }
}
