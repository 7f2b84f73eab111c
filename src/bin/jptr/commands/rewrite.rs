//! What every editing command does: read the target, change it, and print or replace it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use typed_json_pointer::document::{ChangeOptions, Document, DocumentErrorKind, Format};
use typed_json_pointer::{EditOptions, Pointer};

use super::change::Change;
use super::query::Places;
use super::undo;
use crate::arguments::Output;
use crate::context::Context;
use crate::failure::{Failure, Outcome, warn};
use crate::input::decoding::FileEncoding;
use crate::input::{Source, without_comments};
use crate::output::reformat::reformat;
use crate::output::replace::replace_file;
use crate::output::{self, Layout};

/// The document that a command edits.
#[derive(Args)]
pub struct Target {
    /// The document [default: standard input]
    pub file: Option<PathBuf>,
    /// Change FILE, atomically and only where the edit says, instead of printing
    #[arg(short, long, requires = "file")]
    in_place: bool,
    #[command(flatten)]
    pub places: Places,
    /// Let an edit of a YAML anchor also reach its aliases
    #[arg(long)]
    follow_aliases: bool,
}

/// The flags that only some of the editing commands have.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    pub create_parents: bool,
    /// The file for the patch that undoes the change.
    pub undo: Option<&'a Path>,
}

impl Target {
    /// Whether the result is the target's own text, and not a printed value.
    pub fn is_rewritten(&self, context: &Context) -> bool {
        self.in_place || context.output == Some(Output::Source)
    }

    pub fn edit(&self, change: &Change, extras: Extras<'_>, context: &Context) -> Outcome {
        let source = &Source::new(self.file.as_deref());
        let path = self.in_place.then(|| replaceable_path(source, context)).transpose()?;
        let text = source.read()?;
        let (encoding, is_rewritten) = (text.encoding(), self.is_rewritten(context));
        let is_compacted = is_rewritten && context.layout == Layout::Compact;
        if is_compacted && has_json_comments(text.window(), source.format(context.reading)) {
            return Err(source.failure("--compact would lose the file's comments; leave it out"));
        }
        let mut document = source.parse(text.into_string(), context.reading, &context.limits)?;

        let mut options = ChangeOptions::new()
            .create_parents(extras.create_parents)
            .ignore_missing(self.places.ignore_missing)
            .follow_aliases(self.follow_aliases)
            .limits(context.limits);
        if self.places.has_query() {
            options = options.at(self.places.find(&document.to_value_lossy()?)?);
        }
        let undo = extras.undo.map(|path| (path, document.clone()));
        let warnings = change.apply(&mut document, &options)?;

        if let Some((undo_path, before)) = undo {
            // The undo patch is saved first, so that the document never changes without it. It must
            // not be saved for a change that is then refused.
            if is_rewritten {
                new_text(&document, source, context)?;
            } else if context.output != Some(Output::Yaml) && !is_json(&document) {
                document.to_value()?;
            }
            let inverse =
                undo::inverse(change, self.edit_options(extras, context), &before, &document)?;
            undo::save(&inverse, undo_path, context.layout)?;
        }
        if is_rewritten {
            write_source(&document, source, path, encoding, context)?;
        } else {
            print(&document, context)?;
        }
        warnings.iter().for_each(|warning| warn(&format!("warning: {warning}")));
        Ok(())
    }

    /// The options under which a patch does the same to a `Value`, if there are such.
    fn edit_options(&self, extras: Extras<'_>, context: &Context) -> Option<EditOptions> {
        let options = EditOptions::new()
            .create_parents(extras.create_parents)
            .ignore_missing(self.places.ignore_missing)
            .limits(context.limits);
        (!self.places.has_query()).then_some(options)
    }
}

fn replaceable_path<'a>(source: &'a Source, context: &Context) -> Outcome<&'a Path> {
    if context.output.is_some_and(|output| output != Output::Source) {
        return Err(Failure::bad_input("--in-place keeps the file's format; leave out --output"));
    }
    let path = source
        .path()
        .ok_or_else(|| Failure::bad_input("--in-place needs a file, not standard input"))?;
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(source.failure("--in-place needs a regular file"));
    }
    Ok(path)
}

/// A trailing comma is no comment, though it is blanked out too.
fn has_json_comments(text: &str, format: Format) -> bool {
    let plain = without_comments(text, format);
    text.bytes().zip(plain.bytes()).any(|(own, plain)| own == b'/' && plain != own)
}

fn is_json(document: &Document) -> bool {
    matches!(document.format(), Format::Json | Format::Jsonc)
}

/// Prints the edited document as JSON or YAML.
fn print(document: &Document, context: &Context) -> Outcome {
    let as_yaml = context.output == Some(Output::Yaml);
    if !is_json(document) {
        return match as_yaml {
            true => context.print_document(&document.get(&Pointer::root())?),
            false => context.print_document(document),
        };
    }
    // Laying out the text needs no tree. Only a tree can drop a repeated name, which fails here.
    match (!as_yaml && !context.reading.all_documents).then(|| document.to_text()) {
        Some(Ok(text)) => output::print_with(|out| {
            reformat(&without_comments(&text, document.format()), context.layout, &mut *out)?;
            out.write_all(b"\n")
        }),
        _ => context.print(&document.to_value()?),
    }
}

/// Writes the document's own text to `path` or to standard output, in the encoding that it had.
fn write_source(
    document: &Document,
    source: &Source,
    path: Option<&Path>,
    encoding: FileEncoding,
    context: &Context,
) -> Outcome {
    // JSON may be large, so it is streamed.
    let is_streamed = is_json(document) && context.layout == Layout::Pretty;
    let text = (!is_streamed).then(|| new_text(document, source, context)).transpose()?;
    let write = |out: &mut dyn Write| {
        let mut out = encoding.encoder(out)?;
        match &text {
            Some(text) => out.write_all(text.as_bytes()),
            None => document.write_to(&mut out).map_err(|error| match error.kind() {
                DocumentErrorKind::Output(cause) => io::Error::new(cause.kind(), cause.to_string()),
                _ => io::Error::other(Failure::from(error)),
            }),
        }
    };
    match path {
        Some(path) => replace_file(path, write),
        None => output::print_with(|out| write(out)),
    }
}

/// The document's text. With `--compact`, JSON is written anew on one line.
fn new_text(document: &Document, source: &Source, context: &Context) -> Outcome<String> {
    let text = document.to_text().map_err(|error| match error.kind() {
        kind @ DocumentErrorKind::SharedValue(_) => Failure::failed(format_args!(
            "{source}: left as it is: {kind}; to change every such place, edit the anchor with \
             --follow-aliases; to change only one, replace its alias whole"
        )),
        kind @ DocumentErrorKind::Unwritable(_) => {
            Failure::failed(format_args!("{source}: left as it is: {kind}"))
        }
        _ => error.into(),
    })?;
    if !is_json(document) || context.layout == Layout::Pretty {
        return Ok(text);
    }
    let plain = without_comments(&text, document.format());
    let mut compact = Vec::new();
    reformat(&plain, Layout::Compact, &mut compact).map_err(|error| source.failure(error))?;
    // JSON Lines keeps its line breaks.
    let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
    Ok(String::from_utf8_lossy(&compact).replace('\n', line_break)
        + &text[text.trim_ascii_end().len()..])
}
