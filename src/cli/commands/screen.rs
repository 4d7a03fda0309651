//! `poletap screen`.

use std::io::Write;

use crate::cli::decoding::ModeArgs;
use crate::cli::destination::{Destination, SummaryFormat};
use crate::cli::job::JobArgs;
use crate::decode::Decoder;
use crate::output::steps::StepWriter;
use crate::screen::{Screen, Steps};
use crate::wire::Event;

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
        let options = job.decoding.for_display(self.mode.resolve(job.decoding)?);
        let mut screen = Screen::new(job.decoding.dissectors);
        let mut out = Destination::standard_output();
        let look = out.look();
        let mut writer = match self.format {
            SummaryFormat::Table => StepWriter::drawing(&mut out, look),
            SummaryFormat::Json => StepWriter::json(&mut out),
        };
        if !self.steps {
            job.summarised().frames(options, |frame| screen.apply(frame))?;
            writer.only(screen.picture())?;
            return out.commit();
        }

        let (mut decoder, mut steps) = (Decoder::new(job.decoding.dissectors, options), Steps::new(screen));
        job.events(|event| {
            decoder.event(event, |frame| writer.step(steps.apply(frame)));
            if event == Event::Idle {
                writer.step(steps.settle());
                writer.output().flush()?;
            }
            writer.check()
        })?;
        decoder.finish(|frame| writer.step(steps.apply(frame)));
        writer.step(steps.settle());
        writer.finish(steps.screen().picture())?;
        out.commit()
    }
}
