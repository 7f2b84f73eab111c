//! `get`.

use std::io::{self, BufWriter, Seek, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::Value;
use tempfile::SpooledTempFile;
use typed_json_pointer::document::Document;
use typed_json_pointer::{AnyPointer, Pointer};

use super::query::Places;
use crate::arguments::{self, Output};
use crate::context::{Context, to_json};
use crate::failure::{Failure, Outcome};
use crate::input::Source;
use crate::output;
use crate::output::reformat::Reformatter;

/// A larger result waits in a temporary file.
const MAX_BYTES_IN_MEMORY: usize = 4 << 20;

#[derive(Args)]
pub struct Get {
    /// A JSON Pointer, plain or as a #fragment
    #[arg(value_parser = arguments::pointer)]
    pointer: AnyPointer,
    /// The document, of any size if it is JSON [default: standard input]
    file: Option<PathBuf>,
    /// Print a string without quotes and escapes; with --at, print one result a line
    #[arg(short, long)]
    raw: bool,
    #[command(flatten)]
    places: Places,
}

impl Get {
    pub fn run(self, context: &Context) -> Outcome {
        self.places.check_ignore_missing()?;
        let pointer = &self.pointer.clone().into_member();
        let source = &Source::new(self.file.as_deref());
        if source.is_one_json_value(context.reading) && !self.places.has_query() {
            if context.output != Some(Output::Yaml) {
                return self.stream(pointer, source, context);
            }
            let json = source.extract(pointer, context.reading, Vec::new)?;
            return match serde_json::from_slice(&json).map_err(|error| source.failure(error))? {
                Value::String(text) if self.raw => print_lines(&[text.into()]),
                value => context.print(&value),
            };
        }
        let document = source.document_with_content(context.reading, &context.limits)?;
        if self.places.has_query() {
            return self.at_each_match(pointer, &document, context);
        }
        let result = document.get(pointer)?;
        match self.raw.then(|| result.to_value()) {
            Some(Ok(text @ Value::String(_))) => print_lines(&[text]),
            _ => context.print_document(&result),
        }
    }

    fn at_each_match(&self, pointer: &Pointer, document: &Document, context: &Context) -> Outcome {
        let content = document.to_value_lossy()?;
        let matches = self.places.find(&content)?;
        let targets = matches.iter().map(|place| place.concat(pointer));
        let is_wanted =
            |target: &Pointer| !self.places.ignore_missing || target.find(&content).is_some();
        let targets = Vec::from_iter(targets.filter(is_wanted));
        drop(content);
        let results = document.get_all(&targets)?;
        match self.raw.then(|| to_json(&results)).transpose()? {
            Some(Value::Array(values)) => print_lines(&values),
            _ => context.print_document(&results),
        }
    }

    /// The result cannot go straight out: the rest of the input may be broken, or repeat its name.
    fn stream(&self, pointer: &Pointer, source: &Source, context: &Context) -> Outcome {
        let scratch = || {
            let file = BufWriter::new(SpooledTempFile::new(MAX_BYTES_IN_MEMORY));
            Reformatter::new(file, context.layout).raw(self.raw)
        };
        let kept = source.extract(pointer, context.reading, scratch)?.finish().and_then(|result| {
            let mut result = result.into_inner()?;
            result.rewind().map(|()| result)
        });
        let mut result =
            kept.map_err(|error| Failure::of_writing(error, "the result to a temporary file"))?;
        output::print_with(|out| io::copy(&mut result, out).and_then(|_| out.write_all(b"\n")))
    }
}

/// A string is printed as it stands, and anything else as compact JSON.
fn print_lines(values: &[Value]) -> Outcome {
    output::print_with(|out| {
        values.iter().try_for_each(|value| match value {
            Value::String(text) => writeln!(out, "{text}"),
            other => writeln!(out, "{other}"),
        })
    })
}
