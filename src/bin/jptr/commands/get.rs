use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::Value;
use typed_json_pointer::AnyPointer;

use crate::context::Context;
use crate::failure::Outcome;
use crate::formats::json::spool::Spool;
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
        if source.is_yaml() {
            return match pointer.get(&source.value(&context.limits)?)? {
                Value::String(text) if self.raw => {
                    output::print_with(|out| writeln!(out, "{text}"))
                }
                value => context.print(value),
            };
        }
        let mut result =
            source.stream(pointer.seed_for(Spool { layout: context.layout, raw: self.raw }))??;
        output::print_with(|out| io::copy(&mut result, out).map(drop))
    }
}
