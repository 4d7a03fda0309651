//! `poletap stats`.

use crate::cli::destination::{Destination, SummaryFormat};
use crate::cli::job::{Job, JobArgs};
use crate::decode::{CommandCounter, Counter, Decoder, Frame, Stats};
use crate::output::{summary, write_json};
use crate::wire::{Chunk, Event};

/// Count the bytes and frames of a capture, by route and kind
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poletap stats week.pcapng --commands")]
pub struct Args {
    /// Count each command too
    #[arg(long)]
    commands: bool,

    /// How to write the result
    #[arg(long, value_enum, default_value_t)]
    format: SummaryFormat,

    #[command(flatten)]
    job: JobArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let job = self.job.open()?.summarised();
        let stats = if self.commands {
            let mut commands = CommandCounter::new(job.decoding.dissectors);
            let stats = count(job, |frame| commands.add(frame))?;
            Stats { commands: Some(commands.finish()), ..stats }
        } else {
            count(job, |_| {})?
        };
        let mut out = Destination::standard_output();
        match (self.format, out.look()) {
            (SummaryFormat::Table, look) => summary::write_stats(&mut out, &stats, look)?,
            (SummaryFormat::Json, _) => write_json(&mut out, &stats)?,
        }
        out.commit()
    }
}

fn count(job: Job, mut also: impl FnMut(&Frame<'_, 'static>)) -> anyhow::Result<Stats<'static>> {
    let mut decoder = Decoder::new(job.decoding.dissectors, job.decoding.options);
    let mut counter = Counter::default();
    let mut add = |counter: &mut Counter, frame: &Frame<'_, 'static>| {
        counter.add(frame);
        also(frame);
    };
    job.events(|event| {
        if let Event::Data(Chunk { time: Some(time), .. }) = event {
            counter.add_time(time);
        }
        decoder.event(event, |frame| add(&mut counter, frame));
        Ok(())
    })?;
    decoder.finish(|frame| add(&mut counter, frame));
    Ok(counter.finish())
}
