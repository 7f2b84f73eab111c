//! `jmap eval`, `jmap resolve` and `jmap patch`.

use std::path::PathBuf;

use clap::Subcommand;
use serde::Deserialize;
use typed_json_pointer::jmap::{Invocation, Path, ResolveErrorKind, Resolver};

use super::change::{Change, ChangeFile};
use super::rewrite::{Extras, Target};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::input::Source;

#[derive(Subcommand)]
pub enum Jmap {
    /// Print what a path selects; "*" maps over an array
    Eval {
        /// A JSON Pointer with wildcards
        path: Path,
        /// The document [default: standard input]
        file: Option<PathBuf>,
    },
    /// Print a call's arguments with their references resolved, or the JMAP error object
    Resolve {
        /// A file with an array of [name, arguments, callId], or with a whole Response object
        responses: PathBuf,
        /// A file with the call's arguments
        arguments: PathBuf,
    },
    /// Apply a PatchObject, all or nothing
    Patch {
        /// The file that holds the PatchObject
        patch: PathBuf,
        #[command(flatten)]
        target: Target,
        /// Let a key lead into an array, to replace only, as JSContact does
        #[arg(long)]
        into_arrays: bool,
    },
}

impl Jmap {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Eval { path, file } => {
                context.print(&path.get(&context.document(&Source::new(file.as_deref()))?)?)
            }
            Self::Patch { patch, target, into_arrays } => {
                let [source, _] = Source::pair(&patch, target.file.as_deref())?;
                target.places.check_ignore_missing()?;
                let patch = ChangeFile::read_value(&source, &context.limits)?;
                target.edit(&Change::PatchObject { patch, into_arrays }, Extras::default(), context)
            }
            Self::Resolve { responses, arguments } => {
                let [responses, arguments] = Source::pair(&responses, Some(&arguments))?;
                let responses = read_responses(&responses, context)?;
                let mut arguments = context.document(&arguments)?;
                let Err(error) =
                    Resolver::with_limits(context.limits).resolve(&responses, &mut arguments)
                else {
                    return context.print(&arguments);
                };
                context.print(&error)?;
                let limit = if let ResolveErrorKind::Limit(limit) = error.kind() {
                    Some(limit)
                } else {
                    None
                };
                Err(Failure::failed(&error).over(limit))
            }
        }
    }
}

fn read_responses(source: &Source, context: &Context) -> Outcome<Vec<Invocation>> {
    let doc = context.document(source)?;
    Vec::deserialize(doc.get("methodResponses").unwrap_or(&doc)).map_err(|error| {
        source.failure(format_args!("not an array of [name, arguments, callId]: {error}"))
    })
}
