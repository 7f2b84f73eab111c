use std::path::PathBuf;

use clap::Args;

use super::document;
use crate::args::Target;
use crate::change::{Change, Edit};
use crate::context::Context;
use crate::failure::{Outcome, warn};
use crate::input::Source;

#[derive(Args)]
pub struct Merge {
    /// The file that holds the merge patch
    patch: PathBuf,
    #[command(flatten)]
    target: Target,
}

impl Merge {
    pub fn run(self, context: &Context) -> Outcome {
        let [source, _] = Source::pair(&self.patch, self.target.file.as_deref())?;
        let patch = source.data(&context.limits)?;
        let has_operations = patch[0]["op"].is_string();
        let is_empty_patch = patch.as_array().is_some_and(Vec::is_empty);
        if document::rewrites(&self.target, context) && (is_empty_patch || has_operations) {
            return Err(source.failure(
                "this looks like a JSON Patch, for `jptr patch`; as a merge patch it would overwrite the file",
            ));
        }
        if has_operations {
            warn(
                "this looks like a JSON Patch, for `jptr patch`; as a merge patch it replaces the document",
            );
        }
        document::edit(
            &self.target,
            context,
            &Change::new(Edit::Merge(patch), context.limits),
            None,
        )
    }
}
