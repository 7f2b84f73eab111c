//! Every reference that can be reached from a root, with its target.

pub(super) mod check;
mod cycles;
pub(super) mod embed;
mod lint;
mod load;
pub(super) mod scan;
mod subtypes;

use alloc::string::String;
use alloc::vec::Vec;
use std::collections::{HashMap, HashSet};

use scan::Scanner;
use serde_json::Value;
use subtypes::Subtypes;

use super::dialect::role::{Kind, Link, Role};
use super::dialect::scope::{Scope, text};
use super::error::{RefError, RefErrorKind};
use super::maps::{Address, AddressMap};
use super::path::{ChildKey, PathId};
use super::registry::loader::ReadAs;
use super::resolve::explain::Reporter;
use super::resolve::link::{LinkResolver, LinkTarget};
use super::resolve::lookup::{
    MissingFile, PendingRef, RegistryView, Resolver, ScopedNode, Unresolved,
};
use super::uri;
use super::warning::RefWarningKind;
use crate::node::Node;

/// A `$ref` or a link that is not broken.
pub(crate) struct ResolvedRef<'r> {
    pub node: ScopedNode<'r>,
    pub written: &'r str,
    pub target: Target<'r>,
}

pub(crate) enum Target<'r> {
    Inside(ScopedNode<'r>),
    /// It stays outside the output, in the document that has this URI.
    Outside(String),
}

impl<'r> ResolvedRef<'r> {
    pub fn target(&self) -> Option<ScopedNode<'r>> {
        if let Target::Inside(target) = self.target { Some(target) } else { None }
    }

    pub fn role(&self) -> Role {
        self.node.scope.role
    }

    pub fn link(&self) -> Option<Link> {
        if let Role::Link(link) = self.role() { Some(link) } else { None }
    }
}

pub(crate) struct Graph<'r> {
    pub root: ScopedNode<'r>,
    pub edges: Vec<ResolvedRef<'r>>,
    pub broken: Vec<(PendingRef<'r>, Unresolved)>,
    pub warnings: Vec<(PathId, RefWarningKind)>,
    pub resolver: Resolver<'r>,
    pub scanner: Scanner<'r>,
    pub subtypes: Subtypes<'r>,
    edge_at: AddressMap<usize>,
    /// Set while documents can still be loaded.
    loading: Option<Loading<'r>>,
}

#[derive(Default)]
struct Loading<'r> {
    asked: HashSet<(String, ReadAs)>,
    /// A later document may hold the `$id` that an earlier reference wanted.
    waiting: HashMap<String, Vec<PendingRef<'r>>>,
    /// How many of the index's names were held against `waiting`.
    names: usize,
}

impl<'r> Graph<'r> {
    /// A graph that has yet to [`explore`](Self::explore).
    pub fn new(root: ScopedNode<'r>, resolver: Resolver<'r>) -> Self {
        let mut scanner = Scanner::default();
        scanner.enqueue(root);
        let (edges, broken, warnings, subtypes, edge_at) = Default::default();
        Self { root, edges, broken, warnings, resolver, scanner, subtypes, edge_at, loading: None }
    }

    /// The graph of what `uri`, an argument, names. It has yet to explore.
    pub fn of_entry(view: RegistryView<'_, 'r>, uri: &str) -> Result<Self, RefError> {
        let mut resolver = Resolver::default();
        match resolver.lookup(view, None, uri) {
            Ok(root) => Ok(Self::new(root, resolver)),
            Err(miss) => Err(Reporter::new(view.registry, &resolver.paths).unplaced(uri, &miss)),
        }
    }

    /// Forgets what was found, and starts from another root.
    pub fn restart(&mut self, root: ScopedNode<'r>) {
        let loading = self.loading.as_ref().map(|_| Loading::default());
        *self = Self { loading, ..Self::new(root, core::mem::take(&mut self.resolver)) };
    }

    /// Makes [`explore`](Self::explore) stop at each file that is missing.
    pub fn ask_for_files(&mut self) {
        self.loading = Some(Loading::default());
    }

