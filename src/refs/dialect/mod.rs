//! The dialects: JSON Schema's drafts, OpenAPI, AsyncAPI and plain JSON.
//!
//! Each [`Dialect`] has a table of [`Rules`] (in `json_schema`, `openapi` or `asyncapi`) that says
//! how it identifies schemas, which keywords it knows, and what kind of object each member holds. A
//! walk down a document carries a `Scope`, which looks up each member in the table and so gives
//! every value a `Role`. The later stages ask the role and the table, not the dialect's name.
//!
//! To add a dialect, add its variant and its name here, list it in `ALL` and in `DRAFTS` or `APIS`,
//! and write its table, usually as changes to the previous version's. If it has a new kind of
//! object, add a `Kind` in `role`. A draft with a new way to identify schemas also joins the list in
//! `registry/identify.rs`. Describe the dialect in `docs/refs.md`.

mod asyncapi;
pub(super) mod json_schema;
mod openapi;
pub(super) mod role;
pub(super) mod rules;
pub(super) mod scope;

use alloc::string::{String, ToString};
use core::fmt;
use core::str::FromStr;

use rules::{Api, IdKeywords, Rules};
use serde_json::Value;

use crate::message::Shown;

/// The rules for where references and identifiers stand, and for the siblings of a `$ref`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// JSON Schema draft 04, with `id`.
    Draft4,
    /// JSON Schema draft 06.
    Draft6,
    /// JSON Schema draft 07.
    Draft7,
    /// JSON Schema 2019-09.
    Draft2019_09,
    /// JSON Schema 2020-12.
    Draft2020_12,
    /// Swagger 2.0.
    Swagger2,
    /// OpenAPI 3.0.
    OpenApi3_0,
    /// OpenAPI 3.1.
    OpenApi3_1,
    /// Any JSON. Every object with a string `$ref` is a reference, and nothing is an identifier.
    Plain,
    /// OpenAPI 3.2.
    OpenApi3_2,
    /// AsyncAPI 2.0 to 2.6.
    AsyncApi2,
    /// AsyncAPI 3.0 and 3.1.
    AsyncApi3,
}

impl Dialect {
    const DRAFTS: [Self; 5] =
        [Self::Draft4, Self::Draft6, Self::Draft7, Self::Draft2019_09, Self::Draft2020_12];

    /// Within a major version, the newest comes first.
    const APIS: [Self; 6] = {
        use Dialect::*;
        [OpenApi3_2, OpenApi3_1, OpenApi3_0, Swagger2, AsyncApi3, AsyncApi2]
    };

