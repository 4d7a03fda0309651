//! `poletap detect`.

use crate::cli::destination::{Destination, SummaryFormat};
use crate::cli::job::JobArgs;
use crate::decode::Survey;
use crate::output::{summary, write_json};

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
        let (mut survey, options) = (Survey::new(job.decoding.dissectors), job.decoding.options);
        job.frames(options, |frame| survey.add(frame))?;
        let mut out = Destination::standard_output();
        match (self.format, out.look()) {
            (SummaryFormat::Table, look) => summary::write_detection(&mut out, &survey.finish(), look)?,
            (SummaryFormat::Json, _) => write_json(&mut out, &survey.finish())?,
        }
        out.commit()
    }
}
