//! Text in which some bytes are written in brackets: `{1B}`, `[1b]`, `<27>`, `<ESC>`.

use super::{LogLine, scan};
use crate::capture::collector::Collector;
use crate::dissector::CONTROL_NAMES;

const OTHER_NAMES: [(&str, u8); 6] =
    [("TAB", 0x09), ("HOM", 0x0b), ("CLR", 0x0c), ("XON", 0x11), ("XOFF", 0x13), ("DEL", 0x7f)];

/// The longest token, with its brackets.
const MAX_TOKEN: usize = 6;

/// One way of writing bytes in brackets. A log keeps to one, so that other brackets are text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tokens {
    open: char,
    close: char,
    inside: Inside,
}

/// What stands between the brackets, which decides what `<FF>` and `<12>` are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Decimal,
    Hex,
    Names,
}

impl Tokens {
    pub const ANGLE_NAMES: Self = Self { open: '<', close: '>', inside: Inside::Names };
    pub const SQUARE_HEX: Self = Self { open: '[', close: ']', inside: Inside::Hex };

    pub fn all() -> impl Iterator<Item = Self> {
        [('<', '>'), ('[', ']'), ('{', '}')].into_iter().flat_map(|(open, close)| {
            [Inside::Decimal, Inside::Hex, Inside::Names].map(|inside| Self { open, close, inside })
        })
    }

    pub fn is_decimal(self) -> bool {
        self.inside == Inside::Decimal
    }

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
        let byte = match (scan::after(inside, "0x"), self.inside) {
            (Some(digits), _) => scan::hex_pair(digits),
            (None, Inside::Decimal) => scan::number(inside, 10),
            (None, Inside::Hex) => scan::hex_pair(inside),
            // High bytes have no names, and people write small arguments as numbers.
            (None, Inside::Names) => named(inside).or_else(|| match scan::number(inside, 16)? {
                byte @ (0..=9 | 0x80..) => Some(byte),
                byte => inside.starts_with('0').then_some(byte).filter(|_| inside.len() == 2),
            }),
        };
        Some((byte?, &text[end + 1..]))
    }
}

/// The byte that ASCII or a display's manual calls `name`.
pub fn named(name: &str) -> Option<u8> {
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
