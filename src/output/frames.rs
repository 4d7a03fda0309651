//! Writes a stream of frames in any of the three formats.

use std::io::{self, Write};

use super::Look;
use super::json::JsonLines;
use super::pcap::Packets;
use super::table::FrameTable;
use crate::decode::Frame;
use crate::diagnose::Sighting;
use crate::screen::Picture;
use crate::wire::Event;

/// Output is passed on when this much has gathered.
const BUFFER_SIZE: usize = 32 * 1024;

/// How frames are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum FrameFormat {
    /// A line a frame, for people
    #[default]
    Table,
    /// JSON Lines, for scripts
    Json,
    /// pcapng with a packet a frame, for Wireshark
    #[value(alias = "pcapng")]
    Pcap,
}

enum Formatter {
    Table(FrameTable),
    Json(JsonLines),
    Pcap(Packets),
}

/// The decoder's sink cannot fail, so a failure to write is kept until `check` asks.
pub struct FrameWriter<W> {
    formatter: Formatter,
    buffer: Vec<u8>,
    output: W,
    failure: Option<io::Error>,
}

impl<W: Write> FrameWriter<W> {
    /// Writes nothing yet.
    pub fn new(output: W, format: FrameFormat, look: Look) -> io::Result<Self> {
        let mut buffer = Vec::new();
        let formatter = match format {
            FrameFormat::Table => Formatter::Table(FrameTable::new(look)),
            FrameFormat::Json => Formatter::Json(JsonLines::new()),
            FrameFormat::Pcap => Formatter::Pcap(Packets::new(&mut buffer)?),
        };
        Ok(Self { formatter, buffer, output, failure: None })
    }

    /// Writes `frame`, marked with what is wrong with it.
    #[inline]
    pub fn frame(&mut self, frame: &Frame<'_, '_>, sightings: &[Sighting]) {
        match &mut self.formatter {
            Formatter::Table(table) => table.frame(&mut self.buffer, frame),
            Formatter::Json(lines) => lines.frame(&mut self.buffer, frame),
            Formatter::Pcap(packets) => packets.frame(&mut self.buffer, frame, sightings),
        }
        if !sightings.is_empty() {
            self.findings(sightings);
        }
        if self.buffer.len() >= BUFFER_SIZE {
            self.pass_on();
        }
    }

    /// Writes findings on lines of their own. A packet has its findings inside.
    pub(crate) fn findings(&mut self, sightings: &[Sighting]) {
        for sighting in sightings {
            match &mut self.formatter {
                Formatter::Table(table) => table.finding(&mut self.buffer, sighting),
                Formatter::Json(lines) => lines.finding(&mut self.buffer, sighting),
                Formatter::Pcap(_) => {}
            }
        }
    }

    /// Writes what happened on the line besides data.
    pub(crate) fn event(&mut self, event: Event<'_>) {
        match (&mut self.formatter, event) {
            (Formatter::Table(table), Event::Line(time, event)) => table.event(&mut self.buffer, time, event),
            (Formatter::Table(table), Event::Gap(direction)) => table.gap(&mut self.buffer, direction),
            (Formatter::Json(_), Event::Line(time, event)) => JsonLines::event(&mut self.buffer, time, event),
            (Formatter::Json(_), Event::Gap(direction)) => JsonLines::gap(&mut self.buffer, direction),
            (Formatter::Pcap(packets), Event::Line(..) | Event::Gap(_) | Event::Lossy) => {
                packets.event(&mut self.buffer, event);
            }
            _ => {}
        }
        if self.buffer.len() >= BUFFER_SIZE {
            self.pass_on();
        }
    }

    pub(crate) fn screen(&mut self, picture: &Picture) {
        match &mut self.formatter {
            Formatter::Table(table) => table.screen(&mut self.buffer, picture),
            Formatter::Json(_) => JsonLines::screen(&mut self.buffer, picture),
            Formatter::Pcap(_) => {}
        }
    }

    /// Whether all has been written well so far.
    pub(crate) fn check(&mut self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Passes on all that has gathered.
    pub fn flush(&mut self) -> io::Result<()> {
        self.pass_on();
        self.check()?;
        self.output.flush()
    }

    #[cold]
    fn pass_on(&mut self) {
        if self.failure.is_none() {
            self.failure = self.output.write_all(&self.buffer).err();
        }
        self.buffer.clear();
    }
}
