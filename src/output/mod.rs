//! Frames and reports as a table, JSON, pcapng or HTML.

pub(crate) mod caveats;
mod frames;
mod gallery;
pub(crate) mod html;
mod json;
mod memo;
mod pcap;
pub(crate) mod picture;
pub(crate) mod probe;
pub(crate) mod report;
pub(crate) mod script;
pub(crate) mod sets;
pub(crate) mod steps;
pub(crate) mod style;
pub(crate) mod summary;
pub(crate) mod table;
mod text;

use std::io::{self, Write};
use std::time::Duration;

pub use frames::{FrameFormat, FrameWriter};
pub use style::{Colour, Look};
pub(crate) use text::printable;

/// Writes `document` as one JSON value.
pub(crate) fn write_json(mut output: impl Write, document: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut output, document)?;
    writeln!(output)
}

/// The time of day, as in `14:03:27.250`. A capture that counts from its own start begins at midnight.
pub(crate) fn clock(time: Duration) -> String {
    let seconds = time.as_secs();
    format!("{:02}:{:02}:{:02}.{:03}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60, time.subsec_millis())
}

/// `1 time`, `2 times`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
