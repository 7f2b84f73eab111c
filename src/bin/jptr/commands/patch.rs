use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::Value;
use typed_json_pointer::{EditOptions, Limit, Limits};

use super::document;
use crate::args::Target;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::input::Source;
use crate::output::replace::replace_file;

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
    /// Let remove do nothing if there is no such value
    #[arg(long)]
    ignore_missing: bool,
}

impl Patch {
    pub fn run(self, context: &Context) -> Outcome {
        let inputs = Source::pair(&self.patch, self.target.file.as_deref())?;
        self.undo.as_deref().map_or(Ok(()), |undo| check_undo(undo, &inputs))?;
        let patch = inputs[0].patch(&context.limits)?;
        let options = EditOptions::new()
            .create_parents(self.create_parents)
            .ignore_missing(self.ignore_missing)
            .limits(context.limits);
        document::edit(&self.target, context, |doc| {
            let Some(undo) = &self.undo else { return Ok(patch.apply_owned_with(doc, &options)?) };
            // Before the document is written, so that it never changes without its undo.
            let (inverse, mut bytes) = (patch.apply_and_invert_with(doc, &options)?, Vec::new());
            check_readable(&inverse)?;
            context.layout.write(&mut bytes, &inverse).map_err(Failure::bad_input)?;
            replace_file(undo, &bytes)
        })
    }
}

fn check_undo(undo: &Path, inputs: &[Source]) -> Outcome {
    if undo == Path::new("-") {
        return Err(Failure::bad_input("--undo needs a file; standard output is for the document"));
    }
    let real = |path: &Path| fs::canonicalize(path).ok();
    match inputs
        .iter()
        .find(|input| input.path().and_then(real).is_some_and(|input| real(undo) == Some(input)))
    {
        Some(input) => Err(input.failure("--undo would overwrite this input")),
        None => Ok(()),
    }
}

/// Refuses to write a patch that could not be read again.
pub fn check_readable(patch: &typed_json_pointer::Patch) -> Outcome {
    let max = Limits::new().get(Limit::Depth);
    match patch
        .iter()
        .find(|operation| operation.value().is_some_and(|value| is_deeper(value, max)))
    {
        Some(operation) => Err(Failure::failed(format_args!(
            "the patch could not be read back: its value for {:?} is nested more than {max} deep",
            operation.path().as_str()
        ))),
        None => Ok(()),
    }
}

fn is_deeper(value: &Value, levels: usize) -> bool {
    match value {
        Value::Array(_) | Value::Object(_) if levels == 0 => true,
        Value::Array(elements) => elements.iter().any(|child| is_deeper(child, levels - 1)),
        Value::Object(members) => members.values().any(|child| is_deeper(child, levels - 1)),
        _ => false,
    }
}
