//! Errors and warnings, with the file, line and column that they are about.

use std::collections::HashMap;
use std::mem::discriminant;

use typed_json_pointer::Pointer;
use typed_json_pointer::refs::{RefError, RefErrorKind, RefWarning, RefWarningKind};

use super::project::Sources;
use crate::failure::{Failure, warn};

/// `file:line:column: ` for each pointer in a document. Each file is read once for all of them.
fn prefixes<'a>(
    sources: &Sources,
    places: impl Iterator<Item = (&'a str, Pointer)>,
) -> Vec<String> {
    let mut by_document: HashMap<_, (Vec<_>, Vec<_>)> = HashMap::new();
    let mut prefixes = Vec::new();
    for (uri, pointer) in places {
        let (numbers, pointers) = by_document.entry(uri).or_default();
        numbers.push(prefixes.len());
        pointers.push(pointer);
        prefixes.push(String::new());
    }
    for (uri, (numbers, pointers)) in by_document {
        let Some(source) = sources.get(uri) else { continue };
        for (number, position) in numbers.into_iter().zip(source.positions(&pointers)) {
            prefixes[number] = position.map_or_else(
                || format!("{source}: "),
                |position| format!("{source}:{}:{}: ", position.line, position.column),
            );
        }
    }
    prefixes
}

/// The message for each error.
pub fn of_errors(sources: &Sources, errors: &[&RefError]) -> impl Iterator<Item = String> {
    let places = errors.iter().map(|error| match error.location() {
        Some(location) => (location.uri(), location.pointer().clone() / error.keyword()),
        None => ("", Pointer::root()),
    });
    prefixes(sources, places).into_iter().zip(errors).map(|(prefix, error)| {
        let report = error.report();
        let (message, carets) = report.split_at(report.find('\n').unwrap_or(report.len()));
        let advice = if error.stopped_at_reference() { "; --through-refs follows it" } else { "" };
        format!("{prefix}{message}{advice}{carets}")
    })
}

pub fn failure(sources: &Sources, error: RefError) -> Failure {
    if error.location().is_none() && !error.stopped_at_reference() {
        return error.into();
    }
    let limit = if let RefErrorKind::Limit(limit) = error.kind() { Some(limit) } else { None };
    Failure::failed(of_errors(sources, &[&error]).collect::<String>()).over(limit)
}

/// Prints the first few warnings of each kind, and counts the others.
#[derive(Default)]
pub struct WarningPrinter {
    /// The first warning of each kind, and how many of that kind there were.
    counts: Vec<(RefWarningKind, usize)>,
}

impl WarningPrinter {
    const SHOWN_PER_KIND: usize = 5;

    pub fn print<'w>(
        &mut self,
        sources: &Sources,
        warnings: impl IntoIterator<Item = &'w RefWarning>,
    ) {
        let shown: Vec<_> = warnings
            .into_iter()
            .filter(|warning| self.count(warning.kind()) <= Self::SHOWN_PER_KIND)
            .collect();
        let locations = shown.iter().map(|warning| warning.location());
        let places = locations.map(|location| (location.uri(), location.pointer().clone()));
        for (prefix, warning) in prefixes(sources, places).into_iter().zip(shown) {
            let advice = match warning.kind() {
                RefWarningKind::RefInExample(_) => "; --refs-in-examples follows it",
                RefWarningKind::UnknownVersion(_) => "; --dialect chooses the rules",
                _ => "",
            };
            warn(&format!("{prefix}warning {warning}{advice}"));
        }
    }

    /// Counts one more warning of this kind, and returns the new count.
    fn count(&mut self, kind: &RefWarningKind) -> usize {
        match self.counts.iter_mut().find(|(first, _)| discriminant(first) == discriminant(kind)) {
            Some((_, count)) => {
                *count += 1;
                *count
            }
            None => {
                self.counts.push((kind.clone(), 1));
                1
            }
        }
    }

    /// Says how many warnings were not shown.
    pub fn finish(self) {
        for (first, count) in self.counts {
            if count > Self::SHOWN_PER_KIND {
                let more = count - Self::SHOWN_PER_KIND;
                warn(&format!("warning: {more} more of this kind, {count} in all: {first}"));
            }
        }
    }
}
