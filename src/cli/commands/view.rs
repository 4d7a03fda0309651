//! `poletap view`.

use std::io::{self, IsTerminal};
use std::thread;

use crate::cli::decoding::{DecodingArgs, ModeArgs};
use crate::cli::destination::Destination;
use crate::cli::input::InputArgs;
use crate::view::{Origin, Session, terminal};

/// Step through a capture: the display, the frames and the findings together
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap view capture.log
  poletap view shop.pcapng --mode escpos

In the view, ? lists the keys and q quits.")]
pub struct Args {
    #[command(flatten)]
    mode: ModeArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    decoding: DecodingArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let decoding = self.decoding.load()?;
        let mode = self.mode.resolve(decoding)?;
        let input = self.input.open()?;
        terminal::require("`poletap decode` and `poletap diagnose` write to a file or a pipe")?;

        let name = self.input.path().and_then(|path| path.file_name()).unwrap_or_default();
        let (mut diagnoser, mut session) = Session::new(decoding, mode, Origin::Capture(name.display().to_string()));
        thread::spawn(move || {
            let outcome = input.read(|event| diagnoser.event(event));
            diagnoser.finish(outcome);
        });
        // A capture that is being pasted has the keyboard until it ends.
        if self.input.path().is_none() && io::stdin().is_terminal() {
            session.take_in_all();
        }
        terminal::stop_on_signal(session.stop_flag())?;
        session.run(Destination::standard_output().look())
    }
}
