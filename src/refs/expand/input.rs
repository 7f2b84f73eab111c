//! What an output is made from.

use alloc::format;
use alloc::string::String;

use serde_json::Value;

use crate::pointer::forms::percent_decode;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::{Kind, Role};
use crate::refs::dialect::scope::Scope;
use crate::refs::error::{RefError, RefErrorKind};
use crate::refs::graph::embed::Embedder;
use crate::refs::graph::{Graph, ResolvedRef};
use crate::refs::location::Location;
use crate::refs::maps::Address;
use crate::refs::path::{ChildKey, PathId};
use crate::refs::registry::Registry;
use crate::refs::registry::index::Resource;
use crate::refs::resolve::explain::Reporter;
use crate::refs::resolve::lookup::{ScopedNode, Unresolved};
use crate::refs::uri;

/// The path of an object in the output to which targets can be added.
pub(super) type SectionPath = &'static [&'static str];

pub(super) struct Input<'r> {
    pub registry: &'r Registry<'r>,
    pub graph: Graph<'r>,
    pub embedder: Embedder<'r>,
}

/// Why there is no output.
pub(super) enum ExpandError {
    Whole(RefErrorKind),
    At(RefError),
}

impl<E: Into<RefErrorKind>> From<E> for ExpandError {
    fn from(cause: E) -> Self {
        Self::Whole(cause.into())
    }
}

impl<'r> Input<'r> {
    pub fn new(registry: &'r Registry<'r>, uri: &str) -> Result<Self, ExpandError> {
        let input = registry.with_view(|view| {
            let (mut graph, mut embedder) = (Graph::of_entry(view, uri)?, Embedder::default());
            embedder.explore(view, &mut graph);
            graph.lint(view);
            Ok(Self { registry, graph, embedder })
        });
        let input = input.map_err(ExpandError::At)?;
        let broken = &input.graph.broken;
        // If they are too many to sort, any one will do.
        let first = input
            .reporter()
            .errors(broken, 1)
            .or_else(|_| input.reporter().errors(&broken[..1], 1))?;
        first.into_iter().next().map_or(Ok(input), |error| Err(ExpandError::At(error)))
    }

    pub fn reporter(&self) -> Reporter<'_, 'r> {
        Reporter::new(self.registry, &self.graph.resolver.paths)
    }

    pub fn location(&self, path: PathId) -> Location {
        self.reporter().location(path)
    }

    pub fn refuse(&self, edge: &ResolvedRef<'_>, kind: RefErrorKind) -> ExpandError {
        ExpandError::At(self.reporter().at_reference(
            edge.node,
            edge.written,
            &Unresolved::Other(kind),
        ))
    }

    pub fn dialect(&self) -> Dialect {
        self.graph.root.scope.dialect
    }

    pub fn resource(&self, scope: Scope) -> &'r Resource {
        self.registry.index.resource(scope)
    }

    /// The number of the embedded resource that `scope` is in.
    #[inline]
    pub fn embedded(&self, scope: Scope) -> Option<usize> {
        self.embedder.number(&self.registry.index, scope)
    }

    pub fn is_in_root_resource(&self, scope: Scope) -> bool {
        self.resource(scope).root.address == self.resource(self.graph.root.scope).root.address
    }

    /// Whether `scope` is in the resource whose root is the output's.
    pub fn is_in_top_resource(&self, scope: Scope) -> bool {
        self.resource(scope).root.address == Address::of(self.graph.root.value)
    }

    pub fn is_external(&self, scope: Scope) -> bool {
        self.resource(scope).document != self.resource(self.graph.root.scope).document
    }

    /// The scope in which the parent of `step` was read.
    pub fn parent_scope(&self, path: PathId) -> Option<Scope> {
        let paths = &self.graph.resolver.paths;
        self.graph.scanner.scope(paths.value(paths.parent(path)?))
    }

    /// Whether `site` is one of the schemas that a discriminator chooses from by name.
    pub fn is_alternative(&self, edge: &ResolvedRef<'_>) -> bool {
        (self.dialect().is_api() || edge.node.scope.dialect.is_api())
            && self.parent_scope(edge.node.path).is_some_and(|list| list.role == Role::Alternatives)
    }

    /// Where the output's dialect keeps things for reuse.
    pub fn sections(&self) -> &'static [(Kind, SectionPath)] {
        match (self.dialect(), self.dialect().api()) {
            (Dialect::Plain, _) => &[],
            (_, Some(api)) if self.graph.root.scope.role == Role::One(Kind::Api) => api.sections,
            (dialect, _) if dialect.applies_siblings() => &[(Kind::Schema, &["$defs"])],
            _ => &[(Kind::Schema, &["definitions"])],
        }
    }

    pub fn section(&self, role: Role) -> Option<SectionPath> {
        self.sections().iter().find(|section| Role::One(section.0) == role).map(|section| section.1)
    }

    /// The target's own name or its file's. An API allows few characters in it.
    pub fn preferred_name(&self, target: &ScopedNode<'_>) -> String {
        let document = &self.registry.documents[self.resource(target.scope).document];
        let (stem, _) = uri::file_name(&document.uri);
        let name = match self.graph.resolver.paths.key(target.path) {
            Some(ChildKey::Name(name)) => name.into(),
            Some(ChildKey::Index(index)) => format!("{index}").into(),
            None => percent_decode(stem).unwrap_or(stem.into()),
        };
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | '_');
        match &*name {
            "" | "-" => "_".into(),
            name if self.dialect().is_api() => name.replace(|c| !is_allowed(c), "_"),
            name => name.into(),
        }
    }

    /// `value`, and then each value that its `$ref`s lead to, as far as that stays cheap.
    pub fn chain(&self, value: &'r Value) -> impl Iterator<Item = &'r Value> {
        core::iter::successors(Some(value), |value| Some(self.graph.target(value)?.value))
            .take(crate::limits::MAX_RECURSION)
    }
}
