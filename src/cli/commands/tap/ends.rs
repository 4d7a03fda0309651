//! The options that say what the tap connects, and where it records.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use bytesize::ByteSize;

use crate::cli::flow::FlowArgs;
use crate::tap::{Config, End, Recording, Role, Rotation, Settings};
use crate::wire::CharacterFormat;

/// The smallest size at which to rotate. A smaller one is likely a forgotten unit.
const MIN_ROTATION: ByteSize = ByteSize::kb(1);

#[derive(clap::Args)]
pub struct EndArgs {
    /// The end towards the till
    #[arg(long, value_name = "END")]
    host: End,

    /// The end towards the display, or `none` for a virtual display
    #[arg(long, value_name = "END", required_unless_present = "listen_only")]
    device: Option<End>,

    /// Never write to either end, for a Y cable
    #[arg(long, conflicts_with = "flow")]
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

    #[command(flatten)]
    flow: FlowArgs,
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

impl EndArgs {
    pub fn config(self) -> Config {
        let Self { host, device, listen_only, serial, recording } = self;
        let settings =
            |baud: Option<_>, line: Option<_>| Settings::or_default(baud.or(serial.baud), line.or(serial.line));
        let rotation = |size: ByteSize| Rotation { size: size.as_u64(), keep: recording.keep };
        Config {
            host,
            device: device.unwrap_or(End::None),
            host_settings: settings(serial.host_baud, serial.host_line),
            device_settings: settings(serial.device_baud, serial.device_line),
            device_follows_baud: serial.device_baud.is_none(),
            flow: serial.flow.flow,
            role: if listen_only { Role::ListenOnly } else { Role::Inline },
            recording: recording.record.map(|path| Recording {
                path,
                force: recording.force,
                rotation: recording.rotate.map(rotation),
            }),
        }
    }
}
