//! Text in which some bytes are written in brackets: `{1B}`, `[1b]`, `<ESC>`.

use super::{LogLine, scan};
use crate::capture::collector::Collector;

const CONTROL_NAMES: [&str; 32] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US",
];
const OTHER_NAMES: [(&str, u8); 5] = [("TAB", 0x09), ("XON", 0x11), ("XOFF", 0x13), ("SP", 0x20), ("DEL", 0x7f)];

/// The longest token, with its brackets.
const MAX_TOKEN: usize = 6;

/// One way of writing bytes in brackets. A log keeps to one, so that other brackets are text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tokens {
    open: char,
    close: char,
    /// Names rather than hex, which decides what `<FF>` is.
    has_names: bool,
}

impl Tokens {
    pub const ANGLE_NAMES: Self = Self { open: '<', close: '>', has_names: true };
    pub const SQUARE_HEX: Self = Self { open: '[', close: ']', has_names: false };
    pub const ALL: [Self; 6] = [
        Self { has_names: false, ..Self::ANGLE_NAMES },
        Self::ANGLE_NAMES,
        Self::SQUARE_HEX,
        Self { has_names: true, ..Self::SQUARE_HEX },
        Self { open: '{', close: '}', has_names: false },
        Self { open: '{', close: '}', has_names: true },
    ];

    /// The text before each token with that token's byte, and last the text after them all.
    pub fn parts(self, text: &str) -> impl Iterator<Item = (&str, Option<u8>)> {
        let mut left = Some(text);
        std::iter::from_fn(move || {
            let text = left.take()?;
            let mut opens = text.match_indices(self.open);
            let token = opens.find_map(|(at, _)| Some((at, self.token(&text[at + 1..])?)));
            let Some((at, (byte, rest))) = token else { return Some((text, None)) };
            left = Some(rest);
            Some((&text[..at], Some(byte)))
        })
    }

    /// The bytes that are written as tokens.
    pub fn bytes(self, text: &str) -> impl Iterator<Item = u8> {
        self.parts(text).filter_map(|(_, byte)| byte)
    }

    /// All the bytes of `part` of `line`.
    pub fn decode(self, line: &LogLine, part: &str, collector: &mut Collector) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (text, byte) in self.parts(part) {
            line.literal(text, &mut bytes, collector);
            bytes.extend(byte);
        }
        bytes
    }

    fn token(self, text: &str) -> Option<(u8, &str)> {
        let end = text.bytes().take(MAX_TOKEN - 1).position(|b| char::from(b) == self.close)?;
        let inside = &text[..end];
        let byte = match scan::after(inside, "0x") {
            Some(digits) => scan::hex_pair(digits),
            // High bytes have no names.
            None if self.has_names => named(inside).or(scan::hex_pair(inside).filter(|b| *b > 0x7f)),
            None => scan::hex_pair(inside),
        };
        Some((byte?, &text[end + 1..]))
    }
}

fn named(name: &str) -> Option<u8> {
    let mut names = CONTROL_NAMES.into_iter().zip(0..).chain(OTHER_NAMES);
    names.find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, byte)| byte)
}

/// White space that was added around every line, in a log where other spaces are data.
#[derive(Clone, Copy)]
pub struct Margins {
    left: usize,
    has_trailing_space: bool,
}

impl Margins {
    pub fn of<'a>(lines: impl Iterator<Item = &'a LogLine<'a>> + Clone, tokens: Tokens) -> Self {
        let mut unpadded = lines.clone().filter(|it| it.ends).map(|it| it.body().strip_suffix(' '));
        let has_trailing_space = unpadded.clone().all(|body| body.is_some())
            && unpadded.any(|body| body.is_some_and(|body| body.ends_with(tokens.close)));
        Self { left: lines.map(LogLine::indent).min().unwrap_or_default(), has_trailing_space }
    }

    pub fn strip<'a>(self, line: &'a LogLine) -> &'a str {
        let left = if line.starts { self.left.min(line.indent()) } else { 0 };
        let body = line.body().get(left..).unwrap_or_default();
        body.strip_suffix(' ').filter(|_| self.has_trailing_space && line.ends).unwrap_or(body)
    }
}
