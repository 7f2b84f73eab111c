//! Turning what a graph has found into errors and warnings.

use alloc::sync::Arc;
use alloc::vec::Vec;
use std::collections::{HashMap, HashSet};

use super::lookup::{Mention, Miss, Spot};
use crate::eval::suggest::Suggestions;
use crate::eval::{EvalError, Found};
use crate::limits::LimitError;
use crate::node::Node;
use crate::refs::dialect::role::{Link, Role};
use crate::refs::error::{RefError, RefErrorKind};
use crate::refs::location::Location;
use crate::refs::path::{Step, Trail};
use crate::refs::registry::Registry;
use crate::refs::registry::loader::Form;
use crate::refs::warning::{RefWarning, RefWarningKind};

/// Spells out places and causes, within bounds on the time and the memory that this takes.
pub(crate) struct Reporter<'a, 'r> {
    registry: &'a Registry<'a>,
    trail: &'a Trail<'r>,
    /// How many more names may be compared for a "did you mean".
    comparisons: usize,
    /// The references on one loop share its list.
    loops: HashMap<*const Step, Arc<[Location]>>,
}

impl<'a, 'r> Reporter<'a, 'r> {
    pub fn new(registry: &'a Registry<'a>, trail: &'a Trail<'r>) -> Self {
        Self { registry, trail, comparisons: 1 << 20, loops: HashMap::new() }
    }

    pub fn location(&self, step: Step) -> Location {
        let uri = Arc::clone(&self.registry.documents[self.trail.document(step)].uri);
        Location { uri, pointer: self.trail.pointer(step) }
    }

    /// Refuses to spell out pointers that are long and many: each repeats the names above it.
    pub fn afford(&self, steps: impl Iterator<Item = Step>) -> Result<(), LimitError> {
        let bytes = steps.map(|step| self.excess_bytes(step)).fold(0, usize::saturating_add);
        self.registry.options.check_memory(bytes)
    }

    fn excess_bytes(&self, step: Step) -> usize {
        const ORDINARY_BYTES: usize = 256;
        /// A caller that prints a location holds it several times.
        const COPIES: usize = 4;
        self.trail.bytes(step).saturating_sub(ORDINARY_BYTES) * COPIES
    }

    /// The error for a reference that is an argument.
    pub fn unplaced(&mut self, reference: &str, miss: &Miss) -> RefError {
        self.error(reference, None, miss)
    }

    pub fn error(&mut self, reference: &str, location: Option<Location>, miss: &Miss) -> RefError {
        let is_stopped = matches!(miss, Miss::Stopped { is_reference: true, .. });
        RefError::new(reference, location, self.kind(miss)).stopped(is_stopped)
    }

    pub fn at_site(&mut self, spot: Spot<'_>, written: &str, miss: &Miss) -> RefError {
        let keyword = match spot.scope.role {
            Role::Link(Link::Dynamic) => "$dynamicRef",
            Role::Link(Link::Recursive) => "$recursiveRef",
            _ => "$ref",
        };
        self.error(written, Some(self.location(self.holder(spot))), miss).under(keyword)
    }

    /// The object that holds a reference.
    fn holder(&self, spot: Spot<'_>) -> Step {
        let parent =
            self.trail.parent(spot.step).filter(|_| matches!(spot.scope.role, Role::Link(_)));
        parent.unwrap_or(spot.step)
    }

    fn kind(&mut self, miss: &Miss) -> RefErrorKind {
        match miss {
            Miss::Other(kind) => kind.clone(),
            Miss::Absent(want) => {
                let failure = |form| self.registry.failures.get(&(want.uri.clone(), form)).cloned();
                let unknown = || RefErrorKind::UnknownDocument(want.uri.clone());
                failure(want.form).or_else(|| failure(Form::Document)).unwrap_or_else(unknown)
            }
            Miss::Stopped { at, rest, .. } => {
                let value = self.trail.value(*at);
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
                let whole = [self.trail.pointer(*at).as_str(), rest].concat();
                RefErrorKind::Eval(EvalError::new(&whole, rest, found))
            }
            Miss::Loop(steps) => {
                let known = self.loops.get(&steps.as_ptr()).cloned();
                let list = known
                    .unwrap_or_else(|| steps.iter().map(|&step| self.location(step)).collect());
                self.loops.insert(steps.as_ptr(), Arc::clone(&list));
                RefErrorKind::Loop(list)
            }
        }
    }

    /// The first `count` of the broken references, by location.
    pub fn errors(
        &mut self,
        broken: &[(Mention<'_>, Miss)],
        count: usize,
    ) -> Result<Vec<RefError>, LimitError> {
        let mut loops = HashSet::new();
        self.afford(broken.iter().flat_map(|(mention, miss)| {
            let causes = match miss {
                Miss::Stopped { at, .. } => core::slice::from_ref(at),
                Miss::Loop(steps) if loops.insert(steps.as_ptr()) => steps,
                _ => &[],
            };
            causes.iter().copied().chain([mention.spot.step])
        }))?;
        let mut sorted: Vec<_> = broken.iter().collect();
        sorted.sort_by_cached_key(|(mention, _)| self.location(self.holder(mention.spot)));
        let errors = sorted.into_iter().take(count).map(|(mention, miss)| {
            self.at_site(mention.spot, mention.written.unwrap_or_default(), miss)
        });
        Ok(errors.collect())
    }

    /// Sorted by location. If they cannot all be afforded, the first that were found stand for all.
    pub fn warnings(&self, notes: &[(Step, RefWarningKind)]) -> Vec<RefWarning> {
        let mut bytes = 0;
        let afforded = notes.iter().take_while(|(step, _)| {
            let is_afforded = self.registry.options.check_memory(bytes).is_ok();
            bytes += self.excess_bytes(*step);
            is_afforded
        });
        let mut warnings: Vec<_> = afforded
            .map(|(step, kind)| RefWarning { location: self.location(*step), kind: kind.clone() })
            .collect();
        warnings.sort_by(|a, b| a.location.cmp(&b.location));
        warnings.dedup();
        warnings
    }
}
