//! `diff`.

use std::path::PathBuf;

use clap::Args;
use serde_json::Value;
use typed_json_pointer::document::{Document, Warning, WarningKind};
use typed_json_pointer::{AnyPointer, DiffOptions, ParseError, Patch, Pattern, diff_with, merge};

use super::undo::check_readable;
use crate::arguments::{self, Output};
use crate::context::Context;
use crate::failure::{Failure, Outcome, warn};
use crate::input::Source;

#[derive(Args)]
pub struct Diff {
    /// The document before
    old: PathBuf,
    /// The document after
    new: PathBuf,
    /// Compare arrays index by index
    #[arg(long, conflicts_with = "key")]
    positional: bool,
    /// Print a merge patch (RFC 7396)
    #[arg(long, conflicts_with_all = [
        "positional", "moves", "key", "key_at", "guard", "ignore", "ignore_pattern", "unordered",
        "smallest",
    ])]
    merge: bool,
    /// Exit with 1 if the documents differ
    #[arg(long)]
    exit_code: bool,
    /// Emit "move" for reordered elements and renamed members
    #[arg(long)]
    moves: bool,
    /// Match array elements by the member with this name, such as id
    #[arg(long, value_name = "NAME")]
    key: Option<String>,
    /// Like --key, for the arrays that match PATTERN, as in '/pods/*/env=name'; may be repeated
    #[arg(long, value_name = "PATTERN=NAME", value_parser = keyed_pattern)]
    key_at: Vec<(Pattern, String)>,
    /// Test each old value before changing it
    #[arg(long)]
    guard: bool,
    /// Report no change at or below this pointer, which has no wildcards; may be repeated
    #[arg(long, value_name = "POINTER", value_parser = arguments::pointer)]
    ignore: Vec<AnyPointer>,
    /// Like --ignore, where * is any member or element, as in '/tasks/*/updated'; may be repeated
    #[arg(long, value_name = "PATTERN", value_parser = pattern)]
    ignore_pattern: Vec<Pattern>,
    /// Disregard the order of the arrays that match this pattern; may be repeated
    #[arg(long, value_name = "PATTERN", value_parser = pattern)]
    unordered: Vec<Pattern>,
    /// Replace an array or an object whole wherever that takes fewer bytes
    #[arg(long)]
    smallest: bool,
}

fn pattern(text: &str) -> Result<Pattern, ParseError> {
    Ok(arguments::pointer(text)?.into_member().into())
}

fn keyed_pattern(text: &str) -> Result<(Pattern, String), String> {
    let (arrays, name) = text.rsplit_once('=').ok_or("expected PATTERN=NAME, as in /users=id")?;
    Ok((pattern(arrays).map_err(|error| error.to_string())?, name.into()))
}

impl Diff {
    pub fn run(self, context: &Context) -> Outcome {
        let [old, new] = Source::pair(&self.old, Some(&self.new))?;
        let Context { reading, limits, .. } = context;
        let is_json = old.is_one_json_value(*reading) && new.is_one_json_value(*reading);
        // Only a `Document` knows which strings of a YAML overlay need quotes.
        let is_yaml_overlay = self.merge && context.output == Some(Output::Yaml);
        let differ = if is_json && !is_yaml_overlay {
            self.print_for_values(&old.json(*reading)?, &new.json(*reading)?, context)?
        } else {
            let old = old.document_with_content(*reading, limits)?;
            self.print_for_documents(&old, &new.document_with_content(*reading, limits)?, context)?
        };
        if differ && self.exit_code { Err(Failure::failed("")) } else { Ok(()) }
    }

    /// Returns whether the two differ.
    fn print_for_values(&self, old: &Value, new: &Value, context: &Context) -> Outcome<bool> {
        if self.merge {
            context.print(&merge::diff(old, new).map_err(Failure::failed)?)?;
            return Ok(old != new);
        }
        self.warn_of_stars([old, new]);
        let patch = diff_with(old, new, &self.options());
        check_readable(&patch)?;
        context.print(&patch)?;
        Ok(!patch.is_empty())
    }

