//! `patch`.

use std::path::PathBuf;

use clap::Args;

use super::change::{Change, ChangeFile};
use super::rewrite::{Extras, Target};
use super::undo;
use crate::context::Context;
use crate::failure::Outcome;
use crate::input::Source;

#[derive(Args)]
pub struct Patch {
    /// The file that holds the patch
    patch: PathBuf,
    #[command(flatten)]
    target: Target,
    /// Write the patch that undoes this one to the file OUT
    #[arg(long, value_name = "OUT")]
    undo: Option<PathBuf>,
    /// Let add, move and copy create whatever is missing of their path
    #[arg(short = 'p', long)]
    create_parents: bool,
}

impl Patch {
    pub fn run(self, context: &Context) -> Outcome {
        let inputs = Source::pair(&self.patch, self.target.file.as_deref())?;
        let undo = self.undo.as_deref();
        undo.map_or(Ok(()), |undo| undo::check_path(undo, &inputs))?;
        let change = Change::Patch(ChangeFile::read_patch(&inputs[0], &context.limits)?);
        self.target.edit(&change, Extras { create_parents: self.create_parents, undo }, context)
    }
}
