//! The reference graph: every reference that is reachable from a root, with its target.
//!
//! [`Graph::explore`] is a worklist algorithm. The [`Scanner`] walks a value and queues the
//! references in it. Each is resolved and becomes an edge, a [`ResolvedRef`], or is recorded as
//! broken, and its target is queued for scanning in turn. So only the parts of other documents that
//! references reach are ever looked at. Two things add to the worklist without a reference:
//! `subtypes` adds the schemas that inherit from a discriminator, and `embed` adds the rest of each
//! resource that an output must hold whole.
//!
//! Three jobs build a graph. `load` pauses the exploration at each missing file, fetches that and
//! resumes. `check` and the `expand` module run it to the end, and then call `lint`, which finds
//! loops (with `cycles`) and the warnings that do not depend on the kind of output. Those
//! about the rules of a specification are in `conformance`. `inheritance` tells an output which
//! references a discriminator depends on.
//!
//! Each container is scanned once, in the first scope in which it is reached, and is the source of
//! at most one edge.

pub(super) mod check;
mod conformance;
pub(super) mod cycles;
pub(super) mod embed;
pub(super) mod inheritance;
pub(super) mod lint;
mod load;
pub(super) mod scan;
mod subtypes;

use alloc::string::String;
use alloc::vec::Vec;
use core::{iter, mem};

use scan::Scanner;
use serde_json::Value;
use subtypes::Subtypes;

use super::dialect::role::{Kind, Link, Role};
use super::error::{RefError, RefErrorKind};
use super::maps::{AddressMap, StrMap};
use super::path::{PathArena, PathId, containers, str_member};
use super::registry::loader::ReadAs;
use super::resolve::explain::Reporter;
use super::resolve::link::{LinkOutcome, LinkResolver, Target};
use super::resolve::lookup::{MissingFile, PendingRef, Resolver, ScopedNode, Unresolved, View};
use super::uri;
use super::warning::RefWarningKind;
use crate::limits::MAX_RECURSION;
use crate::node::Node;

/// An edge of the graph: a `$ref` or a [`Link`] that is not broken.
#[derive(Clone)]
pub(crate) struct ResolvedRef<'r> {
    /// The object that holds the `$ref`, or the string value of the link.
    pub node: ScopedNode<'r>,
    /// The reference as it was written.
    pub written: &'r str,
    pub target: Target<'r>,
}

impl<'r> ResolvedRef<'r> {
    /// The target, unless it stays outside the output.
    pub fn target(&self) -> Option<ScopedNode<'r>> {
        if let Target::Inside(target) = self.target { Some(target) } else { None }
    }

    pub fn role(&self) -> Role {
        self.node.scope.role
    }

    pub fn is_dynamic(&self) -> bool {
        matches!(self.link(), Some(Link::Dynamic | Link::Recursive))
    }

    /// The URI of the local file that this names, if it is a link such as `externalValue`.
    pub fn local_file(&self) -> Option<&str> {
        let Target::Outside(uri) = &self.target else { return None };
        (self.link() == Some(Link::File) && uri::is_local(uri)).then_some(uri)
    }

    /// It is `None` for a `$ref`.
    pub fn link(&self) -> Option<Link> {
        if let Role::Link(link) = self.role() { Some(link) } else { None }
    }
}

/// A warning whose location is not yet built.
pub(crate) type RawWarning = (PathId, RefWarningKind);

pub(crate) struct Graph<'r> {
    pub root: ScopedNode<'r>,
    pub edges: Vec<ResolvedRef<'r>>,
    pub broken: Vec<(PendingRef<'r>, Unresolved)>,
    pub warnings: Vec<RawWarning>,
    pub resolver: Resolver<'r>,
    pub scanner: Scanner<'r>,
    pub subtypes: Subtypes<'r>,
    /// The position in `edges` of the reference that a value is.
    edge_numbers: AddressMap<usize>,
    /// It is set while documents can still be loaded.
    loading: Option<Loading<'r>>,
}

#[derive(Default)]
struct Loading<'r> {
    /// For each URI, whether it was requested in each way of [`ReadAs`].
    requested: StrMap<'r, [bool; 3]>,
    /// The references to each missing URI. A document that is loaded later may have it as an `$id`.
    waiting: StrMap<'r, Vec<PendingRef<'r>>>,
    /// How many of the index's URIs have been looked up in `waiting`.
    known_uris: usize,
}

impl<'r> Graph<'r> {
    fn new(root: ScopedNode<'r>, resolver: Resolver<'r>, loading: Option<Loading<'r>>) -> Self {
        let mut scanner = Scanner::default();
        scanner.enqueue(root);
        let (edges, broken, warnings, subtypes, edge_numbers) = Default::default();
        Self { root, edges, broken, warnings, resolver, scanner, subtypes, edge_numbers, loading }
    }

