//! `poletap detect`.

use crate::cli::destination::{Destination, SummaryFormat};
use crate::cli::job::JobArgs;
use crate::decode::{Decoding, Survey};
use crate::output::{summary, write_json};
use crate::screen::Opening;

/// Tell which command set the host speaks, with the evidence for each
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poletap detect capture.log")]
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
        let Decoding { dissectors, options } = job.decoding;
        let (mut survey, mut opening) = (Survey::new(dissectors), Opening::default());
        job.frames(options, |frame| {
            survey.add(frame);
            opening.add(frame);
        })?;
        let mut detection = survey.finish();
        if !detection.tied.is_empty() {
            let names = detection.set.iter().chain(&detection.tied);
            let sets: Vec<_> = names.filter_map(|name| dissectors.set(name).ok()).collect();
            let (_, films) = opening.films(dissectors, options, &sets);
            detection.settle_tie(films.iter().all(|film| film.reads_as(&films[0])));
        }
        let mut out = Destination::standard_output();
        match (self.format, out.look()) {
            (SummaryFormat::Table, look) => summary::write_detection(&mut out, &detection, look)?,
            (SummaryFormat::Json, _) => write_json(&mut out, &detection)?,
        }
        out.commit()
    }
}
