//! The command line. Each command's own arguments are in its file.

use std::io::Write;

use clap::{CommandFactory, Parser, Subcommand};

use crate::arguments::{LimitArgs, Output, Reading};
use crate::commands::{diff, edit, explain, get, jmap, merge, patch, refs};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::output::{self, Layout};

const EXAMPLES: &str = r##"Examples:
  jptr get /users/0/name team.json
  jptr add /tags/- '"rust"' team.json --in-place
  jptr diff old.json new.json > change.json
  jptr patch change.json old.json --undo undo.json
  jptr set /image/tag '"1.1"' values.yaml --in-place
  jptr set /image --string app:2 --at '$.containers[?@.name=="app"]' pod.yaml --in-place
  jptr refs bundle openapi.yaml --output yaml
  jptr jmap eval '/list/*/id' response.json

A FILE that is left out, or is "-", is standard input. Its name tells whether it is JSON,
JSON with comments, YAML or TOML, unless --format does.

Exit status:
  0  done
  1  the operation failed on this document
  2  bad usage, or a file that cannot be read or written"##;

/// Read, edit and compare JSON, YAML and TOML by JSON Pointer.
#[derive(Parser)]
#[command(name = "jptr", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print JSON on one line
    #[arg(short, long, global = true)]
    pub compact: bool,
    /// What to print; source is what --in-place would write [default: json]
    #[arg(long, global = true)]
    pub output: Option<Output>,
    #[command(flatten)]
    pub reading: Reading,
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
    /// Evaluate JMAP paths, result references and patch objects (RFC 8620)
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

impl Command {
    fn edits(&self) -> bool {
        matches!(
            self,
            Self::Add(_)
                | Self::Set(_)
                | Self::Replace(_)
                | Self::Remove(_)
                | Self::Patch(_)
                | Self::Merge(_)
                | Self::Jmap(jmap::Jmap::Patch { .. })
        )
    }
}

pub fn run(cli: Cli) -> Outcome {
    if cli.output == Some(Output::Source) && !cli.command.edits() {
        return Err(Failure::bad_input(
            "--output source is for the commands that edit; use json or yaml",
        ));
    }
    let layout = if cli.compact { Layout::Compact } else { Layout::Pretty };
    let context = &Context {
        layout,
        limits: cli.limits.to_limits(),
        reading: cli.reading,
        output: cli.output,
        placeholders: Default::default(),
    };
    match cli.command {
        Command::Get(get) => get.run(context),
        Command::Add(add) => add.add(context),
        Command::Set(set) => set.set(context),
        Command::Replace(write) => write.replace(context),
        Command::Remove(remove) => remove.run(context),
        Command::Patch(patch) => patch.run(context),
        Command::Merge(merge) => merge.run(context),
        Command::Diff(diff) => diff.run(context),
        Command::Explain(explain) => explain.run(context),
        Command::Refs(refs) => refs.run(context),
        Command::Jmap(jmap) => jmap.run(context),
        Command::Completions { shell } => {
            // The script goes into memory first, because the generator panics if a write fails.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "jptr", &mut script);
            output::print_with(|out| out.write_all(&script))
        }
    }
}
