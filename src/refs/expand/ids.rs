//! The `$id` and `$schema` that the output's resources have.

use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::collections::HashSet;
use std::io;

use serde_json::Value;

use super::input::Input;
use crate::refs::dialect::Dialect;
use crate::refs::dialect::role::Role;
use crate::refs::dialect::scope::text;
use crate::refs::graph::ResolvedRef;
use crate::refs::graph::embed::{can_embed, is_copied};
use crate::refs::maps::Address;
use crate::refs::resolve::lookup::ScopedNode;
use crate::refs::uri;
use crate::refs::warning::RefWarningKind;

pub(super) struct Embedded<'r> {
    pub root: ScopedNode<'r>,
    pub id: Arc<str>,
    /// Whether it is in no other embedded resource.
    pub is_outermost: bool,
    /// What to state, unless it has a `$schema`.
    pub meta_schema: Option<&'r str>,
}

pub(super) struct Ids<'r> {
    /// In the order of the embedder's.
    pub embedded: Vec<Embedded<'r>>,
    /// The URI of the output, if embedded resources refer to it and it can have one.
    pub root: Option<Arc<str>>,
    /// The `$schema` that the root had from its surroundings, or from its target.
    pub root_meta_schema: Option<&'r str>,
}

impl<'r> Ids<'r> {
    pub fn new(input: &mut Input<'r>) -> Self {
        let top = input.graph.root;
        let mut taken = HashSet::new();
        let refers_out = |edge: &ResolvedRef<'_>| {
            input.embedded(edge.node.scope).is_some()
                && !is_copied(edge, &input.registry.index)
                && edge.target().is_some_and(|target| input.embedded(target.scope).is_none())
        };
        let is_flat = input.embedded(top.scope).is_none();
        let own = own_uri(input, top).filter(|_| is_flat && input.is_in_top_resource(top.scope));
        taken.extend(own.clone());
        let root = match own {
            _ if input.embedder.roots.is_empty() || !input.graph.edges.iter().any(refers_out) => {
                None
            }
            None if top.scope.role == Role::SCHEMA && can_embed(top) => {
                Some(invent(input, top, &mut taken))
            }
            // Only `$self` can name an API's document.
            own => {
                own.filter(|_| top.scope.role == Role::SCHEMA || text(top.value, "$self").is_some())
            }
        };

        let paths = &input.graph.resolver.paths;
        let embedded = input.embedder.roots.iter().map(|&root| {
            let id = own_uri(input, root).filter(|id| taken.insert(Arc::clone(id)));
            let is_outermost =
                core::iter::successors(paths.parent(root.path), |&path| paths.parent(path))
                    .all(|path| input.embedder.number_at(Address::of(paths.value(path))).is_none());
            Embedded {
                root,
                id: id.unwrap_or_else(|| invent(input, root, &mut taken)),
                is_outermost,
                meta_schema: meta_schema(input, root).filter(|_| is_outermost),
            }
        });
        let embedded: Vec<_> = embedded.collect();

        let dialect = top.scope.dialect;
        for Embedded { root, .. } in embedded.iter().filter(|resource| resource.is_outermost) {
            if !dialect.applies_siblings() && root.scope.dialect != dialect {
                input.graph.warnings.push((root.path, RefWarningKind::EmbeddedInOldDraft));
            }
        }
        let document = input.registry.index.document_root(input.resource(top.scope).document).root;
        let is_lost = if document.address == Address::of(top.value) {
            document.scope.dialect != dialect && top.scope.is_declared && !dialect.is_api()
        } else {
            let is_assumed =
                dialect == Dialect::Draft2020_12 || dialect.is_api() || !top.scope.is_declared;
            !is_assumed || input.resource(top.scope).custom_meta_schema.is_some()
        };
        let root_meta_schema =
            meta_schema(input, top).filter(|_| is_lost && top.scope.role == Role::SCHEMA);
        Self { embedded, root, root_meta_schema }
    }
}

fn meta_schema<'r>(input: &Input<'r>, schema: ScopedNode<'_>) -> Option<&'r str> {
    input.resource(schema.scope).custom_meta_schema.as_deref().or(schema
        .scope
        .dialect
        .rules()
        .meta_schema)
}

/// The URI of the resource at `root`, unless it would tell of this machine.
fn own_uri(input: &Input<'_>, root: ScopedNode<'_>) -> Option<Arc<str>> {
    let keyword = root.scope.dialect.identifiers().filter(|_| root.scope.role == Role::SCHEMA);
    let written = keyword.and_then(|keyword| text(root.value, keyword.keyword()));
    let absolute = written.map(|id| uri::split(id).0).filter(|id| uri::is_absolute(id));
    let own = absolute.and_then(|id| uri::join(uri::DEFAULT_BASE, id).ok()).map(Arc::from);
    Some(own.unwrap_or_else(|| Arc::clone(&input.resource(root.scope).base)))
        .filter(|own| !uri::is_local(own))
}

/// A URI from the schema's name and content, so that two outputs can share a validator.
fn invent(input: &Input<'_>, schema: ScopedNode<'_>, taken: &mut HashSet<Arc<str>>) -> Arc<str> {
    let (stem, _) = uri::file_name(&input.resource(schema.scope).base);
    let name: String =
        stem.replace(|c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c), "_");
    // Equal files of one name are told apart by a count.
    let mut id: Arc<str> = format!("urn:bundled:{name}:{:08x}", checksum(schema.value)).into();
    if taken.contains(&id) {
        id = format!("{id}:{}", taken.len()).into();
    }
    taken.insert(Arc::clone(&id));
    id
}

/// FNV-1a of the compact JSON.
fn checksum(value: &Value) -> u32 {
    struct Checksum(u32);

    impl io::Write for Checksum {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = bytes
                .iter()
                .fold(self.0, |sum, &byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193));
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut checksum = Checksum(0x811c_9dc5);
    serde_json::to_writer(&mut checksum, value).map_or(0, |()| checksum.0)
}
