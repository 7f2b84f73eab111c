//! serde's attributes, as far as they affect a path or a patch.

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
    /// `skip` or `skip_serializing`.
    pub skip: bool,
    /// `skip` or `skip_deserializing`.
    pub is_unread: bool,
    pub skip_if: Option<ExprPath>,
    /// `default` without a function, which uses the `Default` trait.
    pub has_default: bool,
    pub default_function: Option<ExprPath>,
    pub with: Option<ExprPath>,
    pub serialize_with: Option<ExprPath>,
    pub deserialize_with: Option<ExprPath>,
    /// Set if `with` names the field's own type, as in `with = "Option"`.
    pub with_own_type: Option<OwnType>,
    pub bound: Option<TokenStream>,
    pub read_names: ReadNames,
    /// `from` or `try_from`.
    pub is_converted: bool,
    /// `borrow`.
    pub borrows: bool,
}

/// The type of a field, which has no type or const parameters.
pub struct OwnType {
    pub as_written: TokenStream,
    /// With `'static` for each lifetime parameter, so that a constant can name it.
    pub as_static: TokenStream,
}

/// The names for deserializing, which may differ from those for serializing.
#[derive(Default)]
pub struct ReadNames {
    pub rename: Option<String>,
    pub rename_all: Option<Case>,
    pub rename_all_fields: Option<Case>,
    pub aliases: Vec<String>,
}

/// These change nothing about where a value is written.
const HARMLESS: &[&str] = &[
    "crate",
    "deny_unknown_fields",
    "expecting",
    "field_identifier",
    "other",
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
        let cases = |written: &mut Option<Case>, read: &mut Option<Case>| {
            for (case, text) in [written, read].into_iter().zip(by_direction(meta)?) {
                *case = text.as_ref().map(Case::parse).transpose()?.or(*case);
            }
            Ok::<_, syn::Error>(())
        };
        match &*meta.path.require_ident()?.to_string() {
            "rename" => {
                let [written, read] = by_direction(meta)?.map(|name| name.map(|name| name.value()));
                self.rename = written.or(self.rename.take());
                self.read_names.rename = read.or(self.read_names.rename.take());
            }
            "rename_all" => cases(&mut self.rename_all, &mut self.read_names.rename_all)?,
            "rename_all_fields" => {
                cases(&mut self.rename_all_fields, &mut self.read_names.rename_all_fields)?;
            }
            "bound" => {
                let [written, _] = by_direction(meta)?;
                self.bound = written.map(|bound| bound.parse()).transpose()?.or(self.bound.take());
            }
            "tag" => self.tag = Some(text()?.value()),
            "content" => self.content = Some(text()?.value()),
            "untagged" => self.untagged = true,
            "transparent" => self.transparent = true,
            "flatten" => self.flatten = true,
            "skip" => (self.skip, self.is_unread) = (true, true),
            "skip_serializing" => self.skip = true,
            "skip_deserializing" => self.is_unread = true,
            "alias" => self.read_names.aliases.push(text()?.value()),
            "from" | "try_from" => self.is_converted = text().map(|_| true)?,
            "borrow" => {
                self.borrows = true;
                skip_value(meta)?;
            }
            "skip_serializing_if" => self.skip_if = Some(text()?.parse()?),
            "default" if meta.input.peek(Token![=]) => {
                self.default_function = Some(text()?.parse()?)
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
            name if HARMLESS.contains(&name) => skip_value(meta)?,
            _ => {
                return Err(meta.error(
                    "`Fields` does not know this attribute, and does not guess what it does",
                ));
            }
        }
        Ok(())
    }
}

fn skip_value(meta: &ParseNestedMeta<'_>) -> Result<()> {
    if meta.input.peek(Token![=]) {
        meta.value()?.parse::<Expr>()?;
    }
    Ok(())
}

/// The texts for serializing and for deserializing, from `name = "…"` or from
/// `name(serialize = "…", deserialize = "…")`.
fn by_direction(meta: &ParseNestedMeta<'_>) -> Result<[Option<LitStr>; 2]> {
    if !meta.input.peek(token::Paren) {
        let text: LitStr = meta.value()?.parse()?;
        return Ok([Some(text.clone()), Some(text)]);
    }
    let mut found = [None, None];
    meta.parse_nested_meta(|direction| {
        found[usize::from(!direction.path.is_ident("serialize"))] =
            Some(direction.value()?.parse()?);
        Ok(())
    })?;
    Ok(found)
}
