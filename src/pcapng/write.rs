//! Writes events and annotated frames as packets.

use std::borrow::Cow;
use std::io::{self, Write};
use std::time::Duration;

use pcap_file::Endianness;
use pcap_file::pcapng::blocks::enhanced_packet::EnhancedPacketBlock;
use pcap_file::pcapng::blocks::interface_description::{
    InterfaceDescriptionBlock, InterfaceDescriptionOption, InterfaceTsResolution,
};
use pcap_file::pcapng::blocks::section_header::{SectionHeaderBlock, SectionHeaderOption};
use pcap_file::pcapng::{PcapNgWriteError, PcapNgWriter};

use super::{LINK_TYPE, SEPARATOR, SIGNATURE, VERSION, tag, word};
use crate::{Chunk, Direction, Event, LineEvent};

/// The most bytes of a read in one packet. Wireshark refuses packets of over 256 KiB.
const MAX_READ: usize = 64 * 1024;
/// The longest text in one tag; the rest is cut off.
const MAX_TEXT: usize = 4096;
/// The latest time that a timestamp in nanoseconds can hold.
const MAX_TIME: Duration = Duration::from_nanos(u64::MAX);

/// A decoded frame, in the words that the JSON output uses. An absent value is empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame<'a> {
    pub direction: Direction,
    pub time: Option<Duration>,
    pub offset: u64,
    pub bytes: &'a [u8],
    pub route: &'a str,
    pub set: &'a str,
    pub kind: &'a str,
    pub op: &'a str,
    pub mnemonic: &'a str,
    pub summary: &'a str,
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

/// Writes a pcapng file in many small pieces, so give it a buffer.
pub(crate) struct Writer<W: Write> {
    file: PcapNgWriter<W>,
    packet: Packet,
    /// Also stamps packets without a time, which keeps them in their place.
    latest_time: Duration,
}

impl<W: Write> Writer<W> {
    /// Writes the file's header.
    pub fn new(output: W) -> io::Result<Self> {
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
        let mut file = PcapNgWriter::with_section_header(output, section).map_err(io_error)?;
        file.write_pcapng_block(interface).map_err(io_error)?;
        Ok(Self { file, packet: Packet::default(), latest_time: Duration::ZERO })
    }

    /// The output, which ends in a whole packet.
    pub fn get_mut(&mut self) -> &mut W {
        self.file.get_mut()
    }

    /// Writes what happened on the line, undecoded. Remarks about the source are left out.
    pub fn event(&mut self, event: Event<'_>) -> io::Result<()> {
        match event {
            Event::Data(chunk) => self.read(chunk),
            Event::Gap(direction) => {
                self.packet.begin(Some(direction), None, &[word::GAP]);
                self.finish(&format!("bytes from the {} are missing", direction.name()), None, &[])
            }
            Event::Lossy => {
                self.packet.begin(None, None, &[word::LOSSY]);
                self.finish("the source replaces some bytes with a placeholder", None, &[])
            }
            Event::Line(time, event) => self.line(time, event),
            Event::Idle | Event::Note(_) | Event::Warning(_) => Ok(()),
        }
    }

    /// Writes one packet for `frame`.
    pub fn frame(&mut self, frame: &Frame<'_>) -> io::Result<()> {
        let &Frame { direction, time, route, set, kind, op, mnemonic, summary, .. } = frame;
        let mut digits = itoa::Buffer::new();
        let offset = digits.format(frame.offset);
        let packet = &mut self.packet;
        packet.begin(Some(direction), time, &[word::FRAME, offset, route, set, kind, op, mnemonic]);
        for &Finding { code, severity, message } in frame.findings {
            packet.text(tag::PROTOCOL_TEXT, |text| {
                text.push(word::FINDING);
                text.push_fields(&[severity, code, message]);
            });
        }
        packet.text(tag::INFO_TEXT, |text| text.push(summary));
        packet.text(tag::PROTOCOL_TEXT, |text| {
            match direction {
                Direction::Host => text.push_all(&["to ", route, ": "]),
                Direction::Device => text.push("from device: "),
            }
            if !mnemonic.is_empty() {
                text.push_all(&[mnemonic, "  "]);
            }
            text.push(summary);
            for finding in frame.findings {
                text.push_all(&["  ", finding.severity, "[", finding.code, "]"]);
            }
        });
        self.write_packet(time, frame.bytes)
    }

    fn read(&mut self, Chunk { direction, time, bytes }: Chunk<'_>) -> io::Result<()> {
        bytes.chunks(MAX_READ).try_for_each(|bytes| {
            self.packet.begin(Some(direction), time, &[word::READ]);
            let label = match direction {
                Direction::Host => "from host",
                Direction::Device => "from device",
            };
            self.finish(label, time, bytes)
        })
    }

