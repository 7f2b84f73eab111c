//! `merge`.

use std::borrow::Cow;
use std::path::PathBuf;

use clap::Args;

use super::change::{Change, ChangeFile};
use super::rewrite::{Extras, Target};
use crate::context::{Context, to_json};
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
        self.target.places.check_ignore_missing()?;
        let [source, _] = Source::pair(&self.patch, self.target.file.as_deref())?;
        let mut overlay = ChangeFile::read_value(&source, &context.limits)?;
        let content = match &overlay {
            ChangeFile::Json(value) => Cow::Borrowed(value),
            ChangeFile::Document(document) => Cow::Owned(document.to_value_lossy()?),
        };
        let has_operations = content[0]["op"].is_string();
        let is_empty_patch = content.as_array().is_some_and(Vec::is_empty);
        let is_scalar = !content.is_array() && !content.is_object();

        let is_rewritten = self.target.is_rewritten(context);
        if is_rewritten && (is_empty_patch || has_operations) {
            return Err(source.failure(
                "this looks like a JSON Patch, for `jptr patch`; as a merge patch it would overwrite the file",
            ));
        }
        if has_operations {
            warn(
                "this looks like a JSON Patch, for `jptr patch`; as a merge patch it replaces the document",
            );
        }
        // The library refuses a bare YAML scalar. Printing it destroys nothing, so that is allowed.
        match &overlay {
            ChangeFile::Document(document)
                if is_scalar && !is_rewritten && !document.is_empty() =>
            {
                overlay = ChangeFile::Json(to_json(document)?);
                warn(&format!("warning: {source} is a single scalar, so it replaces the document"));
            }
            _ => {}
        }
        self.target.edit(&Change::Merge(overlay), Extras::default(), context)
    }
}
