//! What every editing command does before and after its edit.

use serde_json::Value;

use crate::args::Target;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::formats::json::spool::NUMBER_KEY;
use crate::formats::json::style::Style;
use crate::formats::json::unique::UniqueNames;
use crate::input::Source;
use crate::output::replace::replace_file;

/// Reads the target, runs `edit`, and prints the result or puts it in the file's place.
pub fn edit(
    target: &Target,
    context: &Context,
    edit: impl FnOnce(&mut Value) -> Outcome,
) -> Outcome {
    let source = Source::new(target.file.as_deref());
    if !target.in_place {
        let mut doc = source.value(&context.limits)?;
        edit(&mut doc)?;
        return context.print(&doc);
    }

    let path = source
        .path()
        .ok_or_else(|| Failure::bad_input("--in-place needs a file, not standard input"))?;
    if source.is_yaml() {
        return Err(source.failure("--in-place would turn YAML into JSON and lose its comments; redirect the output instead"));
    }
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(source.failure("--in-place needs a regular file"));
    }
    let text = source.read()?;
    source.parse_json::<UniqueNames>(&text)?;
    if text.window().contains(&format!("\"{NUMBER_KEY}\"")) {
        return Err(source.failure(format_args!(
            "--in-place would lose the name {NUMBER_KEY}, which serde_json reserves"
        )));
    }
    let (mut doc, style) = (source.parse_json(&text)?, Style::of(&text, context.layout));
    drop(text);
    edit(&mut doc)?;
    replace_file(path, &style.render(&doc).map_err(|error| source.failure(error))?)
}
