//! One hop: from a reference to the value that it names.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::collections::HashMap;

use percent_encoding::percent_decode_str;
use serde_json::Value;

use crate::limits::LimitError;
use crate::node::Node;
use crate::pointer::AnyPointer;
use crate::refs::dialect::role::{Role, Sibling};
use crate::refs::dialect::scope::{Scope, text};
use crate::refs::error::RefErrorKind;
use crate::refs::maps::{Address, AddressMap, FastHash};
use crate::refs::path::{ChildKey, PathArena, PathId};
use crate::refs::registry::Registry;
use crate::refs::registry::index::{Index, IndexedNode, StoredPath};
use crate::refs::registry::loader::ReadAs;
use crate::refs::uri;
use crate::token::{self, ParseErrorKind, raw};

/// A registry, and its documents' roots for as long as `'r`, which may outlast this borrow.
#[derive(Clone, Copy)]
pub(crate) struct RegistryView<'c, 'r> {
    pub registry: &'c Registry<'c>,
    pub root: &'c dyn Fn(usize) -> &'r Value,
}

impl Registry<'_> {
    pub(crate) fn with_view<'r, T>(&'r self, work: impl FnOnce(RegistryView<'_, 'r>) -> T) -> T {
        work(RegistryView {
            registry: self,
            root: &|document| self.documents[document].root.value(),
        })
    }
}

/// A value and its place.
#[derive(Clone, Copy)]
pub(crate) struct ScopedNode<'r> {
    pub value: &'r Value,
    pub path: PathId,
    pub scope: Scope,
}

/// A reference that is yet to be resolved. For a `$ref` the spot is the object that holds it, and
/// for a link it is the member's value.
#[derive(Clone, Copy)]
pub(crate) struct PendingRef<'r> {
    pub node: ScopedNode<'r>,
    /// `None` if it is `null`.
    pub written: Option<&'r str>,
}

/// The `$ref`, if `value` is a reference.
pub(crate) fn reference<'v>(
    value: &'v Value,
    scope: Scope,
    registry: &Registry<'_>,
) -> Option<&'v str> {
    match scope.role {
        Role::Data | Role::Link(_) => None,
        Role::Example => example_reference(value).filter(|_| registry.options.refs_in_examples),
        _ => text(value, "$ref"),
    }
}

/// The `$ref` of an example, unless it is clearly a field of the instance: a phrase, or a URL among
/// other fields as in SCIM.
pub(crate) fn example_reference(value: &Value) -> Option<&str> {
    let is_phrase = |text: &str| text.contains(' ') && !text.contains(['.', '/', '#']);
    let is_field = |text: &str| value.child_count() > 1 && uri::is_absolute(text);
    text(value, "$ref").filter(|text| !is_phrase(text) && !is_field(text))
}

/// Whether a reference is a schema in its own right, beyond what it refers to.
pub(crate) fn adds_constraints(value: &Value, scope: Scope) -> bool {
    value.child_count() > 1
        && value.members().any(|(name, _)| scope.sibling(name) == Sibling::Applied)
}

/// Why a reference names nothing. It is cheap: no pointer in it is spelled out yet.
#[derive(Clone)]
pub(crate) enum Unresolved {
    Other(RefErrorKind),
    Missing(MissingFile),
    /// The pointer got to this step, and has this left.
    Stopped {
        at: PathId,
        rest: Arc<str>,
        is_reference: bool,
    },
    Loop(Arc<[PathId]>),
}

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

/// Takes hops, and remembers what makes the next ones cheaper.
#[derive(Default)]
pub(crate) struct Resolver<'r> {
    pub paths: PathArena<'r>,
    /// The step of each path of the index that was taken.
    stored_paths: HashMap<usize, PathId, FastHash>,
    /// What each fragment names in a resource.
    fragments: HashMap<(usize, &'r str), ScopedNode<'r>>,
    /// Where each `$ref` leads that a pointer has passed through.
    passed: AddressMap<ScopedNode<'r>>,
    impassable: AddressMap<Unresolved>,
    /// The `$ref`s that are being passed through, outermost first.
    passing: Vec<PathId>,
}

