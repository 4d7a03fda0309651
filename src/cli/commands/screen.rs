//! `poletap screen`.

use std::io::Write;

use crate::cli::decoding::ModeArgs;
use crate::cli::destination::{Destination, SummaryFormat};
use crate::cli::job::JobArgs;
use crate::cli::message;
use crate::decode::{Certainty, Decoder, Decoding, Survey};
use crate::output::steps::StepWriter;
use crate::screen::Mirror;
use crate::wire::{Direction, Event};

/// Show what the customer sees
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poletap screen capture.log --steps\n  poletap screen capture.log --mode escpos")]
pub struct Args {
    /// Show every screen that a customer would have seen, not only the last
    #[arg(long)]
    steps: bool,

    #[command(flatten)]
    mode: ModeArgs,

    /// How to write the screens
    #[arg(long, value_enum, default_value_t)]
    format: SummaryFormat,

    #[command(flatten)]
    job: JobArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let job = self.job.open()?;
        let (Decoding { dissectors, options }, mode) = (job.decoding, self.mode.resolve(job.decoding)?);
        let mut out = Destination::standard_output();
        let look = out.look();
        let mut writer = match self.format {
            SummaryFormat::Table => StepWriter::drawing(&mut out, look),
            SummaryFormat::Json => StepWriter::json(&mut out),
        };
        let mut decoder = Decoder::new(dissectors, mode.map_or(options, |mode| options.expecting(mode)));
        let (mut display, mut survey) = (Mirror::new(dissectors, options, mode), Survey::new(dissectors));
        let on_step = |writer: &mut StepWriter<_>, step| writer.step(self.steps.then_some(step));
        if self.steps { job } else { job.summarised() }.events(|event| {
            decoder.event(event, |frame| {
                survey.add(frame);
                display.push(frame, |step| on_step(&mut writer, step));
            });
            if matches!(event, Event::Idle | Event::Gap(Direction::Host)) {
                display.settle(|step| on_step(&mut writer, step));
                writer.output().flush()?;
            }
            writer.check()
        })?;
        decoder.finish(|frame| {
            survey.add(frame);
            display.push(frame, |step| on_step(&mut writer, step));
        });
        display.finish(|step| on_step(&mut writer, step));

        if mode.is_none() && options.given_set().is_none() && survey.finish().certainty == Certainty::FitsNoSet {
            message::warning(
                "the bytes fit no command set, so the screen is a guess; --mode shows what a display in one mode \
                 makes of them, and `poletap diagnose` looks for the cause",
            );
            writer.call_it_a_guess();
        }
        if self.steps { writer.finish(&display.picture()) } else { writer.only(&display.picture()) }?;
        out.commit()
    }
}
