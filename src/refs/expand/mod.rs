//! Dereferencing and bundling. Both make one document in which each `$ref` is either inlined or
//! points at its target's home in the output; they differ in which are inlined.

mod compatible;
mod homes;
mod measure;
mod plan;
mod shape;

use core::fmt;

use plan::{Goal, Plan};
use serde::{Serialize, Serializer};
use serde_json::Value;
use shape::{Piece, Shape};

use super::graph::Graph;
use super::{RefError, RefErrorKind, Registry};

/// A dereferenced or bundled document, which is made as it is serialized.
///
/// Its memory follows the input, however large the output. All references in it are fragments of
/// the one output, so `$id` and `$schema` are left out below the root, and anchors are left out
/// of whatever was copied.
pub struct Expansion<'r> {
    plan: Plan<'r>,
    size: usize,
}

impl Registry<'_> {
    /// Inlines every reference in the value that `uri` names.
    ///
    /// A reference to a target on a cycle stays, rewritten so that it resolves in the output.
    /// Siblings of a `$ref` keep the effect that their dialect gives them, and annotations such
    /// as `description` are laid over the target's.
    ///
    /// # Errors
    ///
    /// A reference is broken, a keyword would mean something else in the output's dialect, or the
    /// output would be too large or too deep. That is worked out before anything is expanded.
    pub fn dereference(&self, uri: &str) -> Result<Expansion<'_>, RefError> {
        self.expand(uri, Goal::Dereference)
    }

    /// Makes one document in which every reference is internal.
    ///
    /// Each target from another document is added once, under a free name, where the dialect
    /// keeps such things: in `$defs`, `definitions` or `components`. In OpenAPI, what has
    /// no such place is inlined. Elsewhere it goes in `x-bundled`.
    ///
    /// # Errors
    ///
    /// As [`dereference`](Self::dereference).
    pub fn bundle(&self, uri: &str) -> Result<Expansion<'_>, RefError> {
        self.expand(uri, Goal::Bundle)
    }

    fn expand(&self, uri: &str, goal: Goal) -> Result<Expansion<'_>, RefError> {
        let graph = Graph::new(self, uri)?;
        if let Some(broken) = graph.broken.first() {
            return Err(broken.clone());
        }
        Expansion::new(self, graph, goal).map_err(|kind| RefError::new(uri, None, kind))
    }
}

impl<'r> Expansion<'r> {
    fn new(registry: &'r Registry<'r>, graph: Graph<'r>, goal: Goal) -> Result<Self, RefErrorKind> {
        compatible::check(registry, &graph)?;
        let mut plan = Plan::new(registry, graph, goal)?;
        // Measured first too, so that no work is spent on what is already too large.
        let mut size = plan.measure()?;
        if plan.keeps_references() {
            plan.find_homes()?;
            size = plan.measure()?;
        }
        Ok(Self { plan, size })
    }

    /// The bytes that it takes as compact JSON.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The whole output in memory, which takes many times its [`size`](Self::size).
    pub fn to_value(&self) -> Value {
        View { plan: &self.plan, piece: self.plan.root() }.to_value()
    }
}

impl Serialize for Expansion<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        View { plan: &self.plan, piece: self.plan.root() }.serialize(serializer)
    }
}

impl fmt::Debug for Expansion<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Expansion").field("size", &self.size).finish_non_exhaustive()
    }
}

/// Recursion is safe: measuring has bounded the depth.
struct View<'p> {
    plan: &'p Plan<'p>,
    piece: Piece<'p>,
}

impl<'p> View<'p> {
    fn child(&self, piece: Piece<'p>) -> Self {
        Self { piece, ..*self }
    }

    fn to_value(&self) -> Value {
        match self.plan.shape(self.piece) {
            Shape::Scalar(value) => value.clone(),
            Shape::Text(text) => text.into(),
            Shape::Array(elements) => {
                elements.into_iter().map(|piece| self.child(piece).to_value()).collect()
            }
            Shape::Object(members) => members
                .into_iter()
                .map(|(name, piece)| (name, self.child(piece).to_value()))
                .collect(),
        }
    }
}

impl Serialize for View<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.plan.shape(self.piece) {
            Shape::Scalar(value) => value.serialize(serializer),
            Shape::Text(text) => text.serialize(serializer),
            Shape::Array(elements) => {
                serializer.collect_seq(elements.into_iter().map(|piece| self.child(piece)))
            }
            Shape::Object(members) => serializer
                .collect_map(members.into_iter().map(|(name, piece)| (name, self.child(piece)))),
        }
    }
}
