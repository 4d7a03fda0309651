//! `poletap diagnose`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::ensure;

use crate::cli::decoding::ModeArgs;
use crate::cli::destination::Destination;
use crate::cli::job::JobArgs;
use crate::diagnose::{Diagnosis, Severity};
use crate::output::html::{Receipts, Sale, write_page};
use crate::output::report::{ReportRecord, write_report};
use crate::output::write_json;

/// The exit status when the customer sees something other than the host meant.
const FOUND_ERROR: u8 = 1;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum ReportFormat {
    /// For people
    #[default]
    Table,
    /// One JSON object, for scripts
    Json,
    /// One self-contained page, to send on
    Html,
}

/// Say why the display shows garbage, and how to fix it
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap diagnose capture.log --mode escpos
  poletap diagnose capture.log --seen \"ACoffee 3.5\"
  poletap diagnose capture.log --format html -o report.html

The exit status is 1 if an error is found.")]
pub struct Args {
    #[command(flatten)]
    mode: ModeArgs,

    /// What the display shows, or a part of it, to work out its mode and code page; ? for a sign you cannot type
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    seen: Option<String>,

    /// How to write the diagnosis
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,

    /// Let the HTML page quote receipts, which may be personal
    #[arg(long)]
    include_receipts: bool,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    job: JobArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        ensure!(
            !self.include_receipts || matches!(self.format, ReportFormat::Html),
            "--include-receipts is for --format html; the other formats leave nothing out"
        );
        let job = self.job.open()?.summarised();
        let mode = self.mode.resolve(job.decoding)?;
        let file = Destination::file_if_named(self.output.as_deref(), &job.inputs)?;
        let mut out = file.unwrap_or_else(Destination::standard_output);

        let mut diagnosis = Diagnosis::new(job.decoding.dissectors, job.decoding.options, mode);
        if let Some(text) = &self.seen {
            diagnosis = diagnosis.with_seen(text);
        }
        let receipts = if self.include_receipts { Receipts::Included } else { Receipts::LeftOut };
        let mut sale = Sale::new(job.decoding.dissectors, job.decoding.options, mode, receipts);
        job.events(|event| {
            match self.format {
                ReportFormat::Html => diagnosis.event_marked(event, |frame, marks| sale.watch(frame, marks)),
                ReportFormat::Table | ReportFormat::Json => diagnosis.event(event),
            }
            Ok(())
        })?;
        diagnosis.end_marked(|frame, marks| sale.watch(frame, marks));
        let report = diagnosis.report();

        match (self.format, out.look()) {
            (ReportFormat::Table, look) => write_report(&mut out, &report, look)?,
            (ReportFormat::Json, _) => write_json(&mut out, &ReportRecord::from(&report))?,
            (ReportFormat::Html, _) => write_page(&mut out, &report, sale)?,
        }
        out.commit()?;
        Ok(if report.severity() == Some(Severity::Error) { ExitCode::from(FOUND_ERROR) } else { ExitCode::SUCCESS })
    }
}
