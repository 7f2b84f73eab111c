//! serde's attributes, as far as they affect a path.

use proc_macro2::TokenStream;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Expr, ExprPath, LitStr, Result, Token, token};

use crate::case::Case;

/// The attributes of a type, a variant or a field. serde's own derive checks which may be used where.
#[derive(Default)]
pub struct Attributes {
    pub rename: Option<String>,
    pub rename_all: Option<Case>,
    pub rename_all_fields: Option<Case>,
    pub tag: Option<String>,
    pub content: Option<String>,
    pub untagged: bool,
    pub transparent: bool,
    pub flatten: bool,
    pub skip: bool,
    pub skip_if: bool,
    /// `default` without a function, which uses the `Default` trait.
    pub has_default: bool,
    pub has_default_function: bool,
    pub with: Option<ExprPath>,
    pub serialize_with: Option<ExprPath>,
    pub deserialize_with: Option<ExprPath>,
    pub bound: Option<TokenStream>,
}

/// These change nothing about where a value is written.
const HARMLESS: &[&str] = &[
    "alias",
    "borrow",
    "crate",
    "deny_unknown_fields",
    "expecting",
    "field_identifier",
    "from",
    "other",
    "skip_deserializing",
    "try_from",
    "variant_identifier",
];

impl Attributes {
    pub fn parse(attributes: &[Attribute]) -> Result<Self> {
        let mut parsed = Self::default();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("serde")) {
            attribute.parse_nested_meta(|meta| parsed.add(&meta))?;
        }
        Ok(parsed)
    }

    pub fn has_own_serializer(&self) -> bool {
        self.with.is_some() || self.serialize_with.is_some()
    }

    pub fn has_own_deserializer(&self) -> bool {
        self.with.is_some() || self.deserialize_with.is_some()
    }

    fn add(&mut self, meta: &ParseNestedMeta<'_>) -> Result<()> {
        let text = || meta.value()?.parse::<LitStr>();
        let case = || for_serializing(meta)?.as_ref().map(Case::parse).transpose();
        match &*meta.path.require_ident()?.to_string() {
            "rename" => {
                self.rename = for_serializing(meta)?.map(|name| name.value()).or(self.rename.take())
            }
            "rename_all" => self.rename_all = case()?.or(self.rename_all),
            "rename_all_fields" => self.rename_all_fields = case()?.or(self.rename_all_fields),
            "bound" => {
                self.bound = for_serializing(meta)?
                    .map(|bound| bound.parse())
                    .transpose()?
                    .or(self.bound.take())
            }
            "tag" => self.tag = Some(text()?.value()),
            "content" => self.content = Some(text()?.value()),
            "untagged" => self.untagged = true,
            "transparent" => self.transparent = true,
            "flatten" => self.flatten = true,
            "skip" | "skip_serializing" => self.skip = true,
            "skip_serializing_if" => self.skip_if = text().map(|_| true)?,
            "default" if meta.input.peek(Token![=]) => {
                self.has_default_function = text().map(|_| true)?
            }
            "default" => self.has_default = true,
            "with" => self.with = Some(text()?.parse()?),
            "serialize_with" => self.serialize_with = Some(text()?.parse()?),
            "deserialize_with" => self.deserialize_with = Some(text()?.parse()?),
            "into" | "remote" | "getter" => {
                return Err(meta.error(
                    "`Fields` cannot follow this: the JSON is that of another type, so write the paths for that one",
                ));
            }
            name if HARMLESS.contains(&name) => {
                if meta.input.peek(Token![=]) {
                    meta.value()?.parse::<Expr>()?;
                }
            }
            _ => {
                return Err(meta.error(
                    "`Fields` does not know this attribute, and does not guess what it does",
                ));
            }
        }
        Ok(())
    }
}

/// The text of `name = "…"` or of `name(serialize = "…")`.
fn for_serializing(meta: &ParseNestedMeta<'_>) -> Result<Option<LitStr>> {
    if !meta.input.peek(token::Paren) {
        return meta.value()?.parse().map(Some);
    }
    let mut found = None;
    meta.parse_nested_meta(|direction| {
        let text = direction.value()?.parse()?;
        if direction.path.is_ident("serialize") {
            found = Some(text);
        }
        Ok(())
    })?;
    Ok(found)
}
