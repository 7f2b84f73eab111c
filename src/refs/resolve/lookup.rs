//! From a reference to the value that it names, without following that value if it is a `$ref`.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ptr;

use percent_encoding::percent_decode_str;
use serde_json::Value;

use crate::limits::LimitError;
use crate::node::Node;
use crate::pointer::AnyPointer;
use crate::refs::dialect::role::{Role, Sibling};
use crate::refs::dialect::scope::Scope;
use crate::refs::error::RefErrorKind;
use crate::refs::maps::{AddressMap, IntMap, StrMap};
use crate::refs::options::RefOptions;
use crate::refs::path::{Child, ChildKey, PathArena, PathId, find_member, str_member};
use crate::refs::registry::Registry;
use crate::refs::registry::index::{Index, IndexedNode, StoredPath};
use crate::refs::registry::loader::ReadAs;
use crate::refs::uri;
use crate::token::{ParseErrorKind, raw};

/// A short borrow of a registry, with access to its documents for the longer lifetime `'r`. This
/// lets `Registry::load` add documents while a graph keeps borrowing the earlier ones.
#[derive(Clone, Copy)]
pub(crate) struct View<'c, 'r> {
    pub registry: &'c Registry<'c>,
    pub root: &'c dyn Fn(usize) -> &'r Value,
}

impl Registry<'_> {
    pub(crate) fn with_view<'r, T>(&'r self, work: impl FnOnce(View<'_, 'r>) -> T) -> T {
        work(View { registry: self, root: &|document| self.documents[document].root.value() })
    }
}

/// A value of a document, with the path to it and the scope that it has there.
#[derive(Clone, Copy)]
pub(crate) struct ScopedNode<'r> {
    pub value: &'r Value,
    pub path: PathId,
    pub scope: Scope,
}

impl<'r> ScopedNode<'r> {
    /// The child `value`, which this node has under `key`.
    pub fn child(self, index: &Index, paths: &mut PathArena<'r>, (key, value): Child<'r>) -> Self {
        let scope = index.enter(self.scope, self.value, key.name(), value);
        Self { value, path: paths.push(self.path, key, value), scope }
    }
}

/// A reference that is not yet resolved.
#[derive(Clone, Copy)]
pub(crate) struct PendingRef<'r> {
    /// The object that holds the `$ref`, or the value of the link.
    pub node: ScopedNode<'r>,
    /// The reference as it was written, or `None` if it is `null`.
    pub written: Option<&'r str>,
}

/// The `$ref`, if `value` is a reference.
pub(crate) fn reference_in<'v>(value: &'v Value, role: Role, opts: &RefOptions) -> Option<&'v str> {
    match role {
        Role::Data | Role::Link(_) => None,
        Role::Example => example_reference(value).filter(|_| opts.refs_in_examples),
        _ => str_member(value, "$ref"),
    }
}

/// The `$ref` of an example, unless it is clearly a field of the instance: a phrase, or a URL among
/// other fields as in SCIM.
pub(crate) fn example_reference(value: &Value) -> Option<&str> {
    let is_phrase = |text: &str| text.contains(' ') && !text.contains(['.', '/', '#']);
    let is_field = |text: &str| value.child_count() > 1 && uri::is_absolute(text);
    str_member(value, "$ref").filter(|text| !is_phrase(text) && !is_field(text))
}

/// Whether a keyword beside the `$ref` in `value` validates, in addition to the target.
pub(crate) fn adds_constraints(value: &Value, scope: Scope) -> bool {
    value.members().any(|(name, _)| scope.sibling(name) == Sibling::Applied)
}

/// Why a reference names nothing. It is cheap to make, because it holds no pointer as text.
#[derive(Clone)]
pub(crate) enum Unresolved {
    Other(RefErrorKind),
    Missing(MissingFile),
    /// The pointer could be followed as far as `at`, and `rest` remains of it.
    Stopped {
        at: PathId,
        rest: Arc<str>,
        is_reference: bool,
    },
    Loop(Arc<[PathId]>),
}

pub(crate) type Lookup<'r> = Result<ScopedNode<'r>, Unresolved>;

/// A file that the registry lacks.
#[derive(Clone)]
pub(crate) struct MissingFile {
    pub uri: String,
    pub read_as: ReadAs,
    /// The scope of the reference, with the role that the file's root would have.
    pub referrer: Option<Scope>,
}

impl<E: Into<RefErrorKind>> From<E> for Unresolved {
    fn from(cause: E) -> Self {
        Self::Other(cause.into())
    }
}

