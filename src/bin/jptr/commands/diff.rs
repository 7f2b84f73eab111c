use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use serde_json::Value;
use typed_json_pointer::{
    AnyPointer, DiffOptions, Operation, ParseError, Patch, Pattern, diff_with, merge,
};

use super::undo::check_readable;
use crate::args;
use crate::context::Context;
use crate::failure::{Failure, Outcome, warn};
use crate::formats::format::Format;
use crate::formats::stand_in;
use crate::formats::tree::{Mark, Tree};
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
    #[arg(long, value_name = "POINTER", value_parser = args::pointer)]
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
    Ok(args::pointer(text)?.into_member().into())
}

fn keyed_pattern(text: &str) -> Result<(Pattern, String), String> {
    let (arrays, name) = text.rsplit_once('=').ok_or("expected PATTERN=NAME, as in /users=id")?;
    Ok((pattern(arrays).map_err(|error| error.to_string())?, name.into()))
}

/// The scalars of a YAML or TOML document that mean something else once a patch has written them.
#[derive(Default)]
struct Fragile(HashSet<Value>);

impl Fragile {
    fn gather(&mut self, tree: &Tree) {
        if matches!(tree.mark, Some(Mark::Typed | Mark::LeadingZero(..) | Mark::OldBoolean)) {
            self.0.extend(tree.scalar().cloned());
        }
        tree.children().for_each(|(_, child)| self.gather(&child.tree));
    }

    /// How many of them, and of stand-ins, the patch holds.
    fn count_in(&self, patch: &Patch) -> usize {
        let (mut count, mut pending) =
            (0, Vec::from_iter(patch.iter().filter_map(Operation::value)));
        while let Some(value) = pending.pop() {
            match value {
                Value::Array(elements) => pending.extend(elements),
                Value::Object(members) => pending.extend(members.values()),
                Value::String(text) if stand_in::yaml_of(text).is_some() => count += 1,
                scalar => count += usize::from(self.0.contains(scalar)),
            }
        }
        count
    }
}

impl Diff {
    pub fn run(self, context: &Context) -> Outcome {
        let [old, new] = Source::pair(&self.old, Some(&self.new))?;
        let old = context.document(&old)?;
        let (new, fragile) = self.read_new(&new, context)?;
        let differ = if self.merge {
            context.print(&merge::diff(&old, &new).map_err(Failure::failed)?)?;
            old != new
        } else {
            self.warn_of_stars([&old, &new]);
            let patch = self.patch(&old, &new, &fragile);
            check_readable(&patch)?;
            context.print(&patch)?;
            !patch.is_empty()
        };
        if differ && self.exit_code { Err(Failure::failed("")) } else { Ok(()) }
    }

    fn read_new(&self, source: &Source, context: &Context) -> Outcome<(Value, Fragile)> {
        let mut fragile = Fragile::default();
        if self.smallest && matches!(source.format(context.reading), Format::Yaml | Format::Toml) {
            if let Some(traced) =
                source.traced(&source.read()?, context.reading, &context.limits)?
            {
                fragile.gather(traced.tree());
                return Ok((stand_in::export(traced.tree(), source), fragile));
            }
        }
        Ok((context.document(source)?, fragile))
    }

    /// Replacing a container whole also writes what has not changed in it, which must survive that.
    fn patch(&self, old: &Value, new: &Value, fragile: &Fragile) -> Patch {
        let patch = diff_with(old, new, &self.options());
        let written = if self.smallest { fragile.count_in(&patch) } else { 0 };
        if written > 0 {
            let longer = diff_with(old, new, &self.options().smallest(false));
            if fragile.count_in(&longer) < written {
                warn(
                    "warning: --smallest is not used: it would rewrite an unchanged value that \
                     JSON cannot spell, such as a date or a YAML tag",
                );
                return longer;
            }
        }
        patch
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

    /// A `*` that names a member of either document was meant as written.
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
