//! `poletap stats`.

use super::destination::{Destination, SummaryFormat};
use super::job::JobArgs;
use crate::decode::Counter;
use crate::output::{summary, write_json};
use crate::{Chunk, Decoder, Event};

/// Count the bytes, frames and commands of a capture
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poletap stats week.pcapng")]
pub struct Args {
    /// How to write the result
    #[arg(long, value_enum, default_value_t)]
    format: SummaryFormat,

    #[command(flatten)]
    job: JobArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let job = self.job.open()?.summarised();
        let mut decoder = Decoder::new(job.decoding.dissectors, job.decoding.options);
        let mut counter = Counter::new(job.decoding.dissectors);
        job.events(|event| {
            if let Event::Data(Chunk { time: Some(time), .. }) = event {
                counter.add_time(time);
            }
            decoder.event(event, |frame| counter.add(frame));
            Ok(())
        })?;
        decoder.finish(|frame| counter.add(frame));

        let mut out = Destination::standard_output();
        match (self.format, out.look()) {
            (SummaryFormat::Table, look) => {
                summary::write_stats(&mut out, &counter.finish(), look)?
            }
            (SummaryFormat::Json, _) => write_json(&mut out, &counter.finish())?,
        }
        out.commit()
    }
}
