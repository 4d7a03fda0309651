//! `poletap tap`.

mod ends;
mod in_view;

use std::io::{self, Write};
use std::time::{Duration, Instant};

pub use self::ends::EndArgs;
use super::translate::LiveArgs;
use crate::cli::decoding::{DecodingArgs, ModeArgs};
use crate::cli::listing::{self, Listing};
use crate::cli::message;
use crate::decode::Frame;
use crate::output::{FrameFormat, counted};
use crate::tap::{self, End, Feed, Role, Summary, Worker};

/// How long the summary may take, should standard error be blocked too.
const SUMMARY_TIME: Duration = Duration::from_millis(200);

/// Sit between the till and the display: forward, decode and record
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap tap --host COM3 --device COM4 --record shop.pcapng
  poletap tap --host pty:/tmp/pole --device none --view
  poletap tap --host COM11 --device COM4 --mode logic --translate

An END is a serial port (COM3, /dev/ttyUSB0), pty:LINK (a virtual port, not on Windows), \
tcp:HOST:PORT, or listen:[ADDRESS:]PORT (on loopback unless an address is given).")]
pub struct Args {
    #[command(flatten)]
    ends: EndArgs,

    /// How to write the frames
    #[arg(long, value_enum, default_value_t, help_heading = "Output")]
    format: FrameFormat,

    /// Show the display, the frames and the findings together, on the whole terminal
    #[arg(long, conflicts_with = "format", help_heading = "Output")]
    view: bool,

    #[command(flatten)]
    decoding: DecodingArgs,

    #[command(flatten)]
    mode: ModeArgs,

    #[command(flatten)]
    translation: LiveArgs,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let config = self.ends.config();
        let decoding = self.decoding.load()?;
        let mode = self.mode.resolve(decoding)?;
        let filter = self.translation.filter(&config, decoding, mode)?;
        // Translated, the host's bytes are right for the display, whatever its mode.
        let mode = mode.filter(|_| filter.is_none());
        let summary = if self.view {
            in_view::run(&config, filter, decoding, mode)?
        } else {
            let output = listing::standard_output(self.format)?;
            let look = output.look();
            let mut listing = Listing::new(decoding, output, self.format, look)?.with_findings(mode);
            if filter.is_none() {
                listing = listing.on_line_change(warn_of_line_change);
            }
            if config.device == End::None && config.role == Role::Inline {
                listing = listing.with_display(mode);
            }
            tap::run(&config, filter, move |feed| list(&feed, listing))?
        };
        Worker::spawn(move || summarise(&summary)).finish_by(Instant::now() + SUMMARY_TIME);
        Ok(())
    }
}

fn list(feed: &Feed, mut listing: Listing<impl Write>) {
    let listed = feed.read(|event| if message::remark(event) { Ok(()) } else { listing.event(event) });
    if let Err(error) = listed.and_then(|()| listing.finish()) {
        // The sale goes on without the output, and so do the warnings about it.
        message::warning(format_args!("no more frames are shown, forwarding goes on: {error}"));
        let _ = feed.read(|event| {
            message::remark(event);
            io::Result::Ok(())
        });
    }
}

fn warn_of_line_change(frame: &Frame<'_, '_>) {
    message::warning(format_args!(
        "the host changes the display's line settings ({}); if garbage follows, start the tap \
         again with --baud and --line to match",
        frame.summary()
    ));
}

fn summarise(summary: &Summary) {
    let Summary { duration, host_bytes, device_bytes, undelivered, abandoned, .. } = summary;
    message::note(format_args!(
        "stopped after {}: {} from the host, {device_bytes} from the device",
        indicatif::FormattedDuration(*duration),
        counted(*host_bytes, "byte")
    ));
    if *undelivered > 0 {
        let bytes = counted(*undelivered, "byte");
        message::warning(format_args!("{bytes} came while the device was away, and never reached it"));
    }
    if *abandoned > 0 {
        let bytes = counted(*abandoned, "byte");
        message::warning(format_args!("{bytes} had not reached the device when the tap stopped"));
    }
    if summary.damaged > 0 {
        let bytes = counted(summary.damaged, "byte");
        message::warning(format_args!("{bytes} came damaged, and went no further; check --baud and --line"));
    }
    if summary.has_stuck_port {
        message::warning("a port did not answer in time, and may still have the tap's settings");
    }
    if !summary.view_finished {
        message::warning("the output was blocked or behind, and lacks the last frames");
    }
    if let Some(fault) = &summary.recording_fault {
        message::warning(format_args!("{fault:#}"));
    }
}
