//! One line of a log.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

use super::{Evidence, LineReader};
use crate::capture::collector::Collector;

const EXCERPT_LENGTH: usize = 48;
const ESCAPE: char = '\x1b';
const NO_BREAK_SPACE: char = '\u{a0}';

const TAKEN_AS_1252: &str = "the log was saved as Unicode; its characters beyond ASCII are taken \
                             back to bytes through Windows-1252";
const TAKEN_AS_UTF8: &str = "the log's characters beyond ASCII are taken to have been UTF-8 on the \
                             line too; only a hex log can tell for sure";
const NOT_IN_1252: &str = "the log was saved as Unicode, which lost the bytes behind some \
                           characters; they are read as `?`. Use the original file, or log in hex";

/// How the characters of a line relate to the bytes that a logger wrote.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// The line is no UTF-8, and each byte became the character of that number.
    Bytes,
    /// The line is UTF-8, as it was written.
    Utf8,
    /// An editor turned each byte into a character.
    Converted,
}

/// A line, or a piece of a very long one.
#[derive(Clone)]
pub struct LogLine<'a> {
    /// Its place in the text, from 1.
    pub number: u64,
    /// False for a later piece.
    pub starts: bool,
    /// False if another piece follows.
    pub ends: bool,
    raw: Cow<'a, str>,
    origin: Origin,
}

impl<'a> LogLine<'a> {
    pub(super) fn new(bytes: &'a [u8], number: u64, is_converted: bool) -> Self {
        let (raw, origin) = match str::from_utf8(bytes) {
            Ok(text) if is_converted => (text.into(), Origin::Converted),
            Ok(text) => (text.into(), Origin::Utf8),
            Err(_) => (encoding_rs::mem::decode_latin1(bytes), Origin::Bytes),
        };
        Self { number, starts: true, ends: true, raw, origin }
    }

    /// A copy that is good for learning the layout from, though not for the bytes.
    pub(super) fn to_sample(&self) -> LogLine<'static> {
        LogLine { raw: self.raw.replace(NO_BREAK_SPACE, " ").into(), ..*self }
    }

    /// All of it, with its line end.
    pub fn raw(&self) -> &str {
        &self.raw
    }

    /// The line without its line end.
    pub fn body(&self) -> &str {
        self.raw.trim_end_matches(['\r', '\n'])
    }

    /// The line without white space around it.
    pub fn text(&self) -> &str {
        self.raw.trim_ascii()
    }

    /// The line without its line end, as an editor on Windows shows it.
    pub fn characters(&self) -> Cow<'_, str> {
        match self.origin {
            Origin::Utf8 | Origin::Converted => self.body().into(),
            Origin::Bytes => {
                let bytes = encoding_rs::mem::encode_latin1_lossy(self.body());
                WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned().into()
            }
        }
    }

    /// How many characters of white space it starts with.
    pub fn indent(&self) -> usize {
        self.raw.len() - self.raw.trim_ascii_start().len()
    }

    pub fn is_blank(&self) -> bool {
        self.text().is_empty()
    }

    /// Whether it is blank, a chat's code fence, or the Ctrl-Z with which DOS ends a file.
    pub fn is_filler(&self) -> bool {
        let text = self.text();
        matches!(text, "" | "\x1a") || (text.starts_with("```") && text.len() < 12)
    }

    /// Whether it has bytes that traffic has and text has not. Terminal colours count as text.
    pub fn has_control_bytes(&self) -> bool {
        self.raw
            .match_indices(|c| c < ' ' && !"\t\r\n".contains(c))
            .any(|(at, control)| !control.starts_with(ESCAPE) || after_colour(&self.raw[at + 1..]).is_none())
    }

    /// The line without terminal colours and no-break spaces.
    fn cleaned(&self) -> LogLine<'static> {
        let parts = self.raw.split(ESCAPE).enumerate().flat_map(|(index, part)| match after_colour(part) {
            _ if index == 0 => ["", part],
            Some(rest) => ["", rest],
            None => ["\x1b", part],
        });
        LogLine { raw: parts.collect::<String>().into(), ..*self }.to_sample()
    }

    /// Its start, to quote in a message.
    pub fn excerpt(&self) -> String {
        let printable = self.text().chars().map(|c| if c.is_control() { ' ' } else { c });
        let start: String = printable.take(EXCERPT_LENGTH).collect();
        let more = if self.text().chars().nth(EXCERPT_LENGTH).is_some() { "..." } else { "" };
        format!("`{start}{more}`")
    }

    /// Appends the bytes behind `part` of this line, where a log shows bytes as themselves.
    pub fn literal(&self, part: &str, bytes: &mut Vec<u8>, collector: &mut Collector) {
        if part.is_ascii() {
            return bytes.extend_from_slice(part.as_bytes());
        }
        match self.origin {
            Origin::Bytes => {}
            Origin::Converted => collector.note(TAKEN_AS_1252),
            Origin::Utf8 => {
                collector.note(TAKEN_AS_UTF8);
                return bytes.extend_from_slice(part.as_bytes());
            }
        }
        for character in part.chars() {
            bytes.push(single_byte(character).unwrap_or_else(|| {
                collector.lossy(NOT_IN_1252);
                b'?'
            }));
        }
    }

    /// Has `reader` read the line, forgiving what a terminal, a chat or a web page adds.
    pub fn offer(&self, reader: &mut dyn LineReader, collector: &mut Collector) -> Option<Evidence> {
        reader.line(self, collector).or_else(|| {
            let cleaned = self.raw.contains([NO_BREAK_SPACE, ESCAPE]).then(|| self.cleaned());
            let line = cleaned.as_ref().unwrap_or(self);
            let seen = cleaned.as_ref().and_then(|line| reader.line(line, collector));
            seen.or(line.is_filler().then_some(Evidence::Neutral))
        })
    }
}

/// What follows the colour code whose ESC came just before `text`.
fn after_colour(text: &str) -> Option<&str> {
    let is_parameter = |c: char| c.is_ascii_digit() || c == ';';
    text.strip_prefix('[')?.trim_start_matches(is_parameter).strip_prefix('m')
}

fn single_byte(character: char) -> Option<u8> {
    u8::try_from(character).ok().or_else(|| match WINDOWS_1252.encode(character.encode_utf8(&mut [0; 4])) {
        (bytes, _, false) => bytes.first().copied(),
        _ => None,
    })
}
