use serde_json::Value;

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
}

/// Top-level members that give a schema away.
const SCHEMA_SIGNS: &[&str] = &[
    "$schema",
    "$id",
    "$anchor",
    "$defs",
    "definitions",
    "properties",
    "patternProperties",
    "additionalProperties",
    "prefixItems",
    "allOf",
    "anyOf",
    "oneOf",
    "not",
    "enum",
    "const",
];
const SCHEMA_TYPES: &[&str] =
    &["object", "array", "string", "number", "integer", "boolean", "null"];

impl Dialect {
    /// The dialect that `doc` declares in `openapi`, `swagger` or `$schema`. Without a known
    /// declaration, it is 2020-12 if the top level has schema keywords, and otherwise plain.
    pub fn detect(doc: &Value) -> Self {
        Self::declared(doc).unwrap_or(if looks_like_schema(doc) {
            Self::Draft2020_12
        } else {
            Self::Plain
        })
    }

    pub(super) fn declared(doc: &Value) -> Option<Self> {
        // In YAML, an unquoted version is a number.
        let is_version = |name: &str, prefix: &str| match doc.get(name) {
            Some(Value::String(version)) => version.starts_with(prefix),
            Some(Value::Number(version)) => alloc::format!("{version}").starts_with(prefix),
            _ => false,
        };
        let versions = [
            ("openapi", "3.0", Self::OpenApi3_0),
            ("openapi", "3.", Self::OpenApi3_1),
            ("swagger", "2", Self::Swagger2),
        ];
        let api = versions.into_iter().find(|(name, prefix, _)| is_version(name, prefix));
        api.map(|(.., dialect)| dialect).or_else(|| Self::of_schema(doc))
    }

    pub(super) fn of_schema(schema: &Value) -> Option<Self> {
        let (_, path) = schema.get("$schema")?.as_str()?.split_once("json-schema.org/")?;
        let drafts = [
            ("draft-04/", Self::Draft4),
            ("draft-06/", Self::Draft6),
            ("draft-07/", Self::Draft7),
            ("draft/2019-09/", Self::Draft2019_09),
            ("draft/2020-12/", Self::Draft2020_12),
        ];
        drafts.into_iter().find(|(prefix, _)| path.starts_with(prefix)).map(|(_, dialect)| dialect)
    }

    pub(super) fn id_keyword(self) -> Option<&'static str> {
        match self {
            Self::Draft4 => Some("id"),
            Self::Swagger2 | Self::OpenApi3_0 | Self::Plain => None,
            _ => Some("$id"),
        }
    }

    /// Whether the keywords beside a schema's `$ref` count. These dialects also have `$anchor`.
    pub(super) fn applies_siblings(self) -> bool {
        matches!(self, Self::Draft2019_09 | Self::Draft2020_12 | Self::OpenApi3_1)
    }

    pub(super) fn is_api(self) -> bool {
        matches!(self, Self::Swagger2 | Self::OpenApi3_0 | Self::OpenApi3_1)
    }
}

pub(super) fn looks_like_schema(doc: &Value) -> bool {
    let is_type = |name: &Value| name.as_str().is_some_and(|name| SCHEMA_TYPES.contains(&name));
    let has_type = doc.get("type").is_some_and(|name| is_type(name) || is_type(&name[0]));
    has_type || SCHEMA_SIGNS.iter().any(|&sign| doc.get(sign).is_some())
}
