pub mod diff;
mod document;
pub mod edit;
pub mod explain;
pub mod get;
pub mod jmap;
pub mod merge;
pub mod patch;
pub mod refs;

use std::io::Write;

use clap::CommandFactory;
use typed_json_pointer::Limits;

use crate::args::{Cli, Command};
use crate::failure::Outcome;
use crate::output::{self, Layout};

/// The options that every command takes.
pub struct Context {
    pub layout: Layout,
    pub limits: Limits,
}

pub fn run(cli: Cli) -> Outcome {
    let layout = if cli.compact { Layout::Compact } else { Layout::Pretty };
    let context = &Context { layout, limits: cli.limits.to_limits() };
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
            // Into memory first: the generator panics if a write fails.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "jptr", &mut script);
            output::print_with(|out| out.write_all(&script))
        }
    }
}
