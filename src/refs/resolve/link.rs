//! The references that are not spelled `$ref`.

use alloc::string::String;

use super::lookup::{Lookup, Resolver, ScopedNode, Unresolved, View};
use crate::refs::dialect::role::{Kind, Link, Role};
use crate::refs::dialect::rules::section_for;
use crate::refs::dialect::scope::Scope;
use crate::refs::path::fragment_in;
use crate::refs::uri;

/// What a reference or a link leads to.
#[derive(Clone)]
pub(crate) enum Target<'r> {
    Inside(ScopedNode<'r>),
    /// The target stays outside the output, in the file that has this URI.
    Outside(String),
}

/// It is `Ok(None)` if the text is not a reference here, or needs no change in any output.
pub(crate) type LinkOutcome<'r> = Result<Option<Target<'r>>, Unresolved>;

pub(crate) struct LinkResolver<'l, 'r> {
    pub view: View<'l, 'r>,
    pub resolver: &'l mut Resolver<'r>,
    /// The root of the entry, in which some links are looked up.
    pub root: ScopedNode<'r>,
}

/// Whether a text that may be a component's name is a URI instead.
pub(crate) fn is_uri(text: &str) -> bool {
    text.contains(['/', '#', ':'])
        || [".json", ".yaml", ".yml"].iter().any(|end| text.ends_with(end))
}

/// Whether a security requirement in `scope` names a scheme by its URI.
pub(crate) fn is_scheme_uri(scope: Scope, text: &str) -> bool {
    scope.api().is_some_and(|api| api.has_scheme_uris) && is_uri(text)
}

/// The fragment of the schema that a discriminator knows by `name`.
pub(crate) fn schema_fragment(name: &str) -> String {
    fragment_in(&["components", "schemas"], name)
}

impl<'r> LinkResolver<'_, 'r> {
    pub fn resolve(&mut self, link: Link, node: ScopedNode<'r>, written: &str) -> LinkOutcome<'r> {
        let from = node.scope;
        let knows = |keyword| from.dialect.rules().knows(keyword, node.value);
        let target = match link {
            Link::Dynamic if knows("$dynamicRef") => self.lookup(from, written),
            Link::Recursive if knows("$recursiveRef") => self.lookup(from, written),
            Link::Dynamic | Link::Recursive => return Ok(None),
            Link::Mapping if !from.dialect.is_api() && !self.root.scope.dialect.is_api() => {
                return Ok(None);
            }
            Link::Mapping if !is_uri(written) => {
                let own = self.at_document_root(from, from);
                self.here_or_in_entry(own, &schema_fragment(written))
            }
            Link::Scheme if !is_scheme_uri(from, written) => return self.scheme(from, written),
            Link::Mapping | Link::Scheme => self.here_or_in_entry(from, written),
            Link::Operation => match self.here_or_in_entry(from, written) {
                Err(Unresolved::Missing(missing)) if !uri::is_local(&missing.uri) => {
                    // The operation belongs to another API.
                    return Ok(Some(Target::Outside(missing.uri)));
                }
                outcome => outcome,
            },
            Link::File if uri::is_absolute(written) && !uri::is_local(written) => return Ok(None),
            Link::Page if !self.page_needs_rebasing(from, written) => return Ok(None),
            Link::File | Link::Page => {
                let base = &self.view.registry.index.resource(from).base;
                return Ok(Some(Target::Outside(uri::join(base, uri::split(written).0)?)));
            }
        };
        target.map(|target| Some(Target::Inside(target)))
    }

    /// The security scheme `name` in the requirement's own document, unless the entry has one of
    /// that name.
    fn scheme(&mut self, from: Scope, name: &str) -> LinkOutcome<'r> {
        let own = self.at_document_root(from, from);
        if self.root.scope.role != Role::One(Kind::Api)
            || own.resource == self.at_document_root(from, self.root.scope).resource
        {
            return Ok(None);
        }
        let role = Role::One(Kind::SecurityScheme);
        let fragment = |scope: Scope| {
            let section = scope.api().and_then(|api| section_for(api.sections, role));
            fragment_in(section.unwrap_or_default(), name)
        };
        let outcome = match self.in_entry(from, &fragment(self.root.scope)) {
            Err(Unresolved::Stopped { .. }) => self.lookup(own, &fragment(own)).map(Some),
            other => other.map(|_| None),
        };
        match outcome {
            Err(Unresolved::Stopped { .. }) => Ok(None),
            other => Ok(other?.map(Target::Inside)),
        }
    }

    /// Whether the URI of a page would lead elsewhere from the output. A fragment is meant for the
    /// page that shows the API.
    fn page_needs_rebasing(&self, from: Scope, written: &str) -> bool {
        let path = uri::split(written).0;
        let join = |scope| uri::join(&self.view.registry.index.resource(scope).base, path).ok();
        !uri::is_absolute(written) && !path.is_empty() && join(from) != join(self.root.scope)
    }

    fn lookup(&mut self, from: Scope, reference: &str) -> Lookup<'r> {
        self.resolver.lookup(self.view, Some(from), reference)
    }

    /// Other bundlers do not rewrite these links, so authors write them relative to the entry.
    fn here_or_in_entry(&mut self, from: Scope, reference: &str) -> Lookup<'r> {
        match self.lookup(from, reference) {
            Err(Unresolved::Stopped { .. }) if reference.starts_with('#') => {
                self.in_entry(from, reference)
            }
            outcome => outcome,
        }
    }

    pub fn in_entry(&mut self, from: Scope, fragment: &str) -> Lookup<'r> {
        self.lookup(self.at_document_root(from, self.root.scope), fragment)
    }

    /// `from`, as if it stood outside any `$id` in the document of `other`.
    fn at_document_root(&self, from: Scope, other: Scope) -> Scope {
        let index = &self.view.registry.index;
        Scope { resource: index.documents[index.resource(other).document], ..from }
    }
}
