//! The references that are not spelled `$ref`.

use alloc::string::String;

use super::lookup::{Library, Miss, Resolver, Spot};
use super::role::Link;
use super::scope::Scope;
use super::trail::Key;
use super::uri;

pub(super) enum Found<'r> {
    /// The text is no reference here, or there is nothing to do about it.
    Nothing,
    Value(Spot<'r>),
    /// The URI of a file that is not part of the description.
    File(String),
}

pub(super) struct Links<'l, 'r> {
    pub library: Library<'l, 'r>,
    pub resolver: &'l mut Resolver<'r>,
    pub root: Spot<'r>,
}

/// Whether a text that may be a component's name is a URI instead.
pub(super) fn is_uri(text: &str) -> bool {
    text.contains(['/', '#', ':'])
        || [".json", ".yaml", ".yml"].iter().any(|end| text.ends_with(end))
}

/// The fragment of the schema that a discriminator knows by `name`.
pub(super) fn schema_fragment(name: &str) -> String {
    Key::pointer(["components", "schemas", name].map(Key::Name)).to_uri_fragment()
}

impl<'r> Links<'_, 'r> {
    pub fn resolve(
        &mut self,
        link: Link,
        spot: Spot<'r>,
        written: &str,
    ) -> Result<Found<'r>, Miss> {
        let from = spot.scope;
        let knows = |keyword| from.dialect.rules().knows(keyword, spot.value);
        let target = match link {
            Link::Dynamic if knows("$dynamicRef") => self.hop(from, written),
            Link::Recursive if knows("$recursiveRef") => self.hop(from, written),
            Link::Dynamic | Link::Recursive => return Ok(Found::Nothing),
            Link::Mapping if !from.dialect.is_api() && !self.root.scope.dialect.is_api() => {
                return Ok(Found::Nothing);
            }
            Link::Mapping if !is_uri(written) => {
                let own = self.at_document_root(from, from);
                self.here_or_in_entry(own, &schema_fragment(written))
            }
            Link::Scheme if !is_uri(written) => return Ok(Found::Nothing),
            Link::Mapping | Link::Scheme => self.here_or_in_entry(from, written),
            Link::Operation => match self.here_or_in_entry(from, written) {
                // That is an operation of another API.
                Err(Miss::Absent(want)) if !uri::is_local(&want.uri) => {
                    return Ok(Found::File(want.uri));
                }
                outcome => outcome,
            },
            Link::File if uri::is_absolute(written) => return Ok(Found::Nothing),
            Link::File => {
                let base = &self.library.registry.index.resource(from).base;
                return Ok(Found::File(uri::join(base, uri::split(written).0)?));
            }
        };
        target.map(Found::Value)
    }

    fn hop(&mut self, from: Scope, reference: &str) -> Result<Spot<'r>, Miss> {
        self.resolver.hop(self.library, Some(from), reference)
    }

    /// No tool rewrites these links, so the parts of a project write fragments of its entry.
    fn here_or_in_entry(&mut self, from: Scope, reference: &str) -> Result<Spot<'r>, Miss> {
        match self.hop(from, reference) {
            Err(Miss::Stopped { .. }) if reference.starts_with('#') => {
                self.in_entry(from, reference)
            }
            outcome => outcome,
        }
    }

    pub fn in_entry(&mut self, from: Scope, fragment: &str) -> Result<Spot<'r>, Miss> {
        self.hop(self.at_document_root(from, self.root.scope), fragment)
    }

    /// `from`, as if it stood outside any `$id` in the document of `other`.
    fn at_document_root(&self, from: Scope, other: Scope) -> Scope {
        let index = &self.library.registry.index;
        Scope { resource: index.documents[index.resource(other).document], ..from }
    }
}
