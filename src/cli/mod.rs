//! The command line. `commands` has the subcommands, and the files beside it what several of them share.

mod commands;
mod decoding;
mod destination;
#[cfg(windows)]
mod double_click;
mod flow;
mod input;
mod job;
mod listing;
mod message;
mod speaking;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// Protocol analyzer and pass-through sniffer for point-of-sale customer displays
#[derive(Parser)]
#[command(name = "poletap", version, max_term_width = 100)]
#[command(after_help = "Example:
  poletap diagnose capture.log
  poletap tap --host COM3 --device COM4 --record shop.pcapng")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    #[cfg(windows)]
    if let Some(status) = double_click::run_from_explorer(run) {
        return status;
    }
    run(std::env::args_os().collect())
}

fn run(args: Vec<OsString>) -> ExitCode {
    let outcome = match commands::run_as_extcap(&args) {
        Some(outcome) => outcome.map(|()| ExitCode::SUCCESS),
        None => Cli::parse_from(args).command.run(Cli::command),
    };
    outcome.unwrap_or_else(|error| message::failure(&error))
}
