//! Appends the parts of a line that differ from frame to frame, without the cost of `fmt`.

use std::fmt::Display;
use std::io::Write;

use crate::charset::{Charset, NationalSet};

pub(super) const LOWER_HEX: [[u8; 2]; 256] = hex_pairs(b"0123456789abcdef");
pub(super) const UPPER_HEX: [[u8; 2]; 256] = hex_pairs(b"0123456789ABCDEF");

const fn hex_pairs(digits: &[u8; 16]) -> [[u8; 2]; 256] {
    let mut pairs = [[0; 2]; 256];
    let mut byte = 0;
    while byte < pairs.len() {
        pairs[byte] = [digits[byte >> 4], digits[byte & 0xF]];
        byte += 1;
    }
    pairs
}

/// What must be escaped in captured text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Escape {
    Nothing,
    /// Quotes and backslashes; decoded text has no control characters.
    Json,
}

/// Appends `bytes` as UTF-8.
#[inline(always)]
pub(super) fn push_text(line: &mut Vec<u8>, bytes: &[u8], charset: Charset, escape: Escape) {
    let needs_escape = |byte: u8| (escape == Escape::Json) & ((byte == b'"') | (byte == b'\\'));
    // Without an early exit, this is done many bytes at a time.
    let is_plain = bytes.iter().fold(true, |plain, &byte| plain & (b' '..=b'~').contains(&byte) & !needs_escape(byte));
    if is_plain && charset.national == NationalSet::Usa {
        return line.extend_from_slice(bytes);
    }
    match charset.reader() {
        Some(read) => push_characters(line, bytes.iter().map(|&byte| read(byte)), bytes.len(), escape),
        None => push_characters(line, charset.decode(bytes).map(|(_, character)| character), bytes.len(), escape),
    }
}

/// Appends at most `count` characters. Room for all is made first, so that the line's length is set only once.
#[inline(never)]
fn push_characters(line: &mut Vec<u8>, characters: impl Iterator<Item = char>, count: usize, escape: Escape) {
    let mut end = line.len();
    line.resize(end + count * char::MAX.len_utf8(), 0);
    let room = line.as_mut_slice();
    for character in characters {
        if escape == Escape::Json && matches!(character, '"' | '\\') {
            room[end] = b'\\';
            end += 1;
        }
        end += character.encode_utf8(&mut room[end..]).len();
    }
    line.truncate(end);
}

/// Appends the first `length` of `bytes`. To copy all, whose number is known, is much quicker than to copy some.
#[inline(always)]
pub(super) fn push_start<const N: usize>(line: &mut Vec<u8>, bytes: &[u8; N], length: usize) {
    let end = line.len() + length;
    line.extend_from_slice(bytes);
    line.truncate(end);
}

/// Appends `bytes` as pairs of small hex digits.
#[inline(always)]
pub(super) fn push_lower_hex(line: &mut Vec<u8>, bytes: &[u8]) {
    let (whole, rest) = bytes.as_chunks::<4>();
    for four in whole {
        line.extend_from_slice(four.map(|byte| LOWER_HEX[usize::from(byte)]).as_flattened());
    }
    rest.iter().for_each(|&byte| line.extend_from_slice(&LOWER_HEX[usize::from(byte)]));
}

/// Appends offsets in decimal. They rise slowly, so all but their last digits are seldom worked out anew.
#[derive(Default)]
pub(super) struct Offsets {
    hundreds: u64,
    digits: [u8; 20],
    length: usize,
}

impl Offsets {
    #[inline(always)]
    pub fn push(&mut self, line: &mut Vec<u8>, offset: u64) {
        let (hundreds, rest) = (offset / 100, (offset % 100) as u8);
        if hundreds == 0 {
            return line.extend_from_slice(itoa::Buffer::new().format(rest).as_bytes());
        }
        if hundreds != self.hundreds {
            let mut buffer = itoa::Buffer::new();
            let digits = buffer.format(hundreds).as_bytes();
            self.digits[..digits.len()].copy_from_slice(digits);
            (self.hundreds, self.length) = (hundreds, digits.len());
        }
        push_start(line, &self.digits, self.length);
        line.extend_from_slice(&[b'0' + rest / 10, b'0' + rest % 10]);
    }
}

/// Appends anything else.
pub(super) fn push_display(line: &mut Vec<u8>, value: impl Display) {
    write!(line, "{value}").expect("writing to memory does not fail");
}

/// Text from a capture or a port, made safe for a terminal.
pub(crate) fn printable(text: impl Display) -> String {
    text.to_string().replace(char::is_control, "\u{FFFD}")
}
