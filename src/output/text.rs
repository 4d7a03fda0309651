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
    for (_, character) in charset.decode(bytes) {
        if u8::try_from(character).is_ok_and(needs_escape) {
            line.push(b'\\');
        }
        line.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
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
