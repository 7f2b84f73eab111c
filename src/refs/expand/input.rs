//! The explored graph from which an output is made, and the questions that all stages ask of it.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::node::Node;
use crate::pointer::forms::percent_decode;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::json_schema::validates;
use crate::refs::dialect::role::{Kind, Role, Sibling};
use crate::refs::dialect::rules::{DefsSection, SectionPath, section_for};
use crate::refs::dialect::scope::Scope;
use crate::refs::error::{RefError, RefErrorKind};
use crate::refs::graph::embed::Embedder;
use crate::refs::graph::inheritance::Inheritance;
use crate::refs::graph::lint::lint;
use crate::refs::graph::{Graph, ResolvedRef};
use crate::refs::location::Location;
use crate::refs::maps::{Address, AddressSet};
use crate::refs::options::RefOptions;
use crate::refs::path::{ChildKey, PathId};
use crate::refs::registry::Registry;
use crate::refs::registry::index::Resource;
use crate::refs::resolve::explain::Reporter;
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::uri;

const DEFS: DefsSection = (Kind::Schema, &["$defs"]);
const DEFINITIONS: DefsSection = (Kind::Schema, &["definitions"]);

/// Where a target is hoisted if the dialect has no section for it.
pub(super) const FALLBACK_SECTION: SectionPath = &["x-bundled"];

pub(super) struct Input<'r> {
    pub registry: &'r Registry<'r>,
    pub graph: Graph<'r>,
    pub embedder: Embedder<'r>,
    pub inheritance: Inheritance<'r>,
    /// The `$ref`s beside which a validating keyword is ignored, and says more than the target.
    with_lost_keywords: AddressSet,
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
            let inheritance = Inheritance::new(&graph, &registry.index);
            let mut with_lost_keywords = AddressSet::default();
            for &ResolvedRef { node: ScopedNode { value, scope, .. }, .. } in &graph.edges {
                let is_lost = |(name, _)| {
                    scope.sibling(name) == Sibling::Ignored
                        && validates(name)
                        && !graph.repeats_target(value, name)
                };
                if scope.is_schema() && value.members().any(is_lost) {
                    with_lost_keywords.insert(value);
                }
            }
            Ok(Self { registry, graph, embedder, inheritance, with_lost_keywords })
        });
        let input = input.map_err(ExpandError::Located)?;
        let first_of = |broken| input.reporter().errors(broken, 1);
        // If sorting the broken references would pass the memory budget, any one of them will do.
        let mut first =
            first_of(&input.graph.broken).or_else(|_| first_of(&input.graph.broken[..1]))?;
        first.pop().map_or(Ok(input), |error| Err(ExpandError::Located(error)))
    }

    pub fn options(&self) -> &'r RefOptions {
        &self.registry.options
    }

    pub fn reporter(&self) -> Reporter<'_, 'r> {
        Reporter::new(self.registry, self.graph.paths())
    }

    pub fn location(&self, path: PathId) -> Location {
        self.reporter().location(path)
    }

    pub fn error_at(&self, edge: &ResolvedRef<'_>, kind: RefErrorKind) -> ExpandError {
        ExpandError::Located(self.reporter().error_at(edge.node, edge.written, &kind.into()))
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

    /// Whether `edge` is a member of the `oneOf` or `anyOf` beside a discriminator.
    pub fn is_alternative(&self, edge: &ResolvedRef<'_>) -> bool {
        let list = self.graph.parent(edge.node.path);
        (self.dialect().is_api() || edge.node.scope.dialect.is_api())
            && list.is_some_and(|list| list.scope.role == Role::Alternatives)
    }

    /// The maps to which targets are hoisted.
    pub fn sections(&self) -> &'static [DefsSection] {
        // Code generators read either of a schema's two maps, but refuse a schema that has both.
        let is_forced = |name| {
            self.options().named_targets
                && self.embedder.roots.is_empty()
                && self.graph.root.value.get(name).is_some()
        };
        match (self.dialect(), self.dialect().api()) {
            (Dialect::Plain, _) => &[],
            (_, Some(api)) if self.graph.is_api() => api.sections,
            _ if is_forced("$defs") => &[DEFS],
            (dialect, _) if dialect.applies_siblings() && !is_forced("definitions") => &[DEFS],
            _ => &[DEFINITIONS],
        }
    }

    /// Every map whose members count as definitions in the output.
    pub fn all_sections(&self) -> Vec<DefsSection> {
        let sections = match self.sections() {
            [(Kind::Schema, _)] => &[DEFS, DEFINITIONS],
            sections => sections,
        };
        [sections, &[(Kind::Other, FALLBACK_SECTION)]].concat()
    }

    pub fn section(&self, role: Role) -> Option<SectionPath> {
        section_for(self.sections(), role)
    }

    /// Whether the member `name` beside the `$ref` in `node` is left out of an output that does
    /// not keep the reference as it is.
    pub fn drops_sibling(&self, node: ScopedNode<'r>, name: &str) -> bool {
        // An instance may be valid only thanks to a keyword such as `nullable`, beside this
        // `$ref` or beside one that it leads to.
        let is_instance = matches!(name, "default" | "example" | "examples");
        let loses_keyword = |value| self.with_lost_keywords.contains(value);
        node.scope.sibling(name) == Sibling::Ignored
            || (is_instance && self.graph.chain(node.value).any(loses_keyword))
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
