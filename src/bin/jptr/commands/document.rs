//! What every editing command does: read the target, change it, and print or replace it.

use std::io::{self, Write};
use std::path::Path;

use serde::de::IgnoredAny;
use serde_json::Value;
use typed_json_pointer::text::TextErrorKind;
use typed_json_pointer::{Patch, Pointer};

use super::undo;
use crate::args::{Output, Target};
use crate::change::{Change, Edit};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::formats::format::Format;
use crate::formats::json::{compact, unique};
use crate::formats::stand_in;
use crate::formats::traced::Traced;
use crate::formats::tree::{Tree, replay};
use crate::input::Source;
use crate::output::replace::replace_file;
use crate::output::{self, Layout};
use crate::text::Text;

enum Destination<'a> {
    /// The edited document as JSON or YAML, on standard output.
    Printed,
    /// The edited text, in this file or on standard output.
    Source(Option<&'a Path>),
}

struct Job<'a> {
    source: &'a Source,
    context: &'a Context,
    change: &'a Change,
    /// The file for the patch that undoes the change.
    undo: Option<&'a Path>,
}

/// Whether the result is the target's own text, and not a printed value.
pub fn rewrites(target: &Target, context: &Context) -> bool {
    target.in_place || context.output == Some(Output::Source)
}

pub fn edit(target: &Target, context: &Context, change: &Change, undo: Option<&Path>) -> Outcome {
    let source = &Source::new(target.file.as_deref());
    let destination = destination(target, source, context)?;
    let job = Job { source, context, change, undo };
    let text = source.read()?;
    match (source.traced(&text, context.reading, &context.limits)?, destination) {
        (Some(traced), Destination::Printed) => {
            let (tree, inverse) = job.edit_tree(&traced)?;
            let result = stand_in::export(&tree, source);
            if context.output != Some(Output::Yaml) && inverse.is_some() {
                stand_in::check_json(&result)?;
            }
            job.save(inverse)?;
            context.print(&result)
        }
        (Some(traced), Destination::Source(path)) => {
            let (tree, inverse) = job.edit_tree(&traced)?;
            let new = traced.rewrite(text.window(), &tree, &context.limits);
            let new =
                new.map_err(|cause| source.refusal(format_args!("left as it is: {cause}")))?;
            job.save(inverse)?;
            write(path, &text, |out| out.write_all(new.as_bytes()))
        }
        (None, Destination::Printed) => {
            let mut doc = job.parse_json(&text)?;
            drop(text);
            job.save(job.edit_value(&mut doc)?)?;
            context.print(&doc)
        }
        (None, Destination::Source(path)) => job.rewrite_json(&text, path),
    }
}

fn destination<'a>(
    target: &Target,
    source: &'a Source,
    context: &Context,
) -> Outcome<Destination<'a>> {
    if !target.in_place {
        return Ok(if rewrites(target, context) {
            Destination::Source(None)
        } else {
            Destination::Printed
        });
    }
    if context.output.is_some_and(|output| output != Output::Source) {
        return Err(Failure::bad_input("--in-place keeps the file's format; leave out --output"));
    }
    let path = source
        .path()
        .ok_or_else(|| Failure::bad_input("--in-place needs a file, not standard input"))?;
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(source.failure("--in-place needs a regular file"));
    }
    Ok(Destination::Source(Some(path)))
}

/// In the encoding of `old`.
fn write(
    path: Option<&Path>,
    old: &Text,
    new: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Outcome {
    let encoded = |out: &mut dyn Write| new(&mut old.encoder(out)?);
    match path {
        Some(path) => replace_file(path, encoded),
        None => output::print_with(|out| encoded(out)),
    }
}

impl Job<'_> {
    fn format(&self) -> Format {
        self.source.format(self.context.reading)
    }

    fn parse_json(&self, text: &Text) -> Outcome<Value> {
        self.source.parse_json(text, self.format())
    }

    /// Returns the patch that undoes it, if that is asked for.
    fn edit_value(&self, doc: &mut Value) -> Outcome<Option<Patch>> {
        match (&self.change.edit, self.undo) {
            (Edit::Patch(patch), Some(_)) => {
                Ok(Some(patch.apply_and_invert_with(doc, &self.change.options())?))
            }
            _ => self.change.apply(doc).map(|()| None),
        }
    }

    /// Before the document is written, so that it never changes without its undo.
    fn save(&self, inverse: Option<Patch>) -> Outcome {
        self.undo
            .zip(inverse)
            .map_or(Ok(()), |(path, inverse)| undo::save(&inverse, path, self.context.layout))
    }

    /// The library judges the change on the plain content, and the tree then follows.
    fn edit_tree(&self, traced: &Traced) -> Outcome<(Tree, Option<Patch>)> {
        let mut tree = traced.tree().clone();
        let paths = self.change.created_paths();
        let blanks: Vec<Pointer> =
            paths.iter().filter_map(|path| replay::open_blank(&mut tree, path)).collect();
        let mut content = tree.to_value();
        let operations = self.change.operations(&content);
        let mut inverse = self.edit_value(&mut content)?;
        drop(content);
        replay::apply(&operations, &mut tree, &self.change.options())?;
        if let Some(inverse) = &mut inverse {
            let closing = blanks
                .iter()
                .fold(Patch::builder(), |patch, blank| patch.replace(blank.clone(), Value::Null));
            closing.build().into_iter().for_each(|operation| inverse.push(operation));
            undo::check_restores(inverse, &tree, traced.tree(), self.context.limits)?;
        }
        if !blanks.is_empty() {
            replay::close_blanks(&mut tree);
        }
        Ok((tree, inverse))
    }

    fn rewrite_json(&self, text: &Text, path: Option<&Path>) -> Outcome {
        let Self { source, change, .. } = self;
        let (json, format) = (text.window(), self.format());
        if let Err(flaw) = unique::check(json) {
            source.parse_json::<IgnoredAny>(text, format)?;
            return Err(source.flawed(&flaw));
        }
        let is_compact = self.context.layout == Layout::Compact;
        if is_compact {
            compact::check_comments(json, format).map_err(|cause| source.failure(cause))?;
        }
        let is_properties = matches!(change.edit, Edit::Properties { .. });

        // Only these need a tree of the document.
        if is_compact || is_properties || self.undo.is_some() {
            compact::check_names(json).map_err(|cause| source.failure(cause))?;
            let mut doc = self.parse_json(text)?;
            self.save(self.edit_value(&mut doc)?)?;
            if is_compact {
                return write(path, text, |out| compact::write(out, &doc, json));
            }
        }

        write(path, text, |out| {
            change.apply_to_text(json, format, out).map_err(|error| {
                io::Error::other(match error.into_kind() {
                    TextErrorKind::Output(error) => return error,
                    TextErrorKind::Input(error) => source.not_json(&error, text),
                    TextErrorKind::Patch(error) => change.failure(error),
                    TextErrorKind::Edit(error) => error.into(),
                    other => Failure::failed(other),
                })
            })
        })
    }
}
