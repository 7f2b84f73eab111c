//! Carrying what JSON lacks through the library, which works on `Value`s.
//!
//! A tagged node becomes a string that no input can hold, the same for equal nodes. It is an error
//! only if it turns up in JSON that is about to be printed. Files are also read on the library's
//! behalf, as `$ref` targets, so the record is the process's own.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;
use serde_json::{Serializer, Value};

use super::lines::Position;
use super::tree::{Mark, Tree};
use super::yaml::spell;
use crate::failure::{Failure, Outcome, escaped, warn};

struct Original {
    yaml: String,
    refusal: String,
}

struct Record {
    /// What each stand-in starts with. An index into `originals` follows.
    prefix: String,
    originals: Vec<Original>,
    by_yaml: HashMap<String, usize>,
    /// A warning for each integer that had a leading zero, by its JSON.
    warnings: HashMap<String, String>,
}

thread_local! {
    static RECORD: RefCell<Record> = RefCell::new(Record {
        prefix: format!("no JSON form {:016x} ", RandomState::new().hash_one(0)),
        originals: Vec::new(),
        by_yaml: HashMap::new(),
        warnings: HashMap::new(),
    });
}

impl Record {
    fn original(&self, text: &str) -> Option<&Original> {
        self.originals.get(text.strip_prefix(&self.prefix)?.parse::<usize>().ok()?)
    }

    fn note(&mut self, tree: &Tree, file: &dyn Display) -> Option<Value> {
        let message = |Position { line, column }, cause: &str| {
            format!("{file}: line {line}, column {column}: {}", escaped(cause))
        };
        if let Some(Mark::LeadingZero(spelling, at)) = &tree.mark {
            let number = tree.scalar()?.to_string();
            let other = i128::from_str_radix(spelling, 8).map_or_else(
                |_| "quote it to keep the zero".into(),
                |octal| format!("Kubernetes and other YAML 1.1 readers take it for {octal}"),
            );
            let warning = message(*at, &format!("{spelling} is read as {number}; {other}"));
            self.warnings.entry(number).or_insert(warning);
        }
        let (at, cause) = tree.lack_of_json_form()?;
        let index = *self.by_yaml.entry(spell::flow_tree(tree)).or_insert_with_key(|yaml| {
            self.originals.push(Original { yaml: yaml.clone(), refusal: message(at, &cause) });
            self.originals.len() - 1
        });
        Some(format!("{}{index}", self.prefix).into())
    }
}

/// `tree`, which comes from `file`, with stand-ins.
pub fn export(tree: &Tree, file: &dyn Display) -> Value {
    RECORD.with_borrow_mut(|record| tree.to_value_with(&mut |node| record.note(node, file)))
}

/// The YAML that `text` stands in for.
pub fn yaml_of(text: &str) -> Option<String> {
    RECORD.with_borrow(|record| Some(record.original(text)?.yaml.clone()))
}

/// Warns of each number in `result` that had a leading zero. Fails if it holds a stand-in.
pub fn check_json(result: &impl Serialize) -> Outcome {
    audit(result).map_or(Ok(()), |refusal| Err(Failure::bad_input(refusal)))
}

/// Only warns, since YAML can hold whatever has a stand-in.
pub fn check_yaml(result: &impl Serialize) {
    audit(result);
}

fn audit(result: &impl Serialize) -> Option<String> {
    RECORD.with_borrow_mut(|record| {
        let mut refusal = None;
        if !record.originals.is_empty() || !record.warnings.is_empty() {
            let audit = Audit { record, refusal: &mut refusal };
            // If this fails, so will printing, which reports it.
            let _ = result.serialize(&mut Serializer::with_formatter(io::sink(), audit));
        }
        refusal
    })
}

struct Audit<'a> {
    record: &'a mut Record,
    refusal: &'a mut Option<String>,
}

impl Formatter for Audit<'_> {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        _: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if self.refusal.is_none() {
            *self.refusal = self.record.original(text).map(|original| original.refusal.clone());
        }
        Ok(())
    }

    fn write_number_str<W: Write + ?Sized>(&mut self, _: &mut W, number: &str) -> io::Result<()> {
        self.record.warnings.remove(number).inspect(|warning| warn(warning));
        Ok(())
    }
}
