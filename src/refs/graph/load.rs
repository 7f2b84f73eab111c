use alloc::string::String;
use std::collections::HashSet;

use serde_json::Value;

use super::Graph;
use super::embed::Embedder;
use crate::limits::Limit;
use crate::refs::error::{RefError, RefErrorKind, failure};
use crate::refs::registry::Registry;
use crate::refs::registry::document::{AddedAs, Document, DocumentRoot, RootHandles};
use crate::refs::registry::loader::{Loader, ReadAs};
use crate::refs::resolve::lookup::{MissingFile, RegistryView, Resolver, Unresolved};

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
        let mut run = LoadRun { loader, asked: HashSet::new(), before: self.documents.len() };
        let failed = |kind| RefError::new(uri, None, kind);
        while let Err(Unresolved::Missing(want)) =
            self.with_view(|view| Resolver::default().lookup(view, None, uri).map(drop))
        {
            if run.asked.contains(&want.uri) {
                break;
            }
            run.fetch(self, &want).map_err(failed)?;
        }

        let pins = RootHandles::new(self.documents.len());
        let root = |document: usize| pins.pin(document, &self.documents[document].root);
        let mut graph = Graph::of_entry(RegistryView { registry: self, root: &root }, uri)?;
        graph.ask_for_files();
        let mut embedder = Embedder::default();
        loop {
            let root = |document: usize| pins.pin(document, &self.documents[document].root);
            match embedder.explore(RegistryView { registry: self, root: &root }, &mut graph) {
                Some(want) => run.fetch(self, &want).map_err(failed)?,
                None => return Ok(()),
            }
        }
    }
}

/// One call of [`Registry::load`]. Its loader gets its own try at what failed for an earlier one.
struct LoadRun<'l, L: ?Sized> {
    loader: &'l mut L,
    /// The URIs that were asked for as documents.
    asked: HashSet<String>,
    /// How many documents there were at the start.
    before: usize,
}

impl<L: Loader + ?Sized> LoadRun<'_, L> {
    /// Adds the file, or the reason why it is absent.
    fn fetch(
        &mut self,
        registry: &mut Registry<'_>,
        want: &MissingFile,
    ) -> Result<(), RefErrorKind> {
        let is_settled = want.read_as == ReadAs::Text && self.text(registry, want);
        let is_known =
            want.read_as == ReadAs::Text && registry.index.named(&want.uri, None).is_some();
        if !is_settled
            && !is_known
            && !self.document(registry, want)
            && want.read_as == ReadAs::Either
        {
            self.text(registry, want);
        }
        let loaded = registry.documents.len() - self.before;
        Ok(registry.options.limits.check(Limit::Documents, loaded)?)
    }

    /// Whether the document was added.
    fn document(&mut self, registry: &mut Registry<'_>, want: &MissingFile) -> bool {
        if !self.asked.insert(want.uri.clone()) {
            return false;
        }
        let added_as =
            if want.referrer.is_some() { AddedAs::Registered } else { AddedAs::Inserted };
        let added = self
            .loader
            .load(&want.uri)
            .map_err(|error| failure(&want.uri, error))
            .and_then(|doc| {
                registry.add(
                    Document { uri: (*want.uri).into(), root: DocumentRoot::owned(doc), added_as },
                    want.referrer,
                )
            });
        added
            .map_err(|cause| registry.failures.insert((want.uri.clone(), ReadAs::Document), cause))
            .is_ok()
    }

    /// Whether the loader deals in texts.
    fn text(&mut self, registry: &mut Registry<'_>, want: &MissingFile) -> bool {
        let key = (want.uri.clone(), want.read_as);
        match self.loader.load_text(&want.uri) {
            Ok(Some(text)) => {
                let (uri, root) = ((*want.uri).into(), DocumentRoot::owned(Value::String(text)));
                registry.documents.push(Document { uri, root, added_as: AddedAs::Registered });
                registry.index.add_text(&registry.documents);
            }
            Ok(None) => {
                registry.failures.remove(&key);
                return false;
            }
            Err(error) => drop(registry.failures.insert(key, failure(&want.uri, error))),
        }
        true
    }
}
