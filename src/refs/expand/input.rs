//! What an output is made from.

use alloc::format;
use alloc::string::String;

use serde_json::Value;

use crate::pointer::forms::percent_decode;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::{Role, Thing};
use crate::refs::dialect::scope::Scope;
use crate::refs::error::{RefError, RefErrorKind};
use crate::refs::graph::embed::Embedder;
use crate::refs::graph::{Graph, Site};
use crate::refs::location::Location;
use crate::refs::maps::Address;
use crate::refs::path::{Key, Step};
use crate::refs::registry::Registry;
use crate::refs::registry::index::Resource;
use crate::refs::resolve::explain::Reporter;
use crate::refs::resolve::lookup::{Miss, Spot};
use crate::refs::uri;

/// The path of an object in the output to which targets can be added.
pub(super) type ShelfPath = &'static [&'static str];

pub(super) struct Input<'r> {
    pub registry: &'r Registry<'r>,
    pub graph: Graph<'r>,
    pub embedder: Embedder<'r>,
}

/// Why there is no output.
pub(super) enum Refusal {
    Whole(RefErrorKind),
    At(RefError),
}

impl<E: Into<RefErrorKind>> From<E> for Refusal {
    fn from(cause: E) -> Self {
        Self::Whole(cause.into())
    }
}

impl<'r> Input<'r> {
    pub fn new(registry: &'r Registry<'r>, uri: &str) -> Result<Self, Refusal> {
        let input = registry.with_library(|library| {
            let (mut graph, mut embedder) = (Graph::of_entry(library, uri)?, Embedder::default());
            embedder.explore(library, &mut graph);
            graph.conclude(library);
            Ok(Self { registry, graph, embedder })
        });
        let input = input.map_err(Refusal::At)?;
        let broken = &input.graph.broken;
        // If they are too many to sort, any one will do.
        let first = input
            .reporter()
            .errors(broken, 1)
            .or_else(|_| input.reporter().errors(&broken[..1], 1))?;
        first.into_iter().next().map_or(Ok(input), |error| Err(Refusal::At(error)))
    }

    pub fn reporter(&self) -> Reporter<'_, 'r> {
        Reporter::new(self.registry, &self.graph.resolver.trail)
    }

    pub fn location(&self, step: Step) -> Location {
        self.reporter().location(step)
    }

    pub fn refuse(&self, site: &Site<'_>, kind: RefErrorKind) -> Refusal {
        Refusal::At(self.reporter().at_site(site.spot, site.written, &Miss::Other(kind)))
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
    pub fn parent_scope(&self, step: Step) -> Option<Scope> {
        let trail = &self.graph.resolver.trail;
        self.graph.scanner.scope(trail.value(trail.parent(step)?))
    }

    /// Whether `site` is one of the schemas that a discriminator chooses from by name.
    pub fn is_alternative(&self, site: &Site<'_>) -> bool {
        (self.dialect().is_api() || site.spot.scope.dialect.is_api())
            && self.parent_scope(site.spot.step).is_some_and(|list| list.role == Role::Alternatives)
    }

    /// Where the output's dialect keeps things for reuse.
    pub fn shelves(&self) -> &'static [(Thing, ShelfPath)] {
        match (self.dialect(), self.dialect().api()) {
            (Dialect::Plain, _) => &[],
            (_, Some(api)) if self.graph.root.scope.role == Role::One(Thing::Api) => api.shelves,
            (dialect, _) if dialect.applies_siblings() => &[(Thing::Schema, &["$defs"])],
            _ => &[(Thing::Schema, &["definitions"])],
        }
    }

    pub fn shelf(&self, role: Role) -> Option<ShelfPath> {
        self.shelves().iter().find(|shelf| Role::One(shelf.0) == role).map(|shelf| shelf.1)
    }

    /// The target's own name or its file's. An API allows few characters in it.
    pub fn wished_name(&self, target: &Spot<'_>) -> String {
        let document = &self.registry.documents[self.resource(target.scope).document];
        let (stem, _) = uri::file_name(&document.uri);
        let name = match self.graph.resolver.trail.key(target.step) {
            Some(Key::Name(name)) => name.into(),
            Some(Key::Index(index)) => format!("{index}").into(),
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
