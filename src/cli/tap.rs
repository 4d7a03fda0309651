//! `poletap tap`.

use std::io;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use bytesize::ByteSize;

use super::message;
use crate::tap::{self, Config, End, Feed, Recording, Role, Rotation, Settings, Summary, Worker};
use crate::{CharacterFormat, Event};

/// The smallest size at which to rotate. A smaller one is likely a forgotten unit.
const MIN_ROTATION: ByteSize = ByteSize::kb(1);
/// How long the summary may take, should standard error be blocked too.
const SUMMARY_TIME: Duration = Duration::from_millis(200);

/// Sit between the till and the display: forward, decode and record
#[derive(clap::Args)]
#[command(after_help = "Example:
  poletap tap --host COM3 --device COM4 --record shop.pcapng
  poletap tap --host pty:/tmp/pole --device none

An END is a serial port (COM3, /dev/ttyUSB0), pty:LINK (a virtual port, not on Windows), \
tcp:HOST:PORT, or listen:[ADDRESS:]PORT (on loopback unless an address is given).")]
pub struct Args {
    #[command(flatten)]
    line: LineArgs,
}

/// The options that say what the tap connects, and where it records.
#[derive(clap::Args)]
pub struct LineArgs {
    /// The end towards the till
    #[arg(long, value_name = "END")]
    host: End,

    /// The end towards the display, or `none` for a virtual display
    #[arg(long, value_name = "END", required_unless_present = "listen_only")]
    device: Option<End>,

    /// Never write to either end, for a Y cable
    #[arg(long)]
    listen_only: bool,

    #[command(flatten)]
    serial: SerialArgs,

    #[command(flatten)]
    recording: RecordingArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Serial ports")]
struct SerialArgs {
    /// Bits per second [default: 9600]
    #[arg(long, value_name = "RATE")]
    baud: Option<NonZeroU32>,

    /// Data bits, parity and stop bits [default: 8N1]
    #[arg(long, value_name = "8N1")]
    line: Option<CharacterFormat>,

    /// As --baud, for the host alone
    #[arg(long, value_name = "RATE")]
    host_baud: Option<NonZeroU32>,

    /// As --line, for the host alone
    #[arg(long, value_name = "8N1")]
    host_line: Option<CharacterFormat>,

    /// As --baud, for the device alone, whatever the host sets on a virtual port
    #[arg(long, value_name = "RATE")]
    device_baud: Option<NonZeroU32>,

    /// As --line, for the device alone
    #[arg(long, value_name = "8N1")]
    device_line: Option<CharacterFormat>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Recording")]
struct RecordingArgs {
    /// Write every read to this pcapng file, which the other commands read
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,

    /// Replace an earlier recording of that name
    #[arg(long, requires = "record")]
    force: bool,

    /// Record to numbered files of this size, as in 50MB
    #[arg(long, value_name = "SIZE", requires = "record", value_parser = rotation_size)]
    rotate: Option<ByteSize>,

    /// Delete all but the newest COUNT of the numbered files
    #[arg(long, value_name = "COUNT", requires = "rotate")]
    keep: Option<NonZeroUsize>,
}

fn rotation_size(text: &str) -> Result<ByteSize, String> {
    let size = text.parse().ok().filter(|&size| size >= MIN_ROTATION);
    size.ok_or_else(|| "expected a size of at least 1kB, as in 50MB".into())
}

impl LineArgs {
    pub fn config(self) -> Config {
        let Self { host, device, listen_only, serial, recording } = self;
        let settings = |baud: Option<_>, line: Option<_>| {
            Settings::or_default(baud.or(serial.baud), line.or(serial.line))
        };
        let rotation = |size: ByteSize| Rotation { size: size.as_u64(), keep: recording.keep };
        Config {
            host,
            device: device.unwrap_or(End::None),
            host_settings: settings(serial.host_baud, serial.host_line),
            device_settings: settings(serial.device_baud, serial.device_line),
            device_follows_baud: serial.device_baud.is_none(),
            role: if listen_only { Role::ListenOnly } else { Role::Inline },
            recording: recording.record.map(|path| Recording {
                path,
                force: recording.force,
                rotation: recording.rotate.map(rotation),
            }),
        }
    }
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let config = self.line.config();
        let summary = tap::run(&config, move |feed| {
            let printed = feed.read(|event| print_message(event));
            if let Err(error) = printed {
                carry_on_without_output(&feed, &error);
            }
        })?;
        Worker::spawn(move || summarise(&summary)).finish_by(Instant::now() + SUMMARY_TIME);
        Ok(())
    }
}

/// The sale goes on when the output is gone, and so do the warnings about it.
fn carry_on_without_output(feed: &Feed, error: &io::Error) {
    message::warning(format_args!("cannot show any more frames, forwarding goes on: {error}"));
    let _ = feed.read(print_message);
}

fn print_message(event: Event<'_>) -> io::Result<()> {
    match event {
        Event::Note(note) => message::note(note),
        Event::Warning(warning) => message::warning(warning),
        _ => {}
    }
    Ok(())
}

fn summarise(summary: &Summary) {
    let Summary { duration, host_bytes, device_bytes, undelivered, .. } = summary;
    message::note(format_args!(
        "stopped after {}: {host_bytes} bytes from the host, {device_bytes} from the device",
        indicatif::FormattedDuration(*duration)
    ));
    if *undelivered > 0 {
        message::warning(format_args!("{undelivered} bytes came while the device was away"));
    }
    if !summary.view_finished {
        message::warning("the output was blocked, and lacks the last frames");
    }
    if let Some(fault) = &summary.recording_fault {
        message::warning(format_args!("{fault:#}"));
    }
}
