use alloc::vec::Vec;

use super::graph::Graph;
use super::{RefError, Registry};

/// What [`Registry::check`] found.
#[derive(Clone, Debug)]
pub struct Report {
    references: usize,
    broken: Vec<RefError>,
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
}

impl Registry<'_> {
    /// Checks every reference in the value that `uri` names, and in the parts of other documents
    /// that they lead to.
    ///
    /// # Errors
    ///
    /// `uri` itself names nothing.
    pub fn check(&self, uri: &str) -> Result<Report, RefError> {
        let Graph { references, broken, .. } = Graph::new(self, uri)?;
        Ok(Report { references, broken })
    }
}
