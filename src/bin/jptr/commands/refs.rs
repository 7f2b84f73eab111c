use std::path::{Path, PathBuf};

use clap::{Args, Subcommand, ValueEnum};
use serde_json::{Value, json};
use typed_json_pointer::Limits;
use typed_json_pointer::refs::{
    Dialect, FileLoader, LoadError, Loader, RefErrorKind, RefOptions, Registry, file_uri,
};

use crate::context::Context;
use crate::failure::{Failure, Outcome, warn};
use crate::input::Source;

#[derive(Subcommand)]
pub enum Refs {
    /// List every broken reference
    Check(Entry),
    /// Print the value that a reference leads to
    Resolve {
        /// The reference, as it would stand in FILE
        #[arg(value_name = "REF")]
        reference: String,
        #[command(flatten)]
        entry: Entry,
    },
    /// Inline every reference that leads to no cycle
    Deref(Entry),
    /// Make one document in which every reference is internal
    Bundle(Entry),
}

#[derive(Args)]
pub struct Entry {
    /// The document to start from [default: standard input]
    file: Option<PathBuf>,
    /// Load files from inside this folder only [default: FILE's folder]
    #[arg(long, value_name = "FOLDER")]
    root: Option<PathBuf>,
    /// Know a file by URI, or by its $id; may be repeated. Nothing is ever fetched
    #[arg(long, value_name = "[URI=]FILE")]
    register: Vec<String>,
    /// Read FILE by these rules, whatever it declares
    #[arg(long)]
    dialect: Option<DialectName>,
    /// Refuse characters that a URI forbids
    #[arg(long)]
    strict: bool,
    /// Follow a pointer that passes through a $ref
    #[arg(long)]
    through_refs: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum DialectName {
    #[value(name = "draft-04")]
    Draft4,
    #[value(name = "draft-06")]
    Draft6,
    #[value(name = "draft-07")]
    Draft7,
    #[value(name = "2019-09")]
    Draft2019,
    #[value(name = "2020-12")]
    Draft2020,
    #[value(name = "swagger-2")]
    Swagger,
    #[value(name = "openapi-3.0")]
    OpenApi30,
    #[value(name = "openapi-3.1")]
    OpenApi31,
    Plain,
}

impl From<DialectName> for Dialect {
    fn from(name: DialectName) -> Self {
        match name {
            DialectName::Draft4 => Self::Draft4,
            DialectName::Draft6 => Self::Draft6,
            DialectName::Draft7 => Self::Draft7,
            DialectName::Draft2019 => Self::Draft2019_09,
            DialectName::Draft2020 => Self::Draft2020_12,
            DialectName::Swagger => Self::Swagger2,
            DialectName::OpenApi30 => Self::OpenApi3_0,
            DialectName::OpenApi31 => Self::OpenApi3_1,
            DialectName::Plain => Self::Plain,
        }
    }
}

/// Reads referenced files as the command reads any other: in any encoding, and YAML too.
struct Files {
    root: FileLoader,
    limits: Limits,
}

impl Loader for Files {
    fn load(&mut self, uri: &str) -> Result<Value, LoadError> {
        let advised = |advice: String| LoadError::Other(advice.into());
        let path = self.root.locate(uri).map_err(|error| match error {
            LoadError::NotLocal => {
                advised("nothing is fetched; save a copy and pass --register URI=FILE".into())
            }
            LoadError::OutsideRoot(_) => advised(format!("{error}; --root sets that folder")),
            other => other,
        })?;
        Source::new(Some(&path))
            .value(&self.limits)
            .map_err(|failure| LoadError::Other(failure.into()))
    }
}

struct Loaded {
    registry: Registry<'static>,
    uri: String,
    files: Files,
}

impl Entry {
    fn load(self, context: &Context) -> Outcome<Loaded> {
        let source = Source::new(self.file.as_deref());
        let doc = context.document(&source)?;
        // A pipe has no folder, so its references start from the working one.
        let file = source.path().filter(|path| path.is_file());
        let uri = file.map_or_else(
            || file_uri(".").map(|here| format!("{}/-", here.trim_end_matches('/'))),
            file_uri,
        );
        let uri = uri.map_err(|error| source.failure(error))?;
        let root = match (&self.root, file) {
            (Some(root), _) => {
                FileLoader::new(root).map_err(|error| Source::new(Some(root)).failure(error))?
            }
            (None, file) => file
                .map_or_else(|| FileLoader::new("."), FileLoader::beside)
                .map_err(|error| source.failure(error))?,
        };

        let options = RefOptions::new()
            .strict(self.strict)
            .through_refs(self.through_refs)
            .limits(context.limits);
        let mut registry = Registry::with_options(
            self.dialect.into_iter().map(Into::into).fold(options, RefOptions::dialect),
        );
        registry.insert(&uri, doc)?;
        for argument in &self.register {
            let (name, path) = argument
                .rsplit_once('=')
                .map_or((None, &**argument), |(name, path)| (Some(name), path));
            let source = Source::new(Some(Path::new(path)));
            let name = name
                .map_or_else(|| file_uri(path), |name| Ok(name.into()))
                .map_err(|error| source.failure(error))?;
            registry.insert(&name, source.value(&context.limits)?)?;
        }
        let mut files = Files { root, limits: context.limits };
        registry.load(&uri, &mut files)?;
        Ok(Loaded { registry, uri, files })
    }
}

impl Loaded {
    fn check(&self, context: &Context) -> Outcome {
        let report = self.registry.check(&self.uri)?;
        let broken = report.broken().iter().map(|error| {
            warn(&error.report());
            let (uri, pointer) = error.location().map(|location| (location.uri(), location.pointer())).unzip();
            json!({"uri": uri, "pointer": pointer, "ref": error.reference(), "cause": error.kind().to_string()})
        });
        context.print(
            &json!({"references": report.references(), "broken": Value::from_iter(broken)}),
        )?;
        match report.broken().len() {
            0 => Ok(()),
            count => Err(Failure::failed(format_args!(
                "broken references: {count} of {}",
                report.references()
            ))),
        }
    }

    /// `reference` may name a file that nothing in the entry refers to.
    fn resolve(mut self, reference: &str, context: &Context) -> Outcome {
        loop {
            let error = match self.registry.lookup(&self.uri)?.resolve(reference) {
                Ok(found) => return context.print(found.value()),
                Err(error) => error,
            };
            let RefErrorKind::UnknownDocument(missing) = error.kind() else {
                return Err(error.into());
            };
            self.registry.load(missing, &mut self.files)?;
        }
    }
}

impl Refs {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Check(entry) => entry.load(context)?.check(context),
            Self::Resolve { reference, entry } => entry.load(context)?.resolve(&reference, context),
            Self::Deref(entry) => {
                let Loaded { registry, uri, .. } = entry.load(context)?;
                context.print(&registry.dereference(&uri)?)
            }
            Self::Bundle(entry) => {
                let Loaded { registry, uri, .. } = entry.load(context)?;
                context.print(&registry.bundle(&uri)?)
            }
        }
    }
}
