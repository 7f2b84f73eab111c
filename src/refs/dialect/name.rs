//! The names that dialects have on a command line or in a configuration.

use alloc::string::String;
use core::fmt;
use core::str::FromStr;

use super::Dialect;
use crate::message::Shown;

/// A text is not the name of a [`Dialect`]. The message lists the names.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ParseDialectError(String);

impl Dialect {
    /// Every dialect. A later release may add some.
    pub const ALL: &'static [Self] = &[
        Self::Draft4,
        Self::Draft6,
        Self::Draft7,
        Self::Draft2019_09,
        Self::Draft2020_12,
        Self::Swagger2,
        Self::OpenApi3_0,
        Self::OpenApi3_1,
        Self::OpenApi3_2,
        Self::AsyncApi2,
        Self::AsyncApi3,
        Self::Plain,
    ];

    /// The name that `Display` writes, and that `FromStr` and `jptr refs --dialect` take.
    ///
    /// ```
    /// use typed_json_pointer::refs::Dialect;
    ///
    /// assert_eq!(Dialect::Draft7.name(), "draft-07");
    /// assert_eq!("openapi-3.1".parse(), Ok(Dialect::OpenApi3_1));
    /// ```
    pub const fn name(self) -> &'static str {
        match self {
            Self::Draft4 => "draft-04",
            Self::Draft6 => "draft-06",
            Self::Draft7 => "draft-07",
            Self::Draft2019_09 => "2019-09",
            Self::Draft2020_12 => "2020-12",
            Self::Swagger2 => "swagger-2",
            Self::OpenApi3_0 => "openapi-3.0",
            Self::OpenApi3_1 => "openapi-3.1",
            Self::OpenApi3_2 => "openapi-3.2",
            Self::AsyncApi2 => "asyncapi-2",
            Self::AsyncApi3 => "asyncapi-3",
            Self::Plain => "plain",
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Dialect {
    type Err = ParseDialectError;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let named = Self::ALL.iter().find(|dialect| dialect.name() == name);
        named.copied().ok_or_else(|| ParseDialectError(name.into()))
    }
}

impl fmt::Display for ParseDialectError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\" is no dialect; use one of", Shown(&self.0))?;
        let mut separators = [" "].into_iter().chain(core::iter::repeat(", ")).zip(Dialect::ALL);
        separators.try_for_each(|(separator, dialect)| write!(f, "{separator}{dialect}"))
    }
}