    fn line(&mut self, time: Option<Duration>, event: LineEvent<'_>) -> io::Result<()> {
        let (packet_type, value) = match event {
            LineEvent::Baud(baud) => (word::BAUD, baud.to_string()),
            LineEvent::Format(format) => (word::FORMAT, format.to_string()),
            LineEvent::Raised(signal) => (word::RAISED, signal.to_string()),
            LineEvent::Dropped(signal) => (word::DROPPED, signal.to_string()),
            LineEvent::Status(status) => (word::STATUS, status.to_owned()),
        };
        self.packet.begin(None, time, &[packet_type, &value]);
        self.finish(&event.to_string(), time, &[])
    }

    /// Writes the packet with `label` in both of Wireshark's columns.
    fn finish(&mut self, label: &str, time: Option<Duration>, payload: &[u8]) -> io::Result<()> {
        self.packet.text(tag::INFO_TEXT, |text| text.push(label));
        self.packet.text(tag::PROTOCOL_TEXT, |text| text.push(label));
        self.write_packet(time, payload)
    }

    fn write_packet(&mut self, time: Option<Duration>, payload: &[u8]) -> io::Result<()> {
        if let Some(time) = time {
            self.latest_time = time.min(MAX_TIME);
        }
        let data = self.packet.end(payload);
        let block = EnhancedPacketBlock {
            timestamp: self.latest_time,
            original_len: u32::try_from(data.len()).map_err(io::Error::other)?,
            data: Cow::Borrowed(data),
            ..EnhancedPacketBlock::default()
        };
        self.file.write_pcapng_block(block).map(drop).map_err(io_error)
    }
}

/// Keeps the kind of an I/O error, by which a closed pipe is told from a full disk.
fn io_error(error: PcapNgWriteError) -> io::Error {
    match error {
        PcapNgWriteError::Io(error) => error,
        other => io::Error::other(other),
    }
}

/// The packet being put together, in a buffer that is used again and again.
#[derive(Default)]
struct Packet(Vec<u8>);

impl Packet {
    /// Starts a packet whose first record ends in `fields`.
    #[inline]
    fn begin(&mut self, direction: Option<Direction>, time: Option<Duration>, fields: &[&str]) {
        self.0.clear();
        self.tag(tag::DISSECTOR, b"data");
        match direction {
            Some(Direction::Host) => self.tag(tag::DIRECTION, tag::SENT),
            Some(Direction::Device) => self.tag(tag::DIRECTION, tag::RECEIVED),
            None => {}
        }
        self.text(tag::PROTOCOL_TEXT, |text| {
            text.push_all(&[SIGNATURE, VERSION]);
            match time {
                Some(_) => text.push_fields(&[word::TIMED]),
                None => text.push_fields(&[word::UNTIMED]),
            }
            text.push_fields(fields);
        });
    }

    fn end(&mut self, payload: &[u8]) -> &[u8] {
        self.tag(tag::END, &[]);
        self.0.extend_from_slice(payload);
        &self.0
    }

    /// Adds a tag whose short value needs no padding.
    #[inline]
    fn tag(&mut self, code: u16, value: &[u8]) {
        self.0.extend_from_slice(&code.to_be_bytes());
        self.0.extend_from_slice(&(value.len() as u16).to_be_bytes());
        self.0.extend_from_slice(value);
    }

    /// Adds a tag with the text that `fill` pushes.
    #[inline]
    fn text(&mut self, code: u16, fill: impl FnOnce(&mut Self)) {
        self.tag(code, &[]);
        let start = self.0.len();
        fill(self);
        if self.0.len() - start > MAX_TEXT {
            let kept = &self.0[start..][..MAX_TEXT];
            let whole_characters = kept.utf8_chunks().next().map_or(0, |text| text.valid().len());
            self.0.truncate(start + whole_characters);
        }
        let length = (self.0.len() - start).next_multiple_of(4);
        self.0.extend_from_slice(&[0; 4]);
        self.0.truncate(start + length);
        self.0[start - 2..start].copy_from_slice(&(length as u16).to_be_bytes());
    }

    #[inline]
    fn push(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn push_all(&mut self, texts: &[&str]) {
        texts.iter().for_each(|text| self.push(text));
    }

    #[inline]
    fn push_fields(&mut self, fields: &[&str]) {
        fields.iter().for_each(|field| self.push_all(&[SEPARATOR, field]));
    }
}
