use std::path::PathBuf;

use clap::Subcommand;
use serde::Deserialize;
use typed_json_pointer::jmap::{Invocation, Path, ResolveErrorKind, Resolver};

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
}

impl Jmap {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Eval { path, file } => context
                .layout
                .print(&path.get(&Source::new(file.as_deref()).value(&context.limits)?)?),
            Self::Resolve { responses, arguments } => {
                let [responses, arguments] = Source::pair(&responses, Some(&arguments))?;
                let responses = read_responses(&responses, context)?;
                let mut arguments = arguments.value(&context.limits)?;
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
    let doc = source.value(&context.limits)?;
    Vec::deserialize(doc.get("methodResponses").unwrap_or(&doc)).map_err(|error| {
        source.failure(format_args!("not an array of [name, arguments, callId]: {error}"))
    })
}
