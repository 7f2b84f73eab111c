//! `add`, `set`, `replace` and `remove`.

use clap::Args;
use serde_json::Value;
use typed_json_pointer::{AnyPointer, Patch};

use super::change::Change;
use super::rewrite::{Extras, Target};
use crate::arguments;
use crate::context::Context;
use crate::failure::{Failure, Outcome};

#[derive(Args)]
pub struct Write {
    /// A JSON Pointer, plain or as a #fragment
    #[arg(value_parser = arguments::pointer)]
    pointer: AnyPointer,
    /// The value, as JSON
    #[arg(allow_hyphen_values = true)]
    json: String,
    /// Take the value for a string as it stands, not for JSON
    #[arg(long)]
    string: bool,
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
    #[arg(value_parser = arguments::pointer)]
    pointer: AnyPointer,
    #[command(flatten)]
    target: Target,
}

type MakeChange = fn(AnyPointer, Value) -> Change;

impl Write {
    pub fn replace(self, context: &Context) -> Outcome {
        let replace: MakeChange = |path, value| {
            Change::Single(Patch::builder().replace(path.into_member(), value).build())
        };
        self.run(replace, Extras::default(), context)
    }

    fn run(self, change: MakeChange, extras: Extras<'_>, context: &Context) -> Outcome {
        self.target.places.check_ignore_missing()?;
        let value = self.value()?;
        self.target.edit(&change(self.pointer, value), extras, context)
    }

    fn value(&self) -> Outcome<Value> {
        if self.string {
            return Ok(self.json.as_str().into());
        }
        serde_json::from_str(&self.json).map_err(|error| {
            Failure::bad_input(format_args!(
                "the value '{}' is not JSON: {error}; a string needs its own quotes, \
                 as in '\"text\"', or --string",
                self.json
            ))
        })
    }
}

impl Add {
    pub fn add(self, context: &Context) -> Outcome {
        self.run(|path, value| Change::Single(Patch::builder().add(path, value).build()), context)
    }

    pub fn set(self, context: &Context) -> Outcome {
        self.run(Change::Set, context)
    }

    fn run(self, change: MakeChange, context: &Context) -> Outcome {
        self.write.run(change, Extras { create_parents: self.create_parents, undo: None }, context)
    }
}

impl Remove {
    pub fn run(self, context: &Context) -> Outcome {
        let change = Change::Single(Patch::builder().remove(self.pointer.into_member()).build());
        self.target.edit(&change, Extras::default(), context)
    }
}
