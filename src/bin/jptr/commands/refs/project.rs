//! Loading an entry file with all that it needs.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;
use typed_json_pointer::Limit;
use typed_json_pointer::document::ParseOptions;
use typed_json_pointer::refs::{FileLoader, LoadError, Loader, Registry, file_uri};

use super::advice::Mirrors;
use super::flags::Flags;
use crate::arguments::Reading;
use crate::context::Context;
use crate::failure::{Outcome, warn};
use crate::input::{Source, readable_depth};

/// Which file each document came from.
#[derive(Clone, Default)]
pub struct Sources {
    by_uri: HashMap<String, Source>,
    /// Each prefix that a folder is registered under, and the folder's own URI.
    folders: Vec<(String, String)>,
    mirrors: Mirrors,
}

impl Sources {
    fn insert(&mut self, uri: &str, source: Source, doc: &Value) {
        self.mirrors.add(doc, source.path());
        self.by_uri.insert(uri.into(), source);
    }

    pub fn get(&self, uri: &str) -> Option<&Source> {
        let in_folder = |(prefix, folder): &(String, String)| {
            let below = uri.strip_prefix(prefix)?.trim_start_matches('/');
            self.by_uri.get(&format!("{}/{below}", folder.trim_end_matches('/')))
        };
        self.by_uri.get(uri).or_else(|| self.folders.iter().find_map(in_folder))
    }
}

/// Wraps the library's loader. It records where each document came from, keeps YAML tags as
/// placeholders, and words its errors in terms of the command's flags.
struct Files<'a> {
    root: &'a FileLoader,
    context: &'a Context,
    sources: &'a mut Sources,
}

impl Files<'_> {
    fn advise(&self, error: LoadError, uri: &str) -> LoadError {
        self.sources.mirrors.advise(error, uri, self.root)
    }
}

impl Loader for Files<'_> {
    fn is_missing(&mut self, uri: &str) -> bool {
        self.root.clone().is_missing(uri)
    }

    fn load(&mut self, uri: &str) -> Result<Value, LoadError> {
        let path = self.root.locate(uri).map_err(|error| self.advise(error, uri))?;
        let here = std::env::current_dir().unwrap_or_default();
        let source = Source::new(Some(
            path.strip_prefix(here).ok().filter(|&short| short != Path::new("-")).unwrap_or(&path),
        ));
        let doc = if source.is_one_json_value(Reading::default()) {
            // JSON has nothing to keep, and is read faster without a `Document`.
            self.context.value(&source)
        } else {
            let limits =
                self.context.limits.with(Limit::Depth, readable_depth(&self.context.limits));
            match self
                .root
                .load_document(uri, &ParseOptions::new().name(&source.to_string()).limits(limits))
            {
                Ok(document) => self.context.to_value(&document),
                Err(LoadError::Document(error)) => Err(error.into()),
                Err(other) => return Err(other),
            }
        };
        let doc = doc.map_err(|failure| LoadError::Other(failure.into()))?;
        self.sources.insert(uri, source, &doc);
        Ok(doc)
    }

    fn load_text(&mut self, uri: &str) -> Result<Option<String>, LoadError> {
        let path = self.root.locate_text(uri).map_err(|error| self.advise(error, uri))?;
        let text = Source::new(Some(&path)).read();
        Ok(Some(text.map_err(|failure| LoadError::Other(failure.into()))?.into_string()))
    }
}

/// What `--register` names. It is read once, however many entries there are.
#[derive(Clone)]
pub struct Registered {
    registry: Registry<'static>,
    sources: Sources,
}

impl Registered {
    pub fn read(flags: &Flags, context: &Context) -> Outcome<Self> {
        let registry = Registry::with_options(flags.options(context.limits));
        let mut registered = Self { registry, sources: Sources::default() };
        for argument in &flags.register {
            let (name, path) = match argument.rsplit_once('=') {
                Some((name, path)) if !Path::new(argument).exists() => {
                    (Some(name), Path::new(path))
                }
                _ => (None, Path::new(argument)),
            };
            if path.is_dir() {
                registered.add_folder(name, path, context)?;
            } else {
                registered.add_file(name, path, context)?;
            }
        }
        Ok(registered)
    }

    fn add_file(&mut self, name: Option<&str>, path: &Path, context: &Context) -> Outcome {
        let source = Source::new(Some(path));
        let name = name.map_or_else(|| file_uri(path), |name| Ok(name.into()));
        let name = name.map_err(|error| source.failure(error))?;
        self.registry.register(&name, context.value(&source)?)?;
        let doc = self.registry.lookup(&name)?;
        self.sources.insert(doc.location().uri(), source, doc.value());
        Ok(())
    }

    fn add_folder(&mut self, prefix: Option<&str>, path: &Path, context: &Context) -> Outcome {
        let unreadable = |error| Source::new(Some(path)).failure(error);
        let (own, root) =
            (file_uri(path).map_err(unreadable)?, FileLoader::new(path).map_err(unreadable)?);
        self.sources.folders.extend(prefix.map(|prefix| (prefix.into(), own)));
        let mut files = Files { root: &root, context, sources: &mut self.sources };
        for error in self.registry.register_folder(prefix, path, &mut files)? {
            // A file such as LICENSE was only tried in case it is a document.
            if Path::new(error.reference()).extension().is_some() {
                warn(&format!("warning: not registered: {error}"));
            }
        }
        Ok(())
    }
}

pub struct Project {
    pub registry: Registry<'static>,
    /// The URI of the entry.
    pub uri: String,
    pub sources: Sources,
    root: FileLoader,
}

impl Project {
    pub fn open(
        file: Option<&Path>,
        registered: Registered,
        flags: &Flags,
        context: &Context,
    ) -> Outcome<Self> {
        let source = Source::new(file);
        let doc = context.document(&source)?;
        // A pipe has no folder, so its references start from the working one.
        let file = source.path().filter(|path| path.is_file());
        let uri = file.map_or_else(
            || file_uri(".").map(|here| format!("{}/-", here.trim_end_matches('/'))),
            file_uri,
        );
        let uri = uri.map_err(|error| source.failure(error))?;
        let root = match (&flags.root, file) {
            (Some(root), _) => {
                FileLoader::new(root).map_err(|error| Source::new(Some(root)).failure(error))?
            }
            (None, file) => file
                .map_or_else(|| FileLoader::new("."), FileLoader::beside)
                .map_err(|error| source.failure(error))?,
        };

        let Registered { mut registry, mut sources } = registered;
        sources.insert(&uri, source, &doc);
        registry.insert(&uri, doc)?;
        let mut project = Self { registry, uri: uri.clone(), sources, root };
        project.load(&uri, context)?;
        Ok(project)
    }

    pub fn load(&mut self, uri: &str, context: &Context) -> Outcome {
        let mut files = Files { root: &self.root, context, sources: &mut self.sources };
        Ok(self.registry.load(uri, &mut files)?)
    }
}
