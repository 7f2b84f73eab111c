//! One pass over a serde deserializer, which decodes the targets of a trie of pointers and skips
//! everything else.

use alloc::vec::Vec;
use core::fmt;

use serde::Deserializer;
use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};

use super::key::MemberNameSeed;
use super::outline::Outline;
use super::skip::Skip;
use crate::decode::serde_internals;
use crate::eval::{EvalError, Found};
use crate::limits::MAX_RECURSION;
use crate::node::{NodeKind, number};
use crate::pointer::trie::{NodeId, Trie};
use crate::token::raw;

/// `ciborium` presents a tag as a variant with one of these names. Pointers ignore tags.
const CBOR_TAGS: [&str; 2] = ["@@TAGGED@@", "@@UNTAGGED@@"];

pub(super) struct Pass<'t, S, T> {
    trie: &'t Trie,
    seed: S,
    /// The latest visit to each node of the trie.
    visits: Vec<Option<Visit<T>>>,
    /// Counts the visits, to give each its `time`.
    clock: usize,
}

/// A visit that is older than its parent's is stale: it was inside a member that a later member
/// with the same name has replaced.
struct Visit<T> {
    time: usize,
    visited: Visited<T>,
}

enum Visited<T> {
    Target(T),
    Ancestor(Outline),
}

impl<'t, S, T> Pass<'t, S, T> {
    pub fn run<'de, D: Deserializer<'de>>(
        trie: &'t Trie,
        seed: S,
        deserializer: D,
    ) -> Result<Self, D::Error>
    where
        S: DeserializeSeed<'de, Value = T> + Clone,
    {
        let mut pass =
            Self { trie, seed, visits: (0..trie.len()).map(|_| None).collect(), clock: 0 };
        ValueSeed { pass: &mut pass, branch: Some(Trie::ROOT), depth: 0 }
            .deserialize(deserializer)?;
        Ok(pass)
    }

    /// Follows `pointer` to the first decoded value, which may be an ancestor of its target. `finish`
    /// gets that value, its trie node, and what is left of `pointer` there.
    pub fn locate<R>(
        &self,
        pointer: &str,
        finish: impl FnOnce(&T, NodeId, &str) -> Result<R, EvalError>,
    ) -> Result<R, EvalError> {
        let (mut branch, mut rest) = (Trie::ROOT, pointer);
        let mut visit = self.visits[branch.0].as_ref();
        let mut ancestors = Vec::new();
        while let Some(Visit { time, visited }) = visit {
            match visited {
                Visited::Target(value) => match finish(value, branch, rest) {
                    Ok(result) => return Ok(result),
                    Err(error) => return explain(pointer, &ancestors, Some(error)),
                },
                Visited::Ancestor(outline) => ancestors.push((outline, rest)),
            }
            let Some((token, after)) = raw::split_first(rest) else { break };
            let Some(child) = self.trie.member(branch, &token.name()) else { break };
            visit = self.visits[child.0].as_ref().filter(|visit| visit.time > *time);
            (branch, rest) = (child, after);
        }
        explain(pointer, &ancestors, None)
    }

    pub fn into_target(mut self, pointer: &str) -> Result<T, EvalError> {
        let branch = self.locate(pointer, |_, branch, _| Ok(branch))?;
        match self.visits.swap_remove(branch.0) {
            Some(Visit { visited: Visited::Target(value), .. }) => Ok(value),
            _ => explain(pointer, &[], None),
        }
    }
}

/// The error for `pointer`, which failed in the last of `ancestors`, or else with the error `below`
/// inside a decoded value.
fn explain<R>(
    pointer: &str,
    ancestors: &[(&Outline, &str)],
    below: Option<EvalError>,
) -> Result<R, EvalError> {
    let outcome = ancestors.iter().rev().fold(below.map(Err), |below, (outline, rest)| {
        Some(outline.to_streamed_value(rest).conclude(pointer, below))
    });
    outcome.unwrap_or_else(|| Err(EvalError::new(pointer, pointer, Found::nothing("json"))))
}

/// Reads one value, which is skipped unless it has a node in the trie.
struct ValueSeed<'a, 't, S, T> {
    pass: &'a mut Pass<'t, S, T>,
    branch: Option<NodeId>,
    depth: usize,
}

