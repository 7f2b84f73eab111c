use core::fmt;

use super::place::{Field, Open, Place};
use super::typed_path::{EditPath, TypedPath, sealed};
use crate::token::raw;

/// A path from an `R` to a `T` that picks an element by its key, as in `containers[.name == "app"]`.
/// [`path!`](crate::path) and [`try_path!`](crate::try_path) make one when a step is a selector.
///
/// The element's index depends on the document, so this path has no pointer. Give it to a
/// [`TypedPatchBuilder`](crate::TypedPatchBuilder), whose `build_against` finds the index.
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use typed_json_pointer::{Fields, SelectorPath, path, place};
///
/// #[derive(Fields)]
/// struct Pod { containers: Vec<Container> }
/// #[derive(Fields)]
/// struct Container { name: String, image: String }
///
/// fn container(name: &str) -> SelectorPath<Pod, Container, place::Item> {
///     path!(Pod, containers[.name == name])
/// }
///
/// let image = container("app").join(path!(Container, image));
/// assert_eq!(image.to_string(), r#"/containers[.name == "app"]/image"#);
/// # }
/// ```
pub struct SelectorPath<R: ?Sized, T, P: Place = Field>(
    /// Its pointer has a placeholder token for each selector.
    pub(super) TypedPath<R, T, P>,
);

impl<R: ?Sized, T, P: Place> SelectorPath<R, T, P> {
    /// This path, and then `tail`, which starts at this one's target.
    #[must_use]
    pub fn join<Q: EditPath<T>>(
        &self,
        tail: Q,
    ) -> SelectorPath<R, Q::Target, <Q::Place as Place>::After<P>>
    where
        P: Open,
    {
        SelectorPath(self.0.concat(tail.into_unresolved()))
    }
}

macro_rules! edit_paths {
    ($($path:ty, |$this:ident| $owned:expr;)*) => {$(
        impl<R: ?Sized, T, P: Place> sealed::AnyPath for $path {}

        #[diagnostic::do_not_recommend]
        impl<R: ?Sized, T, P: Place> EditPath<R> for $path {
            type Target = T;
            type Place = P;
            type After<S: ?Sized, Q: Place> = SelectorPath<S, T, P::After<Q>>;

            fn into_unresolved(self) -> TypedPath<R, T, P> {
                let $this = self;
                $owned
            }

            fn wrap<S: ?Sized, Q: Place>(path: TypedPath<S, T, P::After<Q>>) -> Self::After<S, Q> {
                SelectorPath(path)
            }
        }
    )*};
}

edit_paths! {
    SelectorPath<R, T, P>, |path| path.0;
    &SelectorPath<R, T, P>, |path| path.0.clone();
}

/// For code that chooses between a path with a selector and one without.
impl<R: ?Sized, T, P: Place> From<TypedPath<R, T, P>> for SelectorPath<R, T, P> {
    fn from(path: TypedPath<R, T, P>) -> Self {
        Self(path)
    }
}

impl<R: ?Sized, T, P: Place> Clone for SelectorPath<R, T, P> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// The pointer's plain form, with each selector in brackets. It is for people, and does not parse.
impl<R: ?Sized, T, P: Place> fmt::Display for SelectorPath<R, T, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, token) in (0..).zip(raw::tokens(self.0.pointer.as_str())) {
            match self.0.info.selectors().find(|&(at, _)| at == position) {
                Some((_, selector)) => write!(f, "{selector}")?,
                None => write!(f, "/{}", token.text)?,
            }
        }
        Ok(())
    }
}

impl<R: ?Sized, T, P: Place> fmt::Debug for SelectorPath<R, T, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SelectorPath").field(&format_args!("{self}")).finish()
    }
}
