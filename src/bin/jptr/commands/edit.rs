//! `add`, `set`, `replace` and `remove`.

use clap::Args;
use serde_json::Value;
use typed_json_pointer::{AnyPointer, Patch};

use super::document;
use crate::args::{self, Target};
use crate::change::{Change, Edit};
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
        let edit =
            Edit::Single(Patch::builder().replace(self.pointer.into_member(), self.json).build());
        document::edit(&self.target, context, &Change::new(edit, context.limits), None)
    }
}

impl Add {
    pub fn add(self, context: &Context) -> Outcome {
        self.run(|path, value| Edit::Single(Patch::builder().add(path, value).build()), context)
    }

    pub fn set(self, context: &Context) -> Outcome {
        self.run(Edit::Set, context)
    }

    fn run(self, edit: fn(AnyPointer, Value) -> Edit, context: &Context) -> Outcome {
        let Self { write: Write { pointer, json, target }, create_parents } = self;
        let change = Change { create_parents, ..Change::new(edit(pointer, json), context.limits) };
        document::edit(&target, context, &change, None)
    }
}

impl Remove {
    pub fn run(self, context: &Context) -> Outcome {
        let Self { pointer, target, ignore_missing } = self;
        let edit = Edit::Single(Patch::builder().remove(pointer.into_member()).build());
        let change = Change { ignore_missing, ..Change::new(edit, context.limits) };
        document::edit(&target, context, &change, None)
    }
}
