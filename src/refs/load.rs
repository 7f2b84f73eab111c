use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::io;
use std::path::PathBuf;

use serde_json::Value;

use super::document::Root;
use super::index::{Place, Scope};
use super::scan::Scanner;
use super::{RefError, RefErrorKind, Registry};
use crate::limits::Limit;

/// A source of documents for [`Registry::load`]. A closure is one.
pub trait Loader {
    /// The document at `uri`, which is absolute, normalised and without a fragment.
    ///
    /// # Errors
    ///
    /// The document cannot or may not be read.
    fn load(&mut self, uri: &str) -> Result<Value, LoadError>;
}

impl<F: FnMut(&str) -> Result<Value, LoadError>> Loader for F {
    fn load(&mut self, uri: &str) -> Result<Value, LoadError> {
        self(uri)
    }
}

/// A [`Loader`] has no document for a URI.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The URI is not that of a local file.
    #[error("it is not a local file, and nothing is fetched; add a copy with Registry::insert")]
    NotLocal,
    /// The file is outside this root folder.
    #[error("it is outside the root folder {}", .0.display())]
    OutsideRoot(PathBuf),
    /// Reading failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The text is not JSON.
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    /// A failure of your own loader.
    #[error(transparent)]
    Other(Box<dyn core::error::Error + Send + Sync>),
}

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
        // This loader gets its own try, and earlier causes stay for what it is not asked for.
        let mut failures = core::mem::take(&mut self.failures);
        let outcome = self.load_reachable(uri, loader);
        failures.extend(self.failures.drain());
        self.failures = failures;
        outcome
    }

    fn load_reachable(
        &mut self,
        uri: &str,
        loader: &mut (impl Loader + ?Sized),
    ) -> Result<(), RefError> {
        let before = self.documents.len();
        let failed = |kind| RefError::new(uri, None, kind);
        let mut scanner = Scanner::default();
        scanner.enqueue(self.fetch(None, uri, loader).map_err(failed)?);
        let mut unresolved: Vec<(Scope, String)> = Vec::new();
        loop {
            while let Some(batch) = scanner.next_batch(self) {
                let sites = batch
                    .iter()
                    .filter_map(|site| Some((site.place.scope, site.reference()?.into())));
                for (scope, reference) in sites.collect::<Vec<(_, String)>>() {
                    match self.fetch(Some(scope), &reference, loader) {
                        Ok(target) => scanner.enqueue(target),
                        Err(_) => unresolved.push((scope, reference)),
                    }
                    let loaded = self.documents.len() - before;
                    self.options
                        .limits
                        .check(Limit::Documents, loaded)
                        .map_err(|error| failed(error.into()))?;
                }
            }
            // A later document may hold the `$id` that an earlier reference wanted.
            let count = unresolved.len();
            unresolved.retain(|(scope, reference)| {
                self.hop(Some(*scope), reference)
                    .map(|target| scanner.enqueue(target.place))
                    .is_err()
            });
            if unresolved.len() == count {
                return Ok(());
            }
        }
    }

    /// Looks `reference` up, and loads each document that is missing for that.
    fn fetch(
        &mut self,
        from: Option<Scope>,
        reference: &str,
        loader: &mut (impl Loader + ?Sized),
    ) -> Result<Place, RefErrorKind> {
        loop {
            let uri = match self.hop(from, reference) {
                Err(RefErrorKind::UnknownDocument(uri)) => uri,
                outcome => return outcome.map(|target| target.place),
            };
            let added = match loader.load(&uri) {
                Ok(doc) => self.add(uri.clone(), Root::owned(doc), from.map(|from| from.dialect)),
                Err(error) => Err(RefErrorKind::Load { uri: uri.clone(), error: Arc::new(error) }),
            };
            if let Err(cause) = added {
                self.failures.insert(uri, cause);
            }
        }
    }
}