    /// A graph whose root is the value that `uri` names. It is empty until it is explored.
    pub fn of_entry(view: View<'_, 'r>, uri: &str) -> Result<Self, RefError> {
        let mut resolver = Resolver::default();
        match resolver.lookup(view, None, uri) {
            Ok(root) => Ok(Self::new(root, resolver, None)),
            Err(cause) => {
                Err(Reporter::new(view.registry, &resolver.paths).error(uri, None, &cause))
            }
        }
    }

    /// Forgets what was found, and starts from another root.
    pub fn restart(&mut self, root: ScopedNode<'r>) {
        let loading = self.loading.as_ref().map(|_| Loading::default());
        *self = Self::new(root, mem::take(&mut self.resolver), loading);
    }

    /// Makes [`explore`](Self::explore) pause at each file that is missing.
    pub fn pause_at_missing_files(&mut self) {
        self.loading = Some(Loading::default());
    }

    /// Resolves references until none is left, or until one needs a file that was not yet requested.
    pub fn explore(&mut self, view: View<'_, 'r>) -> Option<MissingFile> {
        self.resolver.forget_failures();
        if let Some(loading) = &mut self.loading {
            let uris = &view.registry.index.names;
            for uri in &uris[mem::replace(&mut loading.known_uris, uris.len())..] {
                let waiting = loading.waiting.or_insert(String::from(&**uri), Vec::new());
                for pending in mem::take(waiting) {
                    self.scanner.found.push_back(pending);
                }
            }
        }
        loop {
            while let Some(pending) = self.scanner.found.pop_front() {
                match (self.resolve(view, pending), &mut self.loading) {
                    (Err(Unresolved::Missing(missing)), Some(loading)) => {
                        let requested =
                            loading.requested.or_insert(missing.uri.clone(), [false; 3]);
                        if !mem::replace(&mut requested[missing.read_as as usize], true) {
                            self.scanner.found.push_front(pending);
                            return Some(missing);
                        }
                        loading.waiting.or_insert(missing.uri.clone(), Vec::new()).push(pending);
                        self.add_unresolved(view, pending, Unresolved::Missing(missing));
                    }
                    (Err(cause), _) => self.add_unresolved(view, pending, cause),
                    (Ok(Some(target)), _) => self.add_edge(view, pending, target),
                    (Ok(None), _) => {}
                }
            }
            if !self.scanner.scan_next(view.registry, &mut self.resolver.paths) {
                return None;
            }
        }
    }

