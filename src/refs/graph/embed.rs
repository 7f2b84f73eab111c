//! Which resources keep their own `$id` in an output, as in section 9.3 of 2020-12's core.
//!
//! An output is one resource as far as that means the same. A resource is embedded instead if it
//! has a keyword of another draft, has its own meta-schema, or takes part in a dynamic reference.
//! It is embedded whole, so the graph grows by its other parts, and so is what it refers to.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use std::collections::{HashMap, HashSet};

use percent_encoding::percent_decode_str;

use super::{Graph, ResolvedRef, Target};
use crate::node::Node;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::json_schema::constrains;
use crate::refs::dialect::role::{Kind, Link, Role};
use crate::refs::dialect::scope::{Scope, text};
use crate::refs::maps::{Address, AddressMap};
use crate::refs::registry::index::Index;
use crate::refs::resolve::lookup::{MissingFile, RegistryView, ScopedNode};
use crate::refs::uri;

#[derive(Default)]
pub(crate) struct Embedder<'r> {
    /// The root of each embedded resource, in the order in which they were found.
    pub roots: Vec<ScopedNode<'r>>,
    numbers: AddressMap<usize>,
    /// For each name of a dynamic anchor, the resources that were reached and have it.
    holders: HashMap<Box<str>, Vec<Scope>>,
    /// The names that dynamic references ask for.
    asked: HashSet<Box<str>>,
    /// A document that stays remote may ask for any name.
    is_any_asked: bool,
    is_reached: Vec<bool>,
    /// The sites of each resource that is not embedded so far.
    waiting: AddressMap<Vec<usize>>,
    pending: Vec<Scope>,
    /// How far the graph's containers and sites were read.
    seen: usize,
    seeded: usize,
    followed: usize,
    is_root_settled: bool,
}

/// Whether a schema with an `$id` can stand in an output whose root has this scope.
pub(crate) fn can_embed(root: ScopedNode<'_>) -> bool {
    root.scope.schemas.identifiers().is_some()
        && matches!(root.scope.role, Role::One(Kind::Schema | Kind::Api))
        && root.value.is_object()
}

/// The anchor that a dynamic reference looks for along the evaluation, if it does look.
pub(crate) fn dynamic_name<'r>(edge: &ResolvedRef<'r>) -> Option<Cow<'r, str>> {
    let target = edge.target()?.value;
    match edge.link()? {
        Link::Recursive => (target["$recursiveAnchor"] == true).then_some(Cow::Borrowed("")),
        Link::Dynamic => Some(percent_decode_str(uri::split(edge.written).1).decode_utf8_lossy())
            .filter(|name| text(target, "$dynamicAnchor") == Some(name)),
        _ => None,
    }
}

/// Whether the target takes the place of the reference in every output.
pub(crate) fn is_copied(edge: &ResolvedRef<'_>, index: &Index) -> bool {
    let is_text = |target: ScopedNode<'_>| {
        target.value.is_string() && index.resource(target.scope).root.scope.role == Role::Text
    };
    edge.target().is_some_and(|target| edge.role().takes_no_reference() || is_text(target))
}

impl<'r> Embedder<'r> {
    /// Explores all that an output of `graph` holds, until a file is needed.
    pub fn explore(
        &mut self,
        view: RegistryView<'_, 'r>,
        graph: &mut Graph<'r>,
    ) -> Option<MissingFile> {
        loop {
            if let Some(want) = graph.explore(view) {
                return Some(want);
            }
            if !core::mem::replace(&mut self.is_root_settled, true) {
                if let Some(root) = inferred_root(graph) {
                    graph.restart(root);
                    continue;
                }
            }
            let count = self.roots.len();
            self.read(&view.registry.index, graph);
            while let Some(scope) = self.pending.pop().filter(|_| can_embed(graph.root)) {
                self.embed(view, graph, scope);
            }
            if self.roots.len() == count {
                return None;
            }
        }
    }

    /// The number of the embedded resource that `scope` is in.
    pub fn number(&self, index: &Index, scope: Scope) -> Option<usize> {
        self.numbers.get(&index.resource(scope).root.address).copied()
    }

    /// The number of the embedded resource whose root is at `address`.
    pub fn number_at(&self, address: Address) -> Option<usize> {
        self.numbers.get(&address).copied()
    }

    /// The resources in the output that a dynamic reference to `name` may end in.
    pub fn holders(&self, name: &str) -> &[Scope] {
        self.holders.get(name).map_or(&[], Vec::as_slice)
    }

    /// Looks for reasons to embed in what the graph has gained.
    fn read(&mut self, index: &Index, graph: &Graph<'r>) {
        let output = graph.root.scope.schemas.rules();
        self.is_reached.resize(index.resources.len(), false);
        for node in
            &graph.scanner.seen[core::mem::replace(&mut self.seen, graph.scanner.seen.len())..]
        {
            if !core::mem::replace(&mut self.is_reached[node.scope.resource], true) {
                for name in &index.resource(node.scope).dynamic_anchors {
                    self.holders.entry(name.clone()).or_default().push(node.scope);
                    self.pending.extend(
                        (self.is_any_asked || self.asked.contains(name)).then_some(node.scope),
                    );
                }
            }
            let own = node.scope.dialect.rules();
            if node.scope.role == Role::SCHEMA
                && !own.has_same_keywords_as(output)
                && own.incompatible_keyword(node.value, output).is_some()
            {
                self.pending.push(node.scope);
            }
        }
        for edge in &graph.edges[core::mem::replace(&mut self.seeded, graph.edges.len())..] {
            self.read_edge(index, graph.root.scope, edge);
        }
        if !self.roots.is_empty() || !self.pending.is_empty() {
            for number in
                core::mem::replace(&mut self.followed, graph.edges.len())..graph.edges.len()
            {
                let address = index.resource(graph.edges[number].node.scope).root.address;
                match self.numbers.get(&address) {
                    Some(_) => self.follow(index, &graph.edges[number]),
                    None => self.waiting.entry(address).or_default().push(number),
                }
            }
        }
    }