impl<'r> Resolver<'r> {
    /// What `reference` names when it stands in the scope `from`.
    pub fn lookup(
        &mut self,
        view: RegistryView<'_, 'r>,
        from: Option<Scope>,
        reference: &str,
    ) -> Result<ScopedNode<'r>, Unresolved> {
        let node = self.follow(view, from, reference)?;
        Ok(from.map_or(node, |from| adopted(&view.registry.index, from, node)))
    }

    /// [`hop`](Self::hop) for a reference in a document, where most are written many times.
    pub fn lookup_cached(
        &mut self,
        view: RegistryView<'_, 'r>,
        from: Scope,
        reference: &'r str,
    ) -> Result<ScopedNode<'r>, Unresolved> {
        if !reference.starts_with('#') || from.role.names_a_position() {
            return self.lookup(view, Some(from), reference);
        }
        let node = match self.fragments.get(&(from.resource, reference)) {
            Some(&node) => node,
            None => {
                let node = self.follow(view, Some(from), reference)?;
                self.fragments.insert((from.resource, reference), node);
                node
            }
        };
        Ok(adopted(&view.registry.index, from, node))
    }

    fn follow(
        &mut self,
        view: RegistryView<'_, 'r>,
        from: Option<Scope>,
        reference: &str,
    ) -> Result<ScopedNode<'r>, Unresolved> {
        let Registry { options, index, .. } = view.registry;
        let (mut node, pointer) = self.start(view, from, reference)?;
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
            let inner = self::reference(node.value, node.scope, view.registry);
            let Some(inner) = inner.filter(|_| passes_any || node.scope.role.is_collection())
            else {
                return Err(Unresolved::Stopped {
                    at: node.path,
                    rest: rest.into(),
                    is_reference: inner.is_some(),
                });
            };
            if let Err(too_many) = LimitError::check_recursion(aliases.len()) {
                return Err(self.loop_in(&aliases, node).unwrap_or(too_many.into()));
            }
            aliases.push(node.path);
            node = self.pass(view, node, inner)?;
        }
    }

    /// After a document was added, a `$ref` that led nowhere may lead somewhere.
    pub fn forget_misses(&mut self) {
        self.impassable = AddressMap::default();
    }

    /// Recursion is safe: `passing` is bounded.
    fn pass(
        &mut self,
        view: RegistryView<'_, 'r>,
        alias: ScopedNode<'r>,
        reference: &str,
    ) -> Result<ScopedNode<'r>, Unresolved> {
        let address = Address::of(alias.value);
        if let Some(&target) = self.passed.get(&address) {
            return Ok(target);
        } else if let Some(miss) = self.impassable.get(&address).cloned() {
            return Err(miss);
        } else if let Some(miss) = self.loop_in(&self.passing, alias) {
            return Err(miss);
        }
        LimitError::check_recursion(self.passing.len())?;
        self.passing.push(alias.path);
        let outcome = self.lookup(view, Some(alias.scope), reference);
        self.passing.pop();
        match &outcome {
            Ok(target) => drop(self.passed.insert(address, *target)),
            Err(miss) => drop(self.impassable.insert(address, miss.clone())),
        }
        outcome
    }

    fn loop_in(&self, earlier: &[PathId], alias: ScopedNode<'r>) -> Option<Unresolved> {
        let again =
            earlier.iter().rposition(|&path| core::ptr::eq(self.paths.value(path), alias.value))?;
        Some(Unresolved::Loop(earlier[again..].into()))
    }

    /// The resource or anchor that `reference` names, and the pointer to follow from there.
    fn start<'t>(
        &mut self,
        view: RegistryView<'_, 'r>,
        from: Option<Scope>,
        reference: &'t str,
    ) -> Result<(ScopedNode<'r>, Cow<'t, str>), Unresolved> {
        let Registry { options, index, .. } = view.registry;
        if options.strict {
            uri::check_strictly(reference)?;
        }
        let (document, fragment) = uri::split(reference);
        let resource = match from {
            Some(from) if document.is_empty() => from.resource,
            _ => resource_named(index, from, document, fragment)?,
        };
        let pointer = match fragment {
            plain if !plain.contains('%') && token::is_pointer(plain) => Ok(Cow::Borrowed(plain)),
            _ => AnyPointer::from_uri_reference(reference)
                .map(|pointer| String::from(pointer).into()),
        };
        match pointer {
            Ok(pointer) => return Ok((self.root_of(view, resource), pointer)),
            Err(error) if error.kind() == ParseErrorKind::MissingSlash => {}
            Err(error) => return Err(RefErrorKind::InvalidFragment(error).into()),
        }
        // The escapes were checked on the way to finding that this is no pointer.
        let name = percent_decode_str(fragment).decode_utf8_lossy();
        match index.anchored(resource, &name) {
            Some(holder) if holder.is_ambiguous => Err(RefErrorKind::Ambiguous(name.into()).into()),
            Some(holder) => Ok((self.node(view, holder.first), Cow::Borrowed(""))),
            None => Err(RefErrorKind::UnknownAnchor(name.into()).into()),
        }
    }

    pub fn root_of(&mut self, view: RegistryView<'_, 'r>, resource: usize) -> ScopedNode<'r> {
        self.node(view, view.registry.index.resources[resource].root)
    }

    pub fn node(&mut self, view: RegistryView<'_, 'r>, place: IndexedNode) -> ScopedNode<'r> {
        let path = self.path(view, place.stored);
        ScopedNode { value: self.paths.value(path), path, scope: place.scope }
    }

    /// Recursion is safe: a path is no longer than its document is deep.
    fn path(&mut self, view: RegistryView<'_, 'r>, stored: usize) -> PathId {
        if let Some(&path) = self.stored_paths.get(&stored) {
            return path;
        }
        let path = match &view.registry.index.stored_paths[stored] {
            StoredPath::Document(document) => self.paths.start(*document, (view.root)(*document)),
            StoredPath::Member(parent, name) => {
                let parent = self.path(view, *parent);
                self.member(parent, name).unwrap_or(parent)
            }
            StoredPath::Element(parent, index) => {
                let parent = self.path(view, *parent);
                self.paths.push(parent, ChildKey::Index(*index), &self.paths.value(parent)[*index])
            }
        };
        self.stored_paths.insert(stored, path);
        path
    }

    /// The trail needs the document's own copy of the name, which the crate's walker does not give.
    pub fn member(&mut self, parent: PathId, name: &str) -> Option<PathId> {
        let (name, child) = self.paths.value(parent).as_object()?.get_key_value(name)?;
        Some(self.paths.push(parent, ChildKey::Name(name), child))
    }

    /// Moves `spot` along `pointer` as far as it goes, and returns the rest.
    fn descend<'p>(
        &mut self,
        index: &Index,
        node: &mut ScopedNode<'r>,
        mut pointer: &'p str,
    ) -> &'p str {
        while let Some((token, rest)) = raw::split_first(pointer) {
            let path = match node.value {
                Value::Array(elements) => token.index().and_then(|at| {
                    Some(self.paths.push(node.path, ChildKey::Index(at), elements.get(at)?))
                }),
                _ => self.member(node.path, &token.name()),
            };
            let Some(path) = path else { break };
            let (name, value) =
                (self.paths.key(path).and_then(ChildKey::name), self.paths.value(path));
            *node =
                ScopedNode { value, path, scope: index.enter(node.scope, node.value, name, value) };
            pointer = rest;
        }
        pointer
    }
}

fn adopted<'r>(index: &Index, from: Scope, target: ScopedNode<'r>) -> ScopedNode<'r> {
    let is_foreign = index.resource(from).document != index.resource(target.scope).document;
    ScopedNode { scope: from.adopt(target.scope, target.value, is_foreign), ..target }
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
    let read_as = role
        .filter(|role| role.is_untyped())
        .map_or(ReadAs::Document, |role| ReadAs::of(role, &uri));
    let text = || index.texts.get(&*uri).copied();
    match (read_as, index.named(&uri, from)) {
        (_, Some(holder)) if read_as == ReadAs::Text || role == Some(Role::Code) => {
            Ok(text().unwrap_or(holder.first))
        }
        (_, Some(holder)) if holder.is_ambiguous => Err(RefErrorKind::Ambiguous(uri).into()),
        (_, Some(holder)) => Ok(holder.first),
        (_, None) => text().filter(|_| read_as != ReadAs::Document).ok_or_else(|| {
            let role = role.map_or(Role::Unknown, Role::of_target);
            Unresolved::Missing(MissingFile {
                uri,
                read_as,
                referrer: from.map(|from| Scope { role, ..from }),
            })
        }),
    }
}
