use std::io::{self, BufWriter, Seek, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::Value;
use tempfile::SpooledTempFile;
use typed_json_pointer::{AnyPointer, Pointer};

use crate::args::Output;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::formats::format::Format;
use crate::formats::json::print::Printer;
use crate::formats::stand_in;
use crate::input::Source;
use crate::{args, output};

/// A larger result waits in a temporary file.
const IN_MEMORY: usize = 4 << 20;

#[derive(Args)]
pub struct Get {
    /// A JSON Pointer, plain or as a #fragment
    #[arg(value_parser = args::pointer)]
    pointer: AnyPointer,
    /// The document, of any size if it is JSON [default: standard input]
    file: Option<PathBuf>,
    /// Print a string without quotes and escapes
    #[arg(short, long)]
    raw: bool,
}

impl Get {
    pub fn run(self, context: &Context) -> Outcome {
        let (pointer, source) = (&self.pointer.into_member(), &Source::new(self.file.as_deref()));
        let traced = match source.format(context.reading) {
            Format::Json | Format::Jsonc if context.output != Some(Output::Yaml) => {
                return stream(pointer, source, self.raw, context);
            }
            Format::Json | Format::Jsonc => None,
            Format::Yaml | Format::Toml => {
                source.traced(&source.read()?, context.reading, &context.limits)?
            }
        };
        let target = match traced {
            Some(traced) => stand_in::export(pointer.get(traced.tree())?, source),
            None => serde_json::from_slice(&source.extract(pointer, context.reading, Vec::new)?)
                .map_err(|error| source.failure(error))?,
        };
        match &target {
            Value::String(text) if self.raw && stand_in::yaml_of(text).is_none() => {
                output::print_with(|out| writeln!(out, "{text}"))
            }
            value => context.print(value),
        }
    }
}

/// The result cannot go straight out: the rest of the input may be broken, or repeat its name.
fn stream(pointer: &Pointer, source: &Source, raw: bool, context: &Context) -> Outcome {
    let scratch =
        || Printer::new(BufWriter::new(SpooledTempFile::new(IN_MEMORY)), context.layout, raw);
    let kept = source.extract(pointer, context.reading, scratch)?.finish().and_then(|result| {
        let mut result = result.into_inner()?;
        result.rewind().map(|()| result)
    });
    let mut result =
        kept.map_err(|error| Failure::of_writing(error, "the result to a temporary file"))?;
    output::print_with(|out| io::copy(&mut result, out).map(drop))
}