    /// Returns whether the two differ.
    fn print_for_documents(
        &self,
        old: &Document,
        new: &Document,
        context: &Context,
    ) -> Outcome<bool> {
        let as_yaml = context.output == Some(Output::Yaml);
        if self.merge {
            if as_yaml {
                context.print_document(&old.diff_merge(new)?)?;
            } else {
                let (overlay, losses) = old.diff_merge_as_json(new)?;
                context.print(&overlay)?;
                warn_of_lost_types(&losses, old, new);
            }
            return Ok(
                self.exit_code && old.diff(new, &self.options())?.to_value_lossy()?[0].is_object()
            );
        }
        if !self.ignore.is_empty() {
            self.warn_of_stars([&old.to_value_lossy()?, &new.to_value_lossy()?]);
        }
        if as_yaml {
            let document = old.diff(new, &self.options())?;
            let patch =
                serde_json::from_value(document.to_value_lossy()?).map_err(Failure::failed)?;
            check_readable(&patch)?;
            context.print_document(&document)?;
            return Ok(!patch.is_empty());
        }
        let (patch, losses) = self.json_patch(old, new)?;
        check_readable(&patch)?;
        context.print(&patch)?;
        warn_of_lost_types(&losses, old, new);
        Ok(!patch.is_empty())
    }

    /// `--smallest` replaces containers whole, which also writes what has not changed in them. It is
    /// given up if that would lose more tags and types than the longer patch does.
    fn json_patch(&self, old: &Document, new: &Document) -> Outcome<(Patch, Vec<Warning>)> {
        let outcome = old.diff_as_json(new, &self.options());
        let loss_count = outcome.as_ref().map_or(usize::MAX, |(_, losses)| losses.len());
        if self.smallest && loss_count > 0 {
            let longer = old.diff_as_json(new, &self.options().smallest(false))?;
            if longer.1.len() < loss_count {
                warn(
                    "warning: --smallest is not used: it would rewrite an unchanged value that \
                     JSON cannot spell, such as a date or a YAML tag",
                );
                return Ok(longer);
            }
        }
        Ok(outcome?)
    }

    fn options(&self) -> DiffOptions {
        let options = DiffOptions::new()
            .positional(self.positional)
            .detect_moves(self.moves)
            .guard(self.guard)
            .smallest(self.smallest);
        let options = self.key.iter().fold(options, DiffOptions::match_by_key);
        let options = self.ignore.iter().fold(options, DiffOptions::ignore);
        let options = self.ignore_pattern.iter().fold(options, DiffOptions::ignore_pattern);
        let options = self.unordered.iter().fold(options, DiffOptions::unordered);
        self.key_at.iter().fold(options, |options, (at, name)| options.match_by_key_at(at, name))
    }

    /// Warns of a `*` in `--ignore` that was likely meant as a wildcard, since no member has that name.
    fn warn_of_stars(&self, documents: [&Value; 2]) {
        for pointer in &self.ignore {
            let mut star = pointer.clone().into_member();
            while !star.is_root() && !star.as_str().ends_with("/*") {
                star.pop();
            }
            if !star.is_root() && documents.iter().all(|document| star.find(*document).is_none()) {
                warn(&format!(
                    "warning: in --ignore {:?}, \"*\" is a member's name; \
                     for a wildcard, use --ignore-pattern",
                    pointer.as_str()
                ));
            }
        }
    }
}

/// A date as a string is only a loss if the patch is meant for a file that has dates.
fn warn_of_lost_types(losses: &[Warning], old: &Document, new: &Document) {
    let matters =
        |loss: &&Warning| old.format() == new.format() || loss.kind() == WarningKind::LeadingZero;
    for loss in losses.iter().filter(matters) {
        warn(&format!("warning: {loss}; --output yaml keeps it as it is"));
    }
}
