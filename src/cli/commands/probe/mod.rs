//! `poletap probe`.

mod interview;
mod keyboard;

use std::io::Write;
use std::num::NonZeroU32;
use std::time::Duration;

use anyhow::{Context, bail, ensure};

use self::interview::Interview;
use crate::cli::decoding::TableArgs;
use crate::cli::destination::{Destination, SummaryFormat};
use crate::cli::speaking::mode_named;
use crate::dissector::{CellKind, CommandSet, Dissectors};
use crate::encode::Pole;
use crate::encode::probe::Card;
use crate::output::probe::{self, Candidate, Identity};
use crate::tap::End;
use crate::wire::CharacterFormat;

/// Find a display's baud rate, mode and code page from what it shows
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap probe --to COM4
  poletap probe --to COM4 --baud 9600 --pages
  poletap probe --seen \"ESC/POS\"

Without --to, it prints the card, to be sent with any terminal program, and what each mode makes of it.")]
pub struct Args {
    /// The display's serial port, or pty:LINK, tcp:HOST:PORT or listen:[ADDRESS:]PORT
    #[arg(long, value_name = "END", conflicts_with = "format")]
    to: Option<End>,

    /// What the display shows for the card
    #[arg(long, value_name = "TEXT", conflicts_with = "to")]
    seen: Option<String>,

    /// Find the code page too; without --to, give the card for that
    #[arg(long)]
    pages: bool,

    /// The baud rate, if you know it
    #[arg(long, value_name = "RATE", requires = "to")]
    baud: Option<NonZeroU32>,

    /// Data bits, parity and stop bits, with --baud [default: 8N1]
    #[arg(long, value_name = "8N1", requires = "baud")]
    line: Option<CharacterFormat>,

    /// The command set that the display is in, if you know it
    #[arg(long, value_name = "SET")]
    mode: Option<String>,

    /// How long each line setting stays on the display
    #[arg(long, value_name = "SECONDS", default_value = "1.5", value_parser = seconds)]
    pause: Duration,

    /// How to write the card
    #[arg(long, value_enum, default_value_t)]
    format: SummaryFormat,

    #[command(flatten)]
    tables: TableArgs,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=60.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected 0 to 60 seconds")
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let dissectors = self.tables.load()?;
        let mode = self.mode.as_deref().map(|name| mode_named(dissectors, name).context("--mode")).transpose()?;
        let has_letters = mode.is_none_or(|mode| mode.rules.cells == CellKind::Characters);
        ensure!(!self.pages || has_letters, "--pages: a price display has only digits, and no code page");
        match &self.to {
            Some(end) => Interview::open(&self, end, dissectors)?.run(mode),
            None if self.pages => {
                let mode = mode.context("--pages needs --mode, or --to; `poletap probe` finds the mode")?;
                self.print(&Card::of_pages(Pole::new(dissectors, mode)), |_| None)
            }
            None if mode.is_some() => bail!("--mode needs --to or --pages; leave it out to get the card that finds it"),
            None => self.print(&Card::of_modes(dissectors), |modes| identity(dissectors, modes)),
        }
    }

    fn print<T: Candidate>(
        &self,
        card: &Card<T>,
        identify: impl Fn(&[T]) -> Option<Identity<'static>>,
    ) -> anyhow::Result<()> {
        let mut out = Destination::standard_output();
        let look = out.look();
        match (self.format, self.seen.as_deref().map(|seen| card.likeliest(seen)).as_deref()) {
            (SummaryFormat::Json, likeliest) => probe::json(&mut out, card, likeliest)?,
            (SummaryFormat::Table, None) => {
                writeln!(out, "Send these bytes to the display, at the rate at which it shows plain text:\n")?;
                probe::bytes(&mut out, card)?;
                writeln!(out, "\nThen find its top row here, or give that as --seen:\n")?;
                probe::faces(&mut out, card, look)?;
            }
            (SummaryFormat::Table, Some([])) => {
                writeln!(
                    out,
                    "That is like none of these, so the line settings may be wrong, or the display unknown:\n"
                )?;
                probe::faces(&mut out, card, look)?;
            }
            (SummaryFormat::Table, Some(likeliest)) => match identify(likeliest) {
                Some(identity) => probe::conclusion(&mut out, &identity, look)?,
                None => writeln!(out, "That fits {}.", probe::names(likeliest).join(" or "))?,
            },
        }
        out.commit()
    }
}

fn identity<'d>(dissectors: &Dissectors, modes: &[&'d CommandSet]) -> Option<Identity<'d>> {
    let &[mode] = modes else { return None };
    Some(Identity { end: None, port: None, model: dissectors.model(), mode, pages: Vec::new() })
}
