use std::path::PathBuf;

use clap::Args;
use typed_json_pointer::merge;

use super::document;
use crate::args::Target;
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
        let [patch, _] = Source::pair(&self.patch, self.target.file.as_deref())?;
        let patch = patch.value(&context.limits)?;
        if patch[0]["op"].is_string() {
            warn(
                "this looks like a JSON Patch, for `jptr patch`; as a merge patch it replaces the document",
            );
        }
        document::edit(&self.target, context, |doc| {
            merge::apply(doc, &patch);
            Ok(())
        })
    }
}