/// Looks up references, and owns the paths to the values that it finds.
#[derive(Default)]
pub(crate) struct Resolver<'r> {
    pub paths: PathArena<'r>,
    /// The [`PathId`] for each of the index's stored paths that has been used.
    stored_paths: IntMap,
    /// The resource in which each fragment was last looked up, and what it names there.
    fragments: StrMap<'r, (usize, ScopedNode<'r>)>,
    /// Where each `$ref` leads that a pointer has passed through.
    passed: AddressMap<ScopedNode<'r>>,
    /// Why each of the other such `$ref`s leads nowhere.
    impassable: AddressMap<Unresolved>,
    /// The `$ref`s that are being passed through, outermost first.
    passing: Vec<PathId>,
}

impl<'r> Resolver<'r> {
    /// What the reference `uri` names when it is in the scope `from`.
    pub fn lookup(&mut self, view: View<'_, 'r>, from: Option<Scope>, uri: &str) -> Lookup<'r> {
        let node = self.follow(view, from, uri)?;
        Ok(from.map_or(node, |from| adopted(&view.registry.index, from, node)))
    }

    /// [`lookup`](Self::lookup) with a cache of fragments, which real files repeat many times.
    /// Without it, checking Kubernetes' or Vega-Lite's schema takes at least a third more instructions.
    pub fn lookup_cached(&mut self, view: View<'_, 'r>, from: Scope, uri: &'r str) -> Lookup<'r> {
        if !uri.starts_with('#') || from.role.names_a_position() {
            return self.lookup(view, Some(from), uri);
        }
        let node = match self.fragments.get(uri) {
            Some(&(resource, node)) if resource == from.resource => node,
            _ => {
                let found = (from.resource, self.follow(view, Some(from), uri)?);
                *self.fragments.or_insert(uri, found) = found;
                found.1
            }
        };
        Ok(adopted(&view.registry.index, from, node))
    }

    fn follow(&mut self, view: View<'_, 'r>, from: Option<Scope>, uri: &str) -> Lookup<'r> {
        let Registry { options, index, .. } = view.registry;
        let (mut node, pointer) = self.start(view, from, uri)?;
        let passes_any =
            options.through_refs || from.is_some_and(|from| from.role.names_a_position());
        let (mut rest, mut aliases) = (&*pointer, Vec::new());
        loop {
            let left = self.descend(index, &mut node, rest);
            if left.is_empty() {
                return Ok(node);
            } else if left.len() < rest.len() {
                aliases.clear();
            }
            rest = left;
            let inner = reference_in(node.value, node.scope.role, options);
            let Some(inner) = inner.filter(|_| passes_any || node.scope.role.is_collection())
            else {
                let is_reference = inner.is_some();
                return Err(Unresolved::Stopped { at: node.path, rest: rest.into(), is_reference });
            };
            if let Err(too_many) = LimitError::check_recursion(aliases.len()) {
                return Err(self.loop_in(&aliases, node).unwrap_or(too_many.into()));
            }
            aliases.push(node.path);
            node = self.pass(view, node, inner)?;
        }
    }

    /// After a document was added, a `$ref` that led nowhere may lead somewhere.
    pub fn forget_failures(&mut self) {
        self.impassable = AddressMap::default();
    }

    /// Resolves a `$ref` that a pointer passes through. The length of `passing` bounds the
    /// recursion.
    fn pass(&mut self, view: View<'_, 'r>, alias: ScopedNode<'r>, uri: &str) -> Lookup<'r> {
        if let Some(&target) = self.passed.get(alias.value) {
            return Ok(target);
        } else if let Some(cause) = self.impassable.get(alias.value).cloned() {
            return Err(cause);
        } else if let Some(cause) = self.loop_in(&self.passing, alias) {
            return Err(cause);
        }
        LimitError::check_recursion(self.passing.len())?;
        self.passing.push(alias.path);
        let outcome = self.lookup(view, Some(alias.scope), uri);
        self.passing.pop();
        match &outcome {
            Ok(target) => _ = self.passed.or_insert(alias.value, *target),
            Err(cause) => _ = self.impassable.or_insert(alias.value, cause.clone()),
        }
        outcome
    }

    fn loop_in(&self, earlier: &[PathId], alias: ScopedNode<'r>) -> Option<Unresolved> {
        let again =
            earlier.iter().rposition(|&path| ptr::eq(self.paths.value(path), alias.value))?;
        Some(Unresolved::Loop(earlier[again..].into()))
    }

    /// The resource or anchor that `reference` names, and the pointer to follow from there.
    fn start(
        &mut self,
        view: View<'_, 'r>,
        from: Option<Scope>,
        reference: &str,
    ) -> Result<(ScopedNode<'r>, String), Unresolved> {
        let Registry { options, index, .. } = view.registry;
        if options.strict {
            uri::check_strictly(reference)?;
        }
        let (document, fragment) = uri::split(reference);
        let resource = match from {
            Some(from) if document.is_empty() => from.resource,
            _ => resource_named(index, from, document, fragment)?,
        };
        match AnyPointer::from_uri_reference(reference) {
            Ok(pointer) => return Ok((self.root_of(view, resource), pointer.into())),
            Err(error) if error.kind() == ParseErrorKind::MissingSlash => {}
            Err(error) => return Err(RefErrorKind::InvalidFragment(error).into()),
        }
        // Trying the fragment as a pointer has already checked its escapes.
        let name = percent_decode_str(fragment).decode_utf8_lossy();
        match index.anchored(resource, &name) {
            Some(entry) if entry.is_ambiguous => Err(RefErrorKind::Ambiguous(name.into()).into()),
            Some(entry) => Ok((self.node(view, entry.first), String::new())),
            None => Err(RefErrorKind::UnknownAnchor(name.into()).into()),
        }
    }

    pub fn root_of(&mut self, view: View<'_, 'r>, resource: usize) -> ScopedNode<'r> {
        self.node(view, view.registry.index.resources[resource].root)
    }

    pub fn node(&mut self, view: View<'_, 'r>, indexed: IndexedNode) -> ScopedNode<'r> {
        let path = self.path(view, indexed.stored);
        ScopedNode { value: self.paths.value(path), path, scope: indexed.scope }
    }

    /// The recursion is bounded, because a path is no longer than its document is deep.
    fn path(&mut self, view: View<'_, 'r>, stored: usize) -> PathId {
        if let Some(&path) = self.stored_paths.get(&stored) {
            return PathId(path);
        }
        let path = match &view.registry.index.stored_paths[stored] {
            StoredPath::Document(document) => {
                self.paths.push_root(*document, (view.root)(*document))
            }
            StoredPath::Member(parent, name) => {
                let parent = self.path(view, *parent);
                self.paths.push_member(parent, name).unwrap_or(parent)
            }
            StoredPath::Element(parent, index) => {
                let parent = self.path(view, *parent);
                self.paths.push(parent, ChildKey::Index(*index), &self.paths.value(parent)[*index])
            }
        };
        self.stored_paths.insert(stored, path.0);
        path
    }

    /// Moves `at` along `rest` as far as possible, and returns what remains of that pointer.
    fn descend<'p>(
        &mut self,
        index: &Index,
        at: &mut ScopedNode<'r>,
        mut rest: &'p str,
    ) -> &'p str {
        while let Some((token, after)) = raw::split_first(rest) {
            let child = match at.value {
                Value::Array(list) => {
                    token.index().and_then(|n| Some((ChildKey::Index(n), list.get(n)?)))
                }
                object => find_member(object, &token.name()),
            };
            let Some(child) = child else { break };
            (*at, rest) = (at.child(index, &mut self.paths, child), after);
        }
        rest
    }
}

