//! Turning what a graph has found into errors and warnings.

use alloc::sync::Arc;
use alloc::vec::Vec;
use std::collections::{HashMap, HashSet};

use super::lookup::{PendingRef, ScopedNode, Unresolved};
use crate::eval::suggest::Suggestions;
use crate::eval::{EvalError, Found};
use crate::limits::LimitError;
use crate::node::Node;
use crate::refs::dialect::role::{Link, Role};
use crate::refs::error::{RefError, RefErrorKind};
use crate::refs::location::Location;
use crate::refs::path::{PathArena, PathId};
use crate::refs::registry::Registry;
use crate::refs::registry::loader::ReadAs;
use crate::refs::warning::{RefWarning, RefWarningKind};

/// Spells out places and causes, within bounds on the time and the memory that this takes.
pub(crate) struct Reporter<'a, 'r> {
    registry: &'a Registry<'a>,
    paths: &'a PathArena<'r>,
    /// How many more names may be compared for a "did you mean".
    comparisons: usize,
    /// The references on one loop share its list.
    loops: HashMap<*const PathId, Arc<[Location]>>,
}

impl<'a, 'r> Reporter<'a, 'r> {
    pub fn new(registry: &'a Registry<'a>, paths: &'a PathArena<'r>) -> Self {
        Self { registry, paths, comparisons: 1 << 20, loops: HashMap::new() }
    }

    pub fn location(&self, path: PathId) -> Location {
        let uri = Arc::clone(&self.registry.documents[self.paths.document(path)].uri);
        Location { uri, pointer: self.paths.pointer(path) }
    }

    /// Refuses to spell out pointers that are long and many: each repeats the names above it.
    pub fn check_budget(&self, path_ids: impl Iterator<Item = PathId>) -> Result<(), LimitError> {
        let bytes = path_ids.map(|path| self.excess_bytes(path)).fold(0, usize::saturating_add);
        self.registry.options.check_memory(bytes)
    }

    fn excess_bytes(&self, path: PathId) -> usize {
        const ORDINARY_BYTES: usize = 256;
        /// A caller that prints a location holds it several times.
        const COPIES: usize = 4;
        self.paths.bytes(path).saturating_sub(ORDINARY_BYTES) * COPIES
    }

    /// The error for a reference that is an argument.
    pub fn unplaced(&mut self, reference: &str, miss: &Unresolved) -> RefError {
        self.error(reference, None, miss)
    }

    pub fn error(
        &mut self,
        reference: &str,
        location: Option<Location>,
        miss: &Unresolved,
    ) -> RefError {
        let is_stopped = matches!(miss, Unresolved::Stopped { is_reference: true, .. });
        RefError::new(reference, location, self.kind(miss)).stopped(is_stopped)
    }

    pub fn at_reference(
        &mut self,
        node: ScopedNode<'_>,
        written: &str,
        miss: &Unresolved,
    ) -> RefError {
        let keyword = match node.scope.role {
            Role::Link(Link::Dynamic) => "$dynamicRef",
            Role::Link(Link::Recursive) => "$recursiveRef",
            _ => "$ref",
        };
        self.error(written, Some(self.location(self.holder(node))), miss).under(keyword)
    }

    /// The object that holds a reference.
    fn holder(&self, node: ScopedNode<'_>) -> PathId {
        let parent =
            self.paths.parent(node.path).filter(|_| matches!(node.scope.role, Role::Link(_)));
        parent.unwrap_or(node.path)
    }

    fn kind(&mut self, miss: &Unresolved) -> RefErrorKind {
        match miss {
            Unresolved::Other(kind) => kind.clone(),
            Unresolved::Missing(want) => {
                let cause =
                    |read_as| self.registry.failures.get(&(want.uri.clone(), read_as)).cloned();
                let unknown = || RefErrorKind::UnknownDocument(want.uri.clone());
                cause(want.read_as).or_else(|| cause(ReadAs::Document)).unwrap_or_else(unknown)
            }
            Unresolved::Stopped { at, rest, .. } => {
                let value = self.paths.value(*at);
                self.comparisons = self.comparisons.saturating_sub(value.child_count());
                let found = match self.comparisons {
                    0 => Found::new(
                        value.tree_name(),
                        value.kind(),
                        value.child_count(),
                        &Suggestions::new(rest),
                    ),
                    _ => Found::at(value, rest),
                };
                let whole = [self.paths.pointer(*at).as_str(), rest].concat();
                RefErrorKind::Eval(EvalError::new(&whole, rest, found))
            }
            Unresolved::Loop(path_ids) => {
                let known = self.loops.get(&path_ids.as_ptr()).cloned();
                let list = known
                    .unwrap_or_else(|| path_ids.iter().map(|&path| self.location(path)).collect());
                self.loops.insert(path_ids.as_ptr(), Arc::clone(&list));
                RefErrorKind::Loop(list)
            }
        }
    }

    /// The first `count` of the broken references, by location.
    pub fn errors(
        &mut self,
        broken: &[(PendingRef<'_>, Unresolved)],
        count: usize,
    ) -> Result<Vec<RefError>, LimitError> {
        let mut loops = HashSet::new();
        self.check_budget(broken.iter().flat_map(|(pending, miss)| {
            let causes = match miss {
                Unresolved::Stopped { at, .. } => core::slice::from_ref(at),
                Unresolved::Loop(path_ids) if loops.insert(path_ids.as_ptr()) => path_ids,
                _ => &[],
            };
            causes.iter().copied().chain([pending.node.path])
        }))?;
        let mut sorted: Vec<_> = broken.iter().collect();
        sorted.sort_by_cached_key(|(pending, _)| self.location(self.holder(pending.node)));
        let errors = sorted.into_iter().take(count).map(|(pending, miss)| {
            self.at_reference(pending.node, pending.written.unwrap_or_default(), miss)
        });
        Ok(errors.collect())
    }

    /// Sorted by location. If they cannot all be afforded, the first that were found stand for all.
    pub fn warnings(&self, warnings: &[(PathId, RefWarningKind)]) -> Vec<RefWarning> {
        let mut bytes = 0;
        let afforded = warnings.iter().take_while(|(path, _)| {
            let is_afforded = self.registry.options.check_memory(bytes).is_ok();
            bytes += self.excess_bytes(*path);
            is_afforded
        });
        let mut warnings: Vec<_> = afforded
            .map(|(path, kind)| RefWarning { location: self.location(*path), kind: kind.clone() })
            .collect();
        warnings.sort_by(|a, b| a.location.cmp(&b.location));
        warnings.dedup();
        warnings
    }
}
