//! The one place that reads files.
//!
//! A [`Source`] is a file or standard input. `decoding` turns its bytes into text, also while they
//! are streamed, and `json_errors` places an error in such a stream.

pub mod decoding;
mod json_errors;

use std::cell::OnceCell;
use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use decoding::DecodedText;
use serde_json::Value;
use typed_json_pointer::document::{Document, DocumentErrorKind, Format, ParseOptions, Position};
use typed_json_pointer::text::blank_comments;
use typed_json_pointer::{AccessErrorKind, Limit, Limits, Patch, Pointer};

use crate::arguments::Reading;
use crate::failure::{Failure, Outcome, escaped};

/// A file, or standard input.
#[derive(Clone)]
pub struct Source {
    path: Option<PathBuf>,
    first_read: Rc<OnceCell<FirstRead>>,
}

/// How a document was read, so that the positions of its values can be found later.
#[derive(Clone, Default)]
struct FirstRead {
    reading: Reading,
    /// The text of a pipe, which cannot be read twice.
    text: Option<String>,
}

impl Source {
    pub fn new(path: Option<&Path>) -> Self {
        Self {
            path: path.filter(|&path| path != Path::new("-")).map(Path::to_owned),
            first_read: Rc::default(),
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
        let by_name = || self.path().map(Format::from_path);
        reading.format.map(Format::from).or_else(by_name).unwrap_or(Format::Json)
    }

    /// Whether `serde_json` can read it directly, without a [`Document`].
    pub fn is_one_json_value(&self, reading: Reading) -> bool {
        matches!(self.format(reading), Format::Json | Format::Jsonc)
            && !reading.all_documents
            && reading.document.unwrap_or(0) == 0
    }

    /// The whole text.
    pub fn read(&self) -> Outcome<DecodedText> {
        let mut text = self.open()?;
        let size = self.path().and_then(|path| path.metadata().ok()).map_or(0, |file| file.len());
        text.decode_all(size.try_into().unwrap_or(0))
            .map_err(|error| self.unreadable(&text, &error))?;
        Ok(text)
    }

    /// The value of an input that [`is_one_json_value`](Self::is_one_json_value).
    pub fn json(&self, reading: Reading) -> Outcome<Value> {
        let text = self.read()?;
        let value = serde_json::from_str(&without_comments(text.window(), self.format(reading)))
            .map_err(|error| self.not_json(&error, &text))?;
        self.remember(reading, || text.into_string());
        Ok(value)
    }

    /// A patch in JSON. It is decoded straight from its text, so that an error has a position.
    pub fn json_patch(&self) -> Outcome<Patch> {
        let text = self.read()?;
        let json = without_comments(text.window(), self.format(Reading::default()));
        json.parse().map_err(|error| self.not_json(&error, &text))
    }

    /// Reads a document that is not going to be edited, and so must not be an empty file.
    pub fn document_with_content(&self, reading: Reading, limits: &Limits) -> Outcome<Document> {
        let text = self.read()?.into_string();
        self.remember(reading, || text.clone());
        let has_marker = text.starts_with("---") || text.contains("\n---");
        let document = self.parse(text, reading, limits)?;
        if document.format() == Format::Yaml && document.is_empty() && !has_marker {
            let start = Position { line: 1, column: 1 };
            return Err(self.failure_at(start, "the input is empty; expected a YAML document"));
        }
        Ok(document)
    }

    /// Parses `text`, which was read from this source.
    pub fn parse(&self, text: String, reading: Reading, limits: &Limits) -> Outcome<Document> {
        let options = self.parse_options(limits);
        let options = reading.document.into_iter().fold(options, ParseOptions::document);
        let options = options.all_documents(reading.all_documents);
        let may_be_yaml = json_errors::looks_like_yaml(&text);
        Document::parse_with(text, self.format(reading), &options).map_err(|error| {
            match (error.kind(), error.position()) {
                (DocumentErrorKind::Json(_), Some(at)) if may_be_yaml && at.line == 1 => {
                    self.failure_at(at, json_errors::LOOKS_LIKE_YAML)
                }
                _ => error.into(),
            }
        })
    }

    /// Reads a patch or an overlay in YAML or TOML. The flags that choose a document are not for it.
    pub fn patch_document(&self, limits: &Limits) -> Outcome<Document> {
        let (text, format) = (self.read()?.into_string(), self.format(Reading::default()));
        Document::parse_with(text, format, &self.parse_options(limits)).map_err(|error| match error
            .kind()
        {
            DocumentErrorKind::SeveralDocuments(_) => Failure::bad_input(format_args!(
                "{error}; a patch or an overlay must be a single document"
            )),
            _ => error.into(),
        })
    }

    fn parse_options(&self, limits: &Limits) -> ParseOptions {
        let limits = limits.with(Limit::Depth, readable_depth(limits));
        ParseOptions::new().name(&self.to_string()).limits(limits).large_stack(true)
    }

    /// Where each pointer's target starts in the document, as it was first read through this source.
    pub fn positions(&self, pointers: &[Pointer]) -> Vec<Option<Position>> {
        let FirstRead { reading, text } = self.first_read.get().cloned().unwrap_or_default();
        let read_again = || {
            self.path().filter(|path| path.is_file())?;
            self.read().ok().map(DecodedText::into_string)
        };
        // It was within the limits when it was first read.
        let limits =
            Limits::new().with(Limit::Depth, usize::MAX).with(Limit::CopyBytes, usize::MAX);
        let document =
            text.or_else(read_again).and_then(|text| self.parse(text, reading, &limits).ok());
        document.map_or_else(|| vec![None; pointers.len()], |document| document.positions(pointers))
    }

    /// Copies the text of one value of a JSON document to a writer that `scratch` makes. Without
    /// comments, the document may be of any size.
    pub fn extract<W: Write>(
        &self,
        pointer: &Pointer,
        reading: Reading,
        scratch: impl FnMut() -> W,
    ) -> Outcome<W> {
        let (outcome, text);
        if self.format(reading) == Format::Jsonc {
            text = self.read()?;
            outcome = pointer.extract_reader(blank_comments(text.window()).as_bytes(), scratch);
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

    /// A failure for bad input, with the name of this source before `cause`.
    pub fn failure(&self, cause: impl Display) -> Failure {
        Failure::bad_input(format_args!("{self}: {}", escaped(&cause.to_string())))
    }

    fn failure_at(&self, position: Position, cause: &str) -> Failure {
        self.failure(format_args!("{position}: {cause}"))
    }

    fn remember(&self, reading: Reading, text: impl FnOnce() -> String) {
        let is_file = self.path().is_some_and(Path::is_file);
        self.first_read.get_or_init(|| FirstRead { reading, text: (!is_file).then(text) });
    }

    fn open(&self) -> Outcome<DecodedText> {
        let bytes: Box<dyn Read> = match self.path() {
            Some(path) => Box::new(File::open(path).map_err(|error| self.failure(error))?),
            None => Box::new(io::stdin().lock()),
        };
        DecodedText::new(bytes).map_err(|error| self.failure(error))
    }

    fn not_json(&self, error: &serde_json::Error, text: &DecodedText) -> Failure {
        let (position, cause) = json_errors::explain(error, text);
        self.failure_at(position, &cause)
    }

    fn unreadable(&self, text: &DecodedText, error: &dyn Display) -> Failure {
        match text.malformed() {
            Some((position, cause)) => self.failure_at(position, &cause),
            None => self.failure(error),
        }
    }
}

impl Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self.path().map_or_else(|| "<stdin>".into(), |path| escaped(&path.to_string_lossy())),
        )
    }
}

/// How deep an input may be. `--max-depth` can only raise this, since it is meant to bound what an
/// edit creates.
pub fn readable_depth(limits: &Limits) -> usize {
    limits.get(Limit::Depth).max(Limits::new().get(Limit::Depth))
}

/// `text` as plain JSON, with everything at the same offset.
pub fn without_comments(text: &str, format: Format) -> std::borrow::Cow<'_, str> {
    if format == Format::Jsonc { blank_comments(text) } else { text.into() }
}
