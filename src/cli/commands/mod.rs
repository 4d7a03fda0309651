//! A file for each subcommand.

mod decode;
mod detect;
mod diagnose;
mod manual;
mod ports;
mod probe;
mod replay;
mod screen;
mod sets;
mod show;
mod split;
mod stats;
mod tap;
mod translate;
mod view;
mod wireshark;

use std::process::ExitCode;

pub use wireshark::run_as_extcap;

#[derive(clap::Subcommand)]
pub enum Command {
    Diagnose(diagnose::Args),
    Decode(decode::Args),
    Screen(screen::Args),
    View(view::Args),
    Detect(detect::Args),
    Split(split::Args),
    Stats(stats::Args),
    Sets(sets::Args),
    Show(show::Args),
    Probe(probe::Args),
    Translate(translate::Args),
    Tap(tap::Args),
    Replay(replay::Args),
    Ports(ports::Args),
    Wireshark(wireshark::Args),
    Completions(manual::CompletionArgs),
    Man(manual::ManArgs),
}

impl Command {
    /// `program` describes the whole command line, for the commands that document it.
    pub fn run(self, program: fn() -> clap::Command) -> anyhow::Result<ExitCode> {
        match self {
            Self::Diagnose(args) => return args.run(),
            Self::Decode(args) => args.run(),
            Self::Screen(args) => args.run(),
            Self::View(args) => args.run(),
            Self::Detect(args) => args.run(),
            Self::Split(args) => args.run(),
            Self::Stats(args) => args.run(),
            Self::Sets(args) => args.run(),
            Self::Show(args) => args.run(),
            Self::Probe(args) => args.run(),
            Self::Translate(args) => args.run(),
            Self::Tap(args) => args.run(),
            Self::Replay(args) => args.run(),
            Self::Ports(args) => args.run(),
            Self::Wireshark(args) => args.run(),
            Self::Completions(args) => args.run(program()),
            Self::Man(args) => args.run(program()),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}
