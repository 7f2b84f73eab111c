//! The explored graph from which an output is made, and the questions that all stages ask of it.

use alloc::format;
use alloc::string::String;

use crate::pointer::forms::percent_decode;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::{Kind, Role};
use crate::refs::dialect::rules::{DefsSection, SectionPath};
use crate::refs::dialect::scope::Scope;
use crate::refs::error::{RefError, RefErrorKind};
use crate::refs::graph::embed::Embedder;
use crate::refs::graph::lint::lint;
use crate::refs::graph::{Graph, ResolvedRef};
use crate::refs::location::Location;
use crate::refs::maps::Address;
use crate::refs::path::{ChildKey, PathId};
use crate::refs::registry::Registry;
use crate::refs::registry::index::Resource;
use crate::refs::resolve::explain::Reporter;
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::uri;

pub(super) struct Input<'r> {
    pub registry: &'r Registry<'r>,
    pub graph: Graph<'r>,
    pub embedder: Embedder<'r>,
}

/// Why there is no output.
pub(super) enum ExpandError {
    /// The cause concerns the output as a whole, and is reported with the entry's URI.
    Whole(RefErrorKind),
    Located(RefError),
}

impl<E: Into<RefErrorKind>> From<E> for ExpandError {
    fn from(cause: E) -> Self {
        Self::Whole(cause.into())
    }
}

impl<'r> Input<'r> {
    /// Explores the graph of `uri`, and fails with its first broken reference.
    pub fn new(registry: &'r Registry<'r>, uri: &str) -> Result<Self, ExpandError> {
        let input = registry.with_view(|view| {
            let (mut graph, mut embedder) = (Graph::of_entry(view, uri)?, Embedder::default());
            embedder.explore(view, &mut graph);
            lint(view, &mut graph);
            Ok(Self { registry, graph, embedder })
        });
        let input = input.map_err(ExpandError::Located)?;
        let first_of = |broken| input.reporter().errors(broken, 1);
        // If sorting the broken references would pass the memory budget, any one of them will do.
        let mut first =
            first_of(&input.graph.broken).or_else(|_| first_of(&input.graph.broken[..1]))?;
        first.pop().map_or(Ok(input), |error| Err(ExpandError::Located(error)))
    }

    pub fn reporter(&self) -> Reporter<'_, 'r> {
        Reporter::new(self.registry, self.graph.paths())
    }

    pub fn location(&self, path: PathId) -> Location {
        self.reporter().location(path)
    }

    pub fn error_at(&self, edge: &ResolvedRef<'_>, kind: RefErrorKind) -> ExpandError {
        ExpandError::Located(self.reporter().at_reference(edge.node, edge.written, &kind.into()))
    }

    pub fn not_embeddable(&self, edge: &ResolvedRef<'_>, target: ScopedNode<'_>) -> ExpandError {
        self.error_at(edge, RefErrorKind::NotEmbeddable(self.location(target.path)))
    }

    /// The dialect of the output.
    pub fn dialect(&self) -> Dialect {
        self.graph.root.scope.dialect
    }

    pub fn resource(&self, scope: Scope) -> &'r Resource {
        self.registry.index.resource(scope)
    }

    /// The number of the embedded resource that `scope` is in.
    pub fn embedded(&self, scope: Scope) -> Option<usize> {
        self.embedder.number(self.resource(scope).root.address)
    }

    /// Whether `scope` is in the resource that contains the output's root.
    pub fn shares_root_resource(&self, scope: Scope) -> bool {
        self.resource(scope).root.address == self.resource(self.graph.root.scope).root.address
    }

    /// Whether `scope` is in a resource whose root is the output's root. No resource's is if the
    /// entry's URI has a pointer.
    pub fn is_output_resource(&self, scope: Scope) -> bool {
        self.resource(scope).root.address == Address::of(self.graph.root.value)
    }

    /// Whether `scope` is in another document than the entry.
    pub fn is_external(&self, scope: Scope) -> bool {
        self.registry.index.crosses_documents(self.graph.root.scope, scope)
    }

    /// Whether a discriminator has an effect on `edge`. Plain JSON Schema does not know them.
    pub fn knows_discriminators(&self, edge: &ResolvedRef<'_>) -> bool {
        self.dialect().is_api() || edge.node.scope.dialect.is_api()
    }

    /// Whether `edge` is a member of the `oneOf` or `anyOf` beside a discriminator.
    pub fn is_alternative(&self, edge: &ResolvedRef<'_>) -> bool {
        self.knows_discriminators(edge)
            && self
                .graph
                .parent(edge.node.path)
                .is_some_and(|list| list.scope.role == Role::Alternatives)
    }

    /// The maps in which the output keeps definitions.
    pub fn sections(&self) -> &'static [DefsSection] {
        match (self.dialect(), self.dialect().api()) {
            (Dialect::Plain, _) => &[],
            (_, Some(api)) if self.graph.is_api() => api.sections,
            (dialect, _) if dialect.applies_siblings() => &[(Kind::Schema, &["$defs"])],
            _ => &[(Kind::Schema, &["definitions"])],
        }
    }

    pub fn section(&self, role: Role) -> Option<SectionPath> {
        Some(self.sections().iter().find(|section| Role::One(section.0) == role)?.1)
    }

    /// The name that `target` should have as a definition: its own, or else its file's.
    pub fn preferred_name(&self, target: ScopedNode<'_>) -> String {
        let document = &self.registry.documents[self.resource(target.scope).document];
        let (stem, _) = uri::file_name(&document.uri);
        let name = match self.graph.paths().key(target.path) {
            Some(ChildKey::Name(name)) => name.into(),
            Some(ChildKey::Index(index)) => format!("{index}").into(),
            None => percent_decode(stem).unwrap_or(stem.into()),
        };
        match &*name {
            "" | "-" => "_".into(),
            name if self.dialect().is_api() => sanitized(name),
            name => name.into(),
        }
    }
}

/// `name` with only the characters that the name of an API's component may have.
pub(super) fn sanitized(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '.' | '-' | '_'), "_")
}
