//! `--at`: the places that a JSONPath query (RFC 9535) selects.

use std::collections::HashSet;

use clap::Args;
use serde_json::Value;
use serde_json_path::{JsonPath, PathElement};
use typed_json_pointer::Pointer;

use crate::failure::{Failure, Outcome};

#[derive(Args)]
pub struct Places {
    /// Work at each match of this JSONPath query, with pointers relative to the match
    #[arg(long, value_name = "QUERY", value_parser = parse_query)]
    at: Option<(String, JsonPath)>,
    /// Do nothing if --at has no match, or if there is no value to get or to remove
    #[arg(long)]
    pub ignore_missing: bool,
}

impl Places {
    pub fn has_query(&self) -> bool {
        self.at.is_some()
    }

    /// For the commands in which `--ignore-missing` means nothing by itself.
    pub fn check_ignore_missing(&self) -> Outcome {
        if self.ignore_missing && !self.has_query() {
            return Err(Failure::bad_input("--ignore-missing needs --at in this command"));
        }
        Ok(())
    }

    /// The matches in the query's order, each once. Without a query there are none.
    pub fn find(&self, document: &Value) -> Outcome<Vec<Pointer>> {
        let Some((text, query)) = &self.at else { return Ok(Vec::new()) };
        let (matches, mut seen) = (query.query_located(document), HashSet::new());
        let pointers = matches.locations().map(|location| {
            location.iter().fold(Pointer::root(), |pointer, element| match *element {
                PathElement::Name(name) => pointer / name,
                PathElement::Index(index) => pointer / index,
            })
        });
        let pointers = Vec::from_iter(pointers.filter(|pointer| seen.insert(pointer.clone())));
        if pointers.is_empty() && !self.ignore_missing {
            return Err(Failure::failed(format_args!(
                "nothing matches {text}; --ignore-missing allows that"
            )));
        }
        Ok(pointers)
    }
}

fn parse_query(text: &str) -> Result<(String, JsonPath), String> {
    let query = JsonPath::parse(text).map_err(|error| {
        format!("{error}; a JSONPath query looks like '$.containers[?@.name==\"app\"]'")
    })?;
    match inexact_integer(text) {
        Some(digits) => Err(format!(
            "JSONPath compares numbers as floats, so {digits} would also match its neighbours"
        )),
        None => Ok((text.into(), query)),
    }
}

/// An integer of 2^53 or more among the literals of a valid query.
fn inexact_integer(query: &str) -> Option<&str> {
    let (mut quote, mut is_escaped) = (None, false);
    let ends_word = |c: char| {
        let was_quoted = quote.is_some();
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            '"' | '\'' if quote.is_none_or(|open| open == c) => quote = quote.xor(Some(c)),
            _ => {}
        }
        was_quoted || !(c.is_alphanumeric() || matches!(c, '_' | '.'))
    };
    let is_digits = |word: &&str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_digit());
    let mut integers = query.split(ends_word).filter(is_digits);
    integers.find(|digits| !digits.parse().is_ok_and(|integer: u64| integer < 1 << 53))
}
