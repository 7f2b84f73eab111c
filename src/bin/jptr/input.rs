//! The one place that reads files.

use std::cell::OnceCell;
use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde::de::DeserializeOwned;
use serde_json::Value;
use typed_json_pointer::{AccessErrorKind, Limit, Limits, Patch, Pointer, PointerSet};

use crate::args::Reading;
use crate::failure::{Failure, Flaw, Outcome, escaped};
use crate::formats::format::Format;
use crate::formats::json::diagnose;
use crate::formats::lines::Position;
use crate::formats::traced::Traced;
use crate::formats::tree::max_depth;
use crate::formats::{stand_in, toml, yaml};
use crate::text::Text;

/// A file, or standard input.
#[derive(Clone)]
pub struct Source {
    path: Option<PathBuf>,
    earlier: Rc<OnceCell<Earlier>>,
}

/// How a document was read, so that its values can be found again.
#[derive(Clone, Default)]
struct Earlier {
    reading: Reading,
    /// Of a pipe, which cannot be read twice.
    text: Option<String>,
}

impl Source {
    pub fn new(path: Option<&Path>) -> Self {
        Self {
            path: path.filter(|&path| path != Path::new("-")).map(Path::to_owned),
            earlier: Rc::default(),
        }
    }

    /// Two inputs of one command.
    pub fn pair(first: &Path, second: Option<&Path>) -> Outcome<[Self; 2]> {
        match [Self::new(Some(first)), Self::new(second)] {
            [Self { path: None, .. }, Self { path: None, .. }] => {
                Err(Failure::bad_input("only one of the two inputs can be standard input"))
            }
            pair => Ok(pair),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn format(&self, reading: Reading) -> Format {
        reading.format.or_else(|| self.path().map(Format::of)).unwrap_or(Format::Json)
    }

    /// The document, in the format that its name tells.
    pub fn value(&self, limits: &Limits) -> Outcome<Value> {
        self.document(Reading::default(), limits)
    }

    /// What JSON lacks has a [stand-in](stand_in).
    pub fn document(&self, reading: Reading, limits: &Limits) -> Outcome<Value> {
        let text = self.read()?;
        let value = match self.traced(&text, reading, limits)? {
            Some(traced) => stand_in::export(traced.tree(), self),
            None => self.parse_json(&text, self.format(reading))?,
        };
        let is_file = self.path().is_some_and(Path::is_file);
        self.earlier
            .get_or_init(|| Earlier { reading, text: (!is_file).then(|| text.into_string()) });
        Ok(value)
    }

    /// An input that is written into a document, so that all of it must be JSON.
    pub fn data(&self, limits: &Limits) -> Outcome<Value> {
        let value = self.value(limits)?;
        stand_in::check_json(&value).map(|()| value)
    }

    /// JSON is decoded straight from its text, so that an error has a line and a column.
    pub fn patch(&self, limits: &Limits) -> Outcome<Patch> {
        let format = self.format(Reading::default());
        if matches!(format, Format::Yaml | Format::Toml) {
            // The patch and the operation are two levels of their own.
            let depth = max_depth(limits) + 2;
            return serde_json::from_value(self.data(&limits.with(Limit::Depth, depth))?)
                .map_err(|error| self.failure(error));
        }
        let text = self.read()?;
        format.plain_json(text.window()).parse().map_err(|error| self.not_json(&error, &text))
    }

    /// Where each pointer's target starts in the document, as it was last read through this source.
    pub fn positions(&self, pointers: &[Pointer]) -> Vec<Option<Position>> {
        self.find(pointers).unwrap_or_else(|| vec![None; pointers.len()])
    }

    fn find(&self, pointers: &[Pointer]) -> Option<Vec<Option<Position>>> {
        let Earlier { reading, text } = self.earlier.get().cloned().unwrap_or_default();
        let text = text.or_else(|| {
            self.path().filter(|path| path.is_file())?;
            self.read().ok().map(Text::into_string)
        })?;
        // It was within the limits when it was read.
        let limits = Limits::new().with(Limit::Depth, 2000).with(Limit::CopyBytes, usize::MAX);
        let offsets: Vec<_> = match self.parse_traced(&text, reading, &limits).ok()? {
            Some(traced) => {
                pointers.iter().map(|pointer| traced.offset(pointer.find(traced.tree())?)).collect()
            }
            None => {
                let mut set = PointerSet::new();
                pointers.iter().for_each(|pointer| set.push(pointer.clone()));
                let spans = set.spans_in(&self.format(reading).plain_json(&text)).ok()?;
                spans.into_iter().map(|span| Some(span.ok()?.start)).collect()
            }
        };
        Some(Position::of_each(&text, &offsets))
    }

    /// The document, unless it is JSON.
    pub fn traced(
        &self,
        text: &Text,
        reading: Reading,
        limits: &Limits,
    ) -> Outcome<Option<Traced>> {
        self.parse_traced(text.window(), reading, limits)
    }

    fn parse_traced(
        &self,
        text: &str,
        reading: Reading,
        limits: &Limits,
    ) -> Outcome<Option<Traced>> {
        let flawed = |flaw| self.flawed(&flaw);
        let format = self.format(reading);
        if format != Format::Yaml {
            self.choose(reading, 1)?;
            let parsed =
                (format == Format::Toml).then(|| toml::read::parse(text, limits).map_err(flawed));
            return Ok(parsed.transpose()?.map(Traced::Toml));
        }
        let stream = yaml::read::parse(text, limits).map_err(flawed)?;
        if let (None, [_, second, ..]) = (reading.document, &stream.documents[..]) {
            return Err(flawed(Position::of(text, stream.offset(second).unwrap_or(0)).flaw(format!(
                "a second YAML document follows the first; choose one with --document, from 0 to {}",
                stream.documents.len() - 1
            ))));
        }
        let index = self.choose(reading, stream.documents.len())?;
        Ok(Some(Traced::Yaml(stream, index)))
    }

    /// The index of the document that is asked for, among `count`.
    fn choose(&self, reading: Reading, count: usize) -> Outcome<usize> {
        match reading.document.unwrap_or(0) {
            index if index < count => Ok(index),
            index => Err(self.failure(format_args!(
                "there is no document {index}; --document counts from 0, and the last is {}",
                count - 1
            ))),
        }
    }

    /// Copies the text of a JSON document's value to a scratch place. Without comments, the
    /// document may be of any size.
    pub fn extract<W: Write>(
        &self,
        pointer: &Pointer,
        reading: Reading,
        scratch: impl FnMut() -> W,
    ) -> Outcome<W> {
        self.choose(reading, 1)?;
        let (outcome, text);
        if self.format(reading) == Format::Jsonc {
            text = self.read()?;
            outcome =
                pointer.extract_reader(Format::Jsonc.plain_json(text.window()).as_bytes(), scratch);
        } else {
            let mut stream = self.open()?;
            outcome = pointer.extract_reader(&mut stream, scratch);
            text = stream;
        }
        outcome.map_err(|error| match error.kind() {
            AccessErrorKind::Eval(error) => error.clone().into(),
            AccessErrorKind::Input(error) if error.is_io() => self.unreadable(&text, error),
            AccessErrorKind::Input(error) => self.not_json(error, &text),
            _ => Failure::bad_input(error),
        })
    }

    /// The whole text.
    pub fn read(&self) -> Outcome<Text> {
        let mut text = self.open()?;
        let size = self.path().and_then(|path| path.metadata().ok()).map_or(0, |file| file.len());
        text.decode_all(size.try_into().unwrap_or(0))
            .map_err(|error| self.unreadable(&text, &error))?;
        Ok(text)
    }

    pub fn parse_json<T: DeserializeOwned>(&self, text: &Text, format: Format) -> Outcome<T> {
        serde_json::from_str(&format.plain_json(text.window()))
            .map_err(|error| self.not_json(&error, text))
    }

    pub fn not_json(&self, error: &serde_json::Error, text: &Text) -> Failure {
        self.flawed(&diagnose::flaw(error, text))
    }

    /// Of an operation that cannot be done on this document.
    pub fn refusal(&self, cause: impl Display) -> Failure {
        Failure::failed(self.failure(cause))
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

    pub fn flawed(&self, Flaw { line, column, cause }: &Flaw) -> Failure {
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
