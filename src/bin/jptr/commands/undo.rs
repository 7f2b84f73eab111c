//! The file that `patch --undo` writes.

use std::path::Path;

use serde_json::Value;
use typed_json_pointer::{EditOptions, Limit, Limits, Patch};

use crate::failure::{Failure, Outcome, warn};
use crate::formats::tree::{Mark, Tree, replay};
use crate::input::Source;
use crate::output::Layout;
use crate::output::identity::{Identity, Stream};
use crate::output::replace::replace_file;

/// Refuses a file that the command also reads or prints to, whatever it is called.
pub fn check_path(undo: &Path, inputs: &[Source]) -> Outcome {
    if undo == Path::new("-") {
        return Err(Failure::bad_input("--undo needs a file; standard output is for the document"));
    }
    let Some(undo) = Identity::of(undo) else { return Ok(()) };
    let is_undo = |other: Option<Identity>| other.as_ref() == Some(&undo);
    if let Some(input) = inputs.iter().find(|input| is_undo(input.path().and_then(Identity::of))) {
        return Err(input.failure("--undo would overwrite this input"));
    }
    let streams = [Stream::Input, Stream::Output, Stream::Error];
    match streams.into_iter().find(|stream| is_undo(stream.identity())) {
        Some(stream) => Err(Failure::bad_input(format_args!(
            "--undo would overwrite {stream}; give it a file of its own"
        ))),
        None => Ok(()),
    }
}

/// Refuses a patch that, being JSON, would bring a value back without its tag or its type.
pub fn check_restores(inverse: &Patch, edited: &Tree, original: &Tree, limits: Limits) -> Outcome {
    let mut restored = edited.clone();
    let options = EditOptions::new().limits(limits.with(Limit::Depth, usize::MAX));
    replay::apply(inverse, &mut restored, &options)?;
    if let Some(place) = original.difference(&restored) {
        return Err(Failure::failed(format_args!(
            "--undo could not bring back the value at {:?}, which has a tag or a type that JSON lacks",
            place.as_str()
        )));
    }
    if leading_zeros(&restored) < leading_zeros(original) {
        warn("the undo patch brings back a number such as 0644 without its leading zero");
    }
    Ok(())
}

fn leading_zeros(tree: &Tree) -> usize {
    let own = usize::from(matches!(tree.mark, Some(Mark::LeadingZero(..))));
    own + tree.children().map(|(_, child)| leading_zeros(&child.tree)).sum::<usize>()
}

pub fn save(inverse: &Patch, path: &Path, layout: Layout) -> Outcome {
    check_readable(inverse)?;
    replace_file(path, |out| layout.write(out, inverse))
}

/// Refuses to write a patch that could not be read again.
pub fn check_readable(patch: &Patch) -> Outcome {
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
