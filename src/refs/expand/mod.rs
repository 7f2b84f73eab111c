//! Dereferencing and bundling. Both make one document in which each `$ref` is either inlined or
//! points into that document. They differ only in which references are inlined.
//!
//! The stages run in this order, and together fill a [`Plan`]:
//!
//! 1. `input` explores the graph, and refuses a broken reference.
//! 2. `dialects` and `ids` settle which `$schema` and `$id` each part of the output needs.
//! 3. `inlining` gives each reference an action: it is inlined, or kept. A reference whose target
//!    is in a strongly connected component of the graph is kept, so that the output is finite.
//! 4. `hoist` finds each kept reference's target in the output, or adds it to a section such as
//!    `$defs`. `rewrite` then gives the reference its new text.
//! 5. `losses` warns about what these decisions lose, and `prune` removes unused definitions.
//! 6. `measure` checks the size and the depth against the limits.
//!
//! The output itself is never stored. `output` generates any level of it from the plan on demand,
//! and the later stages and serialization all walk that virtual tree. Every error is found before
//! an [`Expansion`] exists, so generating one cannot fail.

mod dialects;

mod hoist;
mod ids;
mod inlining;
mod input;
mod losses;
mod measure;
mod output;
mod plan;
mod prune;
mod rewrite;

use alloc::vec::Vec;
use core::fmt;

use inlining::OutputMode;
use input::{ExpandError, Input};
use losses::warn_of_losses;
use measure::output_len;
use output::{Contents, OutputNode};
use plan::Plan;
use prune::remove_unused;
use rewrite::rewrite_references;
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::error::RefError;
use super::registry::Registry;
use super::warning::RefWarning;

/// A dereferenced or bundled document, which is made as it is serialized.
///
/// Its memory follows the input, however large the output. It is one resource, whose references
/// are fragments, so `$id` and `$schema` are left out below the root, and anchors are left out of
/// copies. A schema that would then mean something else, because it is of another draft or takes
/// part in a dynamic reference, is embedded with its own `$id` and `$schema`.
pub struct Expansion<'r> {
    plan: Plan<'r>,
    size: usize,
    warnings: Vec<RefWarning>,
}

impl Registry<'_> {
    /// Inlines every reference in the value that `uri` names.
    ///
    /// A reference to a target on a cycle stays, rewritten so that it resolves in the output. So
    /// does one that its dialect requires, and one in or to an embedded schema.
    /// Siblings of a `$ref` keep the effect that their dialect gives them, and annotations such
    /// as `description` are merged over the target's.
    ///
    /// # Errors
    ///
    /// A reference is broken, a schema would have to be embedded and cannot be, or the output would
    /// be too large or too deep. That is worked out before anything is expanded.
    pub fn dereference(&self, uri: &str) -> Result<Expansion<'_>, RefError> {
        self.expand(uri, OutputMode::Dereference)
    }

    /// Makes one document in which every reference is internal.
    ///
    /// Each target from another document is added once, under a free name, where the dialect
    /// keeps such things: in `$defs`, `definitions` or `components`. In an API, what has
    /// no such place is inlined. Elsewhere it goes in `x-bundled`.
    ///
    /// # Errors
    ///
    /// As [`dereference`](Self::dereference).
    pub fn bundle(&self, uri: &str) -> Result<Expansion<'_>, RefError> {
        self.expand(uri, OutputMode::Bundle)
    }

    fn expand(&self, uri: &str, mode: OutputMode) -> Result<Expansion<'_>, RefError> {
        let expansion = Input::new(self, uri).and_then(|input| Expansion::new(input, mode));
        expansion.map_err(|error| match error {
            ExpandError::Whole(kind) => RefError::new(uri, None, kind),
            ExpandError::Located(error) => error,
        })
    }
}

impl<'r> Expansion<'r> {
    fn new(input: Input<'r>, mode: OutputMode) -> Result<Self, ExpandError> {
        let mut plan = Plan::new(input, mode)?;
        rewrite_references(&mut plan)?;
        warn_of_losses(&mut plan);
        if plan.input.options().prune {
            remove_unused(&mut plan)?;
        }
        let size = output_len(&plan)?;
        let warnings = plan.input.reporter().warnings(&plan.input.graph.warnings);
        Ok(Self { plan, size, warnings })
    }

    /// Each way in which the output may need another file or differ in meaning from its input,
    /// sorted by location.
    pub fn warnings(&self) -> &[RefWarning] {
        &self.warnings
    }

    /// The length of the output as compact JSON.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The whole output in memory, which takes many times its [`size`](Self::size).
    pub fn to_value(&self) -> Value {
        Subtree { plan: &self.plan, node: self.plan.root() }.to_value()
    }
}

impl Serialize for Expansion<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Subtree { plan: &self.plan, node: self.plan.root() }.serialize(serializer)
    }
}

impl fmt::Debug for Expansion<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Expansion").field("size", &self.size()).finish_non_exhaustive()
    }
}

/// A part of the output. Recursion over it is bounded, because measuring has checked the depth.
struct Subtree<'p> {
    plan: &'p Plan<'p>,
    node: OutputNode<'p>,
}

impl<'p> Subtree<'p> {
    fn child(&self, node: OutputNode<'p>) -> Self {
        Self { node, ..*self }
    }

    fn to_value(&self) -> Value {
        match self.plan.contents_or_verbatim(self.node) {
            Contents::Verbatim(value) => value.clone(),
            Contents::Text(text) => text.into(),
            Contents::Array(elements) => {
                elements.into_iter().map(|node| self.child(node).to_value()).collect()
            }
            Contents::Object(members) => {
                // Collecting into a map would also instantiate a sort.
                let mut map = serde_json::Map::new();
                for (name, node) in members {
                    map.insert(name.into(), self.child(node).to_value());
                }
                Value::Object(map)
            }
        }
    }
}

impl Serialize for Subtree<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.plan.contents_or_verbatim(self.node) {
            Contents::Verbatim(value) => value.serialize(serializer),
            Contents::Text(text) => text.serialize(serializer),
            Contents::Array(elements) => {
                serializer.collect_seq(elements.into_iter().map(|node| self.child(node)))
            }
            Contents::Object(members) => serializer
                .collect_map(members.into_iter().map(|(name, node)| (name, self.child(node)))),
        }
    }
}
