//! Checking every reference that an entry reaches.

use alloc::vec::Vec;

use super::lint::lint;
use super::{Graph, ResolvedRef};
use crate::limits::LimitError;
use crate::refs::error::RefError;
use crate::refs::registry::Registry;
use crate::refs::resolve::explain::Reporter;
use crate::refs::warning::RefWarning;

/// What [`Registry::check`] found.
#[derive(Clone, Debug)]
pub struct Report {
    references: usize,
    broken: Vec<RefError>,
    warnings: Vec<RefWarning>,
}

impl Report {
    /// How many references were checked.
    pub fn references(&self) -> usize {
        self.references
    }

    /// Each broken reference, sorted by location. One that only leads to a broken one is not
    /// listed.
    pub fn broken(&self) -> &[RefError] {
        &self.broken
    }

    /// What is not broken, but may not work as it was meant to, sorted by location.
    pub fn warnings(&self) -> &[RefWarning] {
        &self.warnings
    }
}

impl Registry<'_> {
    /// Checks every reference in the value that `uri` names, and in the parts of other documents
    /// that they lead to. A dynamic reference is followed to its static target.
    ///
    /// # Errors
    ///
    /// `uri` itself names nothing, or the pointers to be reported are so long and so many that
    /// they pass [`Limit::ExpansionBytes`](crate::Limit::ExpansionBytes).
    pub fn check(&self, uri: &str) -> Result<Report, RefError> {
        let graph = self.with_view(|view| {
            let mut graph = Graph::of_entry(view, uri)?;

            graph.explore(view);
            lint(view, &mut graph);
            Ok(graph)
        })?;
        // Links that validate nothing are not counted. A reference on a loop is both an edge and
        // broken, and is counted once.
        let counts = |edge: &&ResolvedRef<'_>| edge.link().is_none() || edge.is_dynamic();
        let unresolved = graph.broken.iter().filter(|(at, _)| graph.edge(at.node.value).is_none());
        let references = graph.edges.iter().filter(counts).count() + unresolved.count();
        let over = |error: LimitError| RefError::new(uri, None, error.into());
        let mut reporter = Reporter::new(self, graph.paths());
        Ok(Report {
            references,
            broken: reporter.errors(&graph.broken, usize::MAX).map_err(over)?,
            warnings: reporter.warnings(&graph.warnings),
        })
    }
}
