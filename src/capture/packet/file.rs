//! The pcap and pcapng containers.

use std::time::Duration;

use pcap_file::pcap::{PcapParseError, PcapParser, PcapTsResolution};
use pcap_file::pcapng::blocks::{
    ENHANCED_PACKET_BLOCK, INTERFACE_DESCRIPTION_BLOCK, SECTION_HEADER_BLOCK, SIMPLE_PACKET_BLOCK,
};
use pcap_file::pcapng::{PcapNgParseError, PcapNgParser, RawBlock};

use super::link::Links;
use super::{Packet, u32_at};
use crate::capture::Reader;
use crate::capture::collector::Collector;

/// The largest packet or block.
const MAX_RECORD: usize = 6 << 20;
/// The most bytes of section and interface descriptions, which the parser keeps.
const MAX_DESCRIPTIONS: usize = 128 << 10;

const PCAP_MAGICS: [u32; 2] = [0xa1b2_c3d4, 0xa1b2_3c4d];

enum Container {
    /// The header is still to come.
    Unopened,
    Pcap(PcapParser),
    PcapNg {
        parser: PcapNgParser,
        described: usize,
    },
    /// Nothing tells where the next record starts.
    Damaged,
}

enum Halt {
    Incomplete,
    Damaged,
}

impl From<PcapParseError> for Halt {
    fn from(error: PcapParseError) -> Self {
        if matches!(error, PcapParseError::IncompleteBuffer(..)) { Self::Incomplete } else { Self::Damaged }
    }
}

impl From<PcapNgParseError> for Halt {
    fn from(error: PcapNgParseError) -> Self {
        if matches!(error, PcapNgParseError::IncompleteBuffer(..)) { Self::Incomplete } else { Self::Damaged }
    }
}

pub struct PacketFile {
    container: Container,
    /// The start of a record, and its place in the file.
    pending: Vec<u8>,
    position: u64,
    links: Links,
}

impl PacketFile {
    pub fn recognise(head: &[u8]) -> Option<Self> {
        let magic = u32::from_be_bytes(*head.first_chunk()?);
        let is_pcap = PCAP_MAGICS.contains(&magic) || PCAP_MAGICS.contains(&magic.swap_bytes());
        // The first four bytes of pcapng are line ends, so the byte-order mark has to follow.
        let mark = head.get(8..head.len().min(12)).unwrap_or_default();
        let has_mark = b"\x1a\x2b\x3c\x4d".starts_with(mark) || b"\x4d\x3c\x2b\x1a".starts_with(mark);
        (is_pcap || (magic == SECTION_HEADER_BLOCK && has_mark)).then(|| Self {
            container: Container::Unopened,
            pending: Vec::new(),
            position: 0,
            links: Links::default(),
        })
    }

    fn give_up(&mut self, collector: &mut Collector) {
        let position = self.position;
        collector.warning(&format!("the file is damaged at byte {position}; the rest is not read"));
        collector.unread("damaged packets");
        self.container = Container::Damaged;
    }
}

impl Reader for PacketFile {
    fn push(&mut self, bytes: &[u8], collector: &mut Collector) {
        if matches!(self.container, Container::Damaged) {
            return;
        }
        self.pending.extend_from_slice(bytes);
        let mut rest = self.pending.as_slice();
        let stop = loop {
            match self.container.record(rest, &mut |packet| self.links.packet(packet, collector)) {
                Ok(length) => rest = &rest[length..],
                Err(stop) => break stop,
            }
        };
        let taken = self.pending.len() - rest.len();
        self.pending.drain(..taken);
        self.position += taken as u64;
        if matches!(stop, Halt::Damaged) || self.pending.len() > MAX_RECORD {
            self.pending.clear();
            self.give_up(collector);
        }
    }

