//! Deciding which resources an output embeds with their own `$id`, as section 9.3 of JSON Schema
//! 2020-12 describes.
//!
//! An output is a single resource as far as that preserves its meaning. A resource is embedded
//! instead if it has a keyword of another draft, has its own meta-schema, takes part in a dynamic
//! reference, or is referred to by an embedded resource. It is embedded whole, so its other parts
//! join the graph and may give new reasons to embed. The two steps repeat until a fixed point.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::mem;

use percent_encoding::percent_decode_str;

use super::{Graph, ResolvedRef};
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::json_schema::constrains;
use crate::refs::dialect::role::{Kind, Link, Role};
use crate::refs::dialect::scope::Scope;
use crate::refs::maps::{Address, AddressMap, StrMap, StrSet};
use crate::refs::path::str_member;
use crate::refs::registry::index::Index;
use crate::refs::resolve::lookup::{MissingFile, ScopedNode, View};
use crate::refs::uri;

#[derive(Default)]
pub(crate) struct Embedder<'r> {
    /// The root of each embedded resource, in the order in which they were found.
    pub roots: Vec<ScopedNode<'r>>,
    /// The position of each root in `roots`.
    numbers: AddressMap<usize>,
    /// For each name of a dynamic anchor, the reached resources that define it.
    anchor_scopes: StrMap<'r, Vec<Scope>>,
    /// The anchors that dynamic references look for.
    used_anchors: StrSet<'r>,
    /// Whether a schema stays remote. Its dynamic references may look for any anchor.
    has_remote_schema: bool,
    /// For each resource, the first scope in which it was reached.
    reached: Vec<Option<Scope>>,
    /// For each resource that is not embedded so far, the numbers of the edges that start in it.
    outgoing: AddressMap<Vec<usize>>,
    /// The resources that are to be embedded next.
    worklist: Vec<Scope>,
    /// How many of the graph's containers and edges have been examined.
    examined: (usize, usize),
    is_root_inferred: bool,
}

/// Whether an output with this root can hold a schema that has an `$id`.
pub(crate) fn can_embed(root: ScopedNode<'_>) -> bool {
    root.scope.schemas.identifiers().is_some()
        && matches!(root.scope.role, Role::One(Kind::Schema | Kind::Api))
        && root.value.is_object()
}

/// The anchor that a dynamic reference looks for in the dynamic scope. It is `None` if the
/// reference behaves like a `$ref`, because its static target lacks that dynamic anchor.
pub(crate) fn dynamic_name<'r>(edge: &ResolvedRef<'r>) -> Option<Cow<'r, str>> {
    let target = edge.target()?.value;
    match edge.link()? {
        Link::Recursive => (target["$recursiveAnchor"] == true).then_some(Cow::Borrowed("")),
        Link::Dynamic => Some(percent_decode_str(uri::split(edge.written).1).decode_utf8_lossy())
            .filter(|name| str_member(target, "$dynamicAnchor") == Some(name)),
        _ => None,
    }
}

/// Whether the target replaces the reference in every output, even in a bundle.
pub(crate) fn is_always_inlined(edge: &ResolvedRef<'_>, index: &Index) -> bool {
    let Some(target) = edge.target() else { return false };
    edge.role().takes_no_reference()
        || (target.value.is_string() && index.resource(target.scope).root.scope.role == Role::Text)
}

impl<'r> Embedder<'r> {
    /// Explores everything that an output of `graph` holds, or pauses at a missing file.
    pub fn explore(&mut self, view: View<'_, 'r>, graph: &mut Graph<'r>) -> Option<MissingFile> {
        loop {
            if let Some(missing) = graph.explore(view) {
                return Some(missing);
            }
            if !mem::replace(&mut self.is_root_inferred, true) {
                if let Some(root) = inferred_root(graph) {
                    graph.restart(root);
                    continue;
                }
            }
            let count = self.roots.len();
            self.examine(&view.registry.index, graph);
            while let Some(scope) = self.worklist.pop().filter(|_| can_embed(graph.root)) {
                self.embed(view, graph, scope);
            }
            if self.roots.len() == count {
                return None;
            }
        }
    }

    /// The position in `roots` of the resource whose root is `root`, if it is embedded.
    pub fn number(&self, root: impl Into<Address>) -> Option<usize> {
        self.numbers.get(root).copied()
    }

    /// The resources in the output in which a dynamic reference to `name` may end.
    pub fn with_anchor(&self, name: &str) -> &[Scope] {
        self.anchor_scopes.get(name).map_or(&[], Vec::as_slice)
    }

    /// Looks for reasons to embed in what the graph has gained since the last call.
    fn examine(&mut self, index: &Index, graph: &Graph<'r>) {
        let output = graph.root.scope.schemas;
        let (nodes, edges) = self.examined;
        self.examined = (graph.scanner.visited.len(), graph.edges.len());
        self.reached.resize(index.resources.len(), None);
        for &ScopedNode { value, scope, .. } in &graph.scanner.visited[nodes..] {
            if self.reached[scope.resource].is_none() {
                self.reached[scope.resource] = Some(scope);
                for name in &index.resource(scope).dynamic_anchors {
                    self.anchor_scopes.or_insert(name.clone(), Vec::new()).push(scope);
                    if self.has_remote_schema || self.used_anchors.contains(name) {
                        self.worklist.push(scope);
                    }
                }
            }
            if scope.conflicts(value, output) {
                self.worklist.push(scope);
            }
        }
        for edge in &graph.edges[edges..] {
            self.examine_edge(index, graph.root.scope, edge);
        }
        for number in edges..graph.edges.len() {
            let source = index.resource(graph.edges[number].node.scope).root.address;
            match self.number(source) {
                Some(_) => self.embed_target(index, &graph.edges[number]),
                None => self.outgoing.or_insert(source, Vec::new()).push(number),
            }
        }
    }

