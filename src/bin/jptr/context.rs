//! The options that every command takes, and reading and printing by them.

use serde::Serialize;
use serde_json::Value;
use typed_json_pointer::Limits;

use crate::args::{Output, Reading};
use crate::failure::Outcome;
use crate::formats::{stand_in, yaml};
use crate::input::Source;
use crate::output::{self, Layout};

pub struct Context {
    pub layout: Layout,
    pub limits: Limits,
    pub reading: Reading,
    /// As the flag has it.
    pub output: Option<Output>,
}

impl Context {
    /// Reads the document that a command works on.
    pub fn document(&self, source: &Source) -> Outcome<Value> {
        source.document(self.reading, &self.limits)
    }

    /// Prints a command's result.
    pub fn print(&self, result: &impl Serialize) -> Outcome {
        if self.output == Some(Output::Yaml) {
            stand_in::check_yaml(result);
            return output::print_with(|out| yaml::print::write(out, result));
        }
        stand_in::check_json(result)?;
        self.layout.print(result)
    }
}
