//! The command line: a file per subcommand.

mod decode;
mod decoding;
mod destination;
mod detect;
mod diagnose;
mod input;
mod job;
mod listing;
mod manual;
mod message;
mod ports;
mod replay;
mod screen;
mod sets;
mod split;
mod stats;
mod tap;
mod view;
mod wireshark;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Protocol analyzer and pass-through sniffer for point-of-sale customer displays
#[derive(Parser)]
#[command(name = "poletap", version, max_term_width = 100)]
#[command(after_help = "Example:
  poletap diagnose capture.log
  poletap tap --host COM3 --device COM4 --record shop.pcapng")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Diagnose(diagnose::Args),
    Decode(decode::Args),
    Screen(screen::Args),
    View(view::Args),
    Detect(detect::Args),
    Split(split::Args),
    Stats(stats::Args),
    Sets(sets::Args),
    Tap(tap::Args),
    Replay(replay::Args),
    Ports(ports::Args),
    Wireshark(wireshark::Args),
    Completions(manual::CompletionArgs),
    Man(manual::ManArgs),
}

impl Command {
    fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Diagnose(args) => return args.run(),
            Self::Decode(args) => args.run(),
            Self::Screen(args) => args.run(),
            Self::View(args) => args.run(),
            Self::Detect(args) => args.run(),
            Self::Split(args) => args.run(),
            Self::Stats(args) => args.run(),
            Self::Sets(args) => args.run(),
            Self::Tap(args) => args.run(),
            Self::Replay(args) => args.run(),
            Self::Ports(args) => args.run(),
            Self::Wireshark(args) => args.run(),
            Self::Completions(args) => args.run(Cli::command()),
            Self::Man(args) => args.run(Cli::command()),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let outcome = match wireshark::run_as_extcap() {
        Some(outcome) => outcome.map(|()| ExitCode::SUCCESS),
        None => Cli::parse().command.run(),
    };
    outcome.unwrap_or_else(|error| message::failure(&error))
}
