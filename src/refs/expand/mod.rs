//! Dereferencing and bundling. Both make one document in which each `$ref` is either inlined or
//! points at its target's home in the output; they differ in which are inlined.

mod dialects;
mod discriminator;
mod hoist;
mod ids;
mod inlining;
mod input;
mod measure;
mod output;
mod plan;
mod rewrite;

use alloc::vec::Vec;
use core::fmt;
use std::sync::OnceLock;

use inlining::OutputMode;
use input::{ExpandError, Input};
use output::{Contents, OutputNode};
use plan::Plan;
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
    size: OnceLock<usize>,
    warnings: Vec<RefWarning>,
}

impl Registry<'_> {
    /// Inlines every reference in the value that `uri` names.
    ///
    /// A reference to a target on a cycle stays, rewritten so that it resolves in the output. So
    /// does one that its dialect requires, and one in or to an embedded schema.
    /// Siblings of a `$ref` keep the effect that their dialect gives them, and annotations such
    /// as `description` are laid over the target's.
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
        expansion.map_err(|refusal| match refusal {
            ExpandError::Whole(kind) => RefError::new(uri, None, kind),
            ExpandError::At(error) => error,
        })
    }
}

impl<'r> Expansion<'r> {
    fn new(input: Input<'r>, mode: OutputMode) -> Result<Self, ExpandError> {
        let mut plan = Plan::new(input, mode)?;
        plan.shorten_chains()?;
        plan.rewrite_references()?;
        let size = if plan.is_surely_small() { OnceLock::new() } else { plan.measure()?.into() };
        let warnings = plan.input.reporter().warnings(&plan.input.graph.warnings);
        Ok(Self { plan, size, warnings })
    }

    /// Each way in which it may need another file or mean something else, sorted by location.
    pub fn warnings(&self) -> &[RefWarning] {
        &self.warnings
    }

    /// The bytes that it takes as compact JSON.
    pub fn size(&self) -> usize {
        *self.size.get_or_init(|| self.plan.measure().unwrap_or(usize::MAX))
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
        f.debug_struct("Expansion").field("size", &self.size()).finish_non_exhaustive()
    }
}

/// Recursion is safe: measuring has bounded the depth.
struct View<'p> {
    plan: &'p Plan<'p>,
    piece: OutputNode<'p>,
}

impl<'p> View<'p> {
    fn child(&self, piece: OutputNode<'p>) -> Self {
        Self { piece, ..*self }
    }

    fn contents(&self) -> Contents<'p> {
        self.plan.contents_or_verbatim(self.piece)
    }

    fn to_value(&self) -> Value {
        match self.contents() {
            Contents::Verbatim(value) => value.clone(),
            Contents::Text(text) => text.into(),
            Contents::Array(elements) => {
                elements.into_iter().map(|piece| self.child(piece).to_value()).collect()
            }
            Contents::Object(members) => members
                .into_iter()
                .map(|(name, piece)| (name, self.child(piece).to_value()))
                .collect(),
        }
    }
}

impl Serialize for View<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.contents() {
            Contents::Verbatim(value) => value.serialize(serializer),
            Contents::Text(text) => text.serialize(serializer),
            Contents::Array(elements) => {
                serializer.collect_seq(elements.into_iter().map(|piece| self.child(piece)))
            }
            Contents::Object(members) => serializer
                .collect_map(members.into_iter().map(|(name, piece)| (name, self.child(piece)))),
        }
    }
}
