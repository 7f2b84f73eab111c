//! Schemas that have another dialect than the output, and are not embedded resources.
//!
//! Keywords are never translated. An OpenAPI schema can state a `$schema` without having an `$id`.
//! Such a *foreign* schema keeps its `$schema`, and nothing is inlined into or out of it if that
//! would change a keyword's meaning.

use alloc::format;
use alloc::vec::Vec;

use super::input::{ExpandError, Input};
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::Role;
use crate::refs::dialect::scope::Scope;
use crate::refs::error::RefErrorKind;
use crate::refs::graph::ResolvedRef;
use crate::refs::maps::{AddressSet, StrSet};
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::warning::RefWarningKind;

#[derive(Default)]
pub(super) struct MixedDialects {
    pub has_foreign_schemas: bool,
    /// The dialects under which some schema of the output would mean something else.
    conflicting: Vec<Dialect>,
    /// The foreign schemas that may be copied or hoisted, and must then state their `$schema`.
    pub self_declaring: AddressSet,
}

impl MixedDialects {
    pub fn new(input: &mut Input<'_>) -> Result<Self, ExpandError> {
        let root = input.graph.root.scope;
        let output = root.schemas.rules();
        let mut schemas = input.graph.scanner.visited.clone();
        schemas.retain(|node| node.scope.is_schema() && input.embedded(node.scope).is_none());
        let (mut foreign, mut warned) = (Vec::new(), StrSet::default());
        for &node @ ScopedNode { value, path, scope } in &schemas {
            let own = scope.dialect.rules();
            if own.has_same_keywords_as(output) {
                continue;
            }
            let (keyword, is_own) =
                (own.incompatible_keyword(value, output), input.shares_root_resource(scope));
            if output.identifiers.is_none() || own.meta_schema.is_none() {
                // In plain JSON, nothing distinguishes an API's schema from any other object.
                let keyword =
                    keyword.filter(|_| root.dialect != Dialect::Plain || !scope.dialect.is_api());
                if let Some(keyword) =
                    keyword.filter(|it| warned.insert(format!("{}#{it}", scope.resource)))
                {
                    input.graph.warn(path, keyword, RefWarningKind::OtherMeaning);
                }
            } else if let Some(keyword) = keyword.filter(|_| root.is_schema() && !is_own) {
                let mut location = input.location(path);
                location.pointer.push(keyword);
                return Err(RefErrorKind::MixedDialects(location).into());
            } else if is_own || keyword.is_some() || !input.resource(scope).root.scope.is_schema() {
                foreign.push(node);
            }
        }

        let mut mixed = Self { has_foreign_schemas: !foreign.is_empty(), ..Self::default() };
        for &dialect in if foreign.is_empty() { &[] } else { Dialect::ALL } {
            if schemas.iter().any(|it| it.scope.conflicts(it.value, dialect)) {
                mixed.conflicting.push(dialect);
            }
        }
        if mixed.conflicting.contains(&root.schemas) {
            let mut targets = AddressSet::default();
            for target in input.graph.targets() {
                targets.insert(target.value);
            }
            for ScopedNode { value, path, scope } in foreign {
                let parent = input.graph.parent(path);
                if targets.contains(value)
                    || parent.is_none_or(|it| it.scope.dialect != scope.dialect)
                {
                    mixed.self_declaring.insert(value);
                }
            }
        }
        Ok(mixed)
    }

    /// Whether a copy of the target in the place of `edge` could mean something else.
    pub fn forbids_inlining(&self, input: &Input<'_>, edge: &ResolvedRef<'_>) -> bool {
        let own = edge.node.scope.dialect;
        let target = edge.target().and_then(|target| input.graph.scanner.scope(target.value));
        let differs = |target: Scope| !target.dialect.rules().has_same_keywords_as(own.rules());
        edge.role() == Role::SCHEMA
            && self.conflicting.contains(&own)
            && target.is_some_and(differs)
    }
}
