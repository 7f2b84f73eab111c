//! The `$id` and `$schema` of the output's root and of each embedded resource.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::input::{Input, sanitized};
use crate::refs::dialect::Dialect;
use crate::refs::graph::ResolvedRef;
use crate::refs::graph::embed::{can_embed, is_always_inlined};
use crate::refs::maps::{Address, StrSet};
use crate::refs::path::str_member;
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::uri;
use crate::refs::warning::RefWarningKind;

pub(super) struct EmbeddedResource<'r> {
    pub root: ScopedNode<'r>,
    pub id: Arc<str>,
    /// Whether it is inside no other embedded resource.
    pub is_outermost: bool,
    /// The `$schema` to add, unless it has one.
    pub meta_schema: Option<&'r str>,
}

pub(super) struct ResourceIds<'r> {
    /// They are in the same order as the embedder's roots.
    pub embedded: Vec<EmbeddedResource<'r>>,
    /// The URI of the output, if embedded resources refer back to it and it can have one.
    pub root: Option<Arc<str>>,
    /// The `$schema` that the root inherited from its surroundings, or from its target.
    pub root_meta_schema: Option<&'r str>,
}

impl<'r> ResourceIds<'r> {
    pub fn new(input: &mut Input<'r>) -> Self {
        let (top, mut taken) = (input.graph.root, StrSet::default());
        let (dialect, is_schema) = (top.scope.dialect, top.scope.is_schema());
        let refers_back = |edge: &ResolvedRef<'_>| {
            input.embedded(edge.node.scope).is_some()
                && !is_always_inlined(edge, &input.registry.index)
                && edge.target().is_some_and(|target| input.embedded(target.scope).is_none())
        };
        let has_own = input.embedded(top.scope).is_none() && input.is_output_resource(top.scope);
        let root = match own_uri(input, top).filter(|own| has_own && taken.insert(own.clone())) {
            _ if !input.graph.edges.iter().any(refers_back) => None,
            None if is_schema && can_embed(top) => Some(generate_uri(input, top, &mut taken)),
            // Only `$self` can give an API's document a URI.
            own => own.filter(|_| is_schema || str_member(top.value, "$self").is_some()),
        };

        let mut embedded = Vec::new();
        for &root in &input.embedder.roots {
            let paths = input.graph.paths();
            let is_embedded = |path| input.embedder.number(paths.value(path)).is_some();
            let is_outermost = !paths.ancestors(root.path).skip(1).any(is_embedded);
            let id = own_uri(input, root).filter(|id| taken.insert(id.clone()));
            let id = id.unwrap_or_else(|| generate_uri(input, root, &mut taken)).into();
            let meta_schema = meta_schema(input, root).filter(|_| is_outermost);
            embedded.push(EmbeddedResource { root, id, is_outermost, meta_schema });
            if is_outermost && !dialect.applies_siblings() && root.scope.dialect != dialect {
                input.graph.warnings.push((root.path, RefWarningKind::EmbeddedInOldDraft));
            }
        }

        let document = input.registry.index.document_root(input.resource(top.scope).document).root;
        let is_stated = top.scope.is_declared && !dialect.is_api();
        let loses_dialect = if document.address == Address::of(top.value) {
            is_stated && document.scope.dialect != dialect
        } else {
            (is_stated && dialect != Dialect::Draft2020_12)
                || input.resource(top.scope).custom_meta_schema.is_some()
        };
        let root_meta_schema = meta_schema(input, top).filter(|_| loses_dialect && is_schema);
        Self { embedded, root: root.map(Arc::from), root_meta_schema }
    }
}

fn meta_schema<'r>(input: &Input<'r>, schema: ScopedNode<'_>) -> Option<&'r str> {
    let custom = input.resource(schema.scope).custom_meta_schema.as_deref();
    custom.or(schema.scope.dialect.rules().meta_schema)
}

/// The URI of the resource at `root`, unless it would reveal a local path.
fn own_uri(input: &Input<'_>, root: ScopedNode<'_>) -> Option<String> {
    let keywords = root.scope.dialect.identifiers().filter(|_| root.scope.is_schema());
    let written = keywords.and_then(|keywords| str_member(root.value, keywords.keyword()));
    let id = uri::split(written.unwrap_or_default()).0;
    let own = match uri::join(uri::DEFAULT_BASE, id) {
        Ok(own) if uri::is_absolute(id) => own,
        _ => String::from(&*input.resource(root.scope).base),
    };
    (!uri::is_local(&own)).then_some(own)
}

/// A URI made from the schema's name and content, so that two outputs can share a validator.
fn generate_uri(input: &Input<'_>, schema: ScopedNode<'_>, taken: &mut StrSet<'_>) -> String {
    let name = sanitized(uri::file_name(&input.resource(schema.scope).base).0);
    // This is the 32-bit FNV-1a hash of the compact JSON.
    let fnv = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    let hash = schema.value.to_string().bytes().fold(0x811c_9dc5, fnv);
    let mut id = format!("urn:bundled:{name}:{hash:08x}");
    if taken.contains(&id) {
        // Equal files with the same name are told apart by a count.
        id = format!("{id}:{}", taken.len());
    }
    taken.insert(id.clone());
    id
}
