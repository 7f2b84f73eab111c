//! Turning unresolved references and raw warnings into the public errors and warnings.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::lookup::{MissingFile, PendingRef, ScopedNode, Unresolved};
use crate::eval::suggest::Suggestions;
use crate::eval::{EvalError, Found};
use crate::limits::LimitError;
use crate::node::Node;
use crate::node::sort::sort_by;
use crate::refs::dialect::role::{Link, Role};
use crate::refs::error::{RefError, RefErrorKind};
use crate::refs::location::Location;
use crate::refs::maps::{Address, AddressMap, AddressSet};
use crate::refs::path::{PathArena, PathId};
use crate::refs::registry::Registry;
use crate::refs::registry::loader::ReadAs;
use crate::refs::warning::{RefWarning, RefWarningKind};

/// Builds each error's location and message, under a time and memory budget.
pub(crate) struct Reporter<'a, 'r> {
    registry: &'a Registry<'a>,
    paths: &'a PathArena<'r>,
    /// How many more names may be compared for a "did you mean".
    comparisons: usize,
    /// The locations on each loop, which all the references on it share.
    loops: AddressMap<Arc<[Location]>>,
}

impl<'a, 'r> Reporter<'a, 'r> {
    pub fn new(registry: &'a Registry<'a>, paths: &'a PathArena<'r>) -> Self {
        Self { registry, paths, comparisons: 1 << 20, loops: AddressMap::default() }
    }

    pub fn location(&self, path: PathId) -> Location {
        let uri = Arc::clone(&self.registry.documents[self.paths.document(path)].uri);
        Location { uri, pointer: self.paths.pointer(path) }
    }

    /// The locations of `paths` in ascending order, each with its position in `paths`.
    pub fn sorted_locations(&self, paths: &[PathId]) -> Vec<(Location, usize)> {
        let mut sorted: Vec<_> = paths.iter().map(|&path| self.location(path)).zip(0..).collect();
        sort_by(&mut sorted, |a, b| a.0.cmp(&b.0));
        sorted
    }

    /// Refuses to build pointers that are both long and many. Each repeats all the names above it,
    /// so together they can be far larger than the input.
    pub fn check_budget(&self, paths: &[PathId]) -> Result<(), LimitError> {
        let bytes = paths.iter().fold(0, |sum, &path| self.excess_bytes(path).saturating_add(sum));
        self.registry.options.check_memory(bytes)
    }

    /// The memory that the pointer of `path` takes beyond that of an ordinary one.
    fn excess_bytes(&self, path: PathId) -> usize {
        const ORDINARY_BYTES: usize = 256;
        /// A caller that prints a location holds it several times.
        const COPIES: usize = 4;
        self.paths.bytes(path).saturating_sub(ORDINARY_BYTES) * COPIES
    }

    pub fn error(&mut self, written: &str, at: Option<Location>, cause: &Unresolved) -> RefError {
        let is_stopped = matches!(cause, Unresolved::Stopped { is_reference: true, .. });
        RefError::new(written, at, self.kind(cause)).with_stop(is_stopped)
    }

    pub fn error_at(&mut self, node: ScopedNode<'_>, text: &str, cause: &Unresolved) -> RefError {
        let keyword = match node.scope.role {
            Role::Link(Link::Dynamic) => "$dynamicRef",
            Role::Link(Link::Recursive) => "$recursiveRef",
            _ => "$ref",
        };
        self.error(text, Some(self.location(self.holder(node))), cause).with_keyword(keyword)
    }

    /// The object that holds a reference.
    fn holder(&self, node: ScopedNode<'_>) -> PathId {
        let parent =
            self.paths.parent(node.path).filter(|_| matches!(node.scope.role, Role::Link(_)));
        parent.unwrap_or(node.path)
    }

    fn kind(&mut self, cause: &Unresolved) -> RefErrorKind {
        match cause {
            Unresolved::Other(kind) => kind.clone(),
            Unresolved::Missing(MissingFile { uri, read_as, .. }) => {
                let cause = |read_as| self.registry.failure(uri, read_as).cloned();
                let unknown = || RefErrorKind::UnknownDocument(uri.clone());
                cause(*read_as).or_else(|| cause(ReadAs::Document)).unwrap_or_else(unknown)
            }
            Unresolved::Stopped { at, rest, .. } => {
                let value = self.paths.value(*at);
                self.comparisons = self.comparisons.saturating_sub(value.child_count());
                let (name, kind, count) = (value.tree_name(), value.kind(), value.child_count());
                let found = match self.comparisons {
                    0 => Found::new(name, kind, count, &Suggestions::new(rest)),
                    _ => Found::at(value, rest),
                };
                let whole = [self.paths.pointer(*at).as_str(), rest].concat();
                RefErrorKind::Eval(EvalError::new(&whole, rest, found))
            }
            Unresolved::Loop(paths) => {
                let key = Address::of(&paths[0]);
                let list = self.loops.get(key).cloned().unwrap_or_else(|| {
                    Vec::from_iter(paths.iter().map(|&path| self.location(path))).into()
                });
                RefErrorKind::Loop(Arc::clone(self.loops.or_insert(key, list)))
            }
        }
    }

    /// The first `count` of the broken references, by location.
    pub fn errors(
        &mut self,
        broken: &[(PendingRef<'_>, Unresolved)],
        count: usize,
    ) -> Result<Vec<RefError>, LimitError> {
        let (mut holders, mut mentioned, mut loops) =
            (Vec::new(), Vec::new(), AddressSet::default());
        for (pending, cause) in broken {
            holders.push(self.holder(pending.node));
            mentioned.push(pending.node.path);
            match cause {
                Unresolved::Stopped { at, .. } => mentioned.push(*at),
                Unresolved::Loop(paths) if !loops.contains(Address::of(&paths[0])) => {
                    loops.or_insert(Address::of(&paths[0]), ());
                    mentioned.extend_from_slice(paths);
                }
                _ => {}
            }
        }
        self.check_budget(&mentioned)?;
        let mut errors = Vec::new();
        for (_, position) in self.sorted_locations(&holders).into_iter().take(count) {
            let (PendingRef { node, written }, cause) = &broken[position];
            errors.push(self.error_at(*node, written.unwrap_or_default(), cause));
        }
        Ok(errors)
    }

    /// The warnings, sorted by location. If they would pass the memory budget, the first that were
    /// found are given.
    pub fn warnings(&self, warnings: &[(PathId, RefWarningKind)]) -> Vec<RefWarning> {
        let (mut paths, mut bytes) = (Vec::new(), 0);
        for &(path, _) in warnings {
            if self.registry.options.check_memory(bytes).is_err() {
                break;
            }
            bytes += self.excess_bytes(path);
            paths.push(path);
        }
        let mut sorted = Vec::new();
        for (location, position) in self.sorted_locations(&paths) {
            let warning = RefWarning { location, kind: warnings[position].1.clone() };
            if sorted.last() != Some(&warning) {
                sorted.push(warning);
            }
        }
        sorted
    }
}
