//! What the macros build a path with: one method call for each step.

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::pointer::pattern::Asterisk;
use crate::pointer::{Pattern, Pointer};
use crate::token::raw;
use crate::typed::path::codec::Codec;
use crate::typed::path::condition::{ComparedWith, Condition, RoundTrip};
use crate::typed::path::error::PathError;
use crate::typed::path::place::{End, Existing, Item, Located, Open, Place, Root, Writes};
use crate::typed::path::selector_path::SelectorPath;
use crate::typed::path::steps::{ParentKind, Steps};
use crate::typed::path::typed_path::TypedPath;
use crate::typed::path::types::collection::{Collection, HasEnd, Index, IsArray, Searchable};
use crate::typed::path::types::field_info::TraitProbe;
use crate::typed::path::types::fields::{FieldLocation, Fields, ReachableField};
use crate::typed::path::types::member_names::{ListNames, MemberNames};

/// A path from an `R` that has so far reached a `T`, in a place of the kind `P`.
#[derive(Debug)]
pub struct Cursor<R, T, P> {
    pub(super) steps: Steps,
    codec: Option<Codec<T>>,
    /// The first step that failed, which can only happen in `try_path!`.
    pub(super) error: Option<PathError>,
    /// What [`Cursor::pattern`] needs to know, each with the length of the pointer at the time.
    pattern_notes: Vec<(usize, PatternNote)>,
    types: PhantomData<fn(R) -> P>,
}

#[derive(Clone, Copy, Debug)]
enum PatternNote {
    /// The next token is the step `[*]`, and not a map key `*`.
    Wildcard,
    /// The path has entered a flattened field of a type that has these names.
    Beside(ListNames),
}

#[inline]
pub fn root<R>() -> Cursor<R, R, Root> {
    Cursor {
        steps: Steps::new(),
        codec: None,
        error: None,
        pattern_notes: Vec::new(),
        types: PhantomData,
    }
}

/// The cursor after a step from the place `P` to the field that `F` describes.
pub(super) type AtField<R, F, P> =
    Cursor<R, <F as ReachableField>::Target, <<F as ReachableField>::Place as Place>::After<P>>;

/// Holds nothing but the type that a cursor has reached, for autoref specialization in `dispatch`.
#[derive(Debug)]
pub struct ReachedType<T>(PhantomData<T>);

impl<R, T, P: Place> Cursor<R, T, P> {
    #[inline]
    pub(super) fn then<U, Q>(self, codec: Option<Codec<U>>) -> Cursor<R, U, Q> {
        Cursor {
            steps: self.steps,
            codec,
            error: self.error,
            pattern_notes: self.pattern_notes,
            types: PhantomData,
        }
    }

    #[inline]
    pub fn target(&self) -> ReachedType<T> {
        ReachedType(PhantomData)
    }

    /// The step `.name`. The closure is `|fields| &fields.name`.
    #[inline]
    pub fn field<F: ReachableField>(
        mut self,
        select: impl FnOnce(&T::Descriptors) -> &F,
    ) -> AtField<R, F, P>
    where
        T: Fields,
        P: Open,
    {
        let descriptors = T::descriptors();
        let field = select(&descriptors).descriptor();
        if let Some(variant) = field.variant {
            self.steps.info.push_condition(Condition::Variant(variant));
        }
        if let FieldLocation::Token(token, parent) = field.location {
            self.steps.push_escaped(token, parent);
            self.steps.info.target = field.info;
        } else {
            if matches!(field.location, FieldLocation::Flattened) || self.steps.info.is_flattened {
                self.pattern_notes
                    .push((self.steps.text.len(), PatternNote::Beside(T::list_names)));
            }
            let info = &mut self.steps.info;
            info.target = info.target.wrapping(field.info);
            info.is_flattened |= matches!(field.location, FieldLocation::Flattened);
        }
        self.then(field.codec)
    }

    /// The step `[index]`.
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

    /// The step `[-]`.
    #[inline]
    pub fn end(mut self) -> Cursor<R, T::Item, End>
    where
        T: Collection<Indexing: HasEnd>,
        P: Open,
    {
        self.steps.push_escaped("-", ParentKind::Array);
        self.then(None)
    }

    /// The step `[*]` in a pattern.
    pub fn any(mut self) -> Cursor<R, T::Item, Item>
    where
        T: Collection,
        P: Open,
    {
        self.pattern_notes.push((self.steps.text.len(), PatternNote::Wildcard));
        self.steps.push_escaped("*", ParentKind::Tuple);
        self.then(None)
    }

    /// The step `[*]` in a JMAP path.
    pub fn each_element(mut self) -> Cursor<R, T::Item, Item>
    where
        T: Collection<Indexing: IsArray>,
        P: Open,
    {
        self.steps.push_escaped("*", ParentKind::Array);
        self.then(None)
    }

    /// Starts the path from an element to its key, which is the left side of a selector.
    pub fn element(&self) -> Cursor<T::Item, T::Item, Root>
    where
        T: Collection,
    {
        root()
    }

    /// For asking which traits the elements implement.
    pub fn element_traits(&self) -> TraitProbe<T::Item>
    where
        T: Collection,
    {
        TraitProbe(PhantomData)
    }

    /// The step `[.key == value]`. `round_trip` is that of the element's type.
    pub fn select<E, K, Q, V>(
        mut self,
        key: Cursor<E, K, Q>,
        value: &V,
        round_trip: Option<RoundTrip>,
    ) -> Cursor<R, E, <T::Indexing as Searchable>::Place>
    where
        T: Collection<Indexing: Searchable>,
        P: Open,
        Q: Existing + Writes<K>,
        V: ComparedWith<K> + ?Sized,
    {
        let value = value.with_key(|value| Q::encode(value, key.codec));
        self.error = self.error.or(key.error);
        // `Deserialize` may ignore a key in another variant or in a flattened `Option`. A round trip
        // would then take any value for that key's default.
        let is_always_read = key.steps.info.conditions.is_empty() && key.pattern_notes.is_empty();
        let selector = key.steps.into_selector(value, round_trip.filter(|_| is_always_read));
        self.steps.info.push_condition(Condition::Selector(selector));
        // The builder puts the element's index in place of this one.
        self.steps.push_index(0, T::Indexing::KIND);
        self.then(None)
    }

    #[inline]
    pub fn path(self) -> TypedPath<R, T, P> {
        TypedPath::new(self.steps, self.codec)
    }

    pub fn selector_path(self) -> SelectorPath<R, T, P> {
        SelectorPath(self.path())
    }

    pub fn pattern(self) -> Pattern
    where
        P: Located,
    {
        let text = &self.steps.text;
        let restriction = |position: usize| {
            let notes =
                self.pattern_notes.iter().filter(|(len, _)| raw::count(&text[..*len]) == position);
            let (mut is_wildcard, mut beside) = (false, MemberNames::default());
            for (_, note) in notes {
                match note {
                    PatternNote::Wildcard => is_wildcard = true,
                    PatternNote::Beside(list_names) => list_names(&mut beside),
                }
            }
            if is_wildcard { beside.into_asterisk() } else { Some(Asterisk::Literal) }
        };
        Pattern::of_typed_path(Pointer::copied(text), &restriction)
    }

    /// Ends a `try_path!` with one of the three methods above, unless a step has failed.
    #[inline]
    pub fn checked<O>(mut self, finish: impl FnOnce(Self) -> O) -> Result<O, PathError> {
        self.error.take().map_or_else(|| Ok(finish(self)), Err)
    }
}