    /// Resolves references until none is left, or until one needs a file that was not asked for.
    pub fn explore(&mut self, view: RegistryView<'_, 'r>) -> Option<MissingFile> {
        self.resolver.forget_misses();
        if let Some(loading) = &mut self.loading {
            let names = &view.registry.index.names;
            for name in &names[core::mem::replace(&mut loading.names, names.len())..] {
                self.scanner.found.extend(loading.waiting.remove(&**name).into_iter().flatten());
            }
        }
        loop {
            while let Some(pending) = self.scanner.found.pop_front() {
                let outcome = self.resolve(view, pending);
                match (outcome, &mut self.loading) {
                    (Err(Unresolved::Missing(want)), Some(loading)) => {
                        if loading.asked.insert((want.uri.clone(), want.read_as)) {
                            self.scanner.found.push_front(pending);
                            return Some(want);
                        }
                        loading.waiting.entry(want.uri.clone()).or_default().push(pending);
                        self.add_miss(view, pending, Unresolved::Missing(want));
                    }
                    (Err(miss), _) => self.add_miss(view, pending, miss),
                    (Ok(Some(target)), _) => self.add_edge(view, pending, target),
                    (Ok(None), _) => {}
                }
            }
            if !self.scanner.scan_next(view.registry, &mut self.resolver.paths) {
                return None;
            }
            self.edges.reserve(self.scanner.found.len());
            self.edge_at.reserve(self.scanner.found.len());
        }
    }

