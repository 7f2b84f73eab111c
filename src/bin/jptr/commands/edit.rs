//! `add`, `set`, `replace` and `remove`.

use clap::Args;
use serde_json::Value;
use typed_json_pointer::{AnyPointer, EditError, EditOptions};

use super::document;
use crate::args::{self, Target};
use crate::context::Context;
use crate::failure::Outcome;

#[derive(Args)]
pub struct Write {
    /// A JSON Pointer, plain or as a #fragment
    #[arg(value_parser = args::pointer)]
    pointer: AnyPointer,
    /// The value, as JSON
    #[arg(value_parser = args::json, allow_hyphen_values = true)]
    json: Value,
    #[command(flatten)]
    target: Target,
}

#[derive(Args)]
pub struct Add {
    #[command(flatten)]
    write: Write,
    /// Create whatever is missing of the pointer's path
    #[arg(short = 'p', long)]
    create_parents: bool,
}

#[derive(Args)]
pub struct Remove {
    /// A JSON Pointer, plain or as a #fragment
    #[arg(value_parser = args::pointer)]
    pointer: AnyPointer,
    #[command(flatten)]
    target: Target,
    /// Do nothing if there is no such value
    #[arg(long)]
    ignore_missing: bool,
}

impl Write {
    pub fn replace(self, context: &Context) -> Outcome {
        self.run(context, |pointer, doc, value, options| {
            pointer.into_member().replace_with(doc, value, &options)
        })
    }

    fn run<T>(
        self,
        context: &Context,
        write: impl FnOnce(AnyPointer, &mut Value, Value, EditOptions) -> Result<T, EditError>,
    ) -> Outcome {
        let options = EditOptions::new().limits(context.limits);
        document::edit(&self.target, context, |doc| {
            Ok(write(self.pointer, doc, self.json, options).map(drop)?)
        })
    }
}

impl Add {
    pub fn add(self, context: &Context) -> Outcome {
        self.write.run(context, |pointer, doc, value, options| {
            pointer.add_with(doc, value, &options.create_parents(self.create_parents))
        })
    }

    pub fn set(self, context: &Context) -> Outcome {
        self.write.run(context, |pointer, doc, value, options| {
            pointer.set_with(doc, value, &options.create_parents(self.create_parents))
        })
    }
}

impl Remove {
    pub fn run(self, context: &Context) -> Outcome {
        let options = EditOptions::new().ignore_missing(self.ignore_missing);
        document::edit(&self.target, context, |doc| {
            Ok(self.pointer.into_member().remove_with(doc, &options).map(drop)?)
        })
    }
}
