//! The options that every command takes, and reading and printing by them.

use std::cell::RefCell;
use std::io::Write;

use serde::Serialize;
use serde_json::Value;
use typed_json_pointer::Limits;
use typed_json_pointer::document::{Document, Placeholders, Warning, WarningKind};

use crate::arguments::{Output, Reading};
use crate::failure::{Outcome, warn};
use crate::input::Source;
use crate::output::reformat::Reformatter;
use crate::output::{self, Layout};

pub struct Context {
    pub layout: Layout,
    pub limits: Limits,
    pub reading: Reading,
    /// `None` if `--output` is not given.
    pub output: Option<Output>,
    /// What stands in for YAML tags and the like in the values that this context has read.
    pub placeholders: RefCell<Placeholders>,
}

impl Context {
    /// Reads the document that a command works on, as JSON with placeholders.
    pub fn document(&self, source: &Source) -> Outcome<Value> {
        self.read_value(source, self.reading)
    }

    /// The same for another input, whose name alone decides its format.
    pub fn value(&self, source: &Source) -> Outcome<Value> {
        self.read_value(source, Reading::default())
    }

    /// The content of `document` with placeholders, which [`print`](Self::print) resolves.
    pub fn to_value(&self, document: &Document) -> Outcome<Value> {
        Ok(self.placeholders.borrow_mut().to_value(document)?)
    }

    fn read_value(&self, source: &Source, reading: Reading) -> Outcome<Value> {
        if source.is_one_json_value(reading) {
            return source.json(reading);
        }
        self.to_value(&source.document_with_content(reading, &self.limits)?)
    }

    /// Prints a command's result, which is streamed.
    pub fn print(&self, result: &impl Serialize) -> Outcome {
        let placeholders = self.placeholders.borrow();
        let originals = placeholders.find_in(result);
        if self.output == Some(Output::Yaml) {
            warn_of_leading_zeros(&originals.conversion_warnings());
            return output::print_with(|out| placeholders.write_yaml(out, result));
        }
        if to_json(&originals)?[0].is_null() {
            return self.layout.print(result);
        }
        let original = |text: &Value| placeholders.restore(text).ok()?.to_value().ok();
        output::print_with(|out| {
            let mut json = Reformatter::new(out, self.layout).replacing_strings(&original);
            serde_json::to_writer(&mut json, result)?;
            json.finish()?.write_all(b"\n")
        })
    }

    /// Prints a result that has its tags and types.
    pub fn print_document(&self, result: &Document) -> Outcome {
        if self.output == Some(Output::Yaml) {
            let yaml = result.to_text()?;
            return output::print_with(|out| out.write_all(yaml.as_bytes()));
        }
        self.layout.print(&to_json(result)?)
    }
}

/// Converts a result that is about to be printed, and warns of each number such as `0644` in it.
pub fn to_json(result: &Document) -> Outcome<Value> {
    let value = result.to_value()?;
    warn_of_leading_zeros(&result.conversion_warnings());
    Ok(value)
}

fn warn_of_leading_zeros(warnings: &[Warning]) {
    let zeros = warnings.iter().filter(|warning| warning.kind() == WarningKind::LeadingZero);
    // An alias repeats the warning of its anchor.
    let mut told = std::collections::HashSet::new();
    zeros
        .map(Warning::to_string)
        .filter(|text| told.insert(text.clone()))
        .for_each(|text| warn(&text));
}
