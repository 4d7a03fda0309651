//! `poletap decode`.

use std::path::PathBuf;

use crate::cli::decoding::ModeArgs;
use crate::cli::destination::Destination;
use crate::cli::job::JobArgs;
use crate::cli::listing::{self, Listing, Only};
use crate::output::FrameFormat;

/// List every frame of a capture with its meaning
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap decode capture.log --findings
  poletap decode --hex \"1B 40 1F 24 01 02\"
  poletap decode capture.log --format pcap -o frames.pcapng")]
pub struct Args {
    /// How to write the frames
    #[arg(long, value_enum, default_value_t)]
    format: FrameFormat,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// List the frames of one device alone
    #[arg(long, value_name = "DEVICE")]
    only: Option<Only>,

    /// Mark what is wrong at each frame; --mode implies it
    #[arg(long)]
    findings: bool,

    #[command(flatten)]
    mode: ModeArgs,

    #[command(flatten)]
    job: JobArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let mut job = self.job.open()?;
        let mode = self.mode.resolve(job.decoding)?;
        let mut destination = match Destination::file_if_named(self.output.as_deref(), &job.inputs)? {
            Some(file) => {
                job = job.summarised();
                file
            }
            None => listing::standard_output(self.format)?,
        };
        let look = destination.look();
        let mut listing = Listing::new(job.decoding, &mut destination, self.format, look)?.only(self.only);
        if self.findings || mode.is_some() {
            listing = listing.with_findings(mode);
        }
        // What was read before a failure is still worth listing.
        let read = job.events(|event| listing.event(event));
        let listed = listing.finish();
        read?;
        listed?;
        destination.commit()
    }
}