    pub(crate) fn rules(self) -> &'static Rules {
        match self {
            Self::Draft4 => &json_schema::DRAFT_4,
            Self::Draft6 => &json_schema::DRAFT_6,
            Self::Draft7 => &json_schema::DRAFT_7,
            Self::Draft2019_09 => &json_schema::DRAFT_2019,
            Self::Draft2020_12 => &json_schema::DRAFT_2020,
            Self::Plain => &json_schema::PLAIN,
            Self::Swagger2 => &openapi::SWAGGER_2,
            Self::OpenApi3_0 => &openapi::OPENAPI_3_0,
            Self::OpenApi3_1 => &openapi::OPENAPI_3_1,
            Self::OpenApi3_2 => &openapi::OPENAPI_3_2,
            Self::AsyncApi2 => &asyncapi::ASYNCAPI_2,
            Self::AsyncApi3 => &asyncapi::ASYNCAPI_3,
        }
    }

    /// The dialect that `doc` declares in `openapi`, `swagger`, `asyncapi` or `$schema`. Without a
    /// known declaration, it is 2020-12 if it has the keywords of a schema, and otherwise plain.
    pub fn detect(doc: &Value) -> Self {
        Self::declared(doc).unwrap_or_else(|| Self::guessed(doc))
    }

    pub(crate) fn guessed(doc: &Value) -> Self {
        if json_schema::looks_like_schema(doc) { Self::Draft2020_12 } else { Self::Plain }
    }

    /// The dialect that `doc` states. A minor version that is too new is read as the newest known
    /// one.
    pub(crate) fn declared(doc: &Value) -> Option<Self> {
        let declares = |api: &Api| {
            version(doc, api)
                .is_some_and(|(major, minor)| major == api.major && minor >= api.minors.0)
        };
        let api = Self::APIS.into_iter().find(|dialect| dialect.api().is_some_and(declares));
        api.or_else(|| Self::of_meta_schema(doc.get("$schema")?.as_str()?))
    }

    pub(crate) fn of_meta_schema(uri: &str) -> Option<Self> {
        let exact = Self::DRAFTS.into_iter().find(|draft| draft.rules().meta_schema == Some(uri));
        if exact.is_some() {
            return exact;
        } else if uri.starts_with("https://spec.openapis.org/oas/") && uri.contains("/dialect/") {
            return Some(Self::Draft2020_12);
        }
        // Real files vary the scheme, the `#` at the end, and the name of the meta-schema.
        let path = draft_path(uri)?;
        Self::DRAFTS
            .into_iter()
            .find(|draft| draft.rules().meta_schema.and_then(draft_path) == Some(path))
    }

    /// The member of `doc` that declares a version for which there is no table, and that version.
    pub(crate) fn unknown_version(doc: &Value) -> Option<(&'static str, String)> {
        let (mut stated, mut is_known) = (None, false);
        for dialect in Self::APIS {
            let api = dialect.api()?;
            let Some((major, minor)) = version(doc, api) else { continue };
            stated.get_or_insert(api);
            is_known |= major == api.major && (api.minors.0..=api.minors.1).contains(&minor);
        }
        if let (Some(api), false) = (stated, is_known) {
            return Some((api.keyword, version_text(doc, api)?));
        }
        let keyword = Self::declared(doc).and_then(|dialect| dialect.api()?.dialect_keyword);
        let uri = doc.get(keyword.unwrap_or("$schema"))?.as_str()?;
        // Any other `$schema` may just as well name the schema of a configuration file.
        (Self::of_meta_schema(uri).is_none() && (keyword.is_some() || draft_path(uri).is_some()))
            .then(|| (keyword.unwrap_or("$schema"), uri.into()))
    }

    pub(crate) fn identifiers(self) -> Option<IdKeywords> {
        self.rules().identifiers
    }

    /// Whether the keywords beside a schema's `$ref` count.
    pub(crate) fn applies_siblings(self) -> bool {
        self.identifiers() == Some(IdKeywords::Anchors)
    }

    pub(crate) fn api(self) -> Option<&'static Api> {
        self.rules().api.as_ref()
    }

    pub(crate) fn is_api(self) -> bool {
        self.api().is_some()
    }
}

/// The part of a meta-schema's URI that names the draft, such as `draft-07`.
fn draft_path(uri: &str) -> Option<&str> {
    let (_, path) = uri.split_once("json-schema.org/")?;
    let after_prefix = path.strip_prefix("draft/").unwrap_or(path);
    Some(after_prefix.split_once('/')?.0)
}

/// The version may be a number, because YAML reads an unquoted `2.0` as one.
fn version_text(doc: &Value, api: &Api) -> Option<String> {
    match doc.get(api.keyword)? {
        Value::String(version) => Some(version.clone()),
        Value::Number(version) => Some(version.to_string()),
        _ => None,
    }
}

fn version(doc: &Value, api: &Api) -> Option<(u32, u32)> {
    let text = version_text(doc, api)?;
    let mut numbers = text.split(['.', '-']).map(|number| number.parse().ok());
    Some((numbers.next()??, numbers.next().flatten().unwrap_or(0)))
}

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
        for (number, dialect) in Dialect::ALL.iter().enumerate() {
            write!(f, "{} {dialect}", if number > 0 { "," } else { "" })?;
        }
        Ok(())
    }
}