    /// It is `None` for what turns out to be no reference.
    fn resolve(
        &mut self,
        view: RegistryView<'_, 'r>,
        pending: PendingRef<'r>,
    ) -> Result<Option<Target<'r>>, Unresolved> {
        let PendingRef { node, written } = pending;
        let written = written.ok_or(RefErrorKind::Null)?;
        let Role::Link(kind) = node.scope.role else {
            let target = self.resolver.lookup_cached(view, node.scope, written)?;
            if matches!(node.scope.role, Role::Text | Role::Code) {
                self.require_text(view, node.scope, written, target)?;
            }
            return Ok(Some(Target::Inside(target)));
        };
        let mut links = LinkResolver { view, resolver: &mut self.resolver, root: self.root };
        Ok(match links.resolve(kind, node, written)? {
            LinkTarget::Nothing => None,
            LinkTarget::Value(target) => Some(Target::Inside(target)),
            LinkTarget::File(uri) => Some(Target::Outside(uri)),
        })
    }

    /// A file that was read as a document is wanted once more where its text is meant. The document
    /// serves if it is a string or an alias, or if the loader has no texts.
    fn require_text(
        &self,
        view: RegistryView<'_, 'r>,
        from: Scope,
        written: &str,
        target: ScopedNode<'r>,
    ) -> Result<(), Unresolved> {
        let (document, fragment) = uri::split(written);
        let is_alias = target.value.child_count() == 1 && text(target.value, "$ref").is_some();
        if target.value.is_string() || is_alias || document.is_empty() || !fragment.is_empty() {
            return Ok(());
        }
        let uri = uri::join(&view.registry.index.resource(from).base, document)?;
        if from.role == Role::Text && ReadAs::of(from.role, &uri) != ReadAs::Text {
            return Ok(());
        }
        let key = (uri, ReadAs::Text);
        let is_unasked = self.loading.as_ref().is_some_and(|loading| !loading.asked.contains(&key));
        if is_unasked || (uri::is_local(&key.0) && view.registry.failures.contains_key(&key)) {
            return Err(Unresolved::Missing(MissingFile {
                uri: key.0,
                read_as: ReadAs::Text,
                referrer: Some(from),
            }));
        }
        Ok(())
    }

    fn add_edge(
        &mut self,
        view: RegistryView<'_, 'r>,
        pending: PendingRef<'r>,
        target: Target<'r>,
    ) {
        let edge = ResolvedRef {
            node: pending.node,
            written: pending.written.unwrap_or_default(),
            target,
        };
        // An operation is only pointed at. It is in the output if something else puts it there.
        if let Some(target) = edge.target().filter(|_| edge.link() != Some(Link::Operation)) {
            self.scanner.enqueue(target);
            if edge.role().is_collection() && target.scope.role == Role::SCHEMA {
                self.enqueue_entries(view, edge.role(), target);
            } else if self.root.scope.role == Role::One(Kind::Api) {
                self.enqueue_subtypes(view, edge.node.path, target);
            }
        }
        self.edge_at.insert(Address::of(edge.node.value), self.edges.len());
        self.edges.push(edge);
    }

    fn enqueue_subtypes(
        &mut self,
        view: RegistryView<'_, 'r>,
        edge: PathId,
        target: ScopedNode<'r>,
    ) {
        let document = |scope| view.registry.index.resource(scope).document;
        if target.scope.role == Role::SCHEMA && document(target.scope) != document(self.root.scope)
        {
            let subtypes = self.subtypes.find(view, &mut self.resolver, edge, target);
            subtypes.iter().for_each(|&subtype| self.scanner.enqueue(subtype));
        }
    }

    /// A map of properties is often kept among the definitions, as if it were a schema.
    fn enqueue_entries(&mut self, view: RegistryView<'_, 'r>, role: Role, map: ScopedNode<'r>) {
        for (key, value) in ChildKey::containers(map.value) {
            let scope =
                view.registry.index.enter(map.scope.with_role(role), map.value, key.name(), value);
            if self.scanner.scope(value).is_none() {
                let path = self.resolver.paths.push(map.path, key, value);
                self.scanner.enqueue(ScopedNode { value, path, scope });
            }
        }
    }

    fn add_miss(&mut self, view: RegistryView<'_, 'r>, pending: PendingRef<'r>, miss: Unresolved) {
        let PendingRef { node, written } = pending;
        match (miss, node.scope.role) {
            (Unresolved::Missing(want), _)
                if view.registry.options.keep_remote && !uri::is_local(&want.uri) =>
            {
                self.keep_remote(view, pending, want)
            }
            (
                _,
                Role::Link(
                    Link::Mapping | Link::Operation | Link::Scheme | Link::File | Link::Page,
                ),
            ) => {
                let written = written.unwrap_or_default().into();
                self.warnings.push((node.path, RefWarningKind::NamesNothing(written)));
            }
            (miss, _) => self.broken.push((pending, miss)),
        }
    }

    /// A pointer or a name can also end in a remote document by way of another `$ref`. That one
    /// stays, so it does too if it is still looked up in the same place.
    fn keep_remote(
        &mut self,
        view: RegistryView<'_, 'r>,
        pending: PendingRef<'r>,
        want: MissingFile,
    ) {
        let (scope, written) = (pending.node.scope, pending.written.unwrap_or_default());
        let (index, document) = (&view.registry.index, uri::split(written).0);
        let named = uri::join(&index.resource(scope).base, document);
        if uri::is_absolute(written) || named.is_ok_and(|named| named == want.uri) {
            self.add_edge(view, pending, Target::Outside(want.uri));
        } else if matches!(scope.role, Role::Link(Link::Mapping | Link::Scheme)) {
            self.warnings.push((pending.node.path, RefWarningKind::External(want.uri)));
        } else if document.is_empty() && scope.resource == self.root.scope.resource {
            self.add_edge(view, pending, Target::Outside(want.uri));
        } else {
            self.broken.push((pending, Unresolved::Missing(want)));
        }
    }

    /// Warns about the member `name` of the object at `step`.
    pub fn note(&mut self, path: PathId, name: &str, kind: RefWarningKind) {
        let path = self.resolver.member(path, name).unwrap_or(path);
        self.warnings.push((path, kind));
    }

    /// How many references there are, broken or not. Links that validate nothing are not counted.
    pub fn references(&self) -> usize {
        let counts = |edge: &&ResolvedRef<'_>| {
            matches!(edge.link(), None | Some(Link::Dynamic | Link::Recursive))
        };
        let count = self.edges.iter().filter(counts).count();
        // A reference on a loop is both a site and broken.
        count + self.broken.iter().filter(|(at, _)| self.edge(at.node.value).is_none()).count()
    }

    /// The number of the site that `value` is.
    #[inline]
    pub fn edge(&self, value: &Value) -> Option<usize> {
        self.edge_at.get(&Address::of(value)).copied()
    }

    /// The target of `value`, if that is a `$ref`.
    pub fn target(&self, value: &Value) -> Option<ScopedNode<'r>> {
        Some(&self.edges[self.edge(value)?]).filter(|edge| edge.link().is_none())?.target()
    }
}
