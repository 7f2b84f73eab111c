//! `jptr refs`.

mod advice;
mod check;
mod flags;
mod messages;
mod project;

use std::path::PathBuf;

use clap::{Args, Subcommand};
use flags::Flags;
use messages::WarningPrinter;
use project::{Project, Registered};
use typed_json_pointer::refs::{Expansion, RefError, RefErrorKind};

use crate::context::Context;
use crate::failure::Outcome;

#[derive(Subcommand)]
pub enum Refs {
    /// List every broken reference
    Check {
        /// The documents to start from [default: standard input]
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        flags: Flags,
    },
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
    #[command(flatten)]
    flags: Flags,
}

impl Entry {
    fn open(&self, context: &Context) -> Outcome<Project> {
        let registered = Registered::read(&self.flags, context)?;
        Project::open(self.file.as_deref(), registered, &self.flags, context)
    }
}

/// `reference` may name a file that nothing in the entry refers to.
fn resolve(mut project: Project, reference: &str, context: &Context) -> Outcome {
    loop {
        let error = match project.registry.lookup(&project.uri)?.resolve(reference) {
            Ok(found) => return context.print(found.value()),
            Err(error) => error,
        };
        let RefErrorKind::UnknownDocument(missing) = error.kind() else {
            return Err(messages::failure(&project.sources, error));
        };
        project.load(missing, context)?;
    }
}

fn print(
    expansion: Result<Expansion<'_>, RefError>,
    project: &Project,
    context: &Context,
) -> Outcome {
    let expansion = expansion.map_err(|error| messages::failure(&project.sources, error))?;
    let mut printer = WarningPrinter::default();
    printer.print(&project.sources, expansion.warnings());
    printer.finish();
    context.print(&expansion)
}

impl Refs {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Check { files, flags } => check::run(&files, &flags, context),
            Self::Resolve { reference, entry } => {
                resolve(entry.open(context)?, &reference, context)
            }
            Self::Deref(entry) => {
                let project = entry.open(context)?;
                print(project.registry.dereference(&project.uri), &project, context)
            }
            Self::Bundle(entry) => {
                let project = entry.open(context)?;
                print(project.registry.bundle(&project.uri), &project, context)
            }
        }
    }
}
