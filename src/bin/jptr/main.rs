//! `jptr`: JSON Pointer, JSON Patch, `$ref` and JMAP from the shell.
//!
//! It uses only the library's public API, and adds arguments, files and messages. `cli` lists the
//! commands, and each has a file in `commands` with its own flags. `arguments` has the flags that
//! several share, and `context` carries the global ones. All reading goes through `input` and all
//! writing through `output`. `failure` turns errors into messages and exit codes.
#![forbid(unsafe_code)]

mod arguments;
mod cli;
mod commands;
mod context;
mod failure;
mod input;
mod output;

use std::io::Write;
use std::process::ExitCode;
use std::{panic, thread};

use clap::Parser;
use cli::Cli;
use failure::{Failure, Status};

/// What `ParseOptions::large_stack` asks for. Only the part that is used takes memory.
const STACK_BYTES: usize = 32 << 20;

fn main() -> ExitCode {
    match thread::Builder::new().stack_size(STACK_BYTES).spawn(run) {
        Ok(running) => running.join().unwrap_or_else(|panic| panic::resume_unwind(panic)),
        // Where no thread can be started, the main stack is enough for any ordinary depth.
        Err(_) => run(),
    }
}

fn run() -> ExitCode {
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
