//! The options that every command takes, and reading and printing by them.

use serde::Serialize;
use serde_json::Value;
use typed_json_pointer::Limits;

use crate::failure::Outcome;
use crate::input::Source;
use crate::output::Layout;

pub struct Context {
    pub layout: Layout,
    pub limits: Limits,
}

impl Context {
    /// Reads the document that a command works on.
    pub fn document(&self, source: &Source) -> Outcome<Value> {
        source.value(&self.limits)
    }

    /// Prints a command's result.
    pub fn print(&self, result: &impl Serialize) -> Outcome {
        self.layout.print(result)
    }
}
