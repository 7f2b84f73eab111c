use alloc::boxed::Box;
use alloc::string::String;
use core::any;
use core::fmt::{self, Display};

use crate::message::Shown;

/// [`try_path!`](crate::try_path) cannot tell what a field or a map key is called in the JSON.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct PathError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    type_name: &'static str,
    field: &'static str,
    cause: Cause,
}

/// The cause of a [`PathError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PathErrorKind {
    /// The type's `Deserialize` gives no list of names, as with `flatten` or a tuple struct.
    NoList,
    /// No name in the list is the field's, apart from case and punctuation.
    NoMatch,
    /// Several names in the list are the field's, apart from case and punctuation.
    Ambiguous,
    /// The field is read under several names, and it cannot be found out which one is written.
    Aliased,
    /// The name that was spelled out with `as` is not the one that the type writes.
    WrongName,
    /// A map key does not serialize as the name of a member.
    InvalidKey,
}

/// The names that a type's `Deserialize` accepts.
type Names = &'static [&'static str];

/// A [`PathErrorKind`], with what its message needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    NoList,
    NoMatch(Names),
    Ambiguous(Names),
    Aliased(Names),
    /// The field has two spellings, and `as` cannot be checked against the one that is written.
    UnverifiedSpelling(Names),
    NotListed(Names),
    WrittenAs(&'static str),
    DerivedOtherwise,
    InvalidKey(String),
}

impl PathError {
    #[inline]
    pub(super) fn new<T>(field: &'static str, cause: Cause) -> Self {
        Self(Box::new(Details { type_name: any::type_name::<T>(), field, cause }))
    }

    /// What went wrong.
    pub fn kind(&self) -> PathErrorKind {
        match self.0.cause {
            Cause::NoList => PathErrorKind::NoList,
            Cause::NoMatch(_) => PathErrorKind::NoMatch,
            Cause::Ambiguous(_) => PathErrorKind::Ambiguous,
            Cause::Aliased(_) | Cause::UnverifiedSpelling(_) => PathErrorKind::Aliased,
            Cause::NotListed(_) | Cause::WrittenAs(_) | Cause::DerivedOtherwise => {
                PathErrorKind::WrongName
            }
            Cause::InvalidKey(_) => PathErrorKind::InvalidKey,
        }
    }

    /// The field or the key's expression, as the path spells it.
    pub fn field(&self) -> &'static str {
        self.0.field
    }
}

impl Display for PathError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { type_name, field, cause } = &*self.0;
        write!(f, "cannot tell the JSON name of `{field}` in `{type_name}`: ")?;
        match cause {
            Cause::NoList => f.write_str("its Deserialize lists no names")?,
            Cause::NoMatch(names) => write!(f, "none of {names:?} is like it")?,
            Cause::Ambiguous(names) => write!(f, "several of {names:?} are like it")?,
            Cause::Aliased(names) => write!(f, "it is read as any of {names:?}")?,
            Cause::UnverifiedSpelling(names) => {
                return write!(
                    f,
                    "it is read as any of {names:?}, and nothing shows which is written; use an untyped pointer, or derive Fields"
                );
            }
            Cause::NotListed(names) => {
                return write!(f, "the name spelled out is not among {names:?}");
            }
            Cause::WrittenAs(name) => {
                return write!(f, "the name spelled out is only an alias of {name:?}");
            }
            Cause::DerivedOtherwise => {
                return f.write_str(
                    "the derive knows another name than the one spelled out; leave out the `as`",
                );
            }
            Cause::InvalidKey(reason) => return Shown(reason).fmt(f),
        }
        write!(f, "; spell it out, as in `{field} as \"name\"`, or derive Fields")
    }
}
