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
            Self::Diagnose(args) => return apart(|| args.run()),
            Self::Decode(args) => apart(|| args.run()),
            Self::Screen(args) => apart(|| args.run()),
            Self::View(args) => apart(|| args.run()),
            Self::Detect(args) => apart(|| args.run()),
            Self::Split(args) => apart(|| args.run()),
            Self::Stats(args) => apart(|| args.run()),
            Self::Sets(args) => apart(|| args.run()),
            Self::Show(args) => apart(|| args.run()),
            Self::Probe(args) => apart(|| args.run()),
            Self::Translate(args) => apart(|| args.run()),
            Self::Tap(args) => apart(|| args.run()),
            Self::Replay(args) => apart(|| args.run()),
            Self::Ports(args) => apart(|| args.run()),
            Self::Wireshark(args) => apart(|| args.run()),
            Self::Completions(args) => apart(|| args.run(program())),
            Self::Man(args) => apart(|| args.run(program())),
        }?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Inlined into one function, every command would start by touching the 200 KB of stack that the largest needs.
#[inline(never)]
fn apart<T>(command: impl FnOnce() -> T) -> T {
    command()
}
