//! Loading every document that an entry reaches.

use alloc::string::String;

use serde_json::Value;

use super::Graph;
use super::embed::Embedder;
use crate::limits::Limit;
use crate::refs::error::{RefError, RefErrorKind, load_failure};
use crate::refs::maps::StrSet;
use crate::refs::registry::Registry;
use crate::refs::registry::document::{AddedAs, Document, DocumentRoot, RootHandles};
use crate::refs::registry::loader::{Loader, ReadAs};
use crate::refs::resolve::lookup::{MissingFile, Resolver, Unresolved, View};

impl Registry<'_> {
    /// Loads the document of `uri`, unless it is registered, and every document that references
    /// lead to from there.
    ///
    /// A referenced document that fails to load is no error here. The references to it are
    /// broken, with the loader's error as their cause, so that [`check`](Self::check) lists all.
    ///
    /// ```
    /// use typed_json_pointer::refs::{FileLoader, Registry, file_uri};
    ///
    /// let entry = "examples/data/schema/order.json";
    /// let (mut registry, uri) = (Registry::new(), file_uri(entry)?);
    /// registry.load(&uri, &mut FileLoader::beside(entry)?)?;
    /// assert!(registry.check(&uri)?.broken().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `uri` itself cannot be loaded or names nothing, or there are too many documents.
    pub fn load(&mut self, uri: &str, loader: &mut (impl Loader + ?Sized)) -> Result<(), RefError> {
        let mut run =
            LoadRun { loader, requested: StrSet::default(), before: self.documents.len() };
        let failed = |kind| RefError::new(uri, None, kind);
        while let Err(Unresolved::Missing(missing)) =
            self.with_view(|view| Resolver::default().lookup(view, None, uri).map(drop))
        {
            if run.requested.contains(&missing.uri) {
                break;
            }
            run.fetch(self, &missing).map_err(failed)?;
        }

        let handles = RootHandles::new(self.documents.len());
        let root = |document: usize| handles.root(document, &self.documents[document].root);
        let mut graph = Graph::of_entry(View { registry: self, root: &root }, uri)?;
        graph.pause_at_missing_files();
        let mut embedder = Embedder::default();
        loop {
            let root = |document: usize| handles.root(document, &self.documents[document].root);
            match embedder.explore(View { registry: self, root: &root }, &mut graph) {
                Some(missing) => run.fetch(self, &missing).map_err(failed)?,
                None => break,
            }
        }
        for edge in &graph.edges {
            if let Some(file) = edge.local_file() {
                *self.missing_files.or_insert(String::from(file), false) =
                    run.loader.is_missing(file);
            }
        }
        Ok(())
    }
}

/// One call of [`Registry::load`]. It asks its loader again for what an earlier call failed to
/// load.
struct LoadRun<'l, L: ?Sized> {
    loader: &'l mut L,
    /// The URIs that were requested as documents.
    requested: StrSet<'static>,
    /// How many documents there were at the start.
    before: usize,
}

impl<L: Loader + ?Sized> LoadRun<'_, L> {
    /// Adds the file, or the reason why it is absent.
    fn fetch(
        &mut self,
        registry: &mut Registry<'_>,
        missing: &MissingFile,
    ) -> Result<(), RefErrorKind> {
        let is_text = missing.read_as == ReadAs::Text;
        let is_known = registry.index.named(&missing.uri, None).is_some();
        let is_done = (is_text && (self.add_text(registry, missing) || is_known))
            || self.add_document(registry, missing);
        if !is_done && missing.read_as == ReadAs::Either {
            self.add_text(registry, missing);
        }
        let loaded = registry.documents.len() - self.before;
        Ok(registry.options.limits.check(Limit::Documents, loaded)?)
    }

    /// Returns whether the document was added.
    fn add_document(&mut self, registry: &mut Registry<'_>, missing: &MissingFile) -> bool {
        if !self.requested.insert(missing.uri.clone()) {
            return false;
        }
        let added_as =
            if missing.referrer.is_some() { AddedAs::Registered } else { AddedAs::Inserted };
        let uri = missing.uri.as_str();
        let outcome = self.loader.load(uri);
        registry.record_read(uri, outcome.as_ref().err());
        let added = match outcome {
            Ok(doc) => {
                let document =
                    Document { uri: uri.into(), root: DocumentRoot::owned(doc), added_as };
                registry.add(document, missing.referrer)
            }
            Err(error) => Err(load_failure(uri, error)),
        };
        added.map_err(|cause| registry.set_failure(uri, ReadAs::Document, Some(cause))).is_ok()
    }

    /// Returns whether the loader reads text at all.
    fn add_text(&mut self, registry: &mut Registry<'_>, missing: &MissingFile) -> bool {
        let MissingFile { uri, read_as, .. } = missing;
        let outcome = self.loader.load_text(uri);
        if !matches!(outcome, Ok(None)) {
            registry.record_read(uri, outcome.as_ref().err());
        }
        match outcome {
            Ok(Some(text)) => {
                let (uri, root) = (uri.as_str().into(), DocumentRoot::owned(Value::String(text)));
                registry.documents.push(Document { uri, root, added_as: AddedAs::Registered });
                registry.index.add_text(&registry.documents);
            }
            Ok(None) => {
                registry.set_failure(uri, *read_as, None);
                return false;
            }
            Err(error) => registry.set_failure(uri, *read_as, Some(load_failure(uri, error))),
        }
        true
    }
}
