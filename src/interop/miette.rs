//! Errors as `miette` diagnostics: the pointer is the source text, and its failed token has the
//! label.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Display;
use core::iter;
use core::ops::Range;

use miette::{Diagnostic, LabeledSpan, MietteError, SourceCode, SourceSpan, SpanContents};

use crate::decode::{AccessError, AccessErrorKind};
#[cfg(feature = "document")]
use crate::document::{DocumentError, DocumentErrorKind};
use crate::edit::{EditError, EditErrorKind};
use crate::eval::{EvalError, EvalErrorKind, RelativeError};
use crate::jmap::{PatchObjectError, PatchObjectErrorKind, ResolveError, ResolveErrorKind};
use crate::limits::LimitError;
use crate::merge::DiffError;
use crate::message::Shown;
use crate::patch::{PatchError, PolicyError};
use crate::pointer::{AnyPointer, Pointer};
#[cfg(feature = "refs")]
use crate::refs::{LoadError, ParseDialectError, RefError, RefErrorKind};
use crate::text::{TextError, TextErrorKind};
use crate::token::{self, ParseError, ParseErrorKind};
use crate::typed::{PathError, TypedError, TypedErrorKind};

/// What a diagnostic adds to an error's message.
#[derive(Default)]
struct DiagnosticParts<'e> {
    source: Option<&'e dyn SourceCode>,
    label: Option<LabeledSpan>,
    help: Option<String>,
}

impl<'e> DiagnosticParts<'e> {
    /// `miette` prints source text as it is, so text that a message would shorten or escape is
    /// left out.
    fn labeled(source: &'e dyn SourceCode, text: &str, span: Range<usize>, label: String) -> Self {
        if Shown(text).to_string() != text {
            return Self::default();
        }
        Self { source: Some(source), label: Some(LabeledSpan::at(span, label)), help: None }
    }

    /// A label under all of `text`.
    fn whole(source: &'e dyn SourceCode, text: &str, label: &str) -> Self {
        if text.is_empty() {
            return Self::default();
        }
        Self::labeled(source, text, 0..text.len(), label.into())
    }

    fn with_help(self, help: Option<impl Into<String>>) -> Self {
        Self { help: help.map(Into::into), ..self }
    }
}

fn of_eval(error: &EvalError) -> DiagnosticParts<'_> {
    let label = match error.kind() {
        EvalErrorKind::MissingMember => "no such member",
        EvalErrorKind::InvalidIndex => "not an index",
        EvalErrorKind::IndexOutOfBounds => "no such element",
        EvalErrorKind::WrongType => "its parent is not an object or an array",
    };
    let help = |name| format!("did you mean \"{}\"?", Shown(&token::escape(name)));
    DiagnosticParts::labeled(error.pointer(), error.pointer().as_str(), error.span(), label.into())
        .with_help(error.suggestion().map(help))
}

fn of_edit<'e>(kind: &'e EditErrorKind, pointer: &'e AnyPointer) -> DiagnosticParts<'e> {
    let whole = |label| DiagnosticParts::whole(pointer, pointer.as_str(), label);
    match kind {
        EditErrorKind::Path(error) | EditErrorKind::From(error) => of_eval(error),
        EditErrorKind::RemoveRoot => DiagnosticParts::default(),
        EditErrorKind::MoveIntoItself => whole("inside the value that moves"),
        EditErrorKind::TestFailed => whole("has another value"),
        EditErrorKind::Limit(error) => whole("over a limit").with_help(of_limit(error).help),
    }
}

fn of_limit(error: &LimitError) -> DiagnosticParts<'_> {
    let help = format!("raise it with Limits::with(Limit::{:?}, ..)", error.limit());
    DiagnosticParts::default().with_help((!error.is_fixed()).then_some(help))
}

/// The error does not hold its text. `Report::with_source_code` adds it.
fn of_syntax(error: &ParseError) -> DiagnosticParts<'static> {
    let label = LabeledSpan::at_offset(error.offset(), format!("expected {}", error.kind()));
    let help = match error.kind() {
        ParseErrorKind::MissingSlash => Some(r#"a pointer is empty or starts with "/""#),
        ParseErrorKind::BadEscape => Some(r#"in a name, write "~" as "~0" and "/" as "~1""#),
        ParseErrorKind::BadPercentEscape => Some(r#"in a fragment, write "%" as "%25""#),
        _ => None,
    };
    DiagnosticParts { label: Some(label), ..DiagnosticParts::default() }.with_help(help)
}

fn of_syntax_in<'e>(
    error: &ParseError,
    source: &'e dyn SourceCode,
    text: &str,
) -> DiagnosticParts<'e> {
    let at = text.len().min(error.offset());
    let len = text.get(at..).and_then(|rest| rest.chars().next()).map_or(0, char::len_utf8);
    DiagnosticParts::labeled(source, text, at..at + len, format!("expected {}", error.kind()))
        .with_help(of_syntax(error).help)
}

fn of_access(error: &AccessError) -> DiagnosticParts<'_> {
    match (error.kind(), error.place()) {
        (AccessErrorKind::Eval(error), _) => of_eval(error),
        (AccessErrorKind::Edit(error), _) => of_edit(error.kind(), error.pointer()),
        (_, Some(place)) => DiagnosticParts::whole(place, place.as_str(), "does not fit its type"),
        _ => DiagnosticParts::default(),
    }
}