    /// Returns `None` for a link that turns out not to be a reference.
    fn resolve(&mut self, view: View<'_, 'r>, pending: PendingRef<'r>) -> LinkOutcome<'r> {
        let (node, written) = (pending.node, pending.written.ok_or(RefErrorKind::Null)?);
        if let Role::Link(link) = node.scope.role {
            let mut links = LinkResolver { view, resolver: &mut self.resolver, root: self.root };
            return links.resolve(link, node, written);
        }
        let target = self.resolver.lookup_cached(view, node.scope, written)?;

        // A file that was loaded as a document is requested again if its text is meant. The
        // document will do if it is just a string or a `$ref`, or if the loader reads no text.
        let (from, (document, fragment)) = (node.scope, uri::split(written));
        if matches!(from.role, Role::Text | Role::Code)
            && (!document.is_empty() && fragment.is_empty() && !target.value.is_string())
            && (target.value.child_count() != 1 || str_member(target.value, "$ref").is_none())
        {
            let uri = uri::join(&view.registry.index.resource(from).base, document)?;
            let read_as = ReadAs::Text;
            let is_new = self.loading.as_ref().is_some_and(|loading| {
                loading.requested.get(&uri).is_none_or(|requested| !requested[read_as as usize])
            });
            let has_failed = uri::is_local(&uri) && view.registry.failure(&uri, read_as).is_some();
            let means_text = from.role == Role::Code || ReadAs::of(from.role, &uri) == read_as;
            if means_text && (is_new || has_failed) {
                let missing = MissingFile { uri, read_as, referrer: Some(from) };
                return Err(Unresolved::Missing(missing));
            }
        }
        Ok(Some(Target::Inside(target)))
    }

    fn add_edge(&mut self, view: View<'_, 'r>, from: PendingRef<'r>, target: Target<'r>) {
        let (index, node) = (&view.registry.index, from.node);
        let edge = ResolvedRef { node, written: from.written.unwrap_or_default(), target };
        // An `operationRef` does not bring its operation into the output, so that is not scanned.
        if let Some(target) = edge.target().filter(|_| edge.link() != Some(Link::Operation)) {
            self.scanner.enqueue(target);
            let is_schema = target.scope.is_schema();
            let is_external = index.crosses_documents(self.root.scope, target.scope);
            if is_schema && edge.role().is_collection() {
                // A map of properties is often kept among the definitions, as if it were a schema.
                // Its entries are schemas, whatever their names.
                let map = ScopedNode { scope: target.scope.with_role(edge.role()), ..target };
                for entry in containers(target.value) {
                    self.scanner.enqueue(map.child(index, &mut self.resolver.paths, entry));
                }
            } else if is_schema && is_external && self.is_api() {
                for &subtype in self.subtypes.find(view, &mut self.resolver, node.path, target) {
                    self.scanner.enqueue(subtype);
                }
            }
        }
        *self.edge_numbers.or_insert(node.value, 0) = self.edges.len();
        self.edges.push(edge);
    }

    fn add_unresolved(&mut self, view: View<'_, 'r>, from: PendingRef<'r>, cause: Unresolved) {
        let (node, written) = (from.node, from.written.unwrap_or_default());
        match (&cause, node.scope.role) {
            (Unresolved::Missing(MissingFile { uri, .. }), role)
                if view.registry.options.keep_remote && !uri::is_local(uri) =>
            {
                // A pointer or a name can also reach a remote document through another `$ref`. It
                // can then stay as written only if the output looks it up in the same place.
                let document = uri::split(written).0;
                let named = uri::join(&view.registry.index.resource(node.scope).base, document);
                let is_direct = uri::is_absolute(written) || named.is_ok_and(|named| named == *uri);
                let is_in_root =
                    document.is_empty() && node.scope.resource == self.root.scope.resource;
                if !is_direct && matches!(role, Role::Link(Link::Mapping | Link::Scheme)) {
                    self.warnings.push((node.path, RefWarningKind::External(uri.clone())));
                } else if is_direct || is_in_root {
                    self.add_edge(view, from, Target::Outside(uri.clone()));
                } else {
                    self.broken.push((from, cause));
                }
            }
            (_, Role::Link(link)) if !matches!(link, Link::Dynamic | Link::Recursive) => {
                self.warnings.push((node.path, RefWarningKind::NamesNothing(written.into())));
            }
            _ => self.broken.push((from, cause)),
        }
    }

    /// Warns about the member `name` of the value at `path`, or about that value if it has none.
    #[inline(never)]
    pub fn warn(&mut self, path: PathId, name: &str, kind: RefWarningKind) {
        let path = self.resolver.paths.push_member(path, name).unwrap_or(path);
        self.warnings.push((path, kind));
    }

    /// Whether the root is a whole API description.
    pub fn is_api(&self) -> bool {
        self.root.scope.role == Role::One(Kind::Api)
    }

    pub fn paths(&self) -> &PathArena<'r> {
        &self.resolver.paths
    }

    /// The container that holds the value at `path`, if it was scanned.
    pub fn parent(&self, path: PathId) -> Option<ScopedNode<'r>> {
        self.scanner.node(self.paths().value(self.paths().parent(path)?))
    }

    pub fn targets(&self) -> impl Iterator<Item = ScopedNode<'r>> {
        self.edges.iter().filter_map(ResolvedRef::target)
    }

    /// The position in `edges` of the reference that `value` is.
    pub fn edge(&self, value: &Value) -> Option<usize> {
        self.edge_numbers.get(value).copied()
    }

    /// The target of `value`, if that is a `$ref`.
    pub fn target(&self, value: &Value) -> Option<ScopedNode<'r>> {
        let edge = &self.edges[self.edge(value)?];
        if edge.link().is_none() { edge.target() } else { None }
    }

    /// The member `name` that the target of the `$ref` in `value` has, or gets from its own target.
    pub fn target_member(&self, value: &'r Value, name: &str) -> Option<&'r Value> {
        self.chain(value).skip(1).find_map(|target| target.get(name))
    }

    /// Whether the member `name` beside the `$ref` in `value` only repeats what the target says.
    pub fn repeats_target(&self, value: &'r Value, name: &str) -> bool {
        let default = matches!(name, "nullable" | "required").then_some(&Value::Bool(false));
        self.target_member(value, name).or(default) == Some(&value[name])
    }

    /// `value`, and then each value that its chain of `$ref`s leads to. A long chain is cut off,
    /// so that following one from every reference does not take quadratic time.
    pub fn chain(&self, value: &'r Value) -> impl Iterator<Item = &'r Value> {
        iter::successors(Some(value), |value| Some(self.target(value)?.value)).take(MAX_RECURSION)
    }
}