    fn read_edge(&mut self, index: &Index, root: Scope, edge: &ResolvedRef<'r>) {
        let target = match edge.target {
            Target::Inside(target) => target.scope,
            Target::Outside(_) => {
                let is_schema = edge.role().of_target() == Role::SCHEMA;
                if is_schema && !core::mem::replace(&mut self.is_any_asked, true) {
                    let mut holders: Vec<_> = self.holders.values().flatten().copied().collect();
                    holders.sort_by_key(|holder| holder.resource);
                    self.pending.extend(holders);
                }
                return;
            }
        };
        let name = dynamic_name(edge);
        if name.is_some() || edge.link() == Some(Link::Recursive) {
            self.pending.extend([edge.node.scope, target]);
        }
        if let Some(name) = name.filter(|name| self.asked.insert((**name).into())) {
            self.pending.extend(self.holders.get(&*name).into_iter().flatten());
        }
        let [theirs, ours] = [target, root].map(|scope| &index.resource(scope).custom_meta_schema);
        if edge.role() == Role::SCHEMA && theirs != ours && (theirs.is_some() || target.is_declared)
        {
            self.pending.push(target);
        }
    }

    fn follow(&mut self, index: &Index, edge: &ResolvedRef<'r>) {
        self.pending
            .extend(edge.target().filter(|_| !is_copied(edge, index)).map(|target| target.scope));
    }

    /// Embeds the resource of `scope` and those inside it, if it is a schema and not the root.
    fn embed(&mut self, view: RegistryView<'_, 'r>, graph: &mut Graph<'r>, scope: Scope) {
        let index = &view.registry.index;
        let resource = index.resource(scope);
        if resource.root.address == Address::of(graph.root.value)
            || self.number(index, scope).is_some()
        {
            return;
        }
        for number in scope.resource..resource.end {
            let mut root = graph.resolver.root_of(view, number);
            if !root.scope.is_declared {
                (root.scope.dialect, root.scope.schemas) = (scope.dialect, scope.dialect);
            }
            let read = graph.scanner.scope(root.value).filter(|read| !read.role.is_untyped());
            root.scope = read.unwrap_or(root.scope);
            let is_schema = root.scope.role == Role::SCHEMA && root.value.is_object();
            if !is_schema || root.scope.dialect.rules().meta_schema.is_none() {
                return;
            }
            let address = Address::of(root.value);
            if *self.numbers.entry(address).or_insert(self.roots.len()) == self.roots.len() {
                self.roots.push(root);
                graph.scanner.enqueue(root);
                for edge in self.waiting.remove(&address).into_iter().flatten() {
                    self.follow(index, &graph.edges[edge]);
                }
            }
        }
    }
}

/// The root that an output of `graph` must have to mean the same, if that is another.
pub(crate) fn inferred_root<'r>(graph: &Graph<'r>) -> Option<ScopedNode<'r>> {
    let is_plain =
        |node: &ScopedNode<'_>| node.scope.dialect == Dialect::Plain && !node.scope.is_declared;
    let root = Some(graph.root).filter(is_plain)?;
    let links = core::iter::successors(Some(root), |node| {
        graph.target(node.value).filter(|_| is_plain(node))
    });
    let mut chain: Vec<_> = links.take(graph.edges.len() + 1).collect();
    let end = chain.pop()?;
    if end.scope.role == Role::One(Kind::Api) {
        return chain.iter().all(|node| node.value.child_count() == 1).then_some(end);
    }

    let is_dynamic =
        graph.edges.iter().any(|edge| matches!(edge.link(), Some(Link::Dynamic | Link::Recursive)));
    let mut drafted = graph.scanner.seen.iter().filter(|node| {
        node.scope.role == Role::SCHEMA && node.scope.is_declared && !node.scope.dialect.is_api()
    });
    let scope = if end.scope.role == Role::SCHEMA {
        // A reference to a schema is of that schema's draft.
        (is_dynamic || drafted.next().is_some()).then_some(end.scope)?
    } else {
        // Keywords such as `items` are too common to give a schema away, unless one is at stake.
        let dialect = Dialect::Draft2020_12;
        let misfits = |node: &ScopedNode<'_>| {
            node.scope.dialect.rules().incompatible_keyword(node.value, dialect.rules()).is_some()
        };
        let is_schema =
            root.value.members().any(constrains) && (is_dynamic || drafted.any(misfits));
        is_schema.then_some(Scope {
            role: Role::SCHEMA,
            dialect,
            schemas: dialect,
            ..root.scope
        })?
    };
    Some(ScopedNode { scope: Scope { resource: root.scope.resource, ..scope }, ..root })
}