    fn examine_edge(&mut self, index: &Index, root: Scope, edge: &ResolvedRef<'r>) {
        let Some(ScopedNode { scope: target, .. }) = edge.target() else {
            let is_schema = edge.role().of_target() == Role::SCHEMA;
            if is_schema && !mem::replace(&mut self.has_remote_schema, true) {
                for &scope in self.reached.iter().flatten() {
                    if !index.resource(scope).dynamic_anchors.is_empty() {
                        self.worklist.push(scope);
                    }
                }
            }
            return;
        };
        let name = dynamic_name(edge);
        if name.is_some() || edge.link() == Some(Link::Recursive) {
            self.worklist.extend_from_slice(&[edge.node.scope, target]);
        }
        if let Some(name) = name.filter(|name| self.used_anchors.insert(name.clone())) {
            self.worklist.extend_from_slice(self.anchor_scopes.or_insert(name, Vec::new()));
        }
        let meta_schema = &index.resource(target).custom_meta_schema;
        if edge.role() == Role::SCHEMA
            && *meta_schema != index.resource(root).custom_meta_schema
            && (meta_schema.is_some() || target.is_declared)
        {
            self.worklist.push(target);
        }
    }

    /// Queues the target of a reference that starts in an embedded resource.
    fn embed_target(&mut self, index: &Index, edge: &ResolvedRef<'r>) {
        if let (Some(target), false) = (edge.target(), is_always_inlined(edge, index)) {
            self.worklist.push(target.scope);
        }
    }

    /// Embeds the resource of `scope` and those inside it, if it is a schema and not the root.
    fn embed(&mut self, view: View<'_, 'r>, graph: &mut Graph<'r>, scope: Scope) {
        let index = &view.registry.index;
        let resource = index.resource(scope);
        let address = resource.root.address;
        if address == Address::of(graph.root.value) || self.numbers.contains(address) {
            return;
        }
        for number in scope.resource..resource.end {
            let mut root = graph.resolver.root_of(view, number);
            if !root.scope.is_declared {
                (root.scope.dialect, root.scope.schemas) = (scope.dialect, scope.dialect);
            }
            let scanned = graph.scanner.scope(root.value).filter(|scope| !scope.role.is_untyped());
            root.scope = scanned.unwrap_or(root.scope);
            let is_schema = root.scope.is_schema() && root.value.is_object();
            if !is_schema || root.scope.dialect.rules().meta_schema.is_none() {
                return;
            }
            if *self.numbers.or_insert(root.value, self.roots.len()) == self.roots.len() {
                self.roots.push(root);
                graph.scanner.enqueue(root);
                for edge in mem::take(self.outgoing.or_insert(root.value, Vec::new())) {
                    self.embed_target(index, &graph.edges[edge]);
                }
            }
        }
    }
}

/// A root that declares nothing is read as plain JSON, but what it refers to can show that it is a
/// schema, or an alias of an API. This returns the root from which to explore again in that case.
fn inferred_root<'r>(graph: &Graph<'r>) -> Option<ScopedNode<'r>> {
    let is_plain = |scope: Scope| scope.dialect == Dialect::Plain && !scope.is_declared;
    let root = Some(graph.root).filter(|root| is_plain(root.scope))?;
    let (mut end, mut has_siblings) = (root, false);
    // The count ends the walk if the references form a loop.
    for _ in &graph.edges {
        let Some(target) = graph.target(end.value).filter(|_| is_plain(end.scope)) else { break };
        has_siblings |= end.value.child_count() > 1;
        end = target;
    }
    if end.scope.role == Role::One(Kind::Api) {
        return (!has_siblings).then_some(end);
    }

    // Plain JSON would lose the meaning of a dynamic reference, or of another draft's keyword.
    let dialect = Dialect::Draft2020_12;
    let is_dynamic = graph.edges.iter().any(ResolvedRef::is_dynamic);
    let (mut has_draft, mut has_other_keywords) = (false, false);
    for ScopedNode { value, scope, .. } in &graph.scanner.visited {
        if scope.is_schema() && scope.is_declared && !scope.dialect.is_api() {
            has_draft = true;
            has_other_keywords |= scope.conflicts(value, dialect);
        }
    }
    let scope = if end.scope.is_schema() {
        // A reference to a schema takes that schema's draft.
        (is_dynamic || has_draft).then_some(end.scope)?
    } else {
        // Names such as `items` are too common to prove a schema, unless meaning would be lost.
        let is_schema = root.value.members().any(constrains) && (is_dynamic || has_other_keywords);
        let scope = Scope { role: Role::SCHEMA, dialect, schemas: dialect, ..root.scope };
        is_schema.then_some(scope)?
    };
    Some(ScopedNode { scope: Scope { resource: root.scope.resource, ..scope }, ..root })
}
