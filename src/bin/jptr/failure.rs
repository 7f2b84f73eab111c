//! Messages and exit codes.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use typed_json_pointer::document::{DocumentError, DocumentErrorKind, JsonMistake};
use typed_json_pointer::jmap::PatchObjectErrorKind;
use typed_json_pointer::refs::{RefError, RefErrorKind};
use typed_json_pointer::{EditError, EditErrorKind, EvalError, Limit, LimitError, PatchError};

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Clone, Copy, Debug)]
pub enum Status {
    /// The operation failed on this document.
    Failed = 1,
    /// Bad usage, or a file that cannot be read or written.
    BadInput = 2,
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    status: Status,
    message: String,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: message.to_string() }
    }

    pub fn failed(message: impl Display) -> Self {
        Self::new(Status::Failed, message)
    }

    pub fn bad_input(message: impl Display) -> Self {
        Self::new(Status::BadInput, message)
    }

    /// The failure that ended a write: one that the writer passed up, or `cannot write` to `what`.
    pub fn of_writing(error: io::Error, what: impl Display) -> Self {
        error
            .downcast()
            .unwrap_or_else(|error| Self::bad_input(format_args!("cannot write {what}: {error}")))
    }

    /// Adds to the message which flag raises `limit`, if one does.
    pub fn over(self, limit: Option<&LimitError>) -> Self {
        let flag = match limit.filter(|error| !error.is_fixed()).map(LimitError::limit) {
            Some(Limit::Depth) => "--max-depth",
            Some(Limit::CopyBytes) => "--max-copy-bytes",
            Some(Limit::ExpansionBytes) => "--max-expansion-bytes",
            Some(Limit::Documents) => "--max-documents",
            Some(Limit::JmapBytes) => "--max-jmap-bytes",
            _ => return self,
        };
        Self::new(self.status, format_args!("{self}; {flag} raises it"))
    }

    /// Prints the message, unless it is empty.
    pub fn report(self) -> ExitCode {
        if !self.message.is_empty() {
            warn(&self.message);
        }
        ExitCode::from(self.status as u8)
    }
}

pub fn warn(message: &str) {
    let lines: Vec<_> = message.split('\n').map(escaped).collect();
    // If standard error is gone, there is nobody to tell.
    let _ = writeln!(io::stderr(), "jptr: {}", lines.join("\n"));
}

/// `text` without the characters that would act on a terminal.
pub fn escaped(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().collect() } else { String::from(c) })
        .collect()
}

fn limit_of(kind: &EditErrorKind) -> Option<&LimitError> {
    if let EditErrorKind::Limit(limit) = kind { Some(limit) } else { None }
}

impl From<EvalError> for Failure {
    fn from(error: EvalError) -> Self {
        Self::failed(error.report())
    }
}

impl From<EditError> for Failure {
    fn from(error: EditError) -> Self {
        Self::failed(error.report()).over(limit_of(error.kind()))
    }
}

impl From<PatchError> for Failure {
    fn from(error: PatchError) -> Self {
        Self::failed(error.report()).over(limit_of(error.kind()))
    }
}

/// The end of a message about `mistake`: the flag that makes the input valid, if there is one.
pub fn flag_for_mistake(mistake: &JsonMistake) -> &'static str {
    match mistake {
        JsonMistake::TrailingComma | JsonMistake::Comment => ", or use --format jsonc",
        JsonMistake::HashComment => ", or use --format yaml or toml",
        JsonMistake::SecondValue => "; --all-documents reads them as one array",
        _ => "",
    }
}

impl From<DocumentError> for Failure {
    fn from(error: DocumentError) -> Self {
        use DocumentErrorKind as Kind;
        let bad_input = |advice: &str| Self::bad_input(format_args!("{error}{advice}"));
        match error.kind() {
            Kind::Json(mistake) => bad_input(flag_for_mistake(mistake)),
            Kind::Limit(limit) => bad_input("").over(Some(limit)),
            Kind::SeveralDocuments(count) => bad_input(&format!(
                "; choose one with --document, from 0 to {}, or use --all-documents",
                count - 1
            )),
            Kind::Patch(error) => error.clone().into(),
            Kind::Edit(error) => error.clone().into(),
            Kind::PatchObject(cause) => match cause.kind() {
                PatchObjectErrorKind::Limit(limit) => Self::failed(&error).over(Some(limit)),
                _ => Self::failed(error.report()),
            },
            Kind::MergeDiff(cause) => Self::failed(cause),
            Kind::Eval(_) | Kind::SharedValue(_) | Kind::Unwritable(_) => {
                Self::failed(error.report())
            }
            _ => bad_input(""),
        }
    }
}

impl From<RefError> for Failure {
    fn from(error: RefError) -> Self {
        match error.kind() {
            RefErrorKind::Limit(limit) => Self::failed(&error).over(Some(limit)),
            RefErrorKind::InvalidUri(_)
            | RefErrorKind::InvalidFragment(_)
            | RefErrorKind::AlreadyRegistered
                if error.location().is_none() =>
            {
                Self::bad_input(error)
            }
            _ => Self::failed(error.report()),
        }
    }
}
