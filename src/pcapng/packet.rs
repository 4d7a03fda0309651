//! Puts one packet together.
//!
//! An export has a packet for every few bytes. pcap-file's typed blocks are laid out twice, first to learn
//! their length, so the body is built here and handed over as a raw block.

use std::borrow::Cow;

use byteorder::LittleEndian;
use pcap_file::pcapng::RawBlock;
use pcap_file::pcapng::blocks::block_common::ENHANCED_PACKET_BLOCK;

use super::{SEPARATOR, SIGNATURE, VERSION, tag, word};
use crate::wire::Direction;

/// The longest text in one tag; the rest is cut off.
const MAX_TEXT: usize = 4096;
/// The size of a block's body up to its packet: the interface, the time, and the length twice.
const BODY_HEAD: usize = 20;
/// The size of a block's type and its length, which comes twice.
const BLOCK_FRAME: usize = 12;

/// A packet that has been begun.
#[must_use]
pub struct Packet<'a> {
    body: &'a mut Vec<u8>,
    /// Where the value of the open tag starts.
    text_start: usize,
}

impl<'a> Packet<'a> {
    /// Leaves the packet's record open after its first two fields. `body` is scratch space.
    #[inline(always)]
    pub fn begin(body: &'a mut Vec<u8>, direction: Option<Direction>, is_timed: bool) -> Self {
        body.clear();
        let mut packet = Self { body, text_start: 0 };
        packet.push([0; BODY_HEAD]);
        packet.tag(tag::DISSECTOR, b"data");
        match direction {
            Some(Direction::Host) => packet.tag(tag::DIRECTION, tag::SENT),
            Some(Direction::Device) => packet.tag(tag::DIRECTION, tag::RECEIVED),
            None => {}
        }
        packet.open_text(tag::PROTOCOL_TEXT);
        packet.push(SIGNATURE);
        packet.push(VERSION);
        if is_timed {
            packet.field(word::TIMED)
        } else {
            packet.field(word::UNTIMED)
        }
        packet
    }

    /// Adds to the open text.
    #[inline(always)]
    pub fn push(&mut self, text: impl AsRef<[u8]>) {
        self.body.extend_from_slice(text.as_ref());
    }

    /// Adds a field to the open record.
    #[inline(always)]
    pub fn field(&mut self, field: &str) {
        self.push(SEPARATOR);
        self.push(field);
    }

    /// Ends the open text and opens another.
    #[inline(always)]
    pub fn next_text(&mut self, code: u16) {
        self.close_text();
        self.open_text(code);
    }

    /// Ends the packet with the bytes that were on the line, and appends its block to `output`.
    #[inline(always)]
    pub fn end(mut self, output: &mut Vec<u8>, nanoseconds: u64, payload: &[u8]) {
        self.close_text();
        self.tag(tag::END, &[]);
        self.push(payload);
        let length = (self.body.len() - BODY_HEAD) as u32;
        let total = (self.pad(0) + BLOCK_FRAME) as u32;
        let head = [0, (nanoseconds >> 32) as u32, nanoseconds as u32, length, length].map(u32::to_le_bytes);
        self.body[..BODY_HEAD].copy_from_slice(head.as_flattened());

        let body = Cow::Borrowed(&self.body[..]);
        let block = RawBlock { type_: ENHANCED_PACKET_BLOCK, initial_len: total, body, trailer_len: total };
        block.write_to::<LittleEndian, _>(output).expect("the lengths agree, and memory takes any write");
    }

    /// Adds a tag whose value needs no padding.
    #[inline(always)]
    fn tag(&mut self, code: u16, value: &[u8]) {
        self.push((u32::from(code) << 16 | value.len() as u32).to_be_bytes());
        self.push(value);
    }

    #[inline(always)]
    fn open_text(&mut self, code: u16) {
        self.tag(code, &[]);
        self.text_start = self.body.len();
    }

    #[inline(always)]
    fn close_text(&mut self) {
        let start = self.text_start;
        if self.body.len() - start > MAX_TEXT {
            cut_text(self.body, start);
        }
        let length = self.pad(start) as u16;
        self.body[start - 2..start].copy_from_slice(&length.to_be_bytes());
    }

    /// Pads what follows `start` to a multiple of four bytes, and gives its length.
    #[inline(always)]
    fn pad(&mut self, start: usize) -> usize {
        let length = (self.body.len() - start).next_multiple_of(4);
        // Adding a fixed amount and taking some back is quicker than adding a varying one.
        self.push([0; 4]);
        self.body.truncate(start + length);
        length
    }
}

#[cold]
fn cut_text(output: &mut Vec<u8>, start: usize) {
    let kept = &output[start..][..MAX_TEXT];
    let whole_characters = kept.utf8_chunks().next().map_or(0, |text| text.valid().len());
    output.truncate(start + whole_characters);
}
