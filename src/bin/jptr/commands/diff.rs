use std::path::PathBuf;

use clap::Args;
use typed_json_pointer::{AnyPointer, DiffOptions, diff_with, merge};

use super::patch::check_readable;
use crate::args;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::input::Source;

#[derive(Args)]
pub struct Diff {
    /// The document before
    old: PathBuf,
    /// The document after
    new: PathBuf,
    /// Compare arrays index by index
    #[arg(long, conflicts_with = "key")]
    positional: bool,
    /// Print a merge patch (RFC 7396)
    #[arg(long, conflicts_with_all = ["positional", "moves", "key", "guard", "ignore"])]
    merge: bool,
    /// Exit with 1 if the documents differ
    #[arg(long)]
    exit_code: bool,
    /// Emit "move" for reordered elements and renamed members
    #[arg(long)]
    moves: bool,
    /// Match array elements by the member with this name, such as id
    #[arg(long, value_name = "NAME")]
    key: Option<String>,
    /// Test each old value before changing it
    #[arg(long)]
    guard: bool,
    /// Report no change at or below this pointer, which has no wildcards; may be repeated
    #[arg(long, value_name = "POINTER", value_parser = args::pointer)]
    ignore: Vec<AnyPointer>,
}

impl Diff {
    pub fn run(self, context: &Context) -> Outcome {
        let [old, new] = Source::pair(&self.old, Some(&self.new))?;
        let (old, new) = (context.document(&old)?, context.document(&new)?);
        let differ = if self.merge {
            context.print(&merge::diff(&old, &new).map_err(Failure::failed)?)?;
            old != new
        } else {
            let options = DiffOptions::new()
                .positional(self.positional)
                .detect_moves(self.moves)
                .guard(self.guard);
            let options = self.key.iter().fold(options, DiffOptions::match_by_key);
            let patch =
                diff_with(&old, &new, &self.ignore.iter().fold(options, DiffOptions::ignore));
            check_readable(&patch)?;
            context.print(&patch)?;
            !patch.is_empty()
        };
        if differ && self.exit_code { Err(Failure::failed("")) } else { Ok(()) }
    }
}
