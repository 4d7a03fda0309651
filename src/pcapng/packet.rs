//! Puts one packet together in the output buffer.
//!
//! An export has a packet for every few bytes. So each is built where it will stay, and its
//! lengths are filled in afterwards, where pcap-file would work them out and copy it once more.

use pcap_file::pcapng::blocks::block_common::ENHANCED_PACKET_BLOCK;

use super::{SEPARATOR, SIGNATURE, VERSION, tag, word};
use crate::Direction;

/// The longest text in one tag; the rest is cut off.
const MAX_TEXT: usize = 4096;
/// The size of an enhanced packet block up to its packet: seven little-endian words.
const BLOCK_HEAD: usize = 28;

/// A packet that has been begun at the end of a buffer.
#[must_use]
pub struct Packet<'a> {
    output: &'a mut Vec<u8>,
    block_start: usize,
    /// Where the value of the open tag starts.
    text_start: usize,
}

impl<'a> Packet<'a> {
    /// Leaves the packet's record open after its first two fields.
    #[inline(always)]
    pub fn begin(output: &'a mut Vec<u8>, direction: Option<Direction>, is_timed: bool) -> Self {
        let mut packet = Self { block_start: output.len(), text_start: 0, output };
        packet.push([0; BLOCK_HEAD]);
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
        self.output.extend_from_slice(text.as_ref());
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

    /// Ends the packet with the bytes that were on the line.
    #[inline(always)]
    pub fn end(mut self, nanoseconds: u64, payload: &[u8]) {
        self.close_text();
        self.tag(tag::END, &[]);
        self.push(payload);
        let length = self.output.len() - self.block_start - BLOCK_HEAD;
        let total = (self.pad(self.block_start) + size_of::<u32>()) as u32;
        self.push(total.to_le_bytes());

        let (interface, high, low) = (0, (nanoseconds >> 32) as u32, nanoseconds as u32);
        let head =
            [ENHANCED_PACKET_BLOCK, total, interface, high, low, length as u32, length as u32];
        let head = head.map(u32::to_le_bytes);
        self.output[self.block_start..][..BLOCK_HEAD].copy_from_slice(head.as_flattened());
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
        self.text_start = self.output.len();
    }

    #[inline(always)]
    fn close_text(&mut self) {
        let start = self.text_start;
        if self.output.len() - start > MAX_TEXT {
            cut_text(self.output, start);
        }
        let length = self.pad(start) as u16;
        self.output[start - 2..start].copy_from_slice(&length.to_be_bytes());
    }

    /// Pads what follows `start` to a multiple of four bytes, and gives its length.
    #[inline(always)]
    fn pad(&mut self, start: usize) -> usize {
        let length = (self.output.len() - start).next_multiple_of(4);
        // Adding a fixed amount and taking some back is quicker than adding a varying one.
        self.push([0; 4]);
        self.output.truncate(start + length);
        length
    }
}

#[cold]
fn cut_text(output: &mut Vec<u8>, start: usize) {
    let kept = &output[start..][..MAX_TEXT];
    let whole_characters = kept.utf8_chunks().next().map_or(0, |text| text.valid().len());
    output.truncate(start + whole_characters);
}
