//! Writes events and annotated frames as packets.

use std::fmt::Display;
use std::io;
use std::time::Duration;

use pcap_file::Endianness;
use pcap_file::pcapng::PcapNgWriter;
use pcap_file::pcapng::blocks::interface_description::{
    InterfaceDescriptionBlock, InterfaceDescriptionOption, InterfaceTsResolution,
};
use pcap_file::pcapng::blocks::section_header::{SectionHeaderBlock, SectionHeaderOption};

use super::packet::Packet;
use super::{LINK_TYPE, SEPARATOR, tag, word};
use crate::wire::{Chunk, Direction, Event, LineEvent, LineFault};

/// The most bytes of a read in one packet. Wireshark refuses packets of over 256 KiB.
const MAX_READ: usize = 64 * 1024;

/// What sort of frame it is, in the words that the JSON output uses. An absent value is empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Words<'a> {
    pub route: &'a str,
    pub set: &'a str,
    pub kind: &'a str,
    pub op: &'a str,
    /// The only one that may hold a bar.
    pub mnemonic: &'a str,
}

/// [`Words`] laid out for a packet, once for all the frames that share them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    /// The end of the packet's record.
    fields: String,
    /// The start of its label.
    label: String,
}

impl Heading {
    pub fn set(&mut self, direction: Direction, Words { route, set, kind, op, mnemonic }: Words<'_>) {
        self.fields.clear();
        self.fields.extend([route, set, kind, op, mnemonic].into_iter().flat_map(|word| [SEPARATOR, word]));
        self.label.clear();
        match direction {
            Direction::Host => self.label.extend(["to ", route, ": "]),
            Direction::Device => self.label.push_str("from device: "),
        }
        if !mnemonic.is_empty() {
            self.label.extend([mnemonic, "  "]);
        }
    }
}

/// A decoded frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame<'a> {
    pub direction: Direction,
    pub time: Option<Duration>,
    pub offset: u64,
    pub bytes: &'a [u8],
    pub heading: &'a Heading,
    /// In UTF-8.
    pub summary: &'a [u8],
    pub findings: &'a [Finding<'a>],
}

/// Something that is wrong with a frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding<'a> {
    pub code: &'a str,
    /// `error`, `warning` or `note`.
    pub severity: &'a str,
    pub message: &'a str,
}

/// Appends a pcapng file to a buffer, which may be emptied between any two calls.
pub(crate) struct Writer {
    body: Vec<u8>,
    clock: LatestTime,
}

/// The latest time, in nanoseconds. It also stamps packets without a time, which keeps them in their place.
struct LatestTime(u64);

impl Writer {
    /// Writes the file's header.
    pub fn new(output: &mut Vec<u8>) -> io::Result<Self> {
        let application = concat!("poletap ", env!("CARGO_PKG_VERSION"));
        let section = SectionHeaderBlock {
            endianness: Endianness::Little,
            options: vec![SectionHeaderOption::UserApplication(application.into())],
            ..SectionHeaderBlock::default()
        };
        let interface = InterfaceDescriptionBlock {
            linktype: LINK_TYPE,
            snaplen: 0,
            options: vec![
                InterfaceDescriptionOption::IfName("poletap".into()),
                InterfaceDescriptionOption::IfTsResol(InterfaceTsResolution::NANO),
            ],
        };
        PcapNgWriter::with_section_header(output, section)
            .and_then(|mut file| file.write_pcapng_block(interface))
            .map_err(io::Error::other)?;
        Ok(Self { body: Vec::new(), clock: LatestTime(0) })
    }

    /// Writes what happened on the line, undecoded. Remarks about the source are left out.
    pub fn event(&mut self, output: &mut Vec<u8>, event: Event<'_>) {
        let mut write = |direction, time: Option<_>, fields: &[&str], label: &str, payload: &[u8]| {
            let mut packet = Packet::begin(&mut self.body, direction, time.is_some());
            fields.iter().for_each(|field| packet.field(field));
            for column in [tag::INFO_TEXT, tag::PROTOCOL_TEXT] {
                packet.next_text(column);
                packet.push(label);
            }
            packet.end(output, self.clock.stamp(time), payload);
        };
        match event {
            Event::Data(Chunk { direction, time, bytes }) => {
                let label = match direction {
                    Direction::Host => "from host",
                    Direction::Device => "from device",
                };
                for bytes in bytes.chunks(MAX_READ) {
                    write(Some(direction), time, &[word::READ], label, bytes);
                }
            }
            Event::Gap(direction) => {
                let label = format!("bytes from the {} are missing", direction.name());
                write(Some(direction), None, &[word::GAP], &label, &[]);
            }
            Event::Lossy => {
                let label = "the source replaces some bytes with a placeholder";
                write(None, None, &[word::LOSSY], label, &[]);
            }
            Event::Line(time, event) => {
                let label = event.to_string();
                let mut valued =
                    |word, value: &dyn Display| write(None, time, &[word, &value.to_string()], &label, &[]);
                match event {
                    LineEvent::Baud(baud) => valued(word::BAUD, &baud),
                    LineEvent::Format(format) => valued(word::FORMAT, &format),
                    LineEvent::Raised(signal) => valued(word::RAISED, &signal),
                    LineEvent::Dropped(signal) => valued(word::DROPPED, &signal),
                    LineEvent::Status(status) => valued(word::STATUS, &status),
                    LineEvent::Fault { direction, fault, bytes } => {
                        write(Some(direction), time, &[word_of(fault)], &label, bytes);
                    }
                }
            }
            Event::Idle | Event::Note(_) | Event::Warning(_) => {}
        }
    }

    /// Writes one packet for `frame`.
    #[inline]
    pub fn frame(&mut self, output: &mut Vec<u8>, frame: &Frame<'_>) {
        let mut packet = Packet::begin(&mut self.body, Some(frame.direction), frame.time.is_some());
        packet.field(word::FRAME);
        packet.field(itoa::Buffer::new().format(frame.offset));
        packet.push(&frame.heading.fields);
        for &Finding { code, severity, message } in frame.findings {
            packet.next_text(tag::PROTOCOL_TEXT);
            packet.push(word::FINDING);
            [severity, code, message].into_iter().for_each(|field| packet.field(field));
        }
        packet.next_text(tag::INFO_TEXT);
        packet.push(frame.summary);
        packet.next_text(tag::PROTOCOL_TEXT);
        packet.push(&frame.heading.label);
        packet.push(frame.summary);
        for &Finding { code, severity, .. } in frame.findings {
            ["  ", severity, "[", code, "]"].into_iter().for_each(|text| packet.push(text));
        }
        packet.end(output, self.clock.stamp(frame.time), frame.bytes);
    }
}

impl LatestTime {
    #[inline]
    fn stamp(&mut self, time: Option<Duration>) -> u64 {
        if let Some(time) = time {
            self.0 = time.as_nanos().try_into().unwrap_or(u64::MAX);
        }
        self.0
    }
}

fn word_of(fault: LineFault) -> &'static str {
    match fault {
        LineFault::Framing => word::FRAMING_ERROR,
        LineFault::Parity => word::PARITY_ERROR,
        LineFault::Break => word::BREAK,
        LineFault::Overrun => word::OVERRUN,
    }
}
