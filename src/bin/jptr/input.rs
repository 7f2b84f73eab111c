//! The one place that reads files.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use serde::de::{DeserializeOwned, DeserializeSeed};
use serde_json::Value;
use typed_json_pointer::{Limit, Limits, Patch};

use crate::failure::{Failure, Flaw, Outcome, escaped};
use crate::formats::json::diagnose;
use crate::formats::yaml;
use crate::text::Text;

/// A file, or standard input.
#[derive(Clone, PartialEq, Eq)]
pub struct Source(Option<PathBuf>);

impl Source {
    pub fn new(path: Option<&Path>) -> Self {
        Self(path.filter(|&path| path != Path::new("-")).map(Path::to_owned))
    }

    /// Two inputs of one command.
    pub fn pair(first: &Path, second: Option<&Path>) -> Outcome<[Self; 2]> {
        match [Self::new(Some(first)), Self::new(second)] {
            [Self(None), Self(None)] => {
                Err(Failure::bad_input("only one of the two inputs can be standard input"))
            }
            pair => Ok(pair),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.0.as_deref()
    }

    pub fn is_yaml(&self) -> bool {
        let extension = self.path().and_then(Path::extension).unwrap_or_default();
        extension.eq_ignore_ascii_case("yaml") || extension.eq_ignore_ascii_case("yml")
    }

    pub fn value(&self, limits: &Limits) -> Outcome<Value> {
        let text = self.read()?;
        if self.is_yaml() {
            yaml::parse(text.window(), limits).map_err(|flaw| self.flawed(&flaw))
        } else {
            self.parse_json(&text)
        }
    }

    /// JSON is decoded straight from its text, so that an error has a line and a column.
    pub fn patch(&self, limits: &Limits) -> Outcome<Patch> {
        if self.is_yaml() {
            // The patch and the operation are two levels of their own.
            let depth = limits.get(Limit::Depth).max(Limits::new().get(Limit::Depth)) + 2;
            return serde_json::from_value(self.value(&limits.with(Limit::Depth, depth))?)
                .map_err(|error| self.failure(error));
        }
        let text = self.read()?;
        text.window().parse().map_err(|error| self.flawed(&diagnose::flaw(&error, &text)))
    }

    /// Runs `seed` over JSON of any size.
    pub fn stream<T>(&self, seed: impl for<'de> DeserializeSeed<'de, Value = T>) -> Outcome<T> {
        let mut text = self.open()?;
        let mut deserializer = serde_json::Deserializer::from_reader(BufReader::new(&mut text));
        let outcome = seed
            .deserialize(&mut deserializer)
            .and_then(|value| deserializer.end().map(|()| value));
        outcome.map_err(|error| {
            if error.is_io() {
                self.unreadable(&text, &error)
            } else {
                self.flawed(&diagnose::flaw(&error, &text))
            }
        })
    }

    /// The whole text.
    pub fn read(&self) -> Outcome<Text> {
        let mut text = self.open()?;
        text.decode_all().map_err(|error| self.unreadable(&text, &error))?;
        Ok(text)
    }

    pub fn parse_json<T: DeserializeOwned>(&self, text: &Text) -> Outcome<T> {
        serde_json::from_str(text.window())
            .map_err(|error| self.flawed(&diagnose::flaw(&error, text)))
    }

    pub fn failure(&self, cause: impl Display) -> Failure {
        Failure::bad_input(format_args!("{self}: {}", escaped(&cause.to_string())))
    }

    fn open(&self) -> Outcome<Text> {
        let bytes: Box<dyn Read> = match self.path() {
            Some(path) => Box::new(File::open(path).map_err(|error| self.failure(error))?),
            None => Box::new(io::stdin().lock()),
        };
        Text::new(bytes).map_err(|error| self.failure(error))
    }

    fn unreadable(&self, text: &Text, error: &dyn Display) -> Failure {
        text.flaw().map_or_else(|| self.failure(error), |flaw| self.flawed(&flaw))
    }

    fn flawed(&self, Flaw { line, column, cause }: &Flaw) -> Failure {
        Failure::bad_input(format_args!("{self}: line {line}, column {column}: {}", escaped(cause)))
    }
}

impl Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self.path().map_or_else(|| "<stdin>".into(), |path| escaped(&path.to_string_lossy())),
        )
    }
}
