//! A YAML or TOML document, with the places of its values in the text.

use typed_json_pointer::Limits;

use super::tree::Tree;
use super::{mixed_breaks, toml, yaml};

pub enum Traced {
    /// One document of the file, by its index.
    Yaml(yaml::read::Stream, usize),
    Toml(toml::read::Parsed),
}

impl Traced {
    pub fn tree(&self) -> &Tree {
        match self {
            Self::Yaml(stream, index) => &stream.documents[*index],
            Self::Toml(parsed) => &parsed.tree,
        }
    }

    /// Where a part of [`tree`](Self::tree) starts.
    pub fn offset(&self, part: &Tree) -> Option<usize> {
        match self {
            Self::Yaml(stream, _) => stream.offset(part),
            Self::Toml(parsed) => parsed.offset(part),
        }
    }

    /// `text`, which this was read from, changed so that it reads as `edited`, or why it cannot be.
    pub fn rewrite(&self, text: &str, edited: &Tree, limits: &Limits) -> Result<String, String> {
        let new = match self {
            Self::Yaml(stream, index) => yaml::edit::rewrite(text, stream, *index, edited, limits),
            Self::Toml(_) => toml::edit::rewrite(text, edited, limits),
        }?;
        Ok(mixed_breaks::restored(text, &new).unwrap_or(new))
    }
}
