//! `poletap split`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::ensure;

use crate::cli::destination::{Destination, is_same_file};
use crate::cli::job::JobArgs;
use crate::cli::message;
use crate::decode::Frame;
use crate::dissector::{Op, Route};
use crate::output::counted;
use crate::wire::Direction;

/// Write the display's bytes and the printer's to two files, without the routing commands
#[derive(clap::Args)]
#[command(after_help = "Example:\n  poletap split capture.log --display display.bin --printer receipt.bin")]
#[command(group = clap::ArgGroup::new("outputs").required(true).multiple(true))]
pub struct Args {
    /// The file for the display's bytes
    #[arg(long, value_name = "FILE", group = "outputs")]
    display: Option<PathBuf>,

    /// The file for the printer's bytes
    #[arg(long, value_name = "FILE", group = "outputs")]
    printer: Option<PathBuf>,

    #[command(flatten)]
    job: JobArgs,
}

/// One device's share of the traffic.
struct Share<'a> {
    path: &'a Path,
    file: Destination,
    is_reached: fn(Route) -> bool,
    /// How many bytes were written, or why no more can be.
    written: std::io::Result<u64>,
}

impl Share<'_> {
    fn add(&mut self, frame: &Frame<'_, '_>) {
        if let Ok(written) = self.written
            && (self.is_reached)(frame.route)
        {
            self.written = self.file.write_all(frame.bytes).map(|()| written + frame.bytes.len() as u64);
        }
    }
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let job = self.job.open()?.summarised();
        let wanted =
            [(&self.display, Route::reaches_display as fn(Route) -> bool), (&self.printer, Route::reaches_printer)];
        let mut shares: Vec<Share<'_>> = Vec::new();
        for (path, is_reached) in wanted {
            let Some(path) = path else { continue };
            let is_taken = shares.iter().any(|share| is_same_file(share.path, path));
            ensure!(!is_taken, "--display and --printer are both {}; name two files", path.display());
            shares.push(Share { path, file: Destination::file(path, &job.inputs)?, is_reached, written: Ok(0) });
        }

        let (options, mut unrouted) = (job.decoding.options, 0);
        job.frames(options, |frame| {
            if frame.direction == Direction::Host && frame.op() != Op::Select {
                shares.iter_mut().for_each(|share| share.add(frame));
                unrouted += if frame.route == Route::None { frame.bytes.len() as u64 } else { 0 };
            }
        })?;

        // Both are written in full before either replaces anything.
        let mut finished = Vec::new();
        for Share { path, mut file, written, .. } in shares {
            let written = written?;
            file.flush()?;
            finished.push((path, file, written));
        }
        for (path, file, written) in finished {
            file.commit()?;
            message::note(format_args!("wrote {} to {}", counted(written, "byte"), path.display()));
        }
        if unrouted > 0 {
            message::warning(format_args!(
                "{} went to neither device, and are in neither file",
                counted(unrouted, "byte")
            ));
        }
        Ok(())
    }
}
