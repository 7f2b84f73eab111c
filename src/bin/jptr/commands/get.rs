use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::Value;
use typed_json_pointer::AnyPointer;

use crate::args::Output;
use crate::context::Context;
use crate::failure::Outcome;
use crate::formats::format::Format;
use crate::formats::json::spool::Spool;
use crate::formats::stand_in;
use crate::input::Source;
use crate::{args, output};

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
        let (pointer, source) = (self.pointer.into_member(), Source::new(self.file.as_deref()));
        let format = source.format(context.reading);
        if format != Format::Json || context.output == Some(Output::Yaml) {
            let text = source.read()?;
            let target = match source.traced(&text, context.reading, &context.limits)? {
                Some(traced) => stand_in::export(pointer.get(traced.tree())?, &source),
                None => pointer.get(&source.parse_json::<Value>(&text, format)?)?.clone(),
            };
            return match &target {
                Value::String(text) if self.raw && stand_in::yaml_of(text).is_none() => {
                    output::print_with(|out| writeln!(out, "{text}"))
                }
                value => context.print(value),
            };
        }
        source.choose(context.reading, 1)?;
        let mut result =
            source.stream(pointer.seed_for(Spool { layout: context.layout, raw: self.raw }))??;
        output::print_with(|out| io::copy(&mut result, out).map(drop))
    }
}