impl<'de, S: DeserializeSeed<'de> + Clone> DeserializeSeed<'de> for ValueSeed<'_, '_, S, S::Value> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let Self { pass, branch, depth } = self;
        let Some(branch) = branch else { return Skip { depth }.deserialize(deserializer) };
        pass.clock += 1;
        let time = pass.clock;
        let visited = if pass.trie.is_end(branch) {
            Visited::Target(pass.seed.clone().deserialize(deserializer)?)
        } else {
            Visited::Ancestor(
                AncestorVisitor { pass, branch, depth: depth + 1 }.deserialize(deserializer)?,
            )
        };
        pass.visits[branch.0] = Some(Visit { time, visited });
        Ok(())
    }
}

/// Visits a value that a pointer leads through.
struct AncestorVisitor<'a, 't, S, T> {
    pass: &'a mut Pass<'t, S, T>,
    branch: NodeId,
    depth: usize,
}

impl<'t, S, T> AncestorVisitor<'_, 't, S, T> {
    fn enter(&mut self, branch: Option<NodeId>) -> ValueSeed<'_, 't, S, T> {
        ValueSeed { pass: self.pass, branch, depth: self.depth }
    }

    /// Notes a member in the outline, and finds its node in the trie.
    fn member(&self, outline: &mut Outline, name: &str) -> Option<NodeId> {
        outline.add_member(name);
        self.pass.trie.member(self.branch, name)
    }
}

impl<'de, S: DeserializeSeed<'de> + Clone> DeserializeSeed<'de>
    for AncestorVisitor<'_, '_, S, S::Value>
{
    type Value = Outline;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Outline, D::Error> {
        if self.depth > MAX_RECURSION {
            return Err(de::Error::custom(format_args!(
                "cannot stream more than {MAX_RECURSION} levels down"
            )));
        }
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($visit:ident($($scalar:ty)?) => $kind:ident,)*) => {$(
        fn $visit<E: de::Error>(self $(, _: $scalar)?) -> Result<Outline, E> {
            Ok(Outline::new(NodeKind::$kind))
        }
    )*};
}

impl<'de, S: DeserializeSeed<'de> + Clone> Visitor<'de> for AncestorVisitor<'_, '_, S, S::Value> {
    type Value = Outline;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    scalars! {
        visit_unit() => Null,
        visit_none() => Null,
        visit_bool(bool) => Bool,
        visit_i64(i64) => Number,
        visit_u64(u64) => Number,
        visit_i128(i128) => Number,
        visit_u128(u128) => Number,
        visit_f64(f64) => Number,
        visit_str(&str) => String,
        visit_bytes(&[u8]) => Other,
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<Outline, D::Error> {
        inner.deserialize_any(self)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Outline, D::Error> {
        inner.deserialize_any(self)
    }

    /// A variant is an object with one member, as `serde_json` writes it.
    fn visit_enum<A: EnumAccess<'de>>(mut self, tagged: A) -> Result<Outline, A::Error> {
        let mut outline = Outline::new(NodeKind::Object);
        let (child, content) =
            tagged.variant_seed(MemberNameSeed(|name: &str| self.member(&mut outline, name)))?;
        if CBOR_TAGS.iter().any(|tag| outline.is_only(tag)) {
            return content.newtype_variant_seed(Self { depth: self.depth + 1, ..self });
        }
        content.newtype_variant_seed(self.enter(child.flatten()))?;
        Ok(outline)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut seq: A) -> Result<Outline, A::Error> {
        let mut outline = Outline::new(NodeKind::Array);
        while seq
            .next_element_seed(
                self.enter(self.pass.trie.element(self.branch, outline.child_count)),
            )?
            .is_some()
        {
            outline.child_count += 1;
        }
        Ok(outline)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Outline, A::Error> {
        let mut outline = Outline::new(NodeKind::Object);
        while let Some(child) =
            map.next_key_seed(MemberNameSeed(|name: &str| self.member(&mut outline, name)))?
        {
            if outline.is_only(serde_internals::NUMBER) && number::keeps_digits() {
                map.next_value_seed(self.enter(None))?;
                return Ok(Outline::new(NodeKind::Number));
            }
            map.next_value_seed(self.enter(child.flatten()))?;
        }
        Ok(outline)
    }
}