fn of_typed(error: &TypedError) -> DiagnosticParts<'_> {
    let whole = |label| DiagnosticParts::whole(error.pointer(), error.pointer().as_str(), label);
    match error.kind() {
        TypedErrorKind::Patch(error) => of_edit(error.kind(), error.pointer()),
        TypedErrorKind::Edit(error) => of_edit(error.kind(), error.pointer()),
        TypedErrorKind::Decode(_) => whole("does not fit its type"),
        TypedErrorKind::Policy(_) => whole("refused"),
        TypedErrorKind::Dropped => whole("no such field"),
        TypedErrorKind::Inexpressible => whole("becomes null"),
        TypedErrorKind::SideEffect | TypedErrorKind::Lossy => whole("would change too"),
        TypedErrorKind::Shared => whole("has other owners"),
        TypedErrorKind::UnorderedIndex => whole("a set has no order"),
        _ => DiagnosticParts::default(),
    }
}

fn of_patch_object(error: &PatchObjectError) -> DiagnosticParts<'_> {
    match error.kind() {
        PatchObjectErrorKind::Syntax(cause) => of_syntax_in(cause, error, error.key()),
        PatchObjectErrorKind::Parent(cause) => of_eval(cause),
        PatchObjectErrorKind::Limit(cause) => of_limit(cause),
        _ => DiagnosticParts::whole(error, error.key(), "this key"),
    }
}

#[cfg(feature = "refs")]
fn of_reference(error: &RefError) -> DiagnosticParts<'_> {
    let text = error.reference();
    match error.kind() {
        RefErrorKind::Eval(cause) => of_eval(cause),
        RefErrorKind::InvalidFragment(cause) => of_syntax_in(cause, error, text),
        RefErrorKind::Limit(cause) => of_limit(cause),
        _ => DiagnosticParts::whole(error, text, "this reference"),
    }
}

macro_rules! diagnostics {
    ($($type:ty => $parts:expr;)*) => {$(
        const _: () = {
            const PARTS: fn(&$type) -> DiagnosticParts<'_> = $parts;

            impl Diagnostic for $type {
                fn source_code(&self) -> Option<&dyn SourceCode> {
                    PARTS(self).source
                }

                fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
                    Some(Box::new(iter::once(PARTS(self).label?)))
                }

                fn help(&self) -> Option<Box<dyn Display + '_>> {
                    Some(Box::new(PARTS(self).help?))
                }
            }
        };
    )*};
}

diagnostics! {
    ParseError => |error| of_syntax(error);
    EvalError => of_eval;
    EditError => |error| of_edit(error.kind(), error.pointer());
    PatchError => |error| of_edit(error.kind(), error.pointer());
    LimitError => of_limit;
    AccessError => of_access;
    TypedError => of_typed;
    PatchObjectError => of_patch_object;
    PolicyError => |error| DiagnosticParts::whole(error.pointer(), error.pointer().as_str(), "refused");
    DiffError => |error| DiagnosticParts::whole(error.pointer(), error.pointer().as_str(), "becomes null");
    RelativeError => |error| match error {
        RelativeError::Eval(cause) => of_eval(cause),
        _ => DiagnosticParts::default(),
    };
    ResolveError => |error| match error.kind() {
        ResolveErrorKind::Eval(cause) => of_eval(cause),
        ResolveErrorKind::Limit(cause) => of_limit(cause),
        _ => DiagnosticParts::default(),
    };
    TextError => |error| match error.kind() {
        TextErrorKind::Patch(cause) => of_edit(cause.kind(), cause.pointer()),
        TextErrorKind::Edit(cause) => of_edit(cause.kind(), cause.pointer()),
        _ => DiagnosticParts::default(),
    };
}

impl Diagnostic for PathError {}

#[cfg(feature = "document")]
diagnostics! {
    DocumentError => |error| match error.kind() {
        DocumentErrorKind::Eval(cause) => of_eval(cause),
        DocumentErrorKind::Patch(cause) => of_edit(cause.kind(), cause.pointer()),
        DocumentErrorKind::Edit(cause) => of_edit(cause.kind(), cause.pointer()),
        DocumentErrorKind::PatchObject(cause) => of_patch_object(cause),
        DocumentErrorKind::Limit(cause) => of_limit(cause),
        _ => DiagnosticParts::default(),
    };
}

#[cfg(feature = "refs")]
diagnostics! {
    RefError => of_reference;
}

#[cfg(feature = "refs")]
impl Diagnostic for LoadError {}
#[cfg(feature = "refs")]
impl Diagnostic for ParseDialectError {}

/// `Diagnostic::source_code` returns a reference, so each type that holds the text of a pointer or a
/// key has to implement `SourceCode` itself.
macro_rules! source_text {
    ($($type:ty => $text:ident),*) => {$(
        impl SourceCode for $type {
            fn read_span<'a>(
                &'a self,
                span: &SourceSpan,
                lines_before: usize,
                lines_after: usize,
            ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
                self.$text().read_span(span, lines_before, lines_after)
            }
        }
    )*};
}

source_text!(AnyPointer => as_str, Pointer => as_str, PatchObjectError => key);
#[cfg(feature = "refs")]
source_text!(RefError => reference);
