//! The file that `patch --undo` writes.

use std::path::Path;

use serde_json::Value;
use typed_json_pointer::document::{ChangeOptions, Document, Format, WarningKind};
use typed_json_pointer::{DiffOptions, EditOptions, Limit, Limits, Patch, diff};

use super::change::{Change, ChangeFile};
use crate::failure::{Failure, Outcome, warn};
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

/// The JSON Patch that turns `after` into `before`. `options` are those under which `change` does
/// the same to a `Value`, if there are such.
pub fn inverse(
    change: &Change,
    options: Option<EditOptions>,
    before: &Document,
    after: &Document,
) -> Outcome<Patch> {
    let old = before.to_value_lossy()?;
    // The patch's own inverse is better than a diff: it moves a value back with its tag.
    let own = match (change, options) {
        (Change::Patch(ChangeFile::Json(patch)), Some(options)) => {
            let inverse = patch.apply_and_invert_with(&mut old.clone(), &options);
            if matches!(before.format(), Format::Json | Format::Jsonc) {
                return Ok(inverse?);
            }
            inverse.ok()
        }
        (Change::Patch(ChangeFile::Document(patch)), Some(options)) => {
            let patch = serde_json::from_value::<Patch>(patch.to_value_lossy()?).ok();
            patch.and_then(|patch| patch.apply_and_invert_with(&mut old.clone(), &options).ok())
        }
        _ => None,
    };
    let restores_content = |inverse: &Patch| {
        let restored = undone(after, inverse).and_then(|restored| Ok(restored.to_value_lossy()?));
        restored.is_ok_and(|content| content == old)
    };
    let inverse = match own.filter(restores_content) {
        Some(inverse) => inverse,
        None => diff(&after.to_value_lossy()?, &old),
    };
    check_types(&undone(after, &inverse)?, before)?;
    Ok(inverse)
}

fn undone(after: &Document, inverse: &Patch) -> Outcome<Document> {
    let options = ChangeOptions::new().limits(Limits::new().with(Limit::Depth, usize::MAX));
    let mut restored = after.clone();
    restored.apply_with(inverse, &options)?;
    Ok(restored)
}

/// The undo patch is JSON. It is refused if it would lose a tag or a TOML date, and gets a warning if
/// it would lose a YAML 1.1 spelling.
fn check_types(restored: &Document, before: &Document) -> Outcome {
    let remainder = restored.diff(before, &DiffOptions::new().guard(true))?;
    let operations = remainder.to_value_lossy()?;
    let is_refused = |kind| match kind {
        WarningKind::Tag | WarningKind::NotFinite => true,
        kind => kind == WarningKind::Date && before.format() == Format::Toml,
    };
    if let Some(loss) = remainder.conversion_warnings().iter().find(|loss| is_refused(loss.kind()))
    {
        let index = loss.pointer().first().and_then(|token| token.index()).unwrap_or(0);
        return Err(Failure::failed(format_args!(
            "--undo could not bring back the value at {}, which has a tag or a type that JSON lacks",
            operations[index]["path"]
        )));
    }
    if let Some(place) = operations[0].get("path") {
        warn(&format!(
            "warning: the undo patch is JSON, so it brings back the value at {place} without a YAML \
             spelling such as yes, a date, or the leading zero of 0644"
        ));
    }
    Ok(())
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