fn adopted<'r>(index: &Index, from: Scope, target: ScopedNode<'r>) -> ScopedNode<'r> {
    let crosses_documents = index.crosses_documents(from, target.scope);
    ScopedNode { scope: from.adopt(target.scope, target.value, crosses_documents), ..target }
}

/// The resource that the part of a reference before its fragment names.
fn resource_named(
    index: &Index,
    from: Option<Scope>,
    document: &str,
    fragment: &str,
) -> Result<usize, Unresolved> {
    let base = from.map_or(uri::DEFAULT_BASE, |from| &index.resource(from).base);
    let uri = uri::join(base, document)?;
    let role = from.filter(|_| fragment.is_empty()).map(|from| from.role);
    let read_as = role.map_or(ReadAs::Document, |role| ReadAs::of(role, &uri));
    let text = || index.texts.get(&uri).copied();
    match (read_as, index.named(&uri, from)) {
        (_, Some(entry)) if read_as == ReadAs::Text || role == Some(Role::Code) => {
            Ok(text().unwrap_or(entry.first))
        }
        (_, Some(entry)) if entry.is_ambiguous => Err(RefErrorKind::Ambiguous(uri).into()),
        (_, Some(entry)) => Ok(entry.first),
        (_, None) => text().filter(|_| read_as != ReadAs::Document).ok_or_else(|| {
            let role = role.map_or(Role::Unknown, Role::of_target);
            let referrer = from.map(|from| Scope { role, ..from });
            Unresolved::Missing(MissingFile { uri, read_as, referrer })
        }),
    }
}
