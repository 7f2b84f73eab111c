//! The command line. Each command's own arguments are in its file.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use serde_json::Value;
use typed_json_pointer::{AnyPointer, Limit, Limits, ParseError};

use crate::commands::{diff, edit, explain, get, jmap, merge, patch, refs};

const EXAMPLES: &str = r##"Examples:
  jptr get /users/0/name team.json
  jptr add /tags/- '"rust"' team.json --in-place
  jptr diff old.json new.json > change.json
  jptr patch change.json old.json --undo undo.json
  jptr refs bundle openapi.yaml
  jptr jmap eval '/list/*/id' response.json

A FILE that is left out, or is "-", is standard input. One named *.yaml or *.yml is YAML.

Exit status:
  0  done
  1  the operation failed on this document
  2  bad usage, or a file that cannot be read or written"##;

/// Read, edit and compare JSON by JSON Pointer.
#[derive(Parser)]
#[command(name = "jptr", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print JSON on one line
    #[arg(short, long, global = true)]
    pub compact: bool,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the value at a pointer
    #[command(
        after_help = "Examples:\n  jptr get /users/0 team.json\n  jptr get --raw '#/first%20name' < user.json"
    )]
    Get(get::Get),
    /// Insert an element, or write a member
    #[command(after_help = "Example:\n  jptr add /tags/- '\"rust\"' team.json")]
    Add(edit::Add),
    /// Overwrite an existing value, or append at "-"
    #[command(after_help = "Example:\n  jptr set --create-parents /server/port 8080 config.json")]
    Set(edit::Add),
    /// Overwrite an existing value
    #[command(after_help = "Example:\n  jptr replace /draft false team.json --in-place")]
    Replace(edit::Write),
    /// Remove a value
    #[command(after_help = "Example:\n  jptr remove /users/1 team.json")]
    Remove(edit::Remove),
    /// Apply a JSON Patch (RFC 6902), all or nothing
    #[command(
        after_help = "Example:\n  jptr patch change.json team.json --in-place --undo undo.json"
    )]
    Patch(patch::Patch),
    /// Apply a JSON Merge Patch (RFC 7396)
    #[command(after_help = "Example:\n  echo '{\"draft\": null}' | jptr merge - team.json")]
    Merge(merge::Merge),
    /// Print the patch that turns one document into another
    #[command(
        after_help = "Example:\n  jptr diff --moves --key id --ignore /updated old.json new.json"
    )]
    Diff(diff::Diff),
    /// Show a pointer's tokens and, with a file, each step
    #[command(after_help = "Example:\n  jptr explain /users/0/nmae team.json")]
    Explain(explain::Explain),
    /// Check, resolve, dereference or bundle $refs
    #[command(
        subcommand,
        after_help = "Examples:\n  jptr refs check openapi.yaml\n  jptr refs resolve '#/$defs/user' schema.json"
    )]
    Refs(refs::Refs),
    /// Evaluate JMAP paths and result references (RFC 8620)
    #[command(
        subcommand,
        after_help = "Examples:\n  jptr jmap eval '/list/*/id' response.json\n  jptr jmap resolve responses.json arguments.json"
    )]
    Jmap(jmap::Jmap),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(jptr completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Limits (a size may end in K, M or G)")]
pub struct LimitArgs {
    /// Nesting that an edit or an expansion may create [default: 127]
    // Printing recurses, so there is a ceiling.
    #[arg(long, global = true, value_name = "LEVELS", value_parser = clap::value_parser!(u16).range(..=2000))]
    max_depth: Option<u16>,
    /// Memory that a patch's copies, or a file's YAML aliases, may add [default: 128M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_copy_bytes: Option<usize>,
    /// Compact size of a dereferenced or bundled document [default: 256M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_expansion_bytes: Option<usize>,
    /// Files that $refs may load [default: 10000]
    #[arg(long, global = true, value_name = "COUNT")]
    max_documents: Option<usize>,
    /// Memory that JMAP result references may produce [default: 64M]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_jmap_bytes: Option<usize>,
}

impl LimitArgs {
    pub fn to_limits(&self) -> Limits {
        let given = [
            (Limit::Depth, self.max_depth.map(usize::from)),
            (Limit::CopyBytes, self.max_copy_bytes),
            (Limit::ExpansionBytes, self.max_expansion_bytes),
            (Limit::Documents, self.max_documents),
            (Limit::JmapBytes, self.max_jmap_bytes),
        ];
        given.into_iter().fold(Limits::new(), |limits, (limit, max)| {
            max.map_or(limits, |max| limits.with(limit, max))
        })
    }
}

/// The document that a command edits.
#[derive(Args)]
pub struct Target {
    /// The document [default: standard input]
    pub file: Option<PathBuf>,
    /// Replace FILE, atomically, instead of printing
    #[arg(short, long, requires = "file")]
    pub in_place: bool,
}

fn size(text: &str) -> Result<usize, String> {
    let units = [('K', 10), ('M', 20), ('G', 30)];
    let scaled =
        units.into_iter().find_map(|(unit, shift)| Some((text.strip_suffix(unit)?, shift)));
    let (digits, shift) = scaled.unwrap_or((text, 0));
    let bytes = digits.parse::<usize>().ok().and_then(|count| count.checked_mul(1 << shift));
    bytes.ok_or_else(|| "expected a number of bytes, such as 4096 or 512M".into())
}

pub fn pointer(text: &str) -> Result<AnyPointer, ParseError> {
    if text.starts_with('#') { AnyPointer::from_uri_fragment(text) } else { text.parse() }
}

pub fn json(text: &str) -> Result<Value, String> {
    serde_json::from_str(text)
        .map_err(|error| format!("{error}; a string needs its own quotes, as in '\"text\"'"))
}
