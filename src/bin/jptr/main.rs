//! `jptr`: JSON Pointer, JSON Patch, `$ref` and JMAP from the shell.
#![forbid(unsafe_code)]

mod args;
mod change;
mod cli;
mod commands;
mod context;
mod failure;
mod formats;
mod input;
mod output;
mod text;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use cli::Cli;
use failure::{Failure, Status};

fn main() -> ExitCode {
    let outcome = match Cli::try_parse() {
        Ok(cli) => cli::run(cli),
        Err(usage) if usage.use_stderr() => Err(Failure::new(
            Status::BadInput,
            usage.to_string().trim().trim_start_matches("error: "),
        )),
        Err(help) => output::print_with(|out| write!(out, "{help}")),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
