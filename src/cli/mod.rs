//! The command line: a file per subcommand.

mod input;
mod message;
mod ports;
mod replay;
mod tap;
mod wireshark;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Protocol analyzer and pass-through sniffer for point-of-sale customer displays
#[derive(Parser)]
#[command(name = "poletap", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Tap(tap::Args),
    Replay(replay::Args),
    Ports(ports::Args),
    Wireshark(wireshark::Args),
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let outcome = wireshark::run_as_extcap().unwrap_or_else(|| match Cli::parse().command {
        Command::Tap(args) => args.run(),
        Command::Replay(args) => args.run(),
        Command::Ports(args) => args.run(),
        Command::Wireshark(args) => args.run(),
    });
    outcome.map_or_else(|error| message::failure(&error), |()| ExitCode::SUCCESS)
}
