//! `poletap view`, and the same view of a running tap. docs/view.md describes it.
//!
//! ```text
//! source ─▶ intake ─ records ─▶ spool ─▶ replay ─▶ timeline ─▶ window ─▶ app ─▶ draw
//! ```
//!
//! The `intake` diagnoses on the source's thread. The view's thread keeps no frames but those in sight: it
//! decodes a page of the `spool` again when it needs one, from the nearest checkpoint.

mod app;
mod draw;
mod entry;
mod intake;
mod keys;
mod live;
mod record;
mod replay;
mod session;
mod spool;
mod terminal;
#[cfg(test)]
mod tests;
mod timeline;
mod window;

use std::io::{self, IsTerminal};
use std::thread;

use self::app::Source;
pub use self::live::tap;
use self::session::Session;
use super::decoding::{DecodingArgs, ModeArgs};
use super::input::InputArgs;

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
        let (mut intake, mut session) = Session::new(decoding, mode, Source::Capture(name.display().to_string()));
        thread::spawn(move || {
            let outcome = input.read(|event| intake.event(event));
            intake.finish(outcome);
        });
        // A capture that is being pasted has the keyboard until it ends.
        if self.input.path().is_none() && io::stdin().is_terminal() {
            session.take_in_all();
        }
        terminal::stop_on_signal(session.stop_flag())?;
        session.run()
    }
}