    fn finish(&mut self, collector: &mut Collector) {
        self.links.finish(collector);
        if !self.pending.is_empty() {
            collector.unread("a packet that is cut short");
            collector.warning(&format!(
                "the file is cut short: its last {} bytes are only part of a packet",
                self.pending.len()
            ));
        }
    }
}

impl Container {
    /// Reads the record that `bytes` starts with, and returns its length.
    fn record(&mut self, bytes: &[u8], each: &mut dyn FnMut(Packet)) -> Result<usize, Halt> {
        let left = match self {
            Self::Damaged => return Err(Halt::Damaged),
            Self::Unopened if bytes.starts_with(&SECTION_HEADER_BLOCK.to_be_bytes()) => {
                let (length, parser) = within(bytes, MAX_DESCRIPTIONS, PcapNgParser::new)?;
                *self = Self::PcapNg { parser, described: length };
                return Ok(length);
            }
            Self::Unopened => {
                let (rest, parser) = PcapParser::new(bytes)?;
                *self = Self::Pcap(parser);
                rest.len()
            }
            Self::Pcap(parser) => {
                let (rest, record) = parser.next_raw_packet(bytes)?;
                let header = parser.header();
                let fraction = match header.ts_resolution {
                    PcapTsResolution::MicroSecond => Duration::from_micros(record.ts_frac.into()),
                    PcapTsResolution::NanoSecond => Duration::from_nanos(record.ts_frac.into()),
                };
                let time = Some(Duration::from_secs(record.ts_sec.into()) + fraction);
                let (link, endianness) = (header.datalink, header.endianness);
                each(Packet { link, endianness, time, data: &record.data });
                rest.len()
            }
            Self::PcapNg { parser, described } => {
                let kind = u32_at(bytes, 0, parser.state().endianness());
                if kind == Some(SECTION_HEADER_BLOCK) {
                    *described = 0;
                }
                let describes = matches!(kind, Some(SECTION_HEADER_BLOCK | INTERFACE_DESCRIPTION_BLOCK));
                let limit = if describes { MAX_DESCRIPTIONS - *described } else { MAX_RECORD };
                let (length, block) = within(bytes, limit, |bytes| parser.next_raw_block(bytes))?;
                *described += if describes { length } else { 0 };
                if matches!(block.type_, ENHANCED_PACKET_BLOCK | SIMPLE_PACKET_BLOCK) {
                    each(packet(&block, parser).ok_or(Halt::Damaged)?);
                }
                return Ok(length);
            }
        };
        Ok(bytes.len() - left)
    }
}

/// Parses a block of at most `limit` bytes. Returns its length too.
fn within<'a, T>(
    bytes: &'a [u8],
    limit: usize,
    parse: impl FnOnce(&'a [u8]) -> Result<(&'a [u8], T), PcapNgParseError>,
) -> Result<(usize, T), Halt> {
    let window = &bytes[..bytes.len().min(limit)];
    match parse(window) {
        Ok((rest, block)) => Ok((window.len() - rest.len(), block)),
        Err(_) if window.len() == limit => Err(Halt::Damaged),
        Err(error) => Err(error.into()),
    }
}

/// Reads only the fixed fields, so that a comment that is not UTF-8 loses no packet.
fn packet<'a>(block: &'a RawBlock, parser: &PcapNgParser) -> Option<Packet<'a>> {
    let (body, endianness) = (&block.body, parser.state().endianness());
    let field = |offset| u32_at(body, offset, endianness);
    let (interface, time, data) = if block.type_ == SIMPLE_PACKET_BLOCK {
        let padded = body.get(4..)?;
        (0, None, padded.get(..field(0)? as usize).unwrap_or(padded))
    } else {
        let interface = field(0)?;
        let time = parser.state().decode_timestamp(interface, field(4)?, field(8)?);
        (interface, time.ok(), body.get(20..)?.get(..field(12)? as usize)?)
    };
    let link = parser.interfaces().get(interface as usize)?.linktype;
    Some(Packet { link, endianness, time, data })
}
